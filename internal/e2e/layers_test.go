package e2e

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// stages are those of the pipeline, in order.
var stages = []string{"defs", "sweep", "plan", "kinds", "schedule", "output", "workspace"}

func stageOf(folder string) int {
	return slices.Index(stages, strings.TrimPrefix(folder, "pipeline/internal/"))
}

// misplaced says why one of our packages may not depend on another, or returns "".
// Both are named by their folders.
func misplaced(importer, imported string) string {
	from, to := strings.Split(importer, "/"), strings.Split(imported, "/")
	switch {
	case from[0] == "internal" && to[0] != "internal":
		return "internal/ imports nothing above it"
	case from[0] == "reliability" && to[0] != "reliability" && to[0] != "internal":
		return "the library knows no pipeline"
	case slices.Contains([]string{"pipeline", "figures", "paper"}, from[0]) && to[0] == "experiments":
		return "the pipeline knows no paper"
	case from[0] == "experiments" && to[0] == "experiments" && len(from) > 1 && len(to) > 1 && from[1] != to[1] && to[1] != "internal":
		return "papers do not import each other"
	case stageOf(importer) >= 0 && stageOf(imported) > stageOf(importer):
		return "no stage imports a later one"
	case (from[0] == "figures" || from[0] == "paper") && strings.HasPrefix(imported, "pipeline/internal/"):
		return "figures and paper know only the pipeline's plain data"
	}
	return ""
}

func TestLayers(t *testing.T) {
	t.Parallel()
	listing := succeed(t, exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./..."))
	edges := 0
	for line := range strings.Lines(listing) {
		paths := strings.Fields(line)
		importer := strings.TrimPrefix(paths[0], "wsnlab/")
		for _, path := range paths[1:] {
			if imported, ours := strings.CutPrefix(path, "wsnlab/"); ours {
				edges++
				if rule := misplaced(importer, imported); rule != "" {
					t.Errorf("%s depends on %s, but %s", importer, imported, rule)
				}
			}
		}
	}
	if edges == 0 {
		t.Error(listing)
	}
	for importer, imported := range map[string]string{
		"internal/fault":         "pipeline/table",
		"reliability/graphfile":  "pipeline/model",
		"pipeline/internal/plan": "experiments",
		"pipeline/internal/defs": "pipeline/internal/plan",
		"experiments/mesh":       "experiments/network/input",
	} {
		if misplaced(importer, imported) == "" {
			t.Errorf("%s may import %s", importer, imported)
		}
	}
}
