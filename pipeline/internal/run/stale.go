package run

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/script"
)

// A State says what a run would do to an experiment, and why.
type State struct {
	Action string // "compute", "redraw", or "" if it is up to date
	Reason string
}

// States inspects the experiments, and changes nothing.
func (r *Runner) States(ctx context.Context, experiments []*plan.Experiment) []State {
	r.manifest = readManifest(r.Out)
	states := make([]State, len(experiments))
	for i, e := range experiments {
		switch {
		case slices.Contains(r.Forced, e):
			states[i] = State{"compute", "--force"}
		case r.Cached(ctx, e) == nil:
			states[i] = State{"compute", r.whyCompute(ctx, e)}
		default:
			if reason := r.whyRedraw(ctx, e); reason != "" {
				states[i] = State{"redraw", reason}
			}
		}
	}
	return states
}

func (r *Runner) whyRedraw(ctx context.Context, e *plan.Experiment) string {
	filesByReason := map[string][]string{}
	for _, file := range outputFiles(e) {
		recipe := r.recipe(e, file, func(layer *plan.Experiment) *chunk.Result { return r.Cached(ctx, layer) })
		if reason := r.whyRewrite(file, recipe); reason != "" {
			filesByReason[reason] = append(filesByReason[reason], file)
		}
	}
	var reasons []string
	for _, reason := range slices.Sorted(maps.Keys(filesByReason)) {
		reasons = append(reasons, strings.Join(filesByReason[reason], ", ")+": "+reason)
	}
	return strings.Join(reasons, "; ")
}

func (r *Runner) whyCompute(ctx context.Context, e *plan.Experiment) string {
	last := r.manifest.get(outputFiles(e)[0])
	err := r.Bind(ctx, e)
	var reasons []string
	switch {
	case last.File == "":
		reasons = []string{"never run to the end"}
	case errors.As(err, new(staleNeed)):
		return err.Error() + "; if that comes out the same, it may not have to be"
	case err != nil:
		return err.Error()
	case r.Cache().Exists(e.Key):
		reasons = []string{"its cached result is damaged"}
	default:
		reasons = r.changes(e, last)
	}
	if reasons == nil {
		reasons = []string{"its result is not in the cache"}
	}
	return strings.Join(append(reasons, r.describeKept(ctx, e)...), "; ")
}

// describeKept says how much of an experiment's work the cache has, if any.
func (r *Runner) describeKept(ctx context.Context, e *plan.Experiment) []string {
	chunks := e.Chunks()
	lacking, keptChunks := map[int32]bool{}, len(chunks)
	for _, c := range r.absent(ctx, chunks, false) {
		points := c.Lacking()
		if len(points) > 0 {
			keptChunks--
		}
		for _, point := range points {
			lacking[point] = true
		}
	}
	keptPoints := e.Points() - len(lacking)
	var kept []string
	if keptPoints > 0 && len(chunks) > 0 {
		kept = append(kept, fmt.Sprintf("%d of %d points are kept", keptPoints, e.Points()))
	}
	if keptChunks > 0 && e.Model.Simulation != nil {
		kept = append(kept, fmt.Sprintf("%d of %d chunks are kept", keptChunks, len(chunks)))
	}
	return kept
}

func (r *Runner) changes(e *plan.Experiment, last entry) (reasons []string) {
	now := r.provenance(e)
	if last.Model != now.Model {
		return []string{"the model changed"}
	}
	note := func(changed bool, what string) {
		if changed {
			reasons = append(reasons, what+" changed")
		}
	}
	if before := r.manifest.code[last.Code]; before == nil {
		note(last.Build.Models != now.Build.Models, "the model code, the compiler or the kind of processor")
	} else if parts := codehash.Changed(codehash.Code{Parts: before}, codehash.Code{Parts: r.manifest.code[now.Code]}); len(parts) > 0 {
		reasons = append(reasons, "the model code changed, in "+strings.Join(parts, ", "))
	}
	note(e.Random && last.Seed != now.Seed, "the seed")
	for _, name := range keysOfEither(last.Parameters, now.Parameters) {
		what := "the parameter " + name
		if e.Runs && name == script.Run {
			what = "the number of runs"
		}
		note(!sameJSON(last.Parameters[name], now.Parameters[name]), what)
	}
	note(!sameJSON(last.Cases, now.Cases), "the cases")
	for _, name := range keysOfEither(last.Settings, now.Settings) {
		note(last.Settings[name] != now.Settings[name], name)
	}
	for _, name := range slices.Sorted(maps.Keys(now.Inputs)) {
		note(last.Inputs[name] != "" && last.Inputs[name] != now.Inputs[name], "the input "+name)
	}
	for _, id := range slices.Sorted(maps.Keys(now.Needs)) {
		note(last.Needs[id] != "" && last.Needs[id] != now.Needs[id], "the result of "+id)
	}
	return reasons
}

func keysOfEither[M ~map[string]V, V any](a, b M) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

// sameJSON ignores the indentation that a value has in the file.
func sameJSON[T any](a, b T) bool {
	before, _ := json.Marshal(a)
	after, _ := json.Marshal(b)
	return bytes.Equal(before, after)
}
