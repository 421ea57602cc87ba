// Package plan is the second stage of the pipeline. It relates the experiments of
// a project to each other: it gives each its kind, its sweep, its columns and the
// experiments that it needs.
//
// A plan holds no result, and never changes. What only a result can tell is marked
// as not known yet. Every mistake that does not hang on a result is found here.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/sweep"
)

// A Project is the checked definitions.
type Project struct {
	*defs.Project
	Experiments []*Experiment
	Values      []NamedValue
	// AlsoRead has, by script, the CSV files of results that only its own files name.
	AlsoRead map[string][]string

	byID   map[string]*Experiment
	shapes formula.Tables
}

// An Experiment is one model over one sweep, or a table made from other results.
type Experiment struct {
	*defs.Experiment
	Kind  Kind
	Model *schema.Model

	// Needs are the experiments whose results this one is computed from.
	Needs []*Experiment
	// ResultFiles are the needs whose CSV a script reads, by the path at which it looks for it.
	ResultFiles map[string]*Experiment
	// Overlays are the experiments that its figure shows too.
	Overlays []*Experiment
	// Random says that it, or one that it needs, draws random numbers.
	Random bool
	// Profile is the run's profile if that changes the experiment, else the default one.
	Profile  string
	Profiles []string // that change it

	Sweep  *sweep.Sweep   // nil for a table
	Script *script.Script // nil without the key script
	// Layout is as far as it is known without results. It is final if there are no Needs.
	Layout Layout
}

// New checks the definitions against the kinds of experiment that there are. It
// reports the first mistake of each experiment.
func New(ctx context.Context, definitions *defs.Project, kinds []Kind, alsoRead map[string][]string) (*Project, error) {
	p, err := NewPart(ctx, definitions, kinds, alsoRead, definitions.IDs())
	if err != nil {
		return nil, err
	}
	var mistakes []error
	for _, e := range p.Experiments {
		mistakes = append(mistakes, p.findOverlays(e))
	}
	for _, source := range p.Sources {
		mistakes = append(mistakes, p.readValues(source.Values))
	}
	return p, errors.Join(mistakes...)
}

// NewPart plans only what it takes to compute some experiments.
func NewPart(ctx context.Context, definitions *defs.Project, kinds []Kind, alsoRead map[string][]string, ids []string) (*Project, error) {
	p := &Project{Project: definitions, AlsoRead: alsoRead, byID: map[string]*Experiment{}, shapes: definitions.EmptyShapes()}
	var mistakes []error
	for _, definition := range definitions.Experiments {
		e := &Experiment{Experiment: definition}
		p.Experiments, p.byID[e.ID] = append(p.Experiments, e), e
		mistakes = append(mistakes, e.chooseKind(kinds))
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	planner := &planner{Project: p, ctx: ctx, errs: map[*Experiment]error{}}
	for _, id := range ids {
		if err := planner.visit(p.Find(id)); err != errNeedIsBroken {
			mistakes = append(mistakes, err)
		}
	}
	return p, cmp.Or(ctx.Err(), errors.Join(mistakes...))
}

func (p *Project) findOverlays(e *Experiment) error {
	if e.Figure == nil {
		return nil
	}
	for _, overlay := range e.Figure.Overlay {
		other := p.Find(overlay.Experiment)
		if other == nil {
			return e.Node.Get("figure").Blame(fmt.Errorf("overlay: no experiment %q; %s", overlay.Experiment, fault.Suggest(overlay.Experiment, p.IDs())))
		}
		e.Overlays = append(e.Overlays, other)
	}
	return nil
}

// Layers returns the experiments that the figure shows, this one first.
func (e *Experiment) Layers() []*Experiment { return append([]*Experiment{e}, e.Overlays...) }

// Shapes returns each experiment's table without rows. It has no columns if only a result can tell them.
func (p *Project) Shapes() formula.Tables { return maps.Clone(p.shapes) }

// Scope returns what a formula outside an experiment may use.
func (p *Project) Scope() formula.Scope {
	return formula.Scope{Constants: p.Constants.Values(), Shapes: p.shapes}
}
