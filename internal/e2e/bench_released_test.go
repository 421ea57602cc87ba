//go:build linux

package e2e

import (
	"os"
	"path/filepath"
	"testing"
)

// releasedBinary returns the binary that WSNLAB_BENCH_RELEASED names, which is a build of an earlier release.
func releasedBinary(b *testing.B) string {
	name := os.Getenv("WSNLAB_BENCH_RELEASED")
	if name == "" {
		b.Skip("WSNLAB_BENCH_RELEASED names no released binary")
	}
	binary, err := filepath.Abs(name)
	if err != nil {
		b.Fatal(err)
	}
	return binary
}

// A race times two binaries in turns, so that a drift of the machine's speed touches both alike.
type race struct{ released, current float64 }

func (r *race) lap(b *testing.B, released, current, releasedDir, currentDir string, args ...string) {
	r.released += measure(b, released, releasedDir, args...).seconds
	r.current += measure(b, current, currentDir, args...).seconds
}

func (r *race) report(b *testing.B) {
	b.ReportMetric(r.released/float64(b.N), "s-released")
	b.ReportMetric(r.current/float64(b.N), "s")
	b.ReportMetric(r.released/r.current, "times-released")
}

// BenchmarkQuickProfileBesideReleased has the budget 12 s. Each binary runs its own papers.
func BenchmarkQuickProfileBesideReleased(b *testing.B) {
	released, current := releasedBinary(b), buildBinary(b)
	var r race
	for b.Loop() {
		r.lap(b, released, current, b.TempDir(), b.TempDir(), "run", "--jobs", "2")
	}
	r.report(b)
}

// BenchmarkSamplerBesideReleased aims at twice the released speed. It runs models
// that do little but sample, on one core, and holds their results to be the same.
func BenchmarkSamplerBesideReleased(b *testing.B) {
	const (
		polyhex = "model = \"polyhex.simulate\"\n[experiment.params]\ndensity = 1\n"
		mesh    = "model = \"mesh.scattered_simulation\"\n[experiment.params]\ntopology = \"builtin:data/topologies/mesh-d.gml\"\n"
	)
	released, current := releasedBinary(b), buildBinary(b)
	for _, c := range []struct{ name, definition string }{
		{"49-nodes", polyhex + "level = 3\nrho = [0.02, 0.05, 0.1, 0.2, 0.3]\ntrials = 3e7"},
		{"2401-nodes", polyhex + "level = 5\nrho = [0.02, 0.05, 0.1, 0.2, 0.3]\ntrials = 6e5"},
		{"117649-nodes", polyhex + "level = 7\nrho = [0.02, 0.05, 0.1, 0.2, 0.3]\ntrials = 12800"},
		{"failing-links", mesh + "redundant = 30\np_d = [0.02, 0.05, 0.1, 0.2, 0.3]\nplacements = 1000\ntrials = 25600"},
	} {
		b.Run(c.name, func(b *testing.B) {
			definitions := "[[experiment]]\nid = \"x\"\n" + c.definition + "\n"
			var r race
			for b.Loop() {
				before, after := project(b, definitions), project(b, definitions)
				r.lap(b, released, current, before, after, "run", "--jobs", "1")
				if got, want := read(b, after, "out", "x.csv"), read(b, before, "out", "x.csv"); got != want {
					b.Fatalf("the result is\n%s\nand the released one\n%s", got, want)
				}
			}
			r.report(b)
		})
	}
}
