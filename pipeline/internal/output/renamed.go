package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path"

	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/script"
)

// suggestStreams speaks up if a random experiment seems to have been renamed. Its random numbers
// come from its id, so all of it would be computed again, with other results.
func (f *Folder) suggestStreams(experiments []*plan.Experiment) {
	var gone []entry
	for _, old := range f.manifest.all() {
		if old.Experiment != "" && path.Ext(old.File) == ".csv" && f.Project.Find(old.Experiment) == nil && f.isOurs(old) {
			gone = append(gone, old)
		}
	}
	for _, e := range experiments {
		isSeeded := e.Model.Simulation != nil || e.Script != nil && e.Script.Uses(script.Seed)
		if gone == nil || !isSeeded || e.Keys.Stream != "" || f.manifest.get(outputFiles(e)[0]).File != "" {
			continue
		}
		now := recipe.Recipe{Cases: e.Sweep.Describe()}
		command, _ := json.Marshal(cmp.Or(e.Keys.Script, new(script.Spec)).Command)
		for _, old := range gone {
			isAlike := old.Settings["script.command"] == string(command) || e.Script == nil && recipe.Compare(old.Record(false), now.Entry().Record(false)).Params == nil
			if old.Model == e.Model.Name && isAlike {
				fmt.Fprintf(f.Log, "note: %s: if this is %s under a new name, add stream = %q to keep its seeds and its cached results\n",
					e.ID, old.Experiment, cmp.Or(old.Settings["stream"], old.Experiment))
				break
			}
		}
	}
}
