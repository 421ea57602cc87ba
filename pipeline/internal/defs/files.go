package defs

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// mostMatches is the limit on the files of one glob.
const mostMatches = 100_000

// A Disk gives a project its files. Paths are relative to the definitions' folder.
type Disk struct {
	Read func(name string) ([]byte, error)
	Glob func(pattern string) ([]string, error)
	// Depends hears of each file and glob that is looked for, found or not. It may be nil.
	Depends func(name string)
}

// Files are the files that definitions name. Each is read once, so that a whole
// run sees one version of it. The methods are safe for concurrent use.
type Files struct {
	project *Project
	disk    Disk

	mu       sync.Mutex
	contents map[string][]byte
	globs    map[string][]string
}

// Read returns a file's contents.
func (f *Files) Read(name string) ([]byte, error) {
	f.Depend(name)
	f.mu.Lock()
	defer f.mu.Unlock()
	if data, ok := f.contents[name]; ok {
		return data, nil
	}
	data, err := f.disk.Read(name)
	if err == nil {
		f.contents[name] = data
	}
	return data, err
}

// Seen returns the files that have been read and the globs that have been expanded.
func (f *Files) Seen() (contents map[string][]byte, globs map[string][]string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return maps.Clone(f.contents), maps.Clone(f.globs)
}

// Depend notes that the project depends on a file or a glob.
func (f *Files) Depend(name string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.disk.Depends != nil {
		f.disk.Depends(name)
	}
}

// Expand returns the files that a path in a source stands for. It is a glob if it
// has * ? or [, and is not the very name of a file.
func (f *Files) Expand(from *Source, pattern string) (names []string, isGlob bool, err error) {
	name := from.Resolve(pattern)
	if !strings.ContainsAny(pattern, "*?[") {
		return []string{name}, false, nil
	}
	if _, err := f.Read(name); err == nil {
		return []string{name}, false, nil
	}
	if strings.Contains(pattern, "**") {
		return nil, true, fmt.Errorf("%s: ** is not supported here; give each folder its own *, as in runs/*/*.csv", pattern)
	}
	if names = f.ResultsMatching(from, pattern); names == nil {
		names, err = f.glob(joinPath(EscapeGlob(from.Dir()), pattern))
	}
	switch {
	case err != nil:
		return nil, true, fmt.Errorf("%s: %w", name, err)
	case len(names) == 0:
		return nil, true, fmt.Errorf("no file matches %s", f.show(name))
	case len(names) > mostMatches:
		return nil, true, fmt.Errorf("%s matches %d files, past the limit of %d", name, len(names), mostMatches)
	}
	return names, true, nil
}

func (f *Files) glob(pattern string) (_ []string, err error) {
	f.Depend(pattern)
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.globs[pattern] == nil {
		f.globs[pattern], err = f.disk.Glob(pattern)
	}
	return f.globs[pattern], err
}

// ResultPath returns where this run writes an experiment's CSV.
func (f *Files) ResultPath(id string) string { return filepath.Join(f.project.Out, id+".csv") }

// outputFolders are where a definition may look for results: the folder of this
// run, and the usual one, so that --out does not change what it means.
func (f *Files) outputFolders() []string {
	if f.project.Dir == "" {
		return nil
	}
	return []string{f.project.Out, filepath.Join(f.project.Dir, "out")}
}

// ResultsMatching returns the CSV files of experiments that a glob in a source matches, written yet or not.
func (f *Files) ResultsMatching(from *Source, pattern string) (names []string) {
	pattern = path.Clean(joinPath(EscapeGlob(from.Dir()), pattern))
	for _, out := range f.outputFolders() {
		for _, e := range f.project.Experiments {
			name := f.canonical(filepath.Join(out, e.ID+".csv"))
			if matched, _ := path.Match(pattern, name); matched && out != f.project.Dir {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Producer returns the experiment whose CSV a path names, or nil.
func (f *Files) Producer(name string) *Experiment {
	if strings.HasPrefix(name, builtinPrefix) {
		return nil
	}
	file := f.OnDisk(strings.ReplaceAll(name, `\`, "/"))
	for _, out := range f.outputFolders() {
		for _, pair := range [][2]string{{out, file}, {followLinks(out), followLinks(file)}} {
			inside, err := filepath.Rel(pair[0], pair[1])
			if id, ok := strings.CutSuffix(filepath.ToSlash(inside), ".csv"); err == nil && ok && f.project.Find(id) != nil {
				return f.project.Find(id)
			}
		}
	}
	return nil
}
