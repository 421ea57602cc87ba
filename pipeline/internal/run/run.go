// Package run brings an output folder up to date: it has the missing chunks
// computed, merges them into results, and writes the outputs.
package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
)

// A Runner works on one project and one output folder.
type Runner struct {
	Project *plan.Project
	Program *codehash.Program
	Build   codehash.Identity
	Out     string
	Jobs    int
	Log     io.Writer // for progress and warnings
	// Forced experiments are computed again even if they are cached.
	Forced []*plan.Experiment

	manifest  *manifest
	resultsMu sync.Mutex
	results   plan.Results
}

// An Outcome is what a run left behind, by experiment id. An experiment that
// is neither finished nor has a failure is still pending.
type Outcome struct {
	Finished plan.Results
	Failures map[string]error
	Computed map[string]bool
	Written  map[string][]string // the files that had to be written
	Removed  []string            // those that no experiment makes any more

	// Results are the rows of the finished experiments, once Load has read them.
	Results formula.Tables
}

// Err names every experiment that failed, and why. It is nil if none did.
func (o *Outcome) Err() (err error) {
	for _, id := range slices.Sorted(maps.Keys(o.Failures)) {
		err = errors.Join(err, failureOf(id, o.Failures[id]))
	}
	return err
}

// failureOf does not wrap the cause: a mistake that shows only during a run is a failure, not bad usage.
func failureOf(id string, cause error) error {
	return fmt.Errorf("experiment %s failed: %v", id, cause)
}

// Load fills Results.
func (o *Outcome) Load() (err error) {
	o.Results = formula.Tables{}
	for id, result := range o.Finished {
		if o.Results[id], err = result.Table(); err != nil {
			return fmt.Errorf("%s: %w", id, err)
		}
	}
	return nil
}

// An Executor gets chunks into the cache and tells the tracker of each. It may
// return with some still pending. An error ends the run. A run calls it once for
// each wave of experiments whose needs are finished.
type Executor func(ctx context.Context, chunks []plan.Chunk, tracker *Tracker) error

// Cache returns the cache of the output folder.
func (r *Runner) Cache() cache.Cache { return cache.In(r.Out) }

// Run brings the experiments up to date. They must include all that they need.
// One that fails stops only those that need it.
func (r *Runner) Run(ctx context.Context, experiments []*plan.Experiment, execute Executor) (*Outcome, error) {
	r.manifest = readManifest(r.Out)
	r.warnOfOtherProfiles(experiments)
	t := r.newTracker()
	t.publishes = true
	err := t.computeAll(ctx, experiments, execute)
	t.progress.stop()
	if err == nil {
		// A figure may overlay any experiment, so all merge before the rest is drawn.
		for id, result := range t.outcome.Finished {
			r.Project.Find(id).SetShape(result.Shape())
		}
		t.each(ctx, experiments, t.publish)
		err = ctx.Err()
	}
	if err == nil {
		err = errors.Join(t.removeAbandoned(), t.writeValues(ctx))
	}
	return &t.outcome, errors.Join(err, r.saveManifest())
}

// Compute is Run without any output: the results stay in the cache.
func (r *Runner) Compute(ctx context.Context, experiments []*plan.Experiment) (*Outcome, error) {
	t := r.newTracker()
	defer t.progress.stop()
	return &t.outcome, t.computeAll(ctx, experiments, Local)
}

// ComputeOnly puts chunks into the cache and touches nothing else, so it needs no lock.
func (r *Runner) ComputeOnly(ctx context.Context, chunks []plan.Chunk) error {
	t := r.newTracker()
	defer t.progress.stop()
	t.progress.add(chunks)
	if err := Local(ctx, chunks, t); err != nil {
		return err
	}
	t.countFailedCalls()
	return t.outcome.Err()
}
