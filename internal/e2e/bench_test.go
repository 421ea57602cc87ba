//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A measurement is of one whole process of the built binary.
type measurement struct{ seconds, megabytes float64 }

func buildBinary(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "wsnlab")
	succeed(b, exec.Command("go", "build", "-o", binary, "."))
	return binary
}

func measure(b *testing.B, binary, dir string, args ...string) measurement {
	cmd := exec.Command(binary, args...)
	cmd.Dir = dir
	started := time.Now()
	succeed(b, cmd)
	return measurement{time.Since(started).Seconds(), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}

// BenchmarkQuickProfile has the budgets 6 s and 500 MB from an empty cache,
// 0.3 s for a second run, and a speedup of 1.8 from two jobs.
func BenchmarkQuickProfile(b *testing.B) {
	binary := buildBinary(b)
	for b.Loop() {
		one, two := b.TempDir(), b.TempDir()
		parallel := measure(b, binary, two, "run", "--jobs", "2")
		again := measure(b, binary, two, "run", "--jobs", "2")
		serial := measure(b, binary, one, "run", "--jobs", "1")
		wantSameFiles(b, visibleFiles(b, filepath.Join(one, "out")), visibleFiles(b, filepath.Join(two, "out")))
		b.ReportMetric(parallel.seconds, "s")
		b.ReportMetric(parallel.megabytes, "MB")
		b.ReportMetric(again.seconds, "s-second-run")
		b.ReportMetric(measure(b, binary, two, "check", "--strict").seconds, "s-check")
		b.ReportMetric(serial.seconds/parallel.seconds, "speedup")
	}
}

// BenchmarkProfile checks the profile that "mage bench -profile=NAME" asks for.
// The paper profile's budget is 60 minutes.
func BenchmarkProfile(b *testing.B) {
	profile := os.Getenv("WSNLAB_BENCH_PROFILE")
	if profile == "" {
		b.Skip("no profile was asked for")
	}
	binary := buildBinary(b)
	for b.Loop() {
		m := measure(b, binary, b.TempDir(), "check", "--strict", "--profile", profile)
		b.ReportMetric(m.seconds/60, "minutes")
		b.ReportMetric(m.megabytes, "MB")
	}
}

// BenchmarkMillionRows has the budgets 3 s for a formula, and 400 MB for any experiment.
func BenchmarkMillionRows(b *testing.B) {
	const (
		sweep   = "params = { n = { from = 1, to = 1000 }, p = { from = 0, to = 0.001, points = 1000 } }\n"
		formula = "model = \"formula\"\n" + sweep + "columns = { throughput = \"n * p * (1 - p)^(n - 1)\" }\n"
		second  = "[[experiment]]\nid = \"y\"\n"
	)
	binary := buildBinary(b)
	for _, c := range []struct{ name, definition string }{
		{"formula", formula},
		{"model", "model = \"polyhex.bound\"\nparams = { level = 2, density = 3, rho = { from = 0, to = 1, points = 1e6 } }\n"},
		{"summary", formula + second + "model = \"table\"\nfrom = \"x\"\nby = \"n\"\ncolumns = { mean = \"mean(throughput)\" }\n"},
		{"measurements", formula + second + "model = \"data.csv\"\nparams = { file = \"out/x.csv\" }\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				dir := project(b, "[[experiment]]\nid = \"x\"\n"+c.definition)
				m := measure(b, binary, dir, "run")
				b.ReportMetric(m.seconds, "s")
				b.ReportMetric(m.megabytes, "MB")
				b.ReportMetric(measure(b, binary, dir, "run").seconds, "s-second-run")
			}
		})
	}
}

// BenchmarkScaling measures what ten times the work costs in time and memory.
func BenchmarkScaling(b *testing.B) {
	binary := buildBinary(b)
	for _, c := range []struct {
		name, definition string
		size             int
	}{
		{"trials", `model = "regular.simulate"; params = { nodes = 100, degree = 5, epsilon = 0.25, graphs = 1000, trials = %d }`, 1e5},
		{"graphs", `model = "regular.simulate"; params = { nodes = 100, degree = 5, epsilon = 0.25, graphs = %d, trials = 1024 }`, 5e4},
		{"rows", `model = "polyhex.bound"; params = { level = 2, density = 3, rho = { from = 0, to = 1, points = %d } }`, 1e5},
	} {
		b.Run(c.name, func(b *testing.B) {
			at := func(size int) measurement {
				return measure(b, binary, project(b, "[[experiment]]\nid = \"x\"\n"+strings.Replace(fmt.Sprintf(c.definition, size), "; ", "\n", 1)), "run")
			}
			for b.Loop() {
				small, large := at(c.size), at(10*c.size)
				b.ReportMetric(large.seconds/small.seconds, "times-the-time")
				b.ReportMetric(small.megabytes, "MB-before")
				b.ReportMetric(large.megabytes, "MB-after")
			}
		})
	}
}
