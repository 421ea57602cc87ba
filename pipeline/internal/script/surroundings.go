package script

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/survey"
)

// A call's surroundings are all that it may have used, but that does not count: the
// project's other files, and the installed programs. Each is stored once, under its digest.

// A filesRecord has the version of each of the project's ordinary files.
type filesRecord struct {
	Versions map[string]string
	Claimed  []string // those that counted for some script
}

func (s *Site) recordFiles() (filesRecord, []byte) {
	var r filesRecord
	r.Versions, r.Claimed = s.Tree.Versions()
	data, _ := json.Marshal(r)
	return r, data
}

// save stores a record once, as an entry of the cache whose key is its hash.
func (s *Site) save(topic *Program, data func() []byte) (cache.Key, error) {
	once, _ := s.saved.LoadOrStore(topic, sync.OnceValues(func() (cache.Key, error) {
		record := data()
		return sha256.Sum256(record), s.store.Put(sha256.Sum256(record), record)
	}))
	return once.(func() (cache.Key, error))()
}

func load[T any](s *Site, key cache.Key, record *T) bool {
	data, err := s.store.Get(key)
	return err == nil && json.Unmarshal(data, record) == nil
}

// stamp gives a call today's surroundings, and returns it as it is stored.
func (p *Program) stamp(r record) (_ []byte, err error) {
	if r.Files, err = p.site.save(nil, func() []byte { _, data := p.site.current(); return data }); err != nil {
		return nil, err
	}
	r.Programs, err = p.site.save(p, func() []byte { data, _ := json.Marshal(p.installed(true, nil)); return data })
	return r.encode(), err
}

// Doubts says what has changed around some calls since they were made. Only with mayRun is Python asked for its version.
func (p *Program) Doubts(calls *schema.Calls, mayRun bool) (causes []string) {
	if mayRun && slices.ContainsFunc(slices.Concat(calls.Files, calls.Programs), func(key cache.Key) bool { return !p.site.store.Has(key) }) {
		p.stamp(record{}) // stores today's surroundings, which mends a lost record if they are the same
	}
	var files []string
	for _, digest := range calls.Files {
		changed, isKnown := p.site.changedFiles(digest)
		if files = append(files, changed...); !isKnown {
			return []string{"the record of the files around its calls is lost"}
		}
	}
	if files = slices.Compact(slices.Sorted(slices.Values(files))); len(files) > 0 {
		causes = append(causes, ListFirst(files)+" changed")
	}
	for _, digest := range calls.Programs {
		var before []schema.Installed
		if !load(p.site, digest, &before) {
			return append(causes, "the record of the programs around its calls is lost")
		}
		for _, now := range p.installed(mayRun, before) {
			if i := slices.IndexFunc(before, func(old schema.Installed) bool { return old.Name == now.Name }); i >= 0 {
				if cause := compareInstalled(before[i], now); cause != "" && !slices.Contains(causes, cause) {
					causes = append(causes, cause)
				}
			}
		}
	}
	return causes
}

// ListFirst words the first few of some names.
func ListFirst(names []string) string {
	const most = 3
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", printable(strings.Join(names[:most], ", ")), len(names)-most)
	}
	return printable(strings.Join(names, ", "))
}

// changedFiles names the files that differ from a record, but for those that count for some script or that calls write.
func (s *Site) changedFiles(digest cache.Key) (names []string, isKnown bool) {
	once, _ := s.records.LoadOrStore(digest, sync.OnceValues(func() (names []string, isKnown bool) {
		var before filesRecord
		now, data := s.current()
		if sha256.Sum256(data) == digest || !load(s, digest, &before) {
			return nil, sha256.Sum256(data) == digest
		}
		for name, version := range now.Versions {
			if _, counts := slices.BinarySearch(now.Claimed, name); !counts && version != before.Versions[name] {
				names = append(names, name)
			}
		}
		for name := range before.Versions {
			if _, counted := slices.BinarySearch(before.Claimed, name); !counted && now.Versions[name] == "" && s.Tree.MayBeScratch(name) {
				names = append(names, name)
			}
		}
		s.mu.Lock()
		likes := slices.Concat(slices.Collect(maps.Values(s.likes))...)
		s.mu.Unlock()
		likes = slices.DeleteFunc(likes, func(like string) bool { return !strings.Contains(like, "[0-9]") }) // data/*.csv may cover inputs
		return slices.DeleteFunc(names, func(name string) bool {
			cameOrWent := before.Versions[name] == "" || now.Versions[name] == ""
			return s.isCallsOwn(name) || cameOrWent && survey.MatchesAny(likes, name) || isOurLog(s.Tree.Path(name))
		}), true
	}))
	return once.(func() ([]string, bool))()
}

// Uncounted names the ordinary files that count for no script, and that no call writes.
func (s *Site) Uncounted() []string {
	versions, claimed := s.Tree.Versions()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(versions)), func(name string) bool {
		_, counts := slices.BinarySearch(claimed, name)
		return counts || s.isCallsOwn(name)
	})
}

// isCallsOwn reports whether calls write a file. If that is not certain, an edit from outside raises doubt after all.
func (s *Site) isCallsOwn(name string) bool {
	return slices.ContainsFunc(s.journal.writesOf(name), func(w write) bool {
		return w.IsSure && !w.Existed && !survey.IsCode(name) || !s.wasEditedSince(w)
	})
}

// Installed returns the programs that some calls were made with, without their paths.
func (p *Program) Installed(calls *schema.Calls) (all []schema.Installed) {
	for _, digest := range calls.Programs {
		var programs []schema.Installed
		load(p.site, digest, &programs)
		for _, program := range programs {
			program.Name, program.Path, program.Folders = path.Base(filepath.ToSlash(program.Name)), "", nil
			if !slices.ContainsFunc(all, func(other schema.Installed) bool { return reflect.DeepEqual(other, program) }) {
				all = append(all, program)
			}
		}
	}
	return all
}
