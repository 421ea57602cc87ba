package run

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/plan"
)

// A State says what a run would do to an experiment, and why.
type State struct {
	Action string // "compute", "redraw", or "" if it is up to date
	Reason string
}

// States inspects the experiments, and changes nothing.
func (r *Runner) States(experiments []*plan.Experiment) []State {
	m := readManifest(r.Out)
	states := make([]State, len(experiments))
	for i, e := range experiments {
		outputs := r.outputs(e)
		if _, err := r.Cache().Get(e.Key); err != nil {
			states[i] = State{"compute", r.whyCompute(e, m.get(outputs[0].file), err)}
			continue
		}
		filesByReason := map[string][]string{}
		for _, o := range outputs {
			if reason := r.whyRewrite(o, m); reason != "" {
				filesByReason[reason] = append(filesByReason[reason], o.file)
			}
		}
		var reasons []string
		for _, reason := range slices.Sorted(maps.Keys(filesByReason)) {
			reasons = append(reasons, strings.Join(filesByReason[reason], ", ")+": "+reason)
		}
		if reasons != nil {
			states[i] = State{"redraw", strings.Join(reasons, "; ")}
		}
	}
	return states
}

func (r *Runner) whyCompute(e *plan.Experiment, last entry, cacheErr error) string {
	reasons := changes(last, r.provenance(e), e.Model.Simulation != nil)
	switch {
	case errors.Is(cacheErr, cache.ErrDamaged):
		reasons = []string{"its cached result is damaged"}
	case last.File == "":
		reasons = []string{"never run to the end"}
	case reasons == nil:
		reasons = []string{"its result is not in the cache"}
	}
	chunks, kept := e.Chunks(), 0
	for _, c := range chunks {
		if r.Cache().Has(c.Key()) {
			kept++
		}
	}
	if kept > 0 {
		reasons = append(reasons, fmt.Sprintf("%d of %d chunks are kept", kept, len(chunks)))
	}
	return strings.Join(reasons, "; ")
}

func changes(last, now entry, simulated bool) (reasons []string) {
	if last.Model != now.Model {
		return []string{"the model changed"}
	}
	note := func(changed bool, what string) {
		if changed {
			reasons = append(reasons, what+" changed")
		}
	}
	note(last.Build.Models != now.Build.Models, "the model code, the compiler or the kind of processor")
	note(simulated && last.Seed != now.Seed, "the seed")
	names := maps.Clone(now.Parameters)
	maps.Copy(names, last.Parameters)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		before, _ := json.Marshal(last.Parameters[name]) // Marshal drops the file's indentation
		after, _ := json.Marshal(now.Parameters[name])
		note(!bytes.Equal(before, after), "the parameter "+name)
	}
	before, _ := json.Marshal(last.Cases)
	after, _ := json.Marshal(now.Cases)
	note(!bytes.Equal(before, after), "the cases")
	for _, name := range slices.Sorted(maps.Keys(now.Inputs)) {
		note(last.Inputs[name] != "" && last.Inputs[name] != now.Inputs[name], "the input "+name)
	}
	return reasons
}
