package kinds

import (
	"cmp"
	"context"
	"errors"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/tomlfile"
)

// A Maker makes the jobs of one project. Job may be called concurrently.
type Maker struct {
	Project *plan.Project
	Program *codehash.Program
	// Computed reports whether the result with a key exists. Its points passed
	// validation then, which may parse a file for each and need not be repeated.
	Computed func(cache.Key) bool
	Site     *script.Site // nil if there is no script

	ready map[*plan.Experiment]*Job
}

// Check makes the jobs that need no result, and validates the points that are known
// of the others. So their mistakes show before anything is computed.
func (m *Maker) Check(ctx context.Context) error {
	m.ready = map[*plan.Experiment]*Job{}
	var mistakes []error
	for _, e := range m.Project.Experiments {
		var err error
		if len(e.Needs) == 0 {
			m.ready[e], err = m.Job(ctx, e, nil)
		} else if e.Sweep != nil && e.Sweep.Solve == nil && e.Layout.Known.Files != nil {
			err = validate(ctx, e, &chunk.Job{Model: e.Model, Sweep: e.Sweep.Points, Files: e.Layout.Known.Files})
		}
		mistakes = append(mistakes, err)
	}
	return cmp.Or(ctx.Err(), errors.Join(mistakes...))
}

// A builder makes one job.
type builder struct {
	*Maker
	ctx    context.Context
	job    *Job
	e      *plan.Experiment
	layout plan.Layout
	recipe *recipe.Recipe
	needs  Results
	quoted []string // the needs that the rules read
}

// Job makes an experiment's job from the results of its needs.
func (m *Maker) Job(ctx context.Context, e *plan.Experiment, needs Results) (*Job, error) {
	if job := m.ready[e]; job != nil {
		return job, nil
	}
	return m.make(ctx, e, needs)
}

func (m *Maker) make(ctx context.Context, e *plan.Experiment, needs Results) (_ *Job, err error) {
	b := &builder{Maker: m, ctx: ctx, e: e, layout: e.Layout, needs: needs}
	b.recipe = &recipe.Recipe{
		Model: e.Model.Name, Code: m.Program.Model(e.Model), Seed: m.Project.Seed, Random: e.Random,
		Settings: map[string]string{}, Inputs: map[string]string{}, Needs: map[string]string{},
	}
	if len(e.Needs) > 0 {
		if b.layout, err = b.layWithResults(); err != nil {
			return nil, err
		}
	}
	b.job = &Job{Experiment: e, Recipe: b.recipe, layout: b.layout}
	b.job.remake = func(ctx context.Context) (*Job, error) { return m.make(ctx, e, needs) }
	b.addRules()
	if err := e.Kind.(kind).build(b); err != nil {
		return nil, err
	}
	b.job.Key = b.recipe.Key()
	return b.job, nil
}

// layWithResults fills in what the plan could not know.
func (b *builder) layWithResults() (_ plan.Layout, err error) {
	known := plan.Known{Shapes: b.Project.Shapes(), Needs: map[string]plan.Outline{}}
	for _, need := range b.e.Needs {
		result := b.needs[need.ID]
		known.Needs[need.ID], known.Shapes[need.ID], b.recipe.Needs[need.ID] = result.Outline(), result.Shape(), result.Digest
	}
	if b.e.Sweep == nil {
		return b.e.Lay(known)
	}
	if known.Sweep, err = b.e.Sweep.Resolve(b.ctx, b.needs.Tables); err != nil {
		return plan.Layout{}, err
	}
	known.Files, err = b.Project.ReadFiles(known.Sweep, func(producer, name string, node tomlfile.Node) ([]byte, error) {
		if b.needs[producer] == nil {
			return nil, node.Errorf("%s is the result of %s, and cannot be named by a formula that quotes a result", name, producer)
		}
		return b.needs[producer].CSV()
	})
	if err != nil {
		return plan.Layout{}, err
	}
	return b.e.Lay(known)
}
