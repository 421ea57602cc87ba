//go:build integration && linux

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// These tests stage faults on the cluster of .ci/with-slurm. Those that it cannot
// stage are tested in pipeline/internal/slurm.

const smallRun = `
[[experiment]]
id = "counts"
model = "polyhex.counts"
params = { level = 2, empty = 2 }
`

func slurmCommand(dir string, args ...string) *exec.Cmd {
	return command(dir, append(onSlurm, args...)...)
}

func wantText(t *testing.T, output string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			t.Errorf("%q is missing from:\n%s", part, output)
		}
	}
}

// jobsOf returns the tasks of a project that the controller remembers, ended or not.
func jobsOf(t *testing.T, dir string) (ids []string) {
	for line := range strings.Lines(succeed(t, exec.Command("squeue", "--noheader", "--array", "--states=all", "--format=%i %Z"))) {
		if id, folder, _ := strings.Cut(strings.TrimSpace(line), " "); folder == dir {
			ids = append(ids, id)
		}
	}
	return ids
}

func wantOneJob(t *testing.T, dir string) string {
	t.Helper()
	ids := jobsOf(t, dir)
	if len(ids) != 1 {
		t.Fatalf("the cluster has had the tasks %v, want one", ids)
	}
	return ids[0]
}

func awaitEmptyQueue(t *testing.T) {
	await(t, "an empty queue", func() bool { return len(queue(t)) == 0 })
}

func TestIntegrationSlurmKeepsWorkThroughARebuild(t *testing.T) {
	dir, work := project(t, smallRun), t.TempDir()
	program := filepath.Join(work, "wsnlab")
	detached := func(args ...string) string {
		cmd := exec.Command(program, append([]string{"run", "--executor", "slurm", "--detach"}, args...)...)
		cmd.Dir = dir
		return succeed(t, cmd)
	}
	succeed(t, exec.Command("go", "build", "-o", program, "."))
	detached("--sbatch-arg=--hold")
	before := read(t, program)

	// Another paper's code changes while the job waits.
	edited, _ := filepath.Abs("experiments/lifetime/lifetime.go")
	write(t, work, "edited.go", read(t, edited)+"\nfunc Added() int { return 1 }\n")
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": {edited: filepath.Join(work, "edited.go")}})
	write(t, work, "overlay.json", string(overlay))
	succeed(t, exec.Command("go", "build", "-overlay", filepath.Join(work, "overlay.json"), "-o", program, "."))
	if read(t, program) == before {
		t.Fatal("the binary did not change")
	}

	wantText(t, detached(), "1 tasks are queued or running", "JobHeldUser")
	succeed(t, exec.Command("scontrol", "release", wantOneJob(t, dir)))
	awaitEmptyQueue(t)
	wantText(t, detached(), "1 computed")
	wantOneJob(t, dir)
}

func TestIntegrationSlurmSaysWhyAJobCannotStart(t *testing.T) {
	dir := project(t, smallRun)
	var output string
	await(t, "the reason", func() bool {
		output = succeed(t, slurmCommand(dir, "--detach", "--partition", "brief", "--time", "10"))
		return strings.Contains(output, "cannot start as things are: PartitionTimeLimit")
	})
	// The remedy that it names works, and at once.
	_, remedy, _ := strings.Cut(output, "first run: ")
	words := strings.Fields(remedy)
	succeed(t, exec.Command(words[0], words[1]))
	if output := succeed(t, slurmCommand(dir)); !strings.Contains(output, "1 computed") || strings.Contains(output, "not visible") {
		t.Error(output)
	}
}

func TestIntegrationSlurmGoesOnAfterSIGTERM(t *testing.T) {
	dir := project(t, smallRun)
	cmd, output := startAttached(t, dir, "--sbatch-arg=--hold")
	await(t, "the job", func() bool { return len(queue(t)) == 1 })
	cmd.Process.Signal(syscall.SIGTERM)
	cmd.Wait()
	wantText(t, output.String(), "the submitted jobs go on")
	succeed(t, exec.Command("scontrol", "release", wantOneJob(t, dir)))
	wantText(t, succeed(t, slurmCommand(dir)), "1 computed")
	wantOneJob(t, dir)
}

func TestIntegrationSlurmOutlastsATimeoutOfSbatch(t *testing.T) {
	dir, wrappers := project(t, smallRun), t.TempDir()
	sbatch, _ := exec.LookPath("sbatch")
	controller := strings.TrimSpace(read(t, filepath.Dir(os.Getenv("SLURM_CONF")), "slurmctld.pid"))
	// The stopped controller reads the request only after sbatch has given up.
	wrapper := fmt.Sprintf("#!/bin/sh\nkill -STOP %s\ntrap 'kill -CONT %[1]s' EXIT\n%s \"$@\"\n", controller, sbatch)
	if err := os.WriteFile(filepath.Join(wrappers, "sbatch"), []byte(wrapper), 0o777); err != nil {
		t.Fatal(err)
	}
	cmd := slurmCommand(dir, "--retries", "0")
	cmd.Env = append(cmd.Environ(), "PATH="+wrappers+":"+os.Getenv("PATH"))
	wantText(t, succeed(t, cmd), "Socket timed out", "accepted after all", "1 computed")
	wantOneJob(t, dir)
}

func TestIntegrationSlurmFailsOnceOnANoexecFolder(t *testing.T) {
	dir, out := project(t, smallRun), t.TempDir()
	if err := syscall.Mount("tmpfs", out, "tmpfs", syscall.MS_NOEXEC, ""); err != nil {
		t.Skip("cannot mount a file system:", err)
	}
	defer syscall.Unmount(out, syscall.MNT_DETACH)
	cmd := slurmCommand(dir, "--out", out)
	cmd.Env = append(cmd.Environ(), "SBATCH_ERROR="+os.DevNull) // must not take the cause out of the log
	output, err := cmd.CombinedOutput()
	if err == nil {
		t.Error("the run succeeded")
	}
	wantText(t, string(output), "a compute node cannot run", "Permission denied", "noexec")
	wantOneJob(t, dir)
}

func TestIntegrationSlurmPruneAfterALocalRun(t *testing.T) {
	dir := project(t, smallRun)
	succeed(t, slurmCommand(dir, "--detach"))
	awaitEmptyQueue(t)
	succeed(t, command(dir, "run"))
	succeed(t, command(dir, "prune", "--all"))
	if left, _ := filepath.Glob(filepath.Join(dir, "out/.cache/slurm/*")); len(left) > 0 {
		t.Errorf("prune left %v", left)
	}
}
