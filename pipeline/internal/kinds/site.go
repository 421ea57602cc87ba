package kinds

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/survey"
)

// OpenSite surveys the project's folder for its scripts. It returns nil if there are none.
// isOwn knows the files that wsnlab keeps beside the definitions and the output folder.
func OpenSite(project *plan.Project, store cache.Cache, isOwn func(name string) bool) *script.Site {
	if !slices.ContainsFunc(project.Experiments, func(e *plan.Experiment) bool { return e.Script != nil }) {
		return nil
	}
	surveyed := survey.Project{Dir: project.Dir, Outs: []string{project.Out, filepath.Join(project.Dir, "out")}}
	surveyed.IsOwn = func(name string) bool {
		return isOwn(name) || slices.ContainsFunc(project.Sources, func(s *defs.Source) bool { return s.Resolve(s.Base()) == name })
	}
	for _, e := range project.Experiments {
		surveyed.Results = slices.AppendSeq(append(surveyed.Results, "out/"+e.ID+".csv", project.Files.ResultPath(e.ID)), maps.Keys(e.ResultFiles))
	}
	return script.Open(surveyed, store)
}

// ResultsMentioned returns, by script, the CSV files of other experiments that its counted files name
// and its command does not. One that is computed from the script itself can only be a remark.
func ResultsMentioned(project *plan.Project, site *script.Site) map[string][]string {
	mentioned, added := map[string][]string{}, map[*plan.Experiment][]*plan.Experiment{}
	needs := func(e *plan.Experiment) []*plan.Experiment { return slices.Concat(e.Needs, added[e]) }
	for _, e := range project.Experiments {
		if e.Script == nil {
			continue
		}
		_, counted := site.NewProgram(e.Script, streamOf(e), e.Source.Dir(), nil)
		for _, name := range slices.Sorted(maps.Keys(counted.Files)) {
			if counted.Files[name].Class != survey.Result || e.ResultFiles[name] != nil || project.Files.Producer(name) == nil {
				continue
			}
			if producer := project.Find(project.Files.Producer(name).ID); !slices.Contains(plan.Reachable([]*plan.Experiment{producer}, needs), e) {
				mentioned[e.ID], added[e] = append(mentioned[e.ID], name), append(added[e], producer)
			}
		}
	}
	return mentioned
}

func streamOf(e *plan.Experiment) string { return cmp.Or(e.Keys.Stream, e.ID) }
