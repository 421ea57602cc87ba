package kinds

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/sweep"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

var scriptModel = &schema.Model{
	Name: "script", Origin: script.Origin,
	Doc: "Runs the program of the key script once for each point and run. It takes any parameters, and its columns are those that the program prints.",
}

// The scriptKind calls a user's program, once for each chunk.
type scriptKind struct{}

func (scriptKind) Model() *schema.Model { return scriptModel }

func (scriptKind) Traits() plan.Traits {
	return plan.Traits{Keys: slices.Concat(sweepKeys, []string{"script", "stream"}), NeededKey: "script", AnyParams: true, Costly: true, KeepsGoing: true}
}

func (scriptKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	outline, common := outlineOf(known.Sweep, nil), e.Keys.Script.Common
	switch {
	case e.Runs && e.Script.Uses(script.Seed):
		apart := slices.DeleteFunc(known.Sweep.Unshared(), func(name string) bool { return slices.Contains(common, name) })
		outline.Sharing = query.Sharing{Shared: true, Apart: apart}
	case e.Runs: // whatever the program draws from {run} is the same at every point
		outline.Sharing = query.Sharing{Shared: true, Apart: []string{script.Run}}
	}
	names := (&schema.Model{Params: known.Sweep.Params}).ParamNames()
	for _, name := range common {
		if !slices.Contains(names, name) || name == script.Run {
			return outline, e.Node.Get("script").Get("common").Errorf("%q is not a parameter; %s", name, fault.Suggest(name, names))
		}
	}
	return outline, nil
}

func (scriptKind) build(b *builder) error {
	e, work, spec := b.e, b.newWork(), b.e.Keys.Script
	results := map[string]script.ResultFile{}
	for name, producer := range e.ResultFiles {
		results[name] = script.ResultFile{Path: b.Project.Files.ResultPath(producer.ID), Digest: b.needs[producer.ID].Digest}
	}
	program, _ := b.Site.NewProgram(e.Script, streamOf(e), e.Source.Dir(), results)
	program.ID, program.Params, program.Constants = e.ID, work.Model.Params, map[string]string{}
	program.Taken = (&table.Table{Columns: work.Sweep.Shape()}).Names()
	for name, c := range b.Project.Constants {
		if work.Model.ParamIndex(name) < 0 && name != script.Seed && name != script.Run && e.Script.Gives(name) {
			program.Constants[name] = c.Value.String()
			b.noteConstants(formula.Constants{name: c.Value})
		}
	}
	command, _ := json.Marshal(spec.Command)
	for key, text := range map[string]string{"command": string(command), "result": spec.Result, "common": strings.Join(spec.Common, ", ")} {
		if text != "" {
			b.recipe.Settings["script."+key] = text
		}
	}
	work.Model, b.job.program, b.job.Warnings = program.Declare(scriptModel.Name), program, append(b.warnOfUnusedParameters(program.Taken), program.Unfollowed()...)
	err := b.deriveAfter(work)
	b.recipe.Inputs, b.recipe.Chains = program.Inputs()
	for name := range b.recipe.Inputs {
		if e.ResultFiles[name] == nil {
			b.Project.Files.Depend(name)
		}
	}
	return err
}

// warnOfUnusedParameters names each swept parameter that reaches no call, also not through a formula.
func (b *builder) warnOfUnusedParameters(swept []string) (warnings []string) {
	used := map[string]bool{script.Run: true, sweep.CaseKey: true}
	note := func(text string) {
		names, _, _ := formula.Uses(text, b.layout.Known.Shapes)
		for _, name := range names {
			used[name] = true
		}
	}
	for _, node := range append([]tomlfile.Node{b.e.Keys.Params, b.e.Keys.Profile[b.Project.Profile]}, b.e.Keys.Cases...) {
		entries, _ := node.Entries()
		for _, entry := range entries {
			text, _, _ := defs.FormulaIn(entry)
			note(text)
		}
	}
	for _, f := range b.e.Formulas {
		note(f.Text)
	}
	for _, name := range swept {
		if !used[name] && !b.e.Script.Gives(name) {
			warnings = append(warnings, fmt.Sprintf("%s is swept, but the program is never given it; add {%[1]s} to the command", name))
		}
	}
	return warnings
}
