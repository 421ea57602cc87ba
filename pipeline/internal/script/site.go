package script

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"sync"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/survey"
)

// A Site is the project's folder, in which all its scripts run. It knows which files there are,
// and what earlier calls have shown of the files that they write. It is safe for concurrent use.
type Site struct {
	Tree *survey.Tree
	// Say prints a line for the user.
	Say func(line string)
	// HasNeighbours says that other processes may make calls in the folder too, as shards and Slurm tasks do.
	HasNeighbours bool

	store    cache.Cache
	journal  *journal
	mu       sync.Mutex
	written  map[string]map[string]*survey.File // by script, as of its latest job
	likes    map[string][]string                // the same
	monitor  monitor
	mirrors  mirrors
	programs sync.Map // what is installed, by path and folder
	declared sync.Map // the programs, by experiment
	records  sync.Map // the files that have changed, by the digest of a record
	saved    sync.Map // the digests of the records that this process has stored
	digests  sync.Map // of files that have changed since the survey, by name and stamp
	turns    sync.RWMutex
	run      string // tells this run's trials from those of others
	current  func() (filesRecord, []byte)
}

// home is where a cache keeps what it knows of scripts, beside its entries.
func home(store cache.Cache) string { return filepath.Join(store.Dir, "scripts") }

func (s *Site) path(name string) string { return filepath.Join(home(s.store), name) }

// Open surveys a project.
func Open(project survey.Project, store cache.Cache) *Site {
	s := newSite(store)
	isOwn := project.IsOwn
	project.IsOwn = func(name string) bool { return isOwn(name) || s.journal.own[name] }
	s.Tree = survey.Take(project, s.path("files"))
	return s
}

// writtenBy returns the files that a script's calls are known to write, each with the version that it
// had before they first did. A compute node goes by what was known when its work was planned.
func (s *Site) writtenBy(script string) (files map[string]*survey.File, likes []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.Tree.Sealed {
		s.written[script], s.likes[script] = map[string]*survey.File{}, s.journal.likesOf(script)
		for _, w := range s.journal.writtenBy(script) {
			if !survey.IsCode(w.File) || !s.wasEditedSince(w) {
				s.written[script][w.File] = w.Frozen
			}
		}
	}
	return maps.Clone(s.written[script]), s.likes[script]
}

func newSite(store cache.Cache) *Site {
	s := &Site{store: store, journal: readJournal(home(store)), written: map[string]map[string]*survey.File{}, likes: map[string][]string{}, run: rand.Text(), Say: func(string) {}}
	s.monitor.site, s.current = s, sync.OnceValues(s.recordFiles)
	return s
}

// wasEditedSince reports whether something other than a call has written a file last.
func (s *Site) wasEditedSince(w write) bool {
	now := s.Tree.StampOf(w.File)
	return now != survey.Stamp{} && now != w.Stamp
}

// A Sealed is a site as it travels to a compute node.
type Sealed struct {
	Tree    json.RawMessage                    `json:"tree"`
	Written map[string]map[string]*survey.File `json:"written"`
	Likes   map[string][]string                `json:"likes"`
	Run     string                             `json:"run"`
}

// Seal records the site, so that another machine gives each call the same key. s may be nil.
func (s *Site) Seal() (*Sealed, error) {
	if s == nil {
		return nil, nil
	}
	tree, err := s.Tree.Seal()
	s.mu.Lock()
	defer s.mu.Unlock()
	return &Sealed{tree, maps.Clone(s.written), maps.Clone(s.likes), s.run}, err
}

// Open undoes Seal.
func (sealed *Sealed) Open(store cache.Cache) (s *Site, err error) {
	if sealed == nil {
		return nil, nil
	}
	s = newSite(store)
	s.written, s.likes, s.run, s.HasNeighbours = sealed.Written, sealed.Likes, sealed.Run, true
	s.Tree, err = survey.Unseal(sealed.Tree)
	return s, err
}

// Close ends a run. It notes what the last calls wrote, and removes their working folders. s may be nil.
func (s *Site) Close() error {
	if s == nil {
		return nil
	}
	s.monitor.finish()
	for _, p := range s.declared.Range {
		p.(*Program).warnIfOvertaken()
	}
	return errors.Join(s.mirrors.removeAll(), s.journal.flush(), s.Tree.Save(s.store.Writer(), s.path("files")))
}

// Owns notes that wsnlab itself writes a file, such as a JUnit report, so that it raises no doubt. s may be nil.
func (s *Site) Owns(file string) error {
	file, err := filepath.Abs(file)
	if s == nil || err != nil {
		return err
	}
	if name := (&survey.View{Tree: s.Tree}).Name(file); !s.journal.own[name] {
		s.journal.add(event{Own: name})
	}
	return s.journal.flush()
}

// Forget deletes all that a cache knows of scripts beside their results.
func Forget(store cache.Cache) error {
	return errors.Join(os.RemoveAll(home(store)), os.RemoveAll(filepath.Join(store.Dir, "work")))
}
