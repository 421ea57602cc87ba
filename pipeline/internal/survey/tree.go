// Package survey finds the files that a script depends on, without running it.
//
// It lists the project's files once. A file counts for a call if the command, or a
// file that already counts, mentions it. Nix finds what a package refers to in the
// same way. The rule knows no language, and errs on the side of counting.
//
// The finer rules keep a file from counting by accident:
//
//   - A path such as traces/a.csv counts that file and not its folder. Of two files with one name, the nearer counts.
//   - If the calls write traces/n5.tr, files such as traces/n7.tr do not count through that folder.
//   - A common word such as "data" names a folder only with a slash or after cd, and a data file only with its ending.
//   - Documents count only by their whole name, and a README only if the command names it.
//     Definitions, goldens and claims count only by their whole path.
//   - A shell's make counts the Makefile, and what follows > is an output.
//   - Outside the project and in hidden folders, a file other than a log counts by its whole path, and source
//     code also by its folder, as in ../lib. Code on PYTHONPATH is treated like an installed package.
//   - Python environments and editors' backups are not searched.
package survey

import (
	"bufio"
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/internal/cache"
)

const (
	// MostFiles is the limit on the files of a project that are listed. The nearest come first.
	MostFiles = 200_000
	// A larger file is known by its size and time until it counts, and is not searched for names.
	mostReadBytes = 64 << 20
	// A file that changed this recently may change again without its time showing it.
	settlingTime = 2 * time.Second
)

// A File is one version of a file.
type File struct {
	Digest string `json:"d"`
	Stamp  Stamp  `json:"s"`
	Class  Class  `json:"c,omitempty"`
	// Mentions is nil until the file has been searched for names.
	Mentions *Mentions `json:"m,omitempty"`
}

// A Tree is the files of a project at one moment. A file's name is its path from
// Root, with slashes. The methods are safe for concurrent use.
type Tree struct {
	Root  string // has no symbolic link in it
	Files map[string]*File
	// Names is the hash of the list of files. The Mentions of a file hold only for that list.
	Names string
	// Skipped are the output folders.
	Skipped []string
	// IsCut says that the project has more than MostFiles.
	IsCut bool
	// Sealed says that the tree has come from another machine, and must not take files from the disk.
	Sealed bool

	mu      sync.Mutex
	taken   time.Time
	earlier map[string]*File
	isDirty bool
	index   func() *index
	claimed map[string]bool
}

// A Project says what to survey.
type Project struct {
	Dir     string
	Outs    []string // absolute
	IsOwn   func(name string) bool
	Results []string // the names of the CSV files that the experiments write
}

// Take lists a project's files. It reads only those that have changed since the tree in a file was saved.
func Take(project Project, saved string) *Tree {
	t := &Tree{Root: realPath(project.Dir), Files: map[string]*File{}, taken: time.Now(), claimed: map[string]bool{}}
	for _, out := range project.Outs {
		t.Skipped = append(t.Skipped, realPath(out))
	}
	var earlier Tree
	if file, err := os.Open(saved); err == nil {
		gob.NewDecoder(bufio.NewReader(file)).Decode(&earlier) // without it, all files are read
		file.Close()
	}
	t.earlier = earlier.Files
	var stamps map[string]Stamp
	stamps, t.IsCut = t.List()
	for name, stamp := range stamps {
		class := classify(name)
		if project.IsOwn(name) {
			class = Own
		} else if isMeasurementLog(name, stamps) {
			class = Ordinary
		}
		t.Files[name] = t.read(name, stamp, class)
	}
	for _, name := range project.Results {
		t.Files[t.nameFrom(".", name)] = &File{Class: Result}
	}
	if t.Names = cache.KeyOf(slices.Sorted(maps.Keys(t.Files))...).String(); t.Names != earlier.Names {
		t.isDirty = true
		for _, file := range t.Files {
			file.Mentions = nil
		}
	}
	t.index = sync.OnceValue(t.newIndex)
	return t
}

func realPath(name string) string {
	if real, err := filepath.EvalSymlinks(name); err == nil {
		return real
	}
	if parent := filepath.Dir(name); parent != name {
		return filepath.Join(realPath(parent), filepath.Base(name))
	}
	return name
}

// Path returns where a file is on disk.
func (t *Tree) Path(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(t.Root, name)
}

