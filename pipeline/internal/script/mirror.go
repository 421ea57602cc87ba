package script

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"wsnlab/pipeline/internal/survey"
)

// So many counted files of at most this size are copied into a mirror. The rest are linked.
const (
	mostCopies    = 100
	mostCopyBytes = 1 << 20
)

// A mirror is a working folder of one call's own, in which the project's files appear where they
// always do. Small counted files are copies, so writing them cannot reach the project. A folder in
// which the call may write is a real one. Everything else is a link.
type mirror struct {
	top     string // all of it lies below this
	root    string // the project's folder in it
	site    *Site
	folders map[string]map[string]entry // the real ones, by name, with what they should hold
}

// An entry is a link or a copy in a mirror, or a real folder.
type entry struct {
	source string
	isCopy bool
	mode   fs.FileMode  // its type
	stamp  survey.Stamp // of a copy
}

// mirrors keeps the mirrors that no call is using, since cleaning one is cheaper than making one.
type mirrors struct {
	mu   sync.Mutex
	idle map[*Program][]*mirror
}

func (m *mirror) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(m.root, name)
}

// take returns a mirror for an attempt. A trial gets a new one, which leaves out the files that calls have been found to write.
func (all *mirrors) take(a *attempt) (m *mirror, err error) {
	all.mu.Lock()
	if idle := all.idle[a.program]; a.isTrial {
		for _, old := range idle {
			os.RemoveAll(old.top)
		}
		delete(all.idle, a.program)
	} else if len(idle) > 0 {
		m, all.idle[a.program] = idle[len(idle)-1], idle[:len(idle)-1]
	}
	all.mu.Unlock()
	if m == nil {
		return newMirror(a)
	}
	for _, output := range a.outputs { // this call's may be there from an earlier run
		if entries := m.folders[path.Dir(output)]; entries[path.Base(output)].source != "" {
			delete(entries, path.Base(output))
			os.RemoveAll(m.path(output))
		}
	}
	return m, nil
}

func newMirror(a *attempt) (*mirror, error) {
	p, tree := a.program, a.program.site.Tree
	m := &mirror{top: filepath.Join(p.site.store.Dir, "work", rand.Text()), site: p.site, folders: map[string]map[string]entry{}}
	m.top, _ = filepath.Abs(m.top)
	var written []string
	copies, real, levels := map[string]bool{}, slices.Concat(a.outputs, a.counted.Watched, []string{path.Join(p.view.Dir, "_")}), 1
	for _, w := range p.site.journal.changedUnder(p.Name) {
		if real = append(real, w.File); w.isBelieved() && !p.isInput(w.File) {
			written = append(written, w.File)
		} else { // a call may have written it through its link
			copies[w.File] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(a.counted.Files)) {
		file := a.counted.Files[name]
		if levels = max(levels, strings.Count(name, "../")); filepath.IsLocal(name) && len(copies) < mostCopies && (file.Class == survey.Ordinary || file.Class == survey.Document) && file.Stamp.Size <= mostCopyBytes {
			copies[name], real = true, append(real, name)
		}
	}
	for name := range p.Results {
		real = append(real, name)
	}
	for _, name := range real {
		for folder := path.Dir(name); filepath.IsLocal(name) && m.folders[folder] == nil && !strings.ContainsAny(folder, "*?["); folder = path.Dir(folder) {
			m.folders[folder] = map[string]entry{}
		}
	}
	m.folders["."] = map[string]entry{}
	if err := m.linkAbove(tree.Root, levels); err != nil {
		return nil, err
	}
	for queue := slices.Sorted(maps.Keys(m.folders)); len(queue) > 0; queue = queue[1:] {
		folder := queue[0]
		if err := os.MkdirAll(m.path(folder), 0o777); err != nil {
			return nil, err
		}
		if folder != "." {
			m.folders[path.Dir(folder)][path.Base(folder)] = entry{mode: fs.ModeDir}
		}
		sources := map[string]string{}
		entries, _ := os.ReadDir(tree.Path(folder))
		for _, e := range entries {
			sources[path.Join(folder, e.Name())] = tree.Path(path.Join(folder, e.Name()))
		}
		for name, result := range p.Results {
			if path.Dir(name) == folder {
				sources[name] = result.Path
			}
		}
		for name, source := range sources {
			if m.folders[name] != nil || slices.Contains(written, name) || coversAny(a.outputs, name) && !isFolder(source) {
				continue
			}
			if isFolder(source) && (isEmpty(source) || coversAny(a.outputs, name)) { // it is there to be written in
				m.folders[name], queue = map[string]entry{}, append(queue, name)
			} else if err := m.place(name, entry{source: source, isCopy: copies[name]}); err != nil {
				return nil, err
			}
		}
	}
	return m, nil
}

// linkAbove gives the project's folder its place below some of the folders that are above it, for paths that start with ../.
func (m *mirror) linkAbove(project string, levels int) error {
	const mostNeighbours = 1000
	m.root = m.top
	parts := strings.Split(filepath.ToSlash(project), "/")
	for i := max(1, len(parts)-levels); i < len(parts); i++ {
		above := strings.Join(parts[:i], "/") + "/"
		if err := os.MkdirAll(m.root, 0o777); err != nil {
			return err
		}
		entries, _ := os.ReadDir(above)
		for _, e := range entries[:min(len(entries), mostNeighbours)] {
			if e.Name() != parts[i] {
				os.Symlink(filepath.Join(above, e.Name()), filepath.Join(m.root, e.Name())) // a call that needs one says so
			}
		}
		m.root = filepath.Join(m.root, parts[i])
	}
	return nil
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func isEmpty(folder string) bool {
	entries, _ := os.ReadDir(folder)
	return !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name()[0] != '.' })
}

