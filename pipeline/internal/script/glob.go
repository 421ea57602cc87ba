package script

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// mostEntries limits the files and folders that are looked at for one input.
const mostEntries = 100_000

// globEscapes make a value match only itself.
var globEscapes = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

func parsePatterns(patterns, names []string) ([]template, error) {
	for _, pattern := range patterns {
		if _, err := path.Match(filepath.ToSlash(pattern), ""); err != nil || pattern == "" {
			return nil, fmt.Errorf("%q is not a file, a folder or a glob such as src/**/*.py", pattern)
		}
	}
	return parseTemplates(patterns, names)
}

func (s *Script) declaredBy(pattern string) ([]string, error) {
	search := globSearch{script: s}
	start, rest := ".", clean(pattern)
	if filepath.IsAbs(pattern) {
		start, rest, _ = strings.Cut(rest, "/")
		start += "/"
	}
	if err := search.visit(start, strings.Split(rest, "/")); err != nil {
		return nil, err
	}
	if len(search.files) == 0 {
		return nil, fmt.Errorf("no such file in %s", s.dir)
	}
	return search.files, nil
}

type globSearch struct {
	script  *Script
	files   []string
	entries int
	folders []fs.FileInfo // that ** has entered on the way here
}

// visit collects the files below name that match the parts of a glob. The part
// ** stands for any number of folders, and a folder for all the files in it.
func (g *globSearch) visit(name string, parts []string) error {
	info, err := os.Stat(g.script.onDisk(name))
	switch {
	case errors.Is(err, fs.ErrPermission):
		return err
	case err != nil:
		return nil
	case !info.IsDir():
		if len(parts) == 0 && info.Mode().IsRegular() {
			g.files = append(g.files, name)
		}
		return nil
	case len(parts) == 0 || slices.Equal(parts, []string{"**"}):
		parts = []string{"**", "*"}
	case !strings.ContainsAny(parts[0], `*?[\`):
		return g.visit(path.Join(name, parts[0]), parts[1:])
	}
	if parts[0] == "**" && slices.ContainsFunc(g.folders, func(f fs.FileInfo) bool { return os.SameFile(f, info) }) {
		return nil // a link to a folder above
	}
	entries, err := os.ReadDir(g.script.onDisk(name))
	if err != nil {
		return err
	}
	g.entries += len(entries)
	if g.entries > mostEntries {
		return fmt.Errorf("it leads to more files than the limit of %d", mostEntries)
	}
	rest := parts[1:]
	if parts[0] == "**" {
		g.folders = append(g.folders, info)
		defer func() { g.folders = g.folders[:len(g.folders)-1] }()
		if err := g.visit(name, rest); err != nil {
			return err
		}
		rest = parts
	}
	for _, entry := range entries {
		matched, _ := path.Match(parts[0], entry.Name())
		if !matched || isLitter(entry.Name()) && parts[0][0] != '.' {
			continue
		}
		if err := g.visit(path.Join(name, entry.Name()), rest); err != nil {
			return err
		}
	}
	return nil
}

// isLitter is true of what editors and interpreters leave beside a program.
func isLitter(name string) bool {
	return name[0] == '.' || name[0] == '#' || strings.HasSuffix(name, "~") || name == "__pycache__"
}

// covers reports whether a glob matches a file or a folder above it.
func covers(pattern, file []string) bool {
	if len(pattern) == 0 || len(file) == 0 {
		return len(pattern) == 0
	}
	if pattern[0] == "**" {
		return covers(pattern[1:], file) || covers(pattern, file[1:])
	}
	matched, _ := path.Match(pattern[0], file[0])
	return matched && covers(pattern[1:], file[1:])
}
