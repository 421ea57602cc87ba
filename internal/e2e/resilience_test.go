//go:build unix

package e2e

import (
	"bufio"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const longRun = `
[[experiment]]
id = "simulated"
model = "regular.simulate"
params = { nodes = [50, 100], degree = 4, epsilon = [0.05, 0.2], graphs = 2500, trials = 2048 }
figure = { x = "epsilon", y = "estimate" }
[[experiment]]
id = "formula"
model = "regular.bound"
params = { nodes = { from = 10, to = 60, step = 2 }, degree = 4, epsilon = 0.1 }
table = {}
`

// undisturbed returns the outputs of longRun, and how long they took.
func undisturbed(t *testing.T) (map[string]string, time.Duration) {
	dir, started := project(t, longRun), time.Now()
	succeed(t, command(dir, "run"))
	return visibleFiles(t, filepath.Join(dir, "out")), time.Since(started)
}

func killAfter(t *testing.T, cmd *exec.Cmd, delay time.Duration, signal os.Signal) (killed bool) {
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(delay, func() { cmd.Process.Signal(signal) }).Stop()
	return cmd.Wait() != nil
}

func TestKilledRunsEndWithTheSameBytes(t *testing.T) {
	want, length := undisturbed(t)
	random := rand.New(rand.NewPCG(20, 1))
	enoughKills := 40
	if testing.Short() {
		enoughKills = 5
	}
	for kills := 0; kills < enoughKills; {
		dir := project(t, longRun)
		// Each run goes on from the last, until one gets through.
		for killAfter(t, command(dir, "run"), time.Duration(random.Float64()*0.8*float64(length)), syscall.SIGKILL) {
			if kills++; kills > enoughKills+200 {
				t.Fatal("the runs make no progress")
			}
			for name, contents := range visibleFiles(t, filepath.Join(dir, "out")) {
				if contents != want[name] {
					t.Errorf("after kill %d, %s is not whole", kills, name)
				}
			}
		}
		wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
	}
}

func TestTwoRunsInOneFolder(t *testing.T) {
	want, _ := undisturbed(t)
	dir := project(t, longRun)
	other := command(dir, "run")
	if err := other.Start(); err != nil {
		t.Fatal(err)
	}
	succeed(t, command(dir, "run"))
	if err := other.Wait(); err != nil {
		t.Error(err)
	}
	wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
}

// A limit on the size of files fails a write part-way, as a full disk does.
func TestFailedWritesLeaveNothingBroken(t *testing.T) {
	want, _ := undisturbed(t)
	dir := project(t, longRun)
	limited := func(blocks, step string) {
		cmd := exec.Command("sh", "-c", `ulimit -f "$0" && exec wsnlab "$1"`, blocks, step)
		cmd.Dir = dir
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), "cannot write") {
			t.Fatalf("status %d: %s", cmd.ProcessState.ExitCode(), output)
		}
	}
	limited("0", "run")
	limited("8", "run")
	succeed(t, command(dir, "run"))
	wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)

	// An accept that stops at the figure leaves the old one, and the next accept finishes.
	succeed(t, command(dir, "accept"))
	before := read(t, dir, "data/golden/simulated.svg")
	write(t, dir, "experiments.toml", "seed = 2"+longRun)
	succeed(t, command(dir, "run"))
	limited("8", "accept")
	if read(t, dir, "data/golden/simulated.svg") != before {
		t.Error("the golden figure was touched")
	}
	succeed(t, command(dir, "accept"))
	succeed(t, command(dir, "check", "--strict"))
}

// Each of these would run for minutes. The test waits for the first line of
// progress, so the signal finds them at work.
func TestInterruptStopsEveryEngine(t *testing.T) {
	t.Parallel()
	dir := project(t, `
[[experiment]]
id = "exact"
model = "regular.exact"
params = { nodes = 1000, degree = 5, epsilon = 0.1 }
[[experiment]]
id = "sampler"
model = "regular.simulate"
params = { nodes = 1000, degree = 5, epsilon = 0.1, graphs = 2, trials = 1e10 }
`)
	cmd := command(dir, "run", "--jobs", "3")
	stderr, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var last string
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if last = lines.Text(); strings.Contains(last, "% done") {
			cmd.Process.Signal(os.Interrupt)
		}
	}
	// The manifest is written only if the engines returned, not when they had to be abandoned.
	if cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || !strings.Contains(last, "interrupted") || read(t, dir, "out/manifest.json") == "" {
		t.Errorf("status %d after %q", cmd.ProcessState.ExitCode(), last)
	}
}
