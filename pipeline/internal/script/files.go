package script

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"wsnlab/internal/fault"
)

// mostEntries limits the files and folders that are looked at for one input.
const mostEntries = 100_000

// Files returns the files that a call depends on: the declared inputs, and
// those that the command names. They are sorted, have slashes, and are relative
// to the script's folder unless the definition gives them as absolute.
func (s *Script) Files(c Call) ([]string, error) {
	var files []string
	for i, t := range s.command {
		argument := t.expand(c.value)
		switch {
		case i == 0 && !isPath(argument): // it is looked up on the PATH
		case i == 0:
			program, err := s.programFile(argument)
			if err != nil {
				return nil, err
			}
			files = append(files, program)
		case t.uses(Seed): // no two calls are alike, so remembering would only fill the memory
			files = append(files, s.searchArgument(argument)...)
		default:
			files = append(files, s.namedBy(argument)...)
		}
	}
	literal := func(name string) string { return globEscapes.Replace(c.value(name)) }
	for _, t := range s.inputs {
		matches, err := s.declaredBy(t.expand(literal))
		if err != nil {
			return nil, fault.Inputf("inputs: %s: %w", t.expand(c.value), err)
		}
		files = append(files, matches...)
	}
	for _, t := range s.outputs {
		pattern := strings.Split(clean(t.expand(literal)), "/")
		files = slices.DeleteFunc(files, func(file string) bool { return covers(pattern, strings.Split(file, "/")) })
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

// globEscapes make a parameter's value match only itself.
var globEscapes = strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]")

func isPath(program string) bool { return filepath.Base(program) != program }

func clean(name string) string { return path.Clean(filepath.ToSlash(name)) }

func (s *Script) onDisk(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(s.dir, name)
}

func (s *Script) programFile(program string) (string, error) {
	for _, name := range []string{program, program + programSuffix} {
		if slices.Contains(s.namedBy(name), clean(name)) {
			return clean(name), nil
		}
	}
	if strings.Contains(program, " ") {
		return "", fault.Inputf("command: there is no program %q in %s; %s", program, s.dir, splitRemedy)
	}
	return "", fault.Inputf("command: there is no program %q in %s", program, s.dir)
}

func (s *Script) namedBy(argument string) []string {
	if known, ok := s.named.Load(argument); ok {
		return known.([]string)
	}
	files := s.searchArgument(argument)
	s.named.Store(argument, files)
	return files
}

var (
	redirection = regexp.MustCompile(`>+\s*\S+`)
	shortOption = regexp.MustCompile(`^-[A-Za-z]`)
)

// PossiblePaths returns the parts of an argument that may name a file: as in FILE,
// --key=FILE, -kFILE, @FILE and FILE,FILE, also among the words of an argument that
// is a command itself, as for "sh -c" or "ns3 run".
func PossiblePaths(argument string) []string {
	candidates := []string{argument}
	for rest := argument; strings.Contains(rest, "="); {
		_, rest, _ = strings.Cut(rest, "=")
		candidates = append(candidates, rest)
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\n=,;<|&@'\"", r) }
	for _, word := range strings.FieldsFunc(redirection.ReplaceAllString(argument, ""), isSeparator) {
		candidates = append(candidates, word, shortOption.ReplaceAllString(word, ""))
	}
	slices.Sort(candidates)
	return slices.DeleteFunc(slices.Compact(candidates), isDevice)
}

// searchArgument finds the files that an argument names. A file too many costs
// time, but one too few would leave a stale result.
func (s *Script) searchArgument(argument string) (files []string) {
	for _, name := range PossiblePaths(argument) {
		if info, err := os.Stat(s.onDisk(name)); err == nil && info.Mode().IsRegular() {
			files = append(files, clean(name))
		}
	}
	return files
}

// isDevice is true of names such as /dev/stdout, which may lead to a regular
// file but not to the one that the program will find there.
func isDevice(name string) bool {
	return strings.HasPrefix(name, "/dev/") || strings.HasPrefix(name, "/proc/")
}

func parsePatterns(patterns, names []string) ([]template, error) {
	for _, pattern := range patterns {
		if _, err := path.Match(filepath.ToSlash(pattern), ""); err != nil || pattern == "" {
			return nil, fmt.Errorf("%q is not a file, a folder or a glob such as src/**/*.py", pattern)
		}
	}
	return parseTemplates(patterns, names)
}

func (s *Script) declaredBy(pattern string) ([]string, error) {
	if known, ok := s.declared.Load(pattern); ok {
		return known.([]string), nil
	}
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
	s.declared.Store(pattern, search.files)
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
