package plan

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/tomlfile"
)

// Results are finished experiments by id.
type Results map[string]*chunk.Result

// A visit is the check of one experiment, which first checks those that it needs.
type visit struct {
	started, ended bool
	err            error
}

// errNeedIsBroken stands for a mistake that another experiment reports.
var errNeedIsBroken = errors.New("an experiment that it needs has a mistake")

// A reading is one pass over an experiment's definition. The first has no
// results, and goes as far as it can. One that needs some is read again with them.
type reading struct {
	*Experiment
	ctx     context.Context
	results Results  // nil on the first pass
	path    []string // the experiments that led here, this one last
	seeded  bool     // a script's command has {seed}
	waits   bool     // the sweep hangs on a result that is not there
}

func (p *Project) check(ctx context.Context, e *Experiment, path []string) {
	if e.visit.started {
		return
	}
	e.visit.started = true
	r := &reading{Experiment: e, ctx: ctx, path: append(slices.Clip(path), e.ID)}
	e.visit.err, e.visit.ended = r.read(), true
	e.settleProfile()
	e.Random = e.Random || slices.ContainsFunc(e.Needs, func(need *Experiment) bool { return need.Random })
}

// Bind completes an experiment from the results that it needs. It then has its
// Key and its Chunks. It must not run beside any other use of the project.
func (e *Experiment) Bind(ctx context.Context, results Results) error {
	if e.bound {
		return nil
	}
	for id, result := range results {
		e.project.Find(id).SetShape(result.Shape())
	}
	return (&reading{Experiment: e, ctx: ctx, results: results}).read()
}

// need makes another experiment one that this one is computed from.
func (r *reading) need(id string, node tomlfile.Node) error {
	other := r.project.Find(id)
	if other == nil {
		return node.Errorf("no experiment %q; %s", id, fault.Suggest(id, r.project.ids()))
	}
	if !slices.Contains(r.Needs, other) {
		r.Needs = append(r.Needs, other)
	}
	if r.results != nil {
		return nil
	}
	if other == r.Experiment {
		return node.Errorf("an experiment cannot need its own result; a column's formula names earlier columns directly")
	}
	if other.visit.started && !other.visit.ended {
		return node.Errorf("the experiments need each other: %s → %s", strings.Join(r.path[slices.Index(r.path, id):], " → "), id)
	}
	r.project.check(r.ctx, other, r.path)
	if other.visit.err != nil {
		return errNeedIsBroken
	}
	return nil
}

// uses makes the experiments that a formula quotes needs, and returns its free names.
func (r *reading) uses(text string, node tomlfile.Node) (names []string, err error) {
	names, ids, err := formula.Uses(text, r.project.shapes)
	if err != nil {
		return nil, node.Errorf("%v", err)
	}
	for _, id := range ids {
		if err := r.need(id, node); err != nil {
			return nil, err
		}
	}
	return names, nil
}

// loader returns a function that reads some of the results, once.
func (r *reading) loader(ids []string) pointwise.Results {
	return sync.OnceValues(func() (formula.Tables, error) {
		tables := formula.Tables{}
		for _, id := range ids {
			var err error
			if tables[id], err = r.results[id].Table(); err != nil {
				return nil, err
			}
		}
		return tables, nil
	})
}

// fingerprints stand for some of the results in a key.
func (r *reading) fingerprints(ids []string) (parts []string) {
	for _, id := range ids {
		if result := r.results[id]; result != nil {
			parts = append(parts, id, result.Fingerprint())
		}
	}
	return parts
}
