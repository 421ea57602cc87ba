package e2e

import "testing"

func TestTheMinimumDegreeExampleMatchesItsGoldens(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates for two seconds")
	}
	wantAll(t, succeed(t, command(copyOf(t, "examples/min-degree"), "check", "--strict")), "goldens: 4 match")
}
