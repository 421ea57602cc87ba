package plan

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/sweep"
	"wsnlab/pipeline/internal/tomlfile"
)

// errNeedIsBroken stands for a mistake that another experiment reports.
var errNeedIsBroken = errors.New("an experiment that it needs has a mistake")

// A planner visits each experiment once, after those that it needs.
type planner struct {
	*Project
	ctx  context.Context
	path []string              // the visits that are under way, the innermost last
	errs map[*Experiment]error // of those that have ended
}

func (p *planner) visit(e *Experiment) error {
	if err, visited := p.errs[e]; visited {
		return err
	}
	p.path = append(p.path, e.ID)
	p.errs[e] = p.plan(e)
	p.path = p.path[:len(p.path)-1]
	return p.errs[e]
}

func (p *planner) plan(e *Experiment) (err error) {
	known := Known{Shapes: p.shapes, Needs: map[string]Outline{}}
	if traits := e.Kind.Traits(); slices.Contains(traits.Keys, "params") {
		quote := func(text string, node tomlfile.Node) error { return p.needQuoted(e, text, node) }
		context := sweep.Context{Project: p.Project.Project, Model: e.Model, AnyParams: traits.AnyParams, Quote: quote, Shapes: p.shapes}
		if e.Sweep, err = sweep.Read(p.ctx, e.Experiment, context); err != nil {
			return err
		}
		known.Sweep = e.Sweep
		known.Files, err = p.ReadFiles(e.Sweep, func(producer, _ string, node tomlfile.Node) ([]byte, error) { return nil, p.need(e, producer, node) })
		if err != nil {
			return err
		}
	}
	if err := cmp.Or(p.readScript(e), p.needNamed(e)); err != nil {
		return err
	}
	e.Random = e.Random || e.Model.Simulation != nil
	e.Profiles = p.ProfilesThatChange(e.Experiment)
	for _, need := range e.Needs {
		known.Needs[need.ID] = need.Layout.Outline
		e.Random, e.Profiles = e.Random || need.Random, append(e.Profiles, need.Profiles...)
	}
	e.Profile, e.Profiles = defs.DefaultProfile, slices.Compact(slices.Sorted(slices.Values(e.Profiles)))
	if slices.Contains(e.Profiles, p.Profile) {
		e.Profile = p.Profile
	}
	if e.Layout, err = e.Lay(known); err == nil {
		p.shapes[e.ID] = e.Layout.Shape
	}
	return err
}

// needNamed adds the needs that are named outside the parameters: by from and join, or in a formula.
func (p *planner) needNamed(e *Experiment) error {
	for _, key := range []string{"from", "join"} {
		if id, ok := e.Node.Get(key).Text(); ok {
			if err := p.need(e, id, e.Node.Get(key)); err != nil {
				return err
			}
		}
	}
	for _, f := range e.Formulas {
		if err := p.needQuoted(e, f.Text, f.Node); err != nil {
			return err
		}
	}
	return nil
}

// needQuoted adds the needs that a formula quotes.
func (p *planner) needQuoted(e *Experiment, text string, node tomlfile.Node) error {
	_, ids, err := formula.Reads(text, p.Scope())
	if err != nil {
		return node.Place(err)
	}
	for _, id := range ids {
		if err := p.need(e, id, node); err != nil {
			return err
		}
	}
	return nil
}

// need makes another experiment one that e is computed from, and plans it first.
func (p *planner) need(e *Experiment, id string, node tomlfile.Node) error {
	other := p.Find(id)
	switch i := slices.Index(p.path, id); {
	case other == nil:
		return node.Errorf("no experiment %q; %s", id, fault.Suggest(id, p.IDs()))
	case other == e:
		return node.Errorf("an experiment cannot need its own result; a column's formula names earlier columns directly")
	case i >= 0:
		return node.Errorf("the experiments need each other: %s → %s", strings.Join(p.path[i:], " → "), id)
	case p.visit(other) != nil:
		return errNeedIsBroken
	case !slices.Contains(e.Needs, other):
		e.Needs = append(e.Needs, other)
	}
	return nil
}

// ReadFiles returns the files that the parameters of a sweep name, or nil while one
// of them is not known. The CSV of an experiment may be a run behind on disk, so it
// comes from produced, which returns nil if there is no result yet.
func (p *Project) ReadFiles(s *sweep.Sweep, produced func(producer, name string, node tomlfile.Node) ([]byte, error)) (map[string][]byte, error) {
	files, complete := map[string][]byte{}, s.Points != nil
	err := s.EachFile(func(name string, node tomlfile.Node) (err error) {
		if _, done := files[name]; done {
			return nil
		}
		if producer := p.Files.Producer(name); producer != nil {
			files[name], err = produced(producer.ID, name, node)
			complete = complete && files[name] != nil
			return err
		}
		files[name], err = p.Files.Read(name)
		return node.Place(err)
	})
	if !complete {
		return nil, err
	}
	return files, err
}

// WithNeeds returns some experiments, and then each one that they need, directly or not.
func WithNeeds(experiments ...*Experiment) []*Experiment {
	return Reachable(experiments, func(e *Experiment) []*Experiment { return e.Needs })
}

// Reachable returns some experiments, and then each one that next leads to.
func Reachable(start []*Experiment, next func(*Experiment) []*Experiment) (all []*Experiment) {
	seen := map[*Experiment]bool{}
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		if e := queue[0]; !seen[e] {
			seen[e], all, queue = true, append(all, e), append(queue, next(e)...)
		}
	}
	return all
}
