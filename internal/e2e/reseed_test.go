//go:build integration

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// Rare samples carry each of these means.
const rareSamples = `format = 1
[[experiment]]
id = "regular"
model = "regular.simulate"
cases = [
  { nodes = 50, degree = 4, graphs = 500, epsilon = [0.05, 0.3] },
  { nodes = 20, degree = 6, graphs = 200, epsilon = 0.01 },
  { nodes = 30, degree = 3, graphs = 10, epsilon = [0.02, 0.2] },
]
[[experiment]]
id = "mesh"
model = "mesh.scattered_simulation"
params = { topology = "builtin:data/topologies/mesh-d.gml", redundant = [15, 60], p_d = [0.01, 0.3], placements = 30 }
`

func TestIntegrationAnotherSeedPassesTheCheck(t *testing.T) {
	const goldens, seeds = 10, 10
	failures := 0
	for golden := range goldens {
		dir := project(t, fmt.Sprintf("seed = %d\n%s", 1000*golden, rareSamples))
		succeed(t, command(dir, "accept"))
		for seed := range seeds {
			if output, err := command(dir, "check", "--seed", fmt.Sprint(1000*golden+seed+1)).CombinedOutput(); err != nil {
				t.Logf("%s", output)
				failures++
			}
		}
	}
	t.Logf("%d of %d checks failed", failures, goldens*seeds)
	if failures > 1 { // at 1 in 1000, more has a chance of 0.5%
		t.Fail()
	}
}

func TestIntegrationAnotherSeedHidesNoChange(t *testing.T) {
	dir := project(t, rareSamples)
	succeed(t, command(dir, "accept"))
	golden := read(t, dir, "data/golden/regular.csv")
	// The first row is near 0.0095. This moves its value and its interval by a tenth.
	write(t, dir, "data/golden/regular.csv", strings.Replace(golden, ",0.009", ",0.008", 3))
	if output, err := command(dir, "check", "--seed", "2").CombinedOutput(); err == nil || !strings.Contains(string(output), "FAIL regular: row 1") {
		t.Errorf("%v\n%s", err, output)
	}
}
