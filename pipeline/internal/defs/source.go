package defs

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/tomlfile"
)

const (
	mostSources      = 1000
	mostIncludeDepth = 32
)

// A Source is one file of definitions.
type Source struct {
	Format      int             `toml:"format" doc:"the version of this format"`
	Seed        int64           `toml:"seed" doc:"of all simulations and scripts"`
	WorkLimit   float64         `toml:"work_limit" doc:"steps of work that a formula may take for one value"`
	Include     []tomlfile.Node `toml:"include"`
	Constants   tomlfile.Node   `toml:"constants"`
	Functions   tomlfile.Node   `toml:"functions"`
	Experiments []tomlfile.Node `toml:"experiment"`
	Values      tomlfile.Node   `toml:"values"`
	Slurm       tomlfile.Node   `toml:"slurm"`

	name  string // its path from the project's folder
	shown string // in messages
	top   tomlfile.Node
}

// readSources lists each file after those that it includes, and returns the root.
func (p *Project) readSources() (*Source, error) {
	root := &Source{name: filepath.Base(strings.TrimPrefix(p.Name, builtinPrefix)), shown: p.Name}
	return root, p.readSource(root, p.Definition, nil)
}

func (p *Project) readSource(s *Source, data []byte, includers []string) (err error) {
	if s.top, err = tomlfile.Parse(s.shown, data); err != nil {
		return err
	}
	s.Seed, s.WorkLimit = 1, formula.DefaultWorkLimit
	if err := cmp.Or(s.top.CheckFormat(Format), s.top.Decode(s)); err != nil {
		return err
	}
	for _, key := range []string{"seed", "slurm", "work_limit"} {
		if node := s.top.Get(key); node.Present() && includers != nil {
			return node.Errorf("this key is the whole project's, so it belongs in %s", p.Name)
		}
	}
	if !(s.WorkLimit >= 1e3 && s.WorkLimit <= 1e15) {
		return s.top.Get("work_limit").Errorf("expected a number of steps from 1e3 to 1e15; the default is %g", formula.DefaultWorkLimit)
	}
	includers = append(slices.Clip(includers), s.name)
	for _, node := range s.Include {
		if err := p.include(s, node, includers); err != nil {
			return err
		}
	}
	p.Sources = append(p.Sources, s)
	return nil
}

// include reads the files of one entry. A file that two others include counts once.
func (p *Project) include(from *Source, node tomlfile.Node, includers []string) error {
	var pattern string
	if err := node.Decode(&pattern); err != nil {
		return err
	}
	names, isGlob, err := p.Files.Expand(from, pattern)
	if err != nil {
		return node.Errorf("%v", err)
	}
	for _, name := range names {
		name = p.Files.canonical(name)
		switch {
		case isGlob && name == from.name:
			continue
		case slices.Contains(includers, name):
			return node.Errorf("the files include each other: %s → %s", strings.Join(includers[slices.Index(includers, name):], " → "), name)
		case slices.ContainsFunc(p.Sources, func(s *Source) bool { return s.name == name }):
			continue
		case len(includers) > mostIncludeDepth || len(p.Sources) >= mostSources:
			return node.Errorf("the includes are past the limit of %d files, or of %d levels; does a link lead in a circle?", mostSources, mostIncludeDepth)
		}
		data, err := p.Files.Read(name)
		if err != nil {
			return node.Errorf("%v", err)
		}
		if err := p.readSource(&Source{name: name, shown: p.Files.show(name)}, data, includers); err != nil {
			return err
		}
	}
	return nil
}

// Base returns the file's name without its folder.
func (s *Source) Base() string { return path.Base(s.name) }

// Dir returns the file's folder, from the project's folder.
func (s *Source) Dir() string { return path.Dir(s.name) }

// Resolve turns a path in the file into one from the project's folder. Random streams
// and columns hold that name, so moving a definition to another file moves no result.
func (s *Source) Resolve(name string) string { return joinPath(s.Dir(), name) }

// IsBuiltIn reports whether the file was included from the program itself.
func (s *Source) IsBuiltIn() bool { return strings.HasPrefix(s.name, builtinPrefix) }
