package schedule

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"wsnlab/pipeline/internal/kinds"

	"golang.org/x/term"
)

// progress shows the work done and the time left: as a bar on a terminal, and
// elsewhere as a line at ever longer intervals.
type progress struct {
	log      io.Writer
	terminal bool
	started  time.Time
	stopping chan struct{}

	mu                 sync.Mutex
	chunks, chunksDone int
	cost, costDone     float64
	barShown           bool
}

func startProgress(log io.Writer) *progress {
	p := &progress{log: log, started: time.Now(), stopping: make(chan struct{})}
	if file, ok := log.(*os.File); ok {
		p.terminal = term.IsTerminal(int(file.Fd()))
	}
	go func() {
		for {
			pause := min(2*time.Second+time.Since(p.started)/5, 5*time.Minute)
			if p.terminal {
				pause = 200 * time.Millisecond
			}
			select {
			case <-p.stopping:
				return
			case <-time.After(pause):
				p.show()
			}
		}
	}()
	return p
}

func (p *progress) add(chunks []kinds.Chunk) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.chunks += len(chunks)
	for _, c := range chunks {
		p.cost += c.Seconds
	}
}

func (p *progress) advance(c kinds.Chunk) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.chunksDone++
	p.costDone += c.Seconds
}

func (p *progress) drop(c kinds.Chunk) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.chunks--
	p.cost -= c.Seconds
}

func (p *progress) show() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.chunksDone >= p.chunks {
		return
	}
	share := min(max(p.costDone/p.cost, 0), 1)
	line := fmt.Sprintf("%2.0f%% done, %d of %d chunks, ", 100*share, p.chunksDone, p.chunks)
	if left := time.Since(p.started).Seconds() * (1 - share) / share; left < 1e9 {
		line += fmt.Sprintf("about %s left", time.Duration(left+1)*time.Second)
	} else {
		line += "time left not known yet"
	}
	if !p.terminal {
		fmt.Fprintln(p.log, line)
		return
	}
	const width = 20
	fmt.Fprintf(p.log, "\r[%-*s] %s\x1b[K", width, strings.Repeat("=", int(share*width)), line)
	p.barShown = true
}

// Write clears the bar, and passes text on.
func (p *progress) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.barShown {
		io.WriteString(p.log, "\r\x1b[K")
		p.barShown = false
	}
	return p.log.Write(text)
}

func (p *progress) stop() {
	close(p.stopping)
	p.mu.Lock()
	p.chunks = 0 // silences a show that is already on its way
	p.mu.Unlock()
	p.Write(nil)
}

func (p *progress) done() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.chunksDone
}
