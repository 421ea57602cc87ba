package script

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"wsnlab/pipeline/internal/survey"
)

const (
	// The whole project is listed only so often that it takes this share of the time.
	listingShare = 20
	// It is listed after each of a script's first calls in any case, since they show what the others will write.
	firstCalls = 8
	// So many of the paths that a script mentions, and that do not count, are looked at with each call.
	mostWatched = 100
	// A call is named as slow past this many times the median call, and past slowFloor.
	slowFactor = 10
	slowFloor  = 2 * time.Second
)

// An attempt is one execution of a call.
type attempt struct {
	*planned
	program *Program
	alone   bool // nothing else was allowed to run beside it
	isTrial bool // it repeats the call, to see what the call itself writes
	started time.Time

	// The monitor fills these in.
	peers   []peer            // the calls that overlapped it
	changed map[string]change // the files that changed while it ran
	isSlow  bool

	moved         []string // the counted files that were not as planned when it began
	hadNeighbours bool     // a call of another process overlapped it
	record        record
	err           error
}

// A peer is what one attempt keeps of another.
type peer struct {
	*planned
	program *Program
	changed map[string]change
}

// A change is a file's stamps before and after.
type change struct{ before, after survey.Stamp }

// A monitor sees which files change while calls run. No system tells who wrote a
// file, so a change is put down to every call that ran since the look before.
type monitor struct {
	site *Site

	mu        sync.Mutex
	stamps    map[string]survey.Stamp
	began     int64 // the latest change to any file before the first call
	running   []*attempt
	ended     []*Program // those of which a call has ended since the last listing
	listed    time.Time
	listing   time.Duration // how long that took
	isPolling bool
	lengths   map[*Program][]time.Duration // of the first finished calls
}

// begin adds an attempt to the running ones.
func (m *monitor) begin(a *attempt) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stamps == nil {
		m.stamps, m.lengths = map[string]survey.Stamp{}, map[*Program][]time.Duration{}
	}
	m.look(a.watched(), a.isTrial || len(m.running) == 0 && len(m.lengths[a.program]) < firstCalls)
	a.started, a.changed = time.Now(), map[string]change{}
	for _, other := range m.running {
		a.peers, other.peers = append(a.peers, peer{other.planned, other.program, other.changed}), append(other.peers, peer{a.planned, a.program, a.changed})
	}
	if m.running = append(m.running, a); !m.isPolling {
		m.isPolling = true
		go m.poll()
	}
}

// watched names the files that are looked at before and after each call.
func (c *planned) watched() []string {
	names := slices.DeleteFunc(slices.Clone(c.outputs), func(glob string) bool { return strings.ContainsAny(glob, "*?[") })
	for name, file := range c.counted.Files {
		if file.Class != survey.Result {
			names = append(names, name)
		}
	}
	return slices.Concat(names, c.absent, c.counted.Watched[:min(len(c.counted.Watched), mostWatched)])
}

// stamp returns a file's stamp at the last look.
func (m *monitor) stamp(name string) survey.Stamp {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.stamps[name]
}

// end takes an attempt out of the running ones. Its changed files are then final.
func (m *monitor) end(a *attempt) {
	m.mu.Lock()
	defer m.mu.Unlock()
	length := time.Since(a.started)
	if len(m.lengths[a.program]) < 1000 && a.err == nil {
		m.lengths[a.program] = append(m.lengths[a.program], length)
	}
	isThorough := a.isTrial || a.err != nil || len(m.lengths[a.program]) <= firstCalls || max(length, time.Since(m.listed)) > listingShare*m.listing
	m.look(a.watched(), isThorough)
	m.running = slices.DeleteFunc(m.running, func(other *attempt) bool { return other == a })
	if !isThorough {
		m.ended = append(slices.DeleteFunc(m.ended, func(p *Program) bool { return p == a.program }), a.program)
	}
}

// look compares some files with their last stamps, and all of the project's if it lists them.
func (m *monitor) look(names []string, lists bool) {
	now, tree := map[string]survey.Stamp{}, m.site.Tree
	isFirst := m.listed.IsZero()
	if lists {
		started := time.Now()
		now, _ = tree.List()
		maps.Copy(now, tree.Strays())
		m.listed, m.listing = time.Now(), time.Since(started)
	}
	for _, name := range names {
		if _, listed := now[name]; !listed {
			now[name] = tree.StampOf(name)
			if _, isKnown := m.stamps[name]; !isKnown {
				m.stamps[name] = now[name]
			}
		}
	}
	for name, stamp := range now {
		before := m.stamps[name]
		if isFirst {
			m.began = max(m.began, stamp.Changed)
		}
		if m.stamps[name] = stamp; stamp == before || isFirst {
			continue
		}
		for _, a := range m.running {
			a.changed[name] = change{cmp.Or(a.changed[name], change{before: before, after: stamp}).before, stamp}
		}
		for _, program := range m.ended {
			program.noteWrite(nil, name, change{before, stamp})
		}
	}
	if lists {
		m.ended = nil
	}
}

// poll runs while calls do. It sees the files that a call makes and deletes again, and names slow calls.
func (m *monitor) poll() {
	for started := time.Now(); ; {
		time.Sleep(min(5*time.Millisecond+time.Since(started)/50, time.Second))
		m.mu.Lock()
		if m.isPolling = len(m.running) > 0; !m.isPolling {
			m.mu.Unlock()
			return
		}
		if time.Since(m.listed) > listingShare*m.listing {
			m.look(nil, true)
		}
		for _, a := range m.running {
			m.warnIfSlow(a)
		}
		m.mu.Unlock()
	}
}

func (m *monitor) warnIfSlow(a *attempt) {
	lengths, length := m.lengths[a.program], time.Since(a.started)
	if a.isSlow || length < slowFloor || len(lengths) < 3 {
		return
	}
	if median := slices.Sorted(slices.Values(lengths))[len(lengths)/2]; length > slowFactor*median {
		a.isSlow = true
		a.program.warnOfSlowCall(a, length, median)
	}
}

// finish takes a last look, for the calls that ended without one.
func (m *monitor) finish() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.ended != nil {
		m.look(nil, true)
	}
	// A file of a fixed name that this run's calls left alone may be the user's after all, saved while earlier calls ran.
	for p := range m.lengths {
		for _, w := range m.site.journal.writtenBy(p.Name) {
			if _, wasKnown := p.view.Written[w.File]; wasKnown && w.IsSure && !w.Existed && m.stamps[w.File].Changed <= m.began && m.stamps[w.File].Size > 0 && !numeral().MatchString(w.File) {
				w.IsSure, w.Stamp = false, m.stamps[w.File]
				m.site.journal.add(event{Script: p.Name, Write: &w})
			}
		}
	}
}
