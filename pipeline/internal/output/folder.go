// Package output is the last stage of the pipeline. It brings the output folder up to
// date: CSV files, typeset tables, figures, values.tex and the manifest.
package output

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"sync"

	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
)

// A Folder is the output folder of one project.
type Folder struct {
	*schedule.Scheduler
	Project *plan.Project
	Build   codehash.Identity
	Out     string

	manifest *manifest
}

// An Outcome is what a run left behind, by experiment id. An experiment that
// is neither finished nor has a failure is still pending.
type Outcome struct {
	Finished kinds.Results
	schedule.Failures
	Computed map[string]bool
	Written  map[string][]string // the files that had to be written
	Removed  []string            // those that no experiment makes any more
}

// An update is one run on a folder.
type update struct {
	*Folder
	ctx context.Context

	mu        sync.Mutex
	outcome   Outcome
	published map[*plan.Experiment]bool
}

// Update gets the results of some experiments, which must include all that they need, and writes their outputs.
func (f *Folder) Update(ctx context.Context, experiments []*plan.Experiment, executor schedule.Executor) (*Outcome, error) {
	f.manifest = readManifest(f.Out)
	f.warnOfOtherProfiles(experiments)
	f.suggestStreams(experiments)
	f.warnOfWindowsNames(experiments)
	u := &update{
		Folder: f, ctx: ctx, published: map[*plan.Experiment]bool{},
		outcome: Outcome{Finished: kinds.Results{}, Failures: schedule.Failures{}, Computed: map[string]bool{}, Written: map[string][]string{}},
	}
	err := f.Run(ctx, experiments, executor, func(e *plan.Experiment, log *schedule.Walk) {
		if len(e.Overlays) == 0 { // a figure may overlay any experiment, and so waits for them all
			u.publish(e, log)
		}
	})
	maps.Copy(u.outcome.Failures, f.Failures())
	for _, e := range experiments {
		if step := f.Step(e); step.Result != nil {
			u.outcome.Finished[e.ID], u.outcome.Computed[e.ID] = step.Result, step.Computed
		}
	}
	if err == nil {
		log := &lockedWriter{to: f.Log}
		f.Each(ctx, experiments, func(e *plan.Experiment) { u.publish(e, log) })
		err = ctx.Err()
	}
	if err == nil {
		err = errors.Join(u.removeAbandoned(), f.writeValues(ctx))
	}
	return &u.outcome, errors.Join(err, f.saveManifest())
}

// AddCached adds to tables those of the named experiments whose current results the cache has.
func (f *Folder) AddCached(ctx context.Context, tables formula.Tables, ids []string) {
	for _, id := range ids {
		if result := f.Look(ctx, f.Project.Find(id)).Result; tables[id] == nil && result != nil {
			tables[id], _ = result.Table()
		}
	}
}

type lockedWriter struct {
	mu sync.Mutex
	to io.Writer
}

func (w *lockedWriter) Write(text []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.to.Write(text)
}

func warn(log io.Writer, id, warning string) { fmt.Fprintf(log, "warning: %s: %s\n", id, warning) }
