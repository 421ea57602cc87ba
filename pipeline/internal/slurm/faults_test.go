//go:build unix

package slurm_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"wsnlab/pipeline/cli"
	"wsnlab/pipeline/model"
)

type squareParams struct {
	X int `param:"x" doc:"a number; a negative one fails"`
}

type squareRow struct {
	Square int `column:"square" doc:"its square"`
}

func square(_ context.Context, p squareParams) ([]squareRow, error) {
	if p.X < 0 {
		return nil, fmt.Errorf("no luck with %d", p.X)
	}
	return []squareRow{{p.X * p.X}}, nil
}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"wsnlab": func() { cli.Main(cli.App{Models: []model.Model{model.New("toy.square", "Squares.", square)}}) },
		"sbatch": standIn((*site).sbatch), "squeue": standIn((*site).squeue),
		"scancel": standIn((*site).scancel), "scontrol": standIn((*site).scontrol),
	})
}

// A lab is a project on a site. Each of its experiments makes one task.
type lab struct {
	*testing.T
	dir string
	env []string
}

func newLab(t *testing.T, s site, xs ...int) *lab {
	if testing.Short() {
		t.Skip("the stand-in commands start hundreds of processes")
	}
	l := &lab{T: t, dir: t.TempDir()}
	s.save(l.dir)
	l.define(xs...)
	return l
}

func (l *lab) define(xs ...int) {
	definitions := "[slurm]\ntask_length = \"1ns\"\ngrace = \"1h\"\n"
	for i, x := range xs {
		definitions += fmt.Sprintf("[[experiment]]\nid = \"e%d\"\nmodel = \"toy.square\"\nparams = { x = %d }\n", i, x)
	}
	os.WriteFile(filepath.Join(l.dir, "experiments.toml"), []byte(definitions), 0o666)
}

func (l *lab) command(line string) *exec.Cmd {
	cmd := exec.Command("wsnlab", strings.Fields(line)...)
	cmd.Dir, cmd.Env = l.dir, append(os.Environ(), l.env...)
	return cmd
}

// exits runs wsnlab, which must end with the status and print the parts.
func (l *lab) exits(status int, line string, parts ...string) string {
	l.Helper()
	cmd := l.command(line)
	output, _ := cmd.CombinedOutput()
	for _, part := range parts {
		if !strings.Contains(string(output), part) {
			l.Errorf("%s did not print %q:\n%s", line, part, output)
		}
	}
	if cmd.ProcessState.ExitCode() != status {
		l.Fatalf("%s: status %d, want %d:\n%s", line, cmd.ProcessState.ExitCode(), status, output)
	}
	return string(output)
}

// startUntil returns once wsnlab has printed the part. The function waits for its end.
func (l *lab) startUntil(line, part string) (*exec.Cmd, func() (rest string)) {
	cmd := l.command(line)
	pipe, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		l.Fatal(err)
	}
	reader := bufio.NewReader(pipe)
	for printed := ""; !strings.Contains(printed, part); {
		more, err := reader.ReadString('\n')
		printed += more
		if err != nil {
			l.Fatalf("%s did not print %q:\n%s", line, part, printed)
		}
	}
	return cmd, func() string {
		rest, _ := io.ReadAll(reader)
		cmd.Wait()
		return string(rest)
	}
}

// wantStates compares the states of all tasks that the site has ever taken.
func (l *lab) wantStates(want string) {
	l.Helper()
	var states []string
	for _, t := range loadSite(l.dir).Tasks {
		states = append(states, t.State)
	}
	if got := strings.Join(states, " "); got != want {
		l.Errorf("the site's tasks are %q, want %q", got, want)
	}
}

func (l *lab) reveal() {
	hidden, _ := filepath.Glob(filepath.Join(l.dir, "hidden/*"))
	for _, folder := range hidden {
		if err := os.Rename(folder, filepath.Join(l.dir, "out/.cache/v1")); err != nil {
			l.Fatal(err)
		}
	}
}

const (
	attached = "run --executor slurm"
	detached = attached + " --detach"
)

