package script

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"wsnlab/pipeline/internal/survey"
)

// A journal is what calls have shown about the scripts of a project. Each process appends
// events to a file of its own, so the journals of shards and compute nodes merge by copying.
type journal struct {
	dir string

	mu      sync.Mutex
	file    string // this process's
	pending []event
	offsets map[string]int64 // how much of each file has been read

	writes   map[string]map[string]write    // by script and file
	versions map[string]map[string][]string // by script and variant: the keys that its files have had, the latest last
	sharing  map[string]*sharing            // by the state of a script
	authors  map[[2]string]solo             // by run and file: the last call that wrote it alone
	own      map[string]bool
	likes    map[string][]string // by script: the globs of its sure writes
}

// An event has one of Write, Versions, Solo and Own.
type event struct {
	Time     int64
	Script   string            `json:",omitempty"`
	Write    *write            `json:",omitempty"`
	Versions map[string]string `json:",omitempty"`
	Solo     *solo             `json:",omitempty"`
	Own      string            `json:",omitempty"`
}

// A write says that a file changed while a script's call ran. That may have been the call, or the user.
type write struct {
	File    string
	Like    string       `json:",omitempty"` // a glob for the same file of any other call
	Existed bool         // before any call was seen to write it
	Frozen  *survey.File `json:",omitempty"` // its version then
	Stamp   survey.Stamp // after the last write
	Noted   int64        // when it was first seen to change
	IsSure  bool         // it has changed in two calls, or its name shows its call
}

// isBelieved takes a new file for the call's at once. A user is likelier to edit a file than to make one.
func (w write) isBelieved() bool { return w.IsSure || !w.Existed }

func readJournal(dir string) *journal {
	j := &journal{
		dir: dir, file: "journal-" + rand.Text(), offsets: map[string]int64{},
		writes: map[string]map[string]write{}, versions: map[string]map[string][]string{},
		sharing: map[string]*sharing{}, authors: map[[2]string]solo{}, own: map[string]bool{}, likes: map[string][]string{},
	}
	j.catchUp()
	return j
}

// catchUp reads what other processes have added. A damaged line is passed over: what it said can be seen again.
func (j *journal) catchUp() {
	j.mu.Lock()
	defer j.mu.Unlock()
	var events []event
	entries, _ := os.ReadDir(j.dir)
	for _, entry := range entries {
		name := entry.Name()
		if info, err := entry.Info(); err != nil || !strings.HasPrefix(name, "journal-") || name == j.file || info.Size() <= j.offsets[name] {
			continue
		}
		data, _ := os.ReadFile(filepath.Join(j.dir, name))
		for line := range bytes.Lines(data[min(j.offsets[name], int64(len(data))):]) {
			var e event
			if bytes.HasSuffix(line, []byte("\n")) {
				if j.offsets[name] += int64(len(line)); json.Unmarshal(line, &e) == nil {
					events = append(events, e)
				}
			}
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.Time, b.Time) })
	for _, e := range events {
		j.apply(e)
	}
}

func (j *journal) add(e event) {
	j.mu.Lock()
	defer j.mu.Unlock()
	e.Time = time.Now().UnixNano()
	j.pending = append(j.pending, e)
	j.apply(e)
}

func (j *journal) apply(e event) {
	if j.writes[e.Script] == nil {
		j.writes[e.Script], j.versions[e.Script] = map[string]write{}, map[string][]string{}
	}
	for variant, key := range e.Versions {
		earlier := slices.DeleteFunc(j.versions[e.Script][variant], func(old string) bool { return old == key })
		j.versions[e.Script][variant] = append(earlier, key)
	}
	switch {
	case e.Write != nil:
		j.writes[e.Script][e.Write.File] = *e.Write
		if like := e.Write.Like; like != "" && e.Write.IsSure && !slices.Contains(j.likes[e.Script], like) {
			j.likes[e.Script] = append(j.likes[e.Script], like)
		}
	case e.Solo != nil:
		j.observe(*e.Solo)
	case e.Own != "":
		j.own[e.Own] = true
	}
}

func (j *journal) writeOf(script, file string) (write, bool) {
	j.mu.Lock()
	defer j.mu.Unlock()
	w, ok := j.writes[script][file]
	return w, ok
}

// writesOf returns what is believed of a file, by any script.
func (j *journal) writesOf(file string) (all []write) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, files := range j.writes {
		if w, ok := files[file]; ok && w.isBelieved() {
			all = append(all, w)
		}
	}
	return all
}

// changedUnder returns the files that have changed while a script's calls ran.
func (j *journal) changedUnder(script string) []write {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Collect(maps.Values(j.writes[script]))
}

// writtenBy returns what a script is believed to write.
func (j *journal) writtenBy(script string) []write {
	return slices.DeleteFunc(j.changedUnder(script), func(w write) bool { return !w.isBelieved() })
}

// likesOf returns globs for the kinds of file that a script writes.
func (j *journal) likesOf(script string) []string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.Clone(j.likes[script])
}

// version returns the key that the files of a script's variant had so many versions ago, from 0, or "".
func (j *journal) version(script, variant string, ago int) string {
	j.mu.Lock()
	defer j.mu.Unlock()
	if keys := j.versions[script][variant]; ago < len(keys) {
		return keys[len(keys)-1-ago]
	}
	return ""
}

func (j *journal) flush() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if len(j.pending) == 0 {
		return nil
	}
	var lines bytes.Buffer
	for _, e := range j.pending {
		json.NewEncoder(&lines).Encode(e)
	}
	j.pending = nil
	os.MkdirAll(j.dir, 0o777)
	file, err := os.OpenFile(filepath.Join(j.dir, j.file), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(lines.Bytes())
	return errors.Join(err, file.Close())
}