// List returns the files that are on disk now, but for litter and what tools keep for themselves.
func (t *Tree) List() (stamps map[string]Stamp, isCut bool) {
	stamps = map[string]Stamp{}
	entered := map[string]bool{t.Root: true}
	for queue := []string{"."}; len(queue) > 0; queue = queue[1:] {
		entries, _ := os.ReadDir(t.Path(queue[0]))
		if queue[0] != "." && (slices.Contains(t.Skipped, t.Path(queue[0])) || isToolFolder(entries)) {
			continue
		}
		for _, entry := range entries {
			name := path.Join(queue[0], entry.Name())
			switch stamp, mode := stampOf(t.Path(name)); {
			case len(stamps) == MostFiles:
				return stamps, true
			case isLitter(entry.Name(), mode.IsDir()):
			case mode.IsRegular():
				stamps[name] = stamp
			case entry.IsDir():
				queue = append(queue, name)
			case mode.IsDir(): // a link, which must not lead in a circle
				if target := realPath(t.Path(name)); !entered[target] && !Holds(target, t.Root) && !Holds(target, realPath(t.Path(queue[0]))) && !slices.Contains(t.Skipped, target) {
					entered[target], queue = true, append(queue, name)
				}
			}
		}
	}
	return stamps, false
}

func (t *Tree) isInOutput(name string) bool {
	return slices.ContainsFunc(t.Skipped, func(out string) bool { return Holds(out, t.Path(name)) })
}

// Holds reports whether a path is a folder or lies in it.
func Holds(folder, name string) bool {
	inside, err := filepath.Rel(folder, name)
	return err == nil && filepath.IsLocal(inside)
}

// read returns the version of a file that has a stamp.
func (t *Tree) read(name string, stamp Stamp, class Class) *File {
	file := &File{Stamp: stamp, Class: class}
	if old := t.earlier[name]; old != nil && old.Stamp == stamp {
		file.Digest, file.Mentions = old.Digest, old.Mentions
		return file
	}
	t.isDirty = true
	if class == Ordinary && stamp.Size <= mostReadBytes {
		file.Digest, _ = cache.DigestFile(t.Path(name))
	}
	return file
}

// Lookup returns any plain file with its digest, also one that the list leaves out. It is nil if there is none.
func (t *Tree) Lookup(name string) (*File, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.lookup(name)
}

func (t *Tree) lookup(name string) (_ *File, err error) {
	file := t.Files[name]
	if file == nil && !t.Sealed {
		if stamp, mode := stampOf(t.Path(name)); mode.IsRegular() {
			file = t.read(name, stamp, Unlisted)
			file.Mentions, t.Files[name] = nil, file
		}
	}
	if file == nil {
		return nil, nil
	}
	if file.Digest == "" && file.Class != Result {
		t.isDirty = true
		file.Digest, err = cache.DigestFile(t.Path(name))
	}
	return file, err
}

// Save stores the tree for the next Take, if anything in it is new.
func (t *Tree) Save(writer atomicfile.Writer, saved string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.isDirty || t.Sealed {
		return nil
	}
	settled := maps.Clone(t.Files)
	maps.DeleteFunc(settled, func(_ string, file *File) bool { return file.Stamp.Changed > t.taken.Add(-settlingTime).UnixNano() })
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(&Tree{Files: settled, Names: t.Names}); err != nil {
		return err
	}
	return writer.Write(saved, encoded.Bytes())
}

// Seal returns the tree as JSON, for another machine.
func (t *Tree) Seal() ([]byte, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return json.Marshal(t)
}

// Unseal undoes Seal.
func Unseal(sealed []byte) (*Tree, error) {
	t := &Tree{claimed: map[string]bool{}}
	err := json.Unmarshal(sealed, t)
	t.Sealed, t.index = true, sync.OnceValue(t.newIndex)
	return t, err
}

// Versions returns a version of each ordinary file, and names those of them that count for some script.
func (t *Tree) Versions() (versions map[string]string, claimed []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	versions = map[string]string{}
	for name, file := range t.Files {
		switch {
		case file.Class != Ordinary:
		case file.Digest == "" || file.Stamp.Size > mostReadBytes:
			versions[name] = fmt.Sprint(file.Stamp.Size, " bytes at ", file.Stamp.Modified)
		default:
			versions[name] = file.Digest
		}
	}
	return versions, slices.Sorted(maps.Keys(t.claimed))
}

// MayBeScratch reports whether a call may use a file for its work. Documents and wsnlab's own files are the user's to change.
func (t *Tree) MayBeScratch(name string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if file := t.Files[name]; file != nil && (file.Class == Own || file.Class == Result) {
		return false
	}
	return classify(name) == Ordinary || path.Ext(name) == ".log" && !strings.HasPrefix(name, "paper/")
}