func TestAChunkMayStayInvisible(t *testing.T) {
	laggard := func(t *testing.T, forgets bool) *lab {
		l := newLab(t, site{Lag: true, Forgets: forgets}, 3)
		os.Mkdir(filepath.Join(l.dir, "hidden"), 0o777)
		return l
	}
	t.Run("attached", func(t *testing.T) {
		l := laggard(t, false)
		cmd, wait := l.startUntil(attached+" --retries 0", "not visible here")
		l.reveal()
		if rest := wait(); !cmd.ProcessState.Success() {
			t.Error(rest)
		}
		l.wantStates("COMPLETED")
	})
	t.Run("detached, with the task forgotten and its receipt invisible", func(t *testing.T) {
		l := laggard(t, true)
		l.exits(0, detached)
		l.exits(0, detached, "not visible here", "1 pending")
		os.Remove(strings.TrimSuffix(loadSite(l.dir).Tasks[0].Log, "log") + "json")
		l.exits(0, detached, "not visible here", "1 pending")
		l.reveal()
		l.exits(0, detached, "1 computed")
		l.wantStates("COMPLETED")
	})
	t.Run("but not for ever", func(t *testing.T) {
		l := laggard(t, false)
		l.exits(1, attached+" --grace 50ms --retries 1", "is resubmitted", "without a result 2 times")
	})
}

func TestAFailureNeedsNoGraceAndShowsItsCause(t *testing.T) {
	l := newLab(t, site{Forgets: true}, -1, 2)
	l.exits(1, attached+" --retries 1", "no luck with -1", "without a result 2 times", "1 computed, 1 failed")
	l.exits(0, detached, "submitted job") // afresh
}

func TestAttemptsAreCountedThroughRunsOfOtherExperiments(t *testing.T) {
	l := newLab(t, site{}, -1, 2)
	l.exits(0, detached+" e0")
	l.exits(0, attached+" e1")
	l.exits(1, detached+" --retries 0 e0", "without a result 1 times")
}

func TestTheQueueIsFedAsItDrains(t *testing.T) {
	l := newLab(t, site{MostJobs: 2, OthersJobs: 2}, 1, 2, 3, 4, 5)
	l.exits(0, attached+" --retries 0", "QOSMaxSubmitJobPerUserLimit", "5 computed")
	l.wantStates("COMPLETED COMPLETED COMPLETED COMPLETED COMPLETED")
	if snapshots, _ := filepath.Glob(filepath.Join(l.dir, "out/.cache/slurm/project-*")); len(snapshots) != 1 {
		t.Errorf("the submissions do not share their project: %v", snapshots)
	}

	l = newLab(t, site{MostJobs: 3, Held: true}, 1, 2, 3, 4, 5)
	l.exits(0, detached, "2 tasks are not submitted yet")
	l.wantStates("PENDING PENDING PENDING")

	l = newLab(t, site{MostJobs: -1}, 1)
	l.exits(1, attached+" --grace 0s", "waiting will not help")
}

func TestATimeoutNeverSubmitsTwice(t *testing.T) {
	for fate, want := range map[string]string{"taken": "accepted after all", "late": "not in the queue yet"} {
		l := newLab(t, site{Timeouts: []string{fate}, SilentQueries: 1}, 3)
		l.exits(0, attached+" --retries 0", "Socket timed out", want, "1 computed")
		l.wantStates("COMPLETED")
	}
	l := newLab(t, site{Timeouts: []string{"dropped"}}, 3)
	l.exits(0, detached, "may have been accepted")
	l.exits(0, detached, "not in the queue yet")
	l.wantStates("")
	l.exits(0, attached+" --retries 0 --grace 0s", "never reached the queue", "1 computed")
	l.wantStates("COMPLETED")
}

func TestJobsAreFollowedOnTheirCluster(t *testing.T) {
	l := newLab(t, site{Held: true}, 3)
	l.env = []string{"SBATCH_CLUSTERS=far"}
	l.exits(0, detached)
	l.env = nil
	l.exits(0, detached+" --grace 0s", "1 tasks are queued or running (waiting: 1 for Priority)")
	if tasks := loadSite(l.dir).Tasks; len(tasks) != 1 || tasks[0].Cluster != "far" {
		t.Errorf("%d tasks, the first on %q", len(tasks), tasks[0].Cluster)
	}
	l.exits(2, detached+" --sbatch-arg=--cluster=far", "SLURM_CLUSTERS")
	l.env = []string{"SBATCH_CLUSTERS=far,near"}
	l.exits(2, detached, "name just one")
}

