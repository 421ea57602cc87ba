package output

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
)

// writeValues writes values.tex. A value whose result is out of date is left
// out, so that LaTeX stops rather than print an old number.
func (f *Folder) writeValues(ctx context.Context) (mistakes error) {
	var tex strings.Builder
	results := formula.Tables{}
	for _, named := range f.Project.Values {
		f.AddCached(ctx, results, named.Formula.Experiments())
		if !named.Formula.Resolvable(results) {
			fmt.Fprintf(&tex, "%% \\%s is left out: its result is out of date.\n", named.Name)
			continue
		}
		value, err := named.Formula.ValueContext(ctx, results)
		var lines string
		if err == nil {
			lines, err = typeset.DefineValue(named.Name, value, named.Format)
		}
		if err != nil {
			mistakes = errors.Join(mistakes, named.Node.Errorf("%v", err))
		}
		if typeset.IsTaken(named.Name) {
			warn(f.Log, "values", fmt.Sprintf(`LaTeX has taken \%s, which keeps its meaning; write \wsnlabvalue{%[1]s} or rename the value`, named.Name))
		}
		tex.WriteString(lines)
	}
	head := "% Written by wsnlab from the [values] of the definitions.\n" + typeset.ValuesPreamble +
		fmt.Sprintf("\\def\\wsnlabProfile{%s}\n", typeset.LaTeX.Literal(f.profilesOnDisk(results)))
	return errors.Join(mistakes, f.writeOutput("values.tex", []byte(head+tex.String())))
}

// profilesOnDisk names the profiles behind the output folder: more than one if a
// run has replaced only some of another's outputs.
func (f *Folder) profilesOnDisk(quoted formula.Tables) string {
	profiles := map[string]bool{}
	for _, entry := range f.manifest.all() {
		if e := f.Project.Find(entry.Experiment); e != nil && len(e.Profiles) > 0 {
			profiles[entry.Profile] = true
		}
	}
	for id, result := range quoted {
		if result != nil && len(f.Project.Find(id).Profiles) > 0 {
			profiles[f.Project.Profile] = true
		}
	}
	if len(profiles) == 0 {
		return f.Project.Profile
	}
	return strings.Join(slices.Sorted(maps.Keys(profiles)), " and ")
}

// warnOfOtherProfiles speaks up before a run replaces the outputs of a profile
// that was asked for by name, which a paper may include.
func (f *Folder) warnOfOtherProfiles(experiments []*plan.Experiment) {
	const mostNamed = 3
	replaced := map[string][]string{}
	for _, e := range experiments {
		old := f.manifest.get(outputFiles(e)[0]).Profile
		differs := slices.Contains(e.Profiles, old) || slices.Contains(e.Profiles, f.Project.Profile)
		if differs && old != "" && old != f.Project.Profile && old != defs.DefaultProfile {
			replaced[old] = append(replaced[old], e.ID)
		}
	}
	for _, old := range slices.Sorted(maps.Keys(replaced)) {
		names := strings.Join(replaced[old][:min(mostNamed, len(replaced[old]))], ", ")
		if more := len(replaced[old]) - mostNamed; more > 0 {
			names += fmt.Sprintf(" and %d more", more)
		}
		warn(f.Log, f.Out, fmt.Sprintf("the outputs of %s came from the profile %s, and are now replaced by those of %s; run --profile %[2]s brings them back from the cache",
			names, old, f.Project.Profile))
	}
}
