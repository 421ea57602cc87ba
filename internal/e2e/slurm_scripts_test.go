//go:build integration && linux

package e2e

import (
	"encoding/csv"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// These tests need the cluster of .ci/with-slurm, and the last needs libns3-dev.

// A simulation feeds a script's parameter, and its CSV is read by another script.
const steps = `
[[experiment]]
id = "simulated"
model = "regular.simulate"
params = { nodes = 20, degree = 3, epsilon = [0.1], graphs = 20, trials = 256 }
[[experiment]]
id = "draws"
model = "script"
params = { level = [{ formula = "simulated[].estimate" }] }
script = { command = ["sh", "draw.sh", "{level}", "{seed}"], runs = 4 }
[[experiment]]
id = "mean"
model = "table"
from = "draws"
by = ["level"]
columns = { draw = "mean(draw)" }
[[experiment]]
id = "size"
model = "script"
script.command = ["sh", "-c", "echo bytes; wc -c <out/mean.csv"]
`

func stepsProject(t *testing.T) string {
	dir := project(t, steps)
	write(t, dir, "draw.sh", `[ ! -e broken ] || { echo "no licence" >&2; exit 3; }; echo "{\"draw\": $(($2 % 1000))}"`)
	return dir
}

func TestIntegrationSlurmWorksAcrossSteps(t *testing.T) {
	local := stepsProject(t)
	succeed(t, command(local, "run"))
	want := visibleFiles(t, filepath.Join(local, "out"))

	t.Run("attached, after a failure", func(t *testing.T) {
		dir := stepsProject(t)
		write(t, dir, "broken", "")
		output, _ := slurmCommand(dir, "--retries", "0").CombinedOutput()
		wantText(t, string(output), "run=1: sh failed", "| no licence", "to repeat it: cd "+dir, "it needs draws, which failed")
		os.Remove(filepath.Join(dir, "broken"))
		wantText(t, succeed(t, slurmCommand(dir, "--retries", "0")), "3 computed, 1 up to date")
		wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
	})

	t.Run("detached", func(t *testing.T) {
		dir := stepsProject(t)
		for _, pending := range []string{"4 pending", "3 pending", "1 pending"} {
			wantText(t, succeed(t, slurmCommand(dir, "--detach")), "submitted job", pending)
			awaitEmptyQueue(t)
		}
		wantText(t, succeed(t, slurmCommand(dir, "--detach")), "1 computed, 3 up to date")
		wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
		if ids := jobsOf(t, dir); len(ids) != 3 {
			t.Errorf("the tasks were %v, want one for each step that computes", ids)
		}
	})
}

func TestIntegrationSlurmKeepsNothingFromAScriptEditedInTheQueue(t *testing.T) {
	dir := project(t, "[[experiment]]\nid = \"x\"\nmodel = \"script\"\nscript.command = [\"sh\", \"x.sh\"]\n")
	write(t, dir, "x.sh", "echo y; echo 1")
	succeed(t, slurmCommand(dir, "--detach", "--sbatch-arg=--hold"))
	write(t, dir, "x.sh", "echo y; echo 2")
	succeed(t, exec.Command("scontrol", "release", wantOneJob(t, dir)))
	awaitEmptyQueue(t)
	write(t, dir, "x.sh", "echo y; echo 1")
	wantText(t, succeed(t, slurmCommand(dir)), "is resubmitted")
	if got := read(t, dir, "out/x.csv"); got != "y\n1\n" {
		t.Error(got)
	}
}

func TestIntegrationNS3EqualsOnSlurm(t *testing.T) {
	const compile = "g++ -std=c++17 -o star star.cc -lns3-core -lns3-network -lns3-mobility -lns3-lr-wpan"
	dir, source := project(t, read(t, "examples/ns3/experiments.toml")), read(t, "examples/ns3/star.cc")
	wantText(t, source, compile)
	write(t, dir, "star.cc", source)
	compiler := exec.Command("sh", "-c", compile)
	compiler.Dir = dir
	succeed(t, compiler)

	succeed(t, command(dir, "run"))
	wantText(t, succeed(t, slurmCommand(dir, "--out", "cluster", "--task-length", "1s")), "submitted job")
	wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "cluster")), visibleFiles(t, filepath.Join(dir, "out")))

	rows, err := csv.NewReader(strings.NewReader(read(t, dir, "out/summary.csv"))).ReadAll()
	if err != nil || len(rows) != 10 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	cell := func(row int, column string) float64 {
		x, _ := strconv.ParseFloat(rows[row][slices.Index(rows[0], column)], 64)
		return x
	}
	// A lone sensor loses nothing. On average it backs off for 3.5 periods of 320 µs, listens for
	// 128 µs, turns its radio round in 192 µs and sends 67 bytes at 32 µs each (IEEE 802.15.4, 2.4 GHz).
	const lone, crowded, loneDelay = 3, 9, 3.5*0.320 + 0.128 + 0.192 + 67*0.032
	if cell(lone, "delivery") != 1 || math.Abs(cell(lone, "delay_ms")-loneDelay) > 0.15 {
		t.Errorf("one sensor: %v, want a delay of %v ms", rows[lone], loneDelay)
	}
	if cell(crowded, "delivery_high") >= 1 || cell(crowded, "delivery_stderr") == 0 {
		t.Errorf("twenty sensors never collide, or the seed does not reach ns-3: %v", rows[crowded])
	}
}
