package survey

import (
	"cmp"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"wsnlab/pipeline/internal/cache"
)

// A View is the tree as one script sees it. Its methods are safe for concurrent use.
type View struct {
	Tree *Tree
	Dir  string // the folder that the script runs in
	// Written are the files that the script's calls write. Each is nil, and so never counts,
	// unless the view is one of the past, with the version that it had then.
	Written map[string]*File
	// Like are globs for the files of their kind, as other calls write them. Those do not count through their folder.
	Like []string
}

// Counted are the files that a call depends on.
type Counted struct {
	Files map[string]*File
	// Via has the file that mentions each file. It lacks those that the command or inputs name.
	Via      map[string]string
	Programs []string
	// Watched are mentioned too, but do not exist or lie in the output folder. The calls may write them.
	Watched []string
	Key     string // the hash of the names and contents
}

// Name turns a path from the script's folder into a name in the tree.
func (v *View) Name(file string) string { return v.Tree.nameFrom(v.Dir, file) }

func (t *Tree) nameFrom(dir, file string) string {
	if !filepath.IsAbs(file) {
		file = path.Join(dir, filepath.ToSlash(file))
	}
	if filepath.IsLocal(file) {
		return file
	}
	if inside, err := filepath.Rel(t.Root, realPath(t.Path(file))); err == nil && filepath.IsLocal(inside) {
		return filepath.ToSlash(inside)
	}
	return path.Clean(filepath.ToSlash(file))
}

// file returns the version of a file that counts, or nil.
func (v *View) file(name string) (*File, error) {
	if frozen, isWritten := v.Written[name]; isWritten {
		return frozen, nil
	}
	return v.Tree.lookup(name)
}

func (v *View) has(name string) bool {
	if frozen, isWritten := v.Written[name]; isWritten {
		return frozen != nil
	}
	file := v.Tree.Files[name]
	return file != nil && file.Class != Unlisted
}

// Exists reports whether there is a plain file of this name, anywhere, that no call has made.
func (v *View) Exists(name string) bool {
	v.Tree.mu.Lock()
	defer v.Tree.mu.Unlock()
	file, _ := v.file(name)
	return file != nil
}

// Mentioned returns the files that a part of a command mentions.
func (v *View) Mentioned(text string) []string {
	v.Tree.mu.Lock()
	defer v.Tree.mu.Unlock()
	return v.resolve(v.Tree.index().search([]byte(filepath.ToSlash(text))).findLogs(text), v.Dir)
}

// Version returns a copy of the version of a file that counts, or nil.
func (v *View) Version(name string) *File {
	v.Tree.mu.Lock()
	defer v.Tree.mu.Unlock()
	file, isWritten := v.Written[name]
	if !isWritten {
		file = v.Tree.Files[name]
	}
	if file == nil {
		return nil
	}
	version := *file
	version.Mentions = cmp.Or(version.Mentions, new(Mentions))
	return &version
}

// Count returns some files, with all that they mention, directly or not. It leaves out those for which isOutput is true.
func (v *View) Count(roots []string, isOutput func(name string) bool) (*Counted, error) {
	t := v.Tree
	t.mu.Lock()
	defer t.mu.Unlock()
	c := &Counted{Files: map[string]*File{}, Via: map[string]string{}}
	seen := map[string]bool{}
	for _, name := range roots {
		seen[name] = true
	}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		name := queue[0]
		if isOutput(name) {
			continue
		}
		file, err := v.file(name)
		if err != nil && c.Via[name] == "" {
			return nil, err
		} else if file == nil || file.Class == Unlisted && c.Via[name] != "" && (err != nil || t.isInOutput(name) && !IsCode(name)) {
			c.Watched = append(c.Watched, name)
			continue
		}
		c.Files[name], t.claimed[name] = file, true
		m := t.mentionsOf(name, file)
		c.Programs = append(c.Programs, m.Programs...)
		for _, next := range v.resolve(m, path.Dir(name)) {
			if !seen[next] {
				seen[next], c.Via[next], queue = true, name, append(queue, next)
			}
		}
	}
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(c.Files)) {
		if c.Files[name].Class != Result {
			parts = append(parts, name, c.Files[name].Digest)
		}
	}
	c.Key = cache.KeyOf(parts...).String()
	return c, nil
}

// Chain words the way from the command to a file: "sim.py → channel.py".
func (c *Counted) Chain(name string) string {
	if via := c.Via[name]; via != "" {
		return c.Chain(via) + " → " + name
	}
	return name
}

