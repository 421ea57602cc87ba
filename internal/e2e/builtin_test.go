package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAll39ItemsHaveGoldens(t *testing.T) {
	items := 0
	for paper, counts := range map[string][2]int{"polyhex": {1, 2}, "lifetime": {5, 1}, "mesh": {23, 3}, "regular": {4, 0}} {
		for kind, pattern := range []string{"fig%d.svg", "table%d.csv"} {
			for number := 1; number <= counts[kind]; number, items = number+1, items+1 {
				if _, err := os.Stat("data/golden/" + paper + "/" + fmt.Sprintf(pattern, number)); err != nil {
					t.Error(err)
				}
			}
		}
	}
	if items != 39 {
		t.Errorf("%d items", items)
	}
}

func TestBuiltInProjectChecksFromAnEmptyFolder(t *testing.T) {
	dir := t.TempDir()
	output := succeed(t, command(dir, "check", "--strict", "*/table*", "mesh/fig[4-9]", "regular/fig4"))
	if !strings.Contains(output, "using the built-in") || !strings.Contains(output, "goldens: 13 match") {
		t.Error(output)
	}
	files := visibleFiles(t, filepath.Join(dir, "out"))
	if files["mesh/fig5.pdf"] == "" || files["mesh/fig5.csv"] != "" || !strings.Contains(files["claims.csv"], ",208372,208384,differs,") {
		t.Errorf("a diagram, or claims.csv, is not as it should be:\n%s", files["claims.csv"])
	}
	if accept := command(dir, "accept"); accept.Run() == nil || accept.ProcessState.ExitCode() != 2 {
		t.Error("accept did not refuse the built-in project")
	}
}

func TestImpossibleRequestsAreRefused(t *testing.T) {
	for request, want := range map[string]string{
		`model = "polyhex.counts"; params = { level = 9, empty = 3 }`:                                                    "valid range [1, 7]",
		`model = "polyhex.counts"; params = { level = 5, empty = { from = 0, to = 2401 } }`:                              "up to 5 empty cells",
		`model = "regular.exact"; params = { nodes = 1e6, degree = 5, epsilon = 0.1 }`:                                   "limit of 1000",
		`model = "regular.bound"; params = { nodes = [10, 11], degree = 5, epsilon = 0.1 }`:                              "at nodes=11: nodes × degree = 11 × 5 is odd",
		`model = "regular.simulate"; params = { nodes = 1e6, degree = 4, epsilon = 0.1, graphs = 1e12, trials = 1e10 }`:  "past the limit",
		`model = "mesh.transient"; params = { topology = "builtin:data/topologies/mesh-b.gml", redundant = 6 }`:          "valid range [0, 5]",
		`model = "lifetime.single_hop"; params = { sides = 2, area = 1, energy = 1, lifetime = 1, nodes = 1, beta = 0 }`: "no polygon",
	} {
		cmd := command(project(t, "[[experiment]]\nid = \"x\"\n"+strings.Replace(request, "; ", "\n", 1)), "run")
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 || !bytes.Contains(output, []byte(want)) {
			t.Errorf("%s: status %d: %s", request, cmd.ProcessState.ExitCode(), output)
		}
	}
}
