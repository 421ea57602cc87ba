package slurm

import (
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/cache"
)

// An ending is what is known of a task that has ended while some of its chunks
// are not in the cache. They may be lost, or only not visible yet: an NFS client
// remembers for up to a minute that a file was absent.
type ending struct {
	log         string
	hasLog      bool
	logEnd      string
	hasReceipt  bool
	undelivered map[cache.Key]bool // by its receipt
	aborted     bool               // by Slurm's word, or its log's
	wasStopped  bool               // from outside, as by its time limit
	graceIsOver bool
}

// A fate is what became of one chunk of an ended task.
type fate int

const (
	awaited      fate = iota // it may well appear
	probablyLost             // enough to try again, but not to give up
	lost
)

var killed = lazy.Regexp(`(?m)\*\*\* JOB .* CANCELLED AT|^wsnlab: interrupted$`)

// examine gathers the evidence on a task that was first found ended at the given time.
func (s *submission) examine(task int, l listing, found, now time.Time, grace time.Duration) *ending {
	e := &ending{log: s.log(task), graceIsOver: now.Sub(found) >= grace, undelivered: map[cache.Key]bool{}}
	e.logEnd, e.hasLog = endOfFile(e.log)
	var undelivered []cache.Key
	e.hasReceipt = readJSON(s.receipt(task), &undelivered) == nil
	for _, key := range undelivered {
		e.undelivered[key] = true
	}
	// The hour is for a file server whose clock differs from ours.
	if info, err := os.Stat(s.receipt(task)); err == nil && now.Sub(info.ModTime()) > grace+time.Hour {
		e.graceIsOver = true
	}
	// A failed task's log may say that another attempt is useless, so that is worth waiting for.
	e.aborted = slices.Contains(abortedStates, l.state) && (e.hasLog || l.state != "FAILED") || killed().MatchString(e.logEnd)
	e.wasStopped = e.aborted && l.state != "FAILED" || killed().MatchString(e.logEnd)
	return e
}

func (e *ending) fateOf(key cache.Key) fate {
	switch {
	case e.undelivered[key] || e.graceIsOver:
		return lost
	case e.aborted && !e.hasReceipt:
		return probablyLost
	}
	return awaited
}

func (e *ending) couldNotStart() bool { return strings.Contains("\n"+e.logEnd, "\n"+cannotStart) }

// quotedLog returns the end of the log, indented.
func (e *ending) quotedLog() string {
	return "  " + strings.ReplaceAll(e.logEnd, "\n", "\n  ")
}

// endOfFile returns a file's last lines: enough for a script's failure.
func endOfFile(path string) (end string, exists bool) {
	const mostBytes, mostLines = 8000, 30
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer file.Close()
	file.Seek(-mostBytes, io.SeekEnd) // fails for a shorter file, which is then read whole
	data, _ := io.ReadAll(io.LimitReader(file, mostBytes))
	lines := strings.Split(strings.TrimSpace(strings.ToValidUTF8(string(data), "")), "\n")
	return strings.Join(lines[max(0, len(lines)-mostLines):], "\n"), true
}
