package output

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/schedule"
	"wsnlab/pipeline/internal/script"
)

// A State says what a run would do to an experiment, and why.
type State struct {
	Action string // "compute", "redraw", or "" if it is up to date
	Reason string
	Doubt  string // what has changed around a script's calls, if anything
	Points int    // of its sweep; 0 for a table, and while the sweep hangs on a result
}

// States inspects the experiments, and changes nothing.
func (f *Folder) States(ctx context.Context, experiments []*plan.Experiment) []State {
	f.manifest = readManifest(f.Out)
	f.suggestStreams(experiments)
	states := make([]State, len(experiments))
	for i, e := range experiments {
		step, state := f.Look(ctx, e), &states[i]
		state.Doubt = strings.Join(step.Doubts, ", and ")
		if step.Job != nil && step.Job.Work != nil {
			state.Points = step.Job.Work.Sweep.Points()
		} else if e.Sweep != nil && e.Sweep.Points != nil {
			state.Points = e.Sweep.Points.Points()
		}
		switch {
		case slices.Contains(f.Forced, e):
			state.Action, state.Reason = "compute", "--force"
		case step.Result == nil:
			state.Action, state.Reason = "compute", f.whyCompute(ctx, e, step)
		default:
			if state.Reason = f.whyRedraw(ctx, e); state.Reason != "" {
				state.Action = "redraw"
			}
		}
	}
	return states
}

func (f *Folder) whyRedraw(ctx context.Context, e *plan.Experiment) string {
	for _, layer := range e.Overlays {
		f.Look(ctx, layer)
	}
	filesByReason := map[string][]string{}
	for _, file := range outputFiles(e) {
		if reason := f.whyRewrite(file, f.fileKey(f.presenter(e), e, file)); reason != "" {
			filesByReason[reason] = append(filesByReason[reason], file)
		}
	}
	var reasons []string
	for _, reason := range slices.Sorted(maps.Keys(filesByReason)) {
		reasons = append(reasons, strings.Join(filesByReason[reason], ", ")+": "+reason)
	}
	return strings.Join(reasons, "; ")
}

func (f *Folder) whyCompute(ctx context.Context, e *plan.Experiment, step schedule.Step) string {
	last := f.manifest.get(outputFiles(e)[0])
	var reasons []string
	switch {
	case last.File == "":
		reasons = []string{"never run to the end"}
	case step.Err != nil:
		return step.Err.Error()
	case step.Job == nil:
		stale := slices.IndexFunc(e.Needs, func(need *plan.Experiment) bool { return f.Step(need).Result == nil })
		return "it needs " + e.Needs[max(stale, 0)].ID + ", which is stale; if that comes out the same, it may not have to be"
	case f.Cache.Exists(step.Job.Key):
		reasons = []string{"its cached result is damaged"}
	default:
		reasons = f.describeChanges(e, last, step.Job.Recipe)
	}
	if reasons == nil {
		reasons = []string{"its result is not in the cache"}
	}
	if job := step.Job; job != nil {
		points, chunks := f.Kept(ctx, job)
		if points > 0 {
			reasons = append(reasons, fmt.Sprintf("%d of %d points are kept", points, job.Work.Sweep.Points()))
		}
		if chunks > 0 && e.Model.Simulation != nil {
			reasons = append(reasons, fmt.Sprintf("%d of %d chunks are kept", chunks, len(job.Work.Chunks())))
		}
	}
	return strings.Join(reasons, "; ")
}

func (f *Folder) describeChanges(e *plan.Experiment, last entry, now *recipe.Recipe) (reasons []string) {
	if last.Model != now.Model {
		return []string{"the model changed"}
	}
	if before := f.manifest.code[last.Code]; before == nil && last.Build.Models != f.Build.Models {
		reasons = append(reasons, "the model code, the compiler or the kind of processor changed")
	} else if parts := codehash.Changed(codehash.Code{Parts: before}, now.Code); before != nil && len(parts) > 0 {
		reasons = append(reasons, "the model code changed, in "+script.ListFirst(parts))
	}
	changes := recipe.Compare(last.Record(now.Random), now.Entry().Record(now.Random))
	for _, c := range changes.Params {
		if e.Runs && c.Name == script.Run {
			reasons = append(reasons, "the number of runs changed")
		} else {
			reasons = append(reasons, "the parameter "+c.Name+" changed")
		}
	}
	for _, c := range changes.Settings {
		if c.Name == "seed" || c.Name == "cases" {
			c.Name = "the " + c.Name
		}
		reasons = append(reasons, c.Name+" changed")
	}
	// An input or a need that comes or goes is named only if nothing else explains it.
	inputs := slices.DeleteFunc(slices.Clone(changes.Inputs), func(c recipe.Change) bool { return c.IsNew || c.IsGone })
	if len(inputs)+len(reasons) == 0 {
		inputs = changes.Inputs
	}
	const mostInputs = 5
	for _, c := range inputs[:min(len(inputs), mostInputs)] {
		reason := "the input " + c.Name + " changed"
		if c.IsNew {
			reason = "the input " + c.Name + " is new"
		} else if c.IsGone {
			reason = "the input " + c.Name + " is gone"
		}
		if chain := now.Chains[c.Name]; chain != "" {
			reason += " (" + chain + ")"
		}
		reasons = append(reasons, reason)
	}
	if len(inputs) > mostInputs {
		reasons = append(reasons, fmt.Sprintf("so did %d more inputs", len(inputs)-mostInputs))
	}
	for _, c := range changes.Needs {
		if !c.IsNew && !c.IsGone {
			reasons = append(reasons, "the result of "+c.Name+" changed")
		}
	}
	return reasons
}
