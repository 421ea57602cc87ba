package kinds

import (
	"encoding/json"
	"fmt"
	"slices"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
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
	outline := outlineOf(known.Sweep, nil)
	switch {
	case e.Runs && e.Script.Uses(script.Seed):
		outline.Sharing = query.Sharing{Shared: true, Apart: known.Sweep.Unshared()}
	case e.Runs: // whatever the program draws from {run} is the same at every point
		outline.Sharing = query.Sharing{Shared: true, Apart: []string{script.Run}}
	}
	return outline, nil
}

func (scriptKind) build(b *builder) error {
	e, work, files := b.e, b.newWork(), b.Project.Files
	program := &script.Program{
		Script: e.Script, Params: work.Model.Params, Constants: map[string]string{},
		Taken:  (&table.Table{Columns: work.Sweep.Shape()}).Names(),
		Digest: func(file string) (string, error) { return b.digestScriptFile(e.Source.Resolve(file)) },
		Verify: func(file string) error {
			name := e.Source.Resolve(file)
			return b.ScriptFiles.Verify(name, files.OnDisk(name))
		},
	}
	for name, c := range b.Project.Constants.Named() {
		if work.Model.ParamIndex(name) < 0 && name != script.Seed && name != script.Run && e.Script.Uses(name) {
			b.recipe.Settings["constants."+name] = c.Value.String()
		}
		program.Constants[name] = c.Value.String()
	}
	command, _ := json.Marshal(e.Keys.Script.Command)
	b.recipe.Settings["script.command"] = string(command)
	work.Model = program.Declare(scriptModel.Name)
	return b.deriveAfter(work)
}

func (b *builder) digestScriptFile(name string) (_ string, err error) {
	inputs, files := b.recipe.Inputs, b.Project.Files
	if inputs[name] != "" {
		return inputs[name], nil
	}
	switch producer := files.Producer(name); {
	case producer == nil:
		files.Depend(name)
		inputs[name], err = b.ScriptFiles.Of(name, files.OnDisk(name))
	case !slices.Contains(b.e.ReadsFilesOf, b.Project.Find(producer.ID)):
		return "", fmt.Errorf("%s is the result of %s; name it in inputs, without a placeholder, so that it is computed first", name, producer.ID)
	default:
		inputs[name] = b.needs[producer.ID].Digest
		b.ScriptFiles.Expect(name, inputs[name])
	}
	return inputs[name], err
}