// place makes an entry. Where links are not allowed, as is usual on Windows, it copies.
func (m *mirror) place(name string, e entry) (err error) {
	if e.mode = fs.ModeSymlink; e.isCopy || os.Symlink(e.source, m.path(name)) != nil {
		if e.mode, e.isCopy = 0, true; isFolder(e.source) {
			e.mode = fs.ModeDir
			if !survey.Holds(e.source, m.top) {
				err = os.CopyFS(m.path(name), os.DirFS(e.source))
			}
		} else {
			err = copyFile(e.source, m.path(name))
		}
		e.stamp = m.site.Tree.StampOf(m.path(name))
	}
	m.folders[path.Dir(name)][path.Base(name)] = e
	return err
}

// copyFile keeps the file's mode and time, which make goes by.
func copyFile(from, to string) error {
	info, err := os.Stat(from)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	syscall.ForkLock.RLock() // a child that held the file open for writing would keep it from being executed
	defer syscall.ForkLock.RUnlock()
	return cmp.Or(os.WriteFile(to, data, info.Mode().Perm()), os.Chtimes(to, time.Time{}, info.ModTime()))
}

// giveBack copies a call's declared outputs into the project, and makes the mirror as it was.
func (all *mirrors) giveBack(m *mirror, a *attempt) (err error) {
	outputs, isSound := a.outputs[:len(a.program.Script.outputs)], true
	for folder, wanted := range m.folders {
		found, readErr := os.ReadDir(m.path(folder))
		intact := make(map[string]bool, len(found))
		for _, e := range found {
			name := path.Join(folder, e.Name())
			if want, ok := wanted[e.Name()]; ok && want.mode == e.Type() && (!want.isCopy || want.stamp == m.site.Tree.StampOf(m.path(name))) {
				intact[e.Name()] = true
				continue
			}
			err = errors.Join(err, m.copyOutputs(name, outputs))
			isSound = os.RemoveAll(m.path(name)) == nil && isSound
		}
		for base, want := range wanted {
			if !intact[base] {
				isSound = isSound && readErr == nil && want.source != "" && m.place(path.Join(folder, base), want) == nil
			}
		}
	}
	if !isSound {
		os.RemoveAll(m.top)
		return err
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.idle == nil {
		all.idle = map[*Program][]*mirror{}
	}
	all.idle[a.program] = append(all.idle[a.program], m)
	return err
}

// copyOutputs copies those files at or below a name that are declared outputs.
func (m *mirror) copyOutputs(name string, outputs []string) error {
	if len(outputs) == 0 {
		return nil
	}
	return filepath.WalkDir(m.path(name), func(file string, e fs.DirEntry, err error) error {
		inside, _ := filepath.Rel(m.root, file)
		if err != nil || !e.Type().IsRegular() || !coversAny(outputs, filepath.ToSlash(inside)) {
			return err
		}
		from, err := os.Open(file)
		if err != nil {
			return err
		}
		defer from.Close()
		return m.site.store.Writer().Copy(m.site.Tree.Path(inside), from)
	})
}

func (all *mirrors) removeAll() (err error) {
	for _, idle := range all.idle {
		for _, m := range idle {
			err = errors.Join(err, os.RemoveAll(m.top))
		}
	}
	all.idle = nil
	return err
}
