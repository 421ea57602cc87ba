// Package defs is the first stage of the pipeline. It reads the TOML files of a
// project, with their includes, constants and profiles, into values that never
// change. Each value knows its place in its file, for messages.
//
// It looks at one experiment at a time. Package plan relates them to each other.
package defs

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// Format is the newest version of the definitions format.
const Format = 1

// A Request is everything that a project's results depend on, apart from input files.
type Request struct {
	Name       string // of the definitions, for messages; empty if they came from a command line
	Definition []byte
	Profile    string
	Seed       *int64 // overrides the file's
	Code       string // identifies the whole program and the processor's rounding

	Dir string // the absolute folder of the definitions; empty if they are built in
	Out string // the absolute output folder
}

// A Project is a definitions file with those that it includes, read for one profile and seed.
type Project struct {
	Request
	Seed        int64
	Sources     []*Source // each after those that it includes
	Constants   Constants
	Experiments []*Experiment
	Profiles    []string // the built-in ones, and those that the definitions use
	Slurm       tomlfile.Node
	Files       *Files

	byID map[string]*Experiment // in lower case
}

// Load reads a project. It reports the first mistake of each experiment.
func Load(ctx context.Context, request Request, disk Disk) (*Project, error) {
	p := newProject(request, disk)
	root, err := p.readSources()
	if err != nil {
		return nil, err
	}
	p.Seed, p.Slurm = *cmp.Or(request.Seed, &root.Seed), root.Slurm
	var mistakes []error
	for _, s := range p.Sources {
		for i, node := range s.Experiments {
			mistakes = append(mistakes, p.declare(s, node, i))
		}
	}
	if len(mistakes) == 0 {
		return nil, root.top.Errorf("there is no [[experiment]]")
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	if err := p.listProfiles(); err != nil {
		return nil, err
	}
	p.Constants, err = readConstants(ctx, p.Sources, p.EmptyShapes())
	return p, err
}

func newProject(request Request, disk Disk) *Project {
	p := &Project{Request: request, byID: map[string]*Experiment{}}
	p.Files = &Files{project: p, disk: disk, contents: map[string][]byte{}, globs: map[string][]string{}}
	return p
}

// Find returns the experiment with an id, or nil.
func (p *Project) Find(id string) *Experiment {
	if e := p.byID[strings.ToLower(id)]; e != nil && e.ID == id {
		return e
	}
	return nil
}

// IDs returns the ids of all experiments, in the order of the files.
func (p *Project) IDs() []string {
	ids := make([]string, len(p.Experiments))
	for i, e := range p.Experiments {
		ids[i] = e.ID
	}
	return ids
}

// EmptyShapes has a table of unknown columns for each id. That is all that it takes to parse a formula.
func (p *Project) EmptyShapes() formula.Tables {
	shapes := formula.Tables{}
	for _, e := range p.Experiments {
		shapes[e.ID] = new(table.Table)
	}
	return shapes
}
