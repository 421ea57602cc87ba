package script

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/survey"
)

// findFiles gives a call its outputs and the files that count for it.
func (p *Program) findFiles(c *planned) error {
	var mentioned, varying []string
	for i, t := range p.Script.command {
		names := p.namedBy(c.argv[i], i == 0, !t.uses(Seed))
		if i == 0 && isPath(c.argv[0]) && names.byPath == nil {
			return missingProgram(c.argv[0], p.Script.dir)
		}
		c.roots, mentioned = append(c.roots, names.byPath...), append(mentioned, names.byMention...)
		if c.absent = append(c.absent, names.absent...); t.varies() {
			varying = slices.Concat(varying, names.byPath, names.byMention)
		}
	}
	literal := func(name string) string { return globEscapes.Replace(c.value(name)) }
	for _, t := range p.Script.inputs {
		matches, err := p.declared(t.expand(literal))
		if err != nil {
			return fault.Inputf("inputs: %s: %w", t.expand(c.value), err)
		}
		if c.roots = append(c.roots, matches...); t.varies() {
			varying = append(varying, t.expand(literal))
		}
	}
	// One glob serves all seeds, so that the runs of a point share the work of counting.
	var anySeed []string
	for _, t := range slices.Concat(p.Script.outputs, p.Script.result) {
		c.outputs = append(c.outputs, p.view.Name(t.expand(literal)))
		anySeed = append(anySeed, p.view.Name(t.expand(func(name string) string { return cmp.Or(map[string]string{Seed: "[0-9]*"}[name], literal(name)) })))
	}
	for _, t := range p.Script.result {
		c.result = p.view.Name(t.expand(c.value))
	}
	c.variant = cache.KeyOf(slices.Concat(varying, anySeed)...).String()
	return p.count(c, slices.Concat(c.roots, mentioned), anySeed)
}

func (p *Program) count(c *planned, files, outputs []string) (err error) {
	key := cache.KeyOf(slices.Concat(files, []string{""}, outputs)...)
	if known, ok := p.counts.Load(key); ok {
		c.counted = known.(*survey.Counted)
		return nil
	}
	if c.counted, err = p.view.Count(files, func(name string) bool { return coversAny(outputs, name) }); err != nil {
		return err
	}
	for _, name := range c.roots {
		if file := c.counted.Files[name]; file != nil && file.Class == survey.Result && p.Results[name].Path == "" {
			return fmt.Errorf("%s is the result of an experiment; name it in inputs, without a placeholder, so that it is computed first", name)
		}
	}
	p.counts.Store(key, c.counted)
	return nil
}

// countForAnyCall returns the files that count whatever the placeholders stand for.
func (p *Program) countForAnyCall() *survey.Counted {
	noFile := func(string) string { return "_._" }
	var files, outputs []string
	for i, t := range p.Script.command {
		names := p.namedBy(t.expand(noFile), i == 0, true)
		files = slices.Concat(files, names.byPath, names.byMention)
	}
	for _, t := range p.Script.inputs {
		matches, _ := p.declared(t.expand(noFile)) // a mistake shows with the first call
		files = append(files, matches...)
	}
	for _, t := range slices.Concat(p.Script.outputs, p.Script.result) {
		outputs = append(outputs, p.view.Name(t.expand(noFile)))
	}
	counted, _ := p.view.Count(files, func(name string) bool { return coversAny(outputs, name) })
	return cmp.Or(counted, new(survey.Counted))
}

// named are the files of one argument.
type named struct{ byPath, byMention, absent []string }

// namedBy finds the files of an argument, and remembers them if it may come again.
// What follows > is an output. A path to a file names that file and no other.
func (p *Program) namedBy(argument string, isProgram, remembers bool) (names named) {
	type key struct {
		argument  string
		isProgram bool
	}
	if known, ok := p.named.Load(key{argument, isProgram}); ok {
		return known.(named)
	}
	paths, rest := PossiblePaths(argument), survey.WithoutRedirections(argument)
	if isProgram {
		if paths = []string{argument, argument + programSuffix}; !isPath(argument) {
			paths = nil // it is looked up on the PATH
		}
	}
	for _, file := range paths {
		if name := p.view.Name(file); file != "" && p.view.Exists(name) {
			if names.byPath = append(names.byPath, name); strings.HasSuffix(rest, file) || isProgram {
				rest = strings.TrimSuffix(rest, file)
			}
		}
	}
	for _, name := range p.view.Mentioned(rest) {
		if p.view.Exists(name) {
			names.byMention = append(names.byMention, name)
		} else {
			names.absent = append(names.absent, name)
		}
	}
	if remembers {
		p.named.Store(key{argument, isProgram}, names)
	}
	return names
}

// declared returns the files that an entry of inputs matches. A result need not be on disk yet.
func (p *Program) declared(pattern string) (names []string, err error) {
	if known, ok := p.named.Load(pattern); ok {
		return known.([]string), nil
	}
	files, err := p.Script.declaredBy(pattern)
	for _, file := range files {
		// A result counts only if the script waits for it, which it cannot do for its own.
		if found := p.view.Version(p.view.Name(file)); found == nil || found.Class != survey.Result || !strings.ContainsAny(pattern, "*?") {
			names = append(names, p.view.Name(file))
		}
	}
	for name := range p.Results {
		if coversAny([]string{p.view.Name(pattern)}, name) {
			names, err = append(names, name), nil
		}
	}
	if slices.Sort(names); err == nil {
		p.named.Store(pattern, names)
	}
	return names, err
}

// isInput reports whether inputs has a file's very name. That overrules what the calls seem to show.
func (p *Program) isInput(name string) bool {
	return slices.ContainsFunc(p.Script.inputs, func(t template) bool {
		return p.view.Name(t.expand(func(string) string { return "*" })) == name
	})
}

func coversAny(globs []string, name string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool { return covers(strings.Split(glob, "/"), strings.Split(name, "/")) })
}

func isPath(program string) bool { return filepath.Base(program) != program }

func clean(name string) string { return path.Clean(filepath.ToSlash(name)) }

func (s *Script) onDisk(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(s.dir, name)
}

func missingProgram(program, dir string) error {
	if strings.Contains(program, " ") {
		return fault.Inputf("command: there is no program %q in %s; %s", program, dir, splitRemedy)
	}
	return fault.Inputf("command: there is no program %q in %s", program, dir)
}

var shortOption = lazy.Regexp(`^-[A-Za-z]`)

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
	for _, word := range strings.FieldsFunc(survey.WithoutRedirections(argument), isSeparator) {
		candidates = append(candidates, word, shortOption().ReplaceAllString(word, ""))
	}
	slices.Sort(candidates)
	return slices.DeleteFunc(slices.Compact(candidates), isDevice)
}

// isDevice is true of names such as /dev/stdout, which may lead to a regular
// file but not to the one that the program will find there.
func isDevice(name string) bool {
	return strings.HasPrefix(name, "/dev/") || strings.HasPrefix(name, "/proc/")
}
