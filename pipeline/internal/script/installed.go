package script

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/survey"
)

// installed describes the programs that the calls start: the command's own, any other that it names
// on the PATH, and those that its files start. Without mayRun none is started, and
// the folders of an interpreter's packages are taken from an earlier description.
func (p *Program) installed(mayRun bool, earlier []schema.Installed) (all []schema.Installed) {
	p.mu.Lock()
	names := slices.Clone(p.commands)
	for _, counted := range p.variants {
		names = append(names, counted.Programs...)
	}
	p.mu.Unlock()
	for _, t := range p.Script.command[1:] {
		words := strings.FieldsFunc(t.expand(func(string) string { return "\x00" }), func(r rune) bool { return strings.ContainsRune(" \t\n;|&()`'\"", r) })
		names = append(names, slices.DeleteFunc(words, func(word string) bool { return isPath(word) && !survey.IsPython(word) })...)
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		file := name
		if isPath(name) {
			file = p.Script.onDisk(name)
		}
		file, err := exec.LookPath(file)
		if err != nil {
			continue
		}
		program := schema.Installed{Name: name, Path: file}
		if found, _ := p.site.Tree.Lookup(filepath.ToSlash(file)); found != nil && !p.site.Tree.Sealed {
			program.SHA256 = found.Digest
		} else {
			program.SHA256, _ = cache.DigestFile(file) // a compute node has programs of its own
		}
		i := slices.IndexFunc(earlier, func(old schema.Installed) bool { return old.Name == name && old.Path == file })
		switch {
		case !survey.IsPython(name):
		case mayRun:
			program.Version, program.Folders = p.site.askPython(file, p.Script.dir)
		case i >= 0:
			program.Version, program.Folders = earlier[i].Version, earlier[i].Folders
		}
		program.Packages = p.site.packagesIn(program.Folders)
		all = append(all, program)
	}
	return all
}

// askPython returns an interpreter's version and the folders from which it imports. It asks once, and imports nothing.
func (s *Site) askPython(file, dir string) (version string, folders []string) {
	once, _ := s.programs.LoadOrStore([2]string{file, dir}, sync.OnceValue(func() []string {
		ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
		defer cancel()
		ask := exec.CommandContext(ctx, file, "-c", `import sys; print("\n".join([sys.version.split()[0]] + sys.path))`)
		ask.Dir, ask.WaitDelay = dir, time.Second
		answer, _ := ask.Output() // if it cannot run, so the calls will say
		return splitLines(string(answer))
	}))
	if lines := once.(func() []string)(); len(lines) > 0 {
		return lines[0], slices.DeleteFunc(slices.Clone(lines[1:]), func(folder string) bool { return !filepath.IsAbs(folder) })
	}
	return "", nil
}

var pythonsOwn = lazy.Regexp(`-packages|/([Pp]ython|pypy)[\d.]+t?(/|$)|/(Lib|DLLs)/?$`)

// packagesIn lists what pip and its like have installed in some folders, as "numpy-2.1.0". A folder of
// the user's own, as from PYTHONPATH or pip install -e, is one package whose version is the hash of its code.
func (s *Site) packagesIn(folders []string) (packages []string) {
	for _, folder := range folders {
		var digests []string
		if !pythonsOwn().MatchString(filepath.ToSlash(folder)) {
			for _, file := range s.Tree.CodeOutside(filepath.ToSlash(folder)) {
				digests = append(digests, s.digest(file, s.Tree.StampOf(file)))
			}
		}
		if digests != nil {
			packages = append(packages, filepath.Base(folder)+"-"+cache.KeyOf(digests...).String()[:8])
		}
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if ending := filepath.Ext(entry.Name()); slices.Contains([]string{".dist-info", ".egg-info", ".egg-link", ".egg"}, ending) {
				packages = append(packages, strings.TrimSuffix(entry.Name(), ending))
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(packages)))
}

// compareInstalled says how a program has changed, or returns "".
func compareInstalled(before, now schema.Installed) string {
	var differing []string
	for _, pair := range [][2][]string{{before.Packages, now.Packages}, {now.Packages, before.Packages}} {
		differing = append(differing, slices.DeleteFunc(slices.Clone(pair[1]), func(name string) bool { return slices.Contains(pair[0], name) })...)
	}
	switch {
	case before.Version != now.Version && now.Version != "":
		return fmt.Sprintf("the program %s changed from version %s to %s", now.Name, before.Version, now.Version)
	case before.SHA256 != now.SHA256 && !isPath(now.Name) || before.Version != now.Version: // one with a path counts
		return "the program " + now.Name + " on the PATH changed"
	case differing != nil:
		return fmt.Sprintf("the packages installed for %s changed (%s)", now.Name, ListFirst(differing))
	}
	return ""
}
