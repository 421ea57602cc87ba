//go:build integration && unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// These tests need the cluster of .ci/with-slurm, whose arrays hold three tasks.

const clusterRun = `
[slurm]
partition = "main"
time = "10"
task_length = "2s"
args = ["--comment=$(touch injected); 'x' \"y\""]
[[experiment]]
id = "sim; touch injected"
model = "regular.simulate"
params = { nodes = 100, degree = 5, epsilon = [0.1, 0.2], graphs = 3000, trials = 65536 }
figure = { x = "epsilon", y = "estimate" }
[[experiment]]
id = "formula"
model = "mesh.transient"
params = { topology = "builtin:data/topologies/mesh-a.gml", redundant = [0, 6] }
`

var onSlurm = []string{"run", "--executor", "slurm"}

func clusterProject(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "é 100%a $(touch injected)")
	write(t, dir, "experiments.toml", clusterRun)
	return dir
}

func queue(t *testing.T, args ...string) []string {
	return strings.Fields(succeed(t, exec.Command("squeue", append([]string{"--noheader", "--array", "--format=%i"}, args...)...)))
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func chunksIn(dir string) int {
	entries, _ := filepath.Glob(filepath.Join(dir, "out/.cache/v1/*/*"))
	return len(entries)
}

func startAttached(t *testing.T, dir string, args ...string) (*exec.Cmd, *strings.Builder) {
	await(t, "an empty queue", func() bool { return len(queue(t)) == 0 })
	cmd, output := command(dir, append(onSlurm, args...)...), new(strings.Builder)
	cmd.Stdout, cmd.Stderr = output, output
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd, output
}

func TestIntegrationSlurmEqualsLocal(t *testing.T) {
	local := clusterProject(t)
	succeed(t, command(local, "run"))
	want := visibleFiles(t, filepath.Join(local, "out"))

	t.Run("attached, with a task cancelled part-way", func(t *testing.T) {
		dir := clusterProject(t)
		cmd, output := startAttached(t, dir, "--cpus", "2")
		await(t, "a first chunk", func() bool { return chunksIn(dir) > 0 })
		succeed(t, exec.Command("scancel", queue(t, "--states=running")[0]))
		if err := cmd.Wait(); err != nil || !strings.Contains(output.String(), "is resubmitted; its log is") {
			t.Fatalf("%v: %s", err, output)
		}
		wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
		if _, err := os.Stat(filepath.Join(dir, "injected")); err == nil {
			t.Error("a shell read users' text")
		}
	})

	t.Run("detached", func(t *testing.T) {
		dir := clusterProject(t)
		detached := func() string { return succeed(t, command(dir, append(onSlurm, "--detach")...)) }
		if first := detached(); strings.Count(first, "submitted job") < 2 || !strings.Contains(first, "2 pending") {
			t.Fatalf("expected several arrays:\n%s", first)
		}
		if second := detached(); strings.Contains(second, "submitted") || !strings.Contains(second, "chunks are pending") {
			t.Errorf("queued work was submitted again:\n%s", second)
		}

		// A binary that differs in one byte refuses the work.
		jobs, _ := filepath.Glob(filepath.Join(dir, "out/.cache/slurm/wsnlab-*"))
		own, _ := exec.LookPath("wsnlab")
		other := filepath.Join(t.TempDir(), "wsnlab")
		if err := os.WriteFile(other, []byte(read(t, own)+"x"), 0o777); err != nil {
			t.Fatal(err)
		}
		if output, err := exec.Command(other, "task", jobs[0], "0").CombinedOutput(); err == nil || !strings.Contains(string(output), "planned by another binary") {
			t.Errorf("%v: %s", err, output)
		}

		// Queued tasks do not read the definitions again.
		write(t, dir, "experiments.toml", "half-edited")
		await(t, "the tasks", func() bool { return len(queue(t)) == 0 })
		write(t, dir, "experiments.toml", clusterRun)
		if last := detached(); strings.Contains(last, "submitted") || !strings.Contains(last, "2 computed") {
			t.Errorf("the results were not collected:\n%s", last)
		}
		wantSameFiles(t, visibleFiles(t, filepath.Join(dir, "out")), want)
	})
}

func TestIntegrationSlurmInterruptCancelsOnlyItsOwnJobs(t *testing.T) {
	dir := clusterProject(t)
	cmd, output := startAttached(t, dir)
	stranger := strings.TrimSpace(succeed(t, exec.Command("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true")))
	defer exec.Command("scancel", stranger).Run()
	await(t, "a first chunk", func() bool { return chunksIn(dir) > 0 })
	cmd.Process.Signal(os.Interrupt)
	cmd.Wait()
	if left := queue(t, "--states=pending,running"); cmd.ProcessState.ExitCode() != 130 || len(left) != 1 || left[0] != stranger {
		t.Errorf("status %d, and %v are left: %s", cmd.ProcessState.ExitCode(), left, output)
	}
}

func TestIntegrationSlurmGivesUpOnATaskThatKeepsFailing(t *testing.T) {
	dir := project(t, `
[[experiment]]
id = "hopeless"
model = "network.availability"
params = { file = "grid.txt", link_failure = 0.1, max_memory = "64MB" }
[[experiment]]
id = "fine"
model = "polyhex.counts"
params = { level = 2, empty = 2 }
`)
	var grid strings.Builder
	for node := range 900 {
		if node%30 > 0 {
			fmt.Fprintln(&grid, node-1, node)
		}
		if node >= 30 {
			fmt.Fprintln(&grid, node-30, node)
		}
	}
	write(t, dir, "grid.txt", grid.String())
	cmd, output := startAttached(t, dir, "--retries", "1")
	cmd.Wait()
	_, log, _ := strings.Cut(strings.TrimSpace(output.String()), "experiment hopeless failed: its task ended without a result 2 times; the last log is ")
	if cmd.ProcessState.ExitCode() != 1 || log == "" {
		t.Fatalf("status %d: %s", cmd.ProcessState.ExitCode(), output)
	}
	if !strings.Contains(read(t, log), "experiment hopeless failed") || read(t, dir, "out/fine.csv") != "count,connected\n15,21\n" {
		t.Errorf("the log says: %s", read(t, log))
	}

	refused := command(dir, append(onSlurm, "--partition", "absent")...)
	if output, err := refused.CombinedOutput(); err == nil || !strings.Contains(string(output), "nvalid partition") {
		t.Errorf("%v: %s", err, output)
	}
}