// resolve returns the files that are meant by the mentions of a text in some folder.
func (v *View) resolve(m *Mentions, from string) (files []string) {
	for _, key := range m.Names {
		files = append(files, v.resolveName(key, from, slices.Contains(m.Folders, key))...)
	}
	for _, word := range m.Paths {
		// Calls may well add to one log outside the project.
		if files = append(files, v.resolvePath(word, from)...); !slices.Contains(m.Logs, word) || IsCode(word) {
			files = append(files, v.unlisted(word, from)...)
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

func (v *View) resolveName(key, from string, isPath bool) []string {
	x := v.Tree.index()
	files := v.nearest(slices.DeleteFunc(slices.Concat(x.byName[key], x.byStem[key], x.byTool[key]), func(name string) bool { return !v.has(name) }), from)
	for _, folder := range v.nearest(slices.DeleteFunc(slices.Clone(x.folders[key]), func(folder string) bool { return v.filesIn(folder) == nil }), from) {
		if isPath || !isListed(key, commonWords) || v.has(folder+"/__init__.py") {
			files = append(files, v.filesIn(folder)...)
		}
	}
	return files
}

// nearest drops a name if the text's own folder, or the script's, has one that is spelt the same.
func (v *View) nearest(names []string, from string) []string {
	isNear := func(name string) bool { return path.Dir(name) == from || path.Dir(name) == v.Dir }
	near := map[string]bool{}
	for _, name := range names {
		near[path.Base(name)] = near[path.Base(name)] || isNear(name)
	}
	return slices.DeleteFunc(names, func(name string) bool { return near[path.Base(name)] && !isNear(name) })
}

func (v *View) filesIn(folder string) (files []string) {
	for _, name := range v.Tree.index().within[folder] {
		if v.has(name) && !MatchesAny(v.Like, name) {
			files = append(files, name)
		}
	}
	return files
}

// MatchesAny reports whether one of some globs matches a name.
func MatchesAny(globs []string, name string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool { matches, _ := path.Match(glob, name); return matches })
}

// resolvePath tries a path as it stands, and then without its first parts, which may be variables as in $HERE/lib/a.sh.
func (v *View) resolvePath(word, from string) (files []string) {
	for rest, found := word, true; found && rest != ""; _, rest, found = strings.Cut(rest, "/") {
		for _, dir := range []string{from, v.Dir} {
			switch name := v.Tree.nameFrom(dir, rest); {
			case v.has(name) && !isAboutProject(name):
				files = append(files, name)
			case filepath.IsLocal(name):
				files = append(files, v.filesIn(name)...)
			case !filepath.IsAbs(rest) || IsCode(name):
				files = append(files, v.Tree.CodeOutside(name)...)
			}
		}
		if files != nil {
			return files
		}
	}
	if path.Ext(word) != "" { // the whole name of a file that is elsewhere, or is yet to be written
		word = path.Base(word)
	}
	for _, key := range v.Tree.index().search([]byte(strings.ReplaceAll(word, "/", " "))).Names {
		files = append(files, v.resolveName(key, from, strings.Contains(word, key+"/") && strings.ContainsFunc(key, unicode.IsLetter))...)
	}
	return files
}

// unlisted returns the names that a path may have where the tree does not reach, whether or not there is such a file.
func (v *View) unlisted(word, from string) (names []string) {
	if up := strings.Index(word, "../"); up > 0 { // as in $HERE/../data/a.csv
		word = word[up:]
	}
	for _, dir := range []string{from, v.Dir} {
		if name := v.Tree.nameFrom(dir, word); leavesTree(word) && !v.has(name) && (classify(name) == Ordinary || path.Ext(name) == ".log") {
			names = append(names, name)
		}
	}
	return names
}

// CodeOutside returns the source files at a path outside the project. Other files there are as likely to be outputs.
func (t *Tree) CodeOutside(name string) (files []string) {
	const mostEntries = 2000
	start, entries := t.Path(name), 0
	if Holds(start, t.Root) || Holds(t.Root, realPath(start)) {
		return nil
	}
	filepath.WalkDir(realPath(start), func(file string, entry fs.DirEntry, err error) error {
		inside, _ := filepath.Rel(realPath(start), file)
		switch entries++; {
		case err != nil || entries > mostEntries:
			return fs.SkipAll
		case entry.IsDir() && inside != "." && isLitter(entry.Name(), true):
			return fs.SkipDir
		case !entry.IsDir() && IsCode(entry.Name()):
			files = append(files, path.Join(name, filepath.ToSlash(inside)))
		}
		return nil
	})
	return files
}
