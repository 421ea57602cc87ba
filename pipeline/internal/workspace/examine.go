package workspace

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/claims"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/golden"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
)

// An Examination is a run, held against goldens and claims.
type Examination struct {
	Outcome *output.Outcome
	Results formula.Tables // the rows of the finished experiments
	Reports []golden.Report
	Orphans []string
	Claims  []findings.Claim // those that concern the selected experiments
	Skipped int              // claims that also need an experiment without a current result

	store *golden.Store
}

// Examine runs the selection and hands the findings to use, all under the lock.
func (w *Workspace) Examine(ctx context.Context, use func(*Examination) error) error {
	store, storeErr := golden.Open(w.Root, w.Project)
	published, claimsErr := claims.Load(w.Root, w.Project)
	if err := errors.Join(storeErr, claimsErr); err != nil {
		return err
	}
	return w.Locked(ctx, true, func() (err error) {
		x := &Examination{store: store}
		if x.Outcome, err = w.Folder.Update(ctx, w.Selected, schedule.Local{}); err != nil {
			return err
		}
		if x.Results, err = x.Outcome.Finished.Tables(slices.Collect(maps.Keys(x.Outcome.Finished))); err != nil {
			return err
		}
		x.Reports = store.Check(w.Selected, x.Outcome.Finished, x.Results)
		if x.Orphans, err = store.Orphans(w.patterns); err != nil {
			return err
		}
		if err := w.judge(ctx, published, x); err != nil {
			return err
		}
		return use(x)
	})
}

// judge writes claims.csv with every claim whose results are current.
func (w *Workspace) judge(ctx context.Context, published []*claims.Claim, x *Examination) error {
	results := maps.Clone(x.Results)
	var all []findings.Claim
	for _, c := range published {
		ids := c.Experiments()
		w.AddCached(ctx, results, ids)
		selected := len(ids) == 0 || slices.ContainsFunc(w.Selected, func(e *plan.Experiment) bool { return slices.Contains(ids, e.ID) })
		if c.Resolvable(results) {
			if all = append(all, c.Judge(results)); selected {
				x.Claims = append(x.Claims, all[len(all)-1])
			}
		} else if selected {
			x.Skipped++
		}
	}
	return w.WriteOutput("claims.csv", claims.CSV(all))
}

// Accept makes the results golden, and returns the files that it wrote.
func (x *Examination) Accept() ([]string, error) {
	if err := x.Outcome.Err(); err != nil {
		return nil, fmt.Errorf("%w\nnothing was accepted", err)
	}
	return x.store.Accept(x.Reports, x.Results, x.Orphans)
}
