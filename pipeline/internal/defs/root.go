package defs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const (
	builtinPrefix  = "builtin:"
	mostInputBytes = 256 << 20
)

// A Root is the folder of a definitions file, on disk or in the binary.
type Root struct {
	Dir     string // empty if the project is the built-in one
	Builtin fs.FS  // may be nil
}

// FS returns the folder's files.
func (r Root) FS() fs.FS {
	if r.Dir == "" {
		return r.Builtin
	}
	return os.DirFS(r.Dir)
}

// Show returns the name of one of the folder's files for a message.
func (r Root) Show(name string) string {
	if r.Dir == "" {
		return builtinPrefix + name
	}
	return filepath.Join(r.Dir, name)
}

// Read returns an input file: relative to the folder, absolute, or "builtin:…".
func (r Root) Read(name string) ([]byte, error) {
	if inside, ok := strings.CutPrefix(name, builtinPrefix); (ok || r.Dir == "") && r.Builtin != nil {
		return fs.ReadFile(r.Builtin, path.Clean(inside))
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(r.Dir, name)
	}
	info, err := os.Stat(name)
	if errors.Is(err, fs.ErrNotExist) && strings.Contains(name, `\`) { // written on Windows
		name = strings.ReplaceAll(name, `\`, "/")
		info, err = os.Stat(name)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", name, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", name)
	case info.Size() > mostInputBytes:
		return nil, fmt.Errorf("%s is past the limit of %d MB", name, mostInputBytes>>20)
	}
	return os.ReadFile(name)
}

// Path returns where a file lies on disk, unless it is built in.
func (r Root) Path(name string) (path string, onDisk bool) {
	switch {
	case r.Builtin != nil && (r.Dir == "" || strings.HasPrefix(name, builtinPrefix)):
		return "", false
	case filepath.IsAbs(name):
		return name, true
	}
	return filepath.Join(r.Dir, name), true
}

// Glob returns the plain files that a pattern matches, in order and named as the
// pattern names them. As in a shell, only a dot matches a leading dot.
func (r Root) Glob(pattern string) (names []string, err error) {
	inside, isBuiltin := strings.CutPrefix(pattern, builtinPrefix)
	if _, onDisk := r.Path(pattern); !onDisk {
		names, err = fs.Glob(r.Builtin, path.Clean(inside))
		for i := range names {
			if isBuiltin {
				names[i] = builtinPrefix + names[i]
			}
		}
		return names, err
	}
	pattern = strings.ReplaceAll(pattern, `\`, "/")
	whole := pattern
	if !filepath.IsAbs(pattern) {
		whole = filepath.Join(EscapeGlob(r.Dir), pattern)
	}
	matches, err := filepath.Glob(whole)
	for _, match := range matches {
		if info, err := os.Stat(match); err == nil && info.IsDir() || isHidden(whole, match) {
			continue
		}
		if relative, err := filepath.Rel(r.Dir, match); err == nil && !filepath.IsAbs(pattern) {
			match = relative
		}
		names = append(names, filepath.ToSlash(match))
	}
	slices.Sort(names)
	return names, err
}

// isHidden reports whether a wildcard has matched the leading dot of a part of a path.
func isHidden(pattern, match string) bool {
	wanted := strings.Split(filepath.ToSlash(filepath.Clean(pattern)), "/")
	for i, part := range strings.Split(filepath.ToSlash(match), "/") {
		if i < len(wanted) && strings.HasPrefix(part, ".") && !strings.HasPrefix(wanted[i], ".") {
			return true
		}
	}
	return false
}

// EscapeGlob makes a path match only itself.
func EscapeGlob(name string) string {
	if runtime.GOOS != "windows" {
		name = strings.ReplaceAll(name, `\`, `\\`)
	}
	return strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]").Replace(name)
}