func TestABinaryThatCannotRunFailsOnce(t *testing.T) {
	l := newLab(t, site{Program: "./old-glibc"}, 1, 2)
	os.WriteFile(filepath.Join(l.dir, "old-glibc"), []byte("#!/bin/sh\necho 'version GLIBC_2.34 not found' >&2\nexit 1\n"), 0o777)
	l.exits(1, attached, "a compute node cannot run", "GLIBC_2.34 not found")
	l.wantStates("FAILED CANCELLED")
	l.exits(0, detached, "submitted job")
}

func TestOnlyCtrlCCancelsJobs(t *testing.T) {
	for signal, want := range map[syscall.Signal]string{syscall.SIGTERM: "PENDING", syscall.SIGINT: "CANCELLED"} {
		l := newLab(t, site{Held: true}, 3)
		cmd, wait := l.startUntil(attached, "queued or running")
		cmd.Process.Signal(signal)
		wait()
		l.wantStates(want)
	}
}

func TestAJobForAnOlderDefinitionIsPointedOut(t *testing.T) {
	l := newLab(t, site{Held: true}, 3, 4)
	l.exits(0, detached+" e0")
	if output := l.exits(0, detached+" e1"); strings.Contains(output, "warning") {
		t.Error(output)
	}
	l.define(5, 4)
	l.exits(0, detached, "cannot use its results; if nothing else needs them, run: scancel --name="+loadSite(l.dir).Tasks[0].Job)
}

func TestPruneSparesOnlySubmissionsThatMayStillDeliver(t *testing.T) {
	l := newLab(t, site{Held: true}, 3)
	staged := func() int {
		files, _ := filepath.Glob(filepath.Join(l.dir, "out/.cache/slurm/*"))
		return len(files)
	}
	l.exits(0, detached)
	l.exits(0, "prune --all", "it is queued or running")
	l.exits(0, "run")
	counted := l.exits(0, "prune --all --dry-run")
	if staged() != 3 {
		t.Errorf("%d of the job, the binary and the project are left", staged())
	}
	l.wantStates("PENDING")
	l.exits(0, "prune --all", strings.Replace(counted, "would delete", "deleted", 1))
	if staged() != 0 || strings.Contains(counted, " 0.0 MB") {
		t.Errorf("%d files are left; %s", staged(), counted)
	}
	l.wantStates("CANCELLED")
}

func TestProgressIsNoFailedTryAndSizesLaterTasks(t *testing.T) {
	l := newLab(t, site{})
	// The third call of each task meets the time limit.
	os.WriteFile(filepath.Join(l.dir, "sim.sh"), []byte(`echo >>.calls-$PPID
if [ $(wc -l <.calls-$PPID) -ge 3 ]; then touch .time-is-up; kill -9 $PPID; fi
sleep 0.05; echo y; echo $1`), 0o666)
	os.WriteFile(filepath.Join(l.dir, "experiments.toml"), []byte(`slurm = { task_length = "1h", retries = 0, grace = "1h" }
[[experiment]]
id = "sim"
model = "script"
params = { x = { from = 1, to = 7 } }
script = { command = ["sh", "sim.sh", "{x}"], cost = "1ms", isolate = false }
`), 0o666)
	l.exits(0, attached, "1 computed")
	l.wantStates("TIMEOUT TIMEOUT TIMEOUT COMPLETED")

	// By their stated cost, all new calls would fit one task. By the measured one, no two do.
	definitions, _ := os.ReadFile(filepath.Join(l.dir, "experiments.toml"))
	os.WriteFile(filepath.Join(l.dir, "experiments.toml"), []byte(strings.Replace(string(definitions), "to = 7", "to = 10", 1)), 0o666)
	l.exits(0, attached+" --task-length 90ms", "with 3 tasks")
}
