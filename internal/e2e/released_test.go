//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// released has a folder of what each release made; record.sh in it says how.
const released = "testdata/released"

// A release is a commit, with what is known to be true of the project that was stored with it.
type release struct {
	commit   string
	goldens  int
	damaged  string // an output that the test spoils, and that must get its text back
	text     string
	verdicts map[string]int
	report   []string // phrases of the report
	profiled string   // an experiment with goldens of the profile paper, which was also submitted to Slurm
	// wrongShare is an experiment whose column late had Student's interval for a share of six rows, which reached past 1.
	wrongShare string
}

var releases = []release{
	{
		commit: "aea27e6", goldens: 19, damaged: "bridge/summary.csv", text: "0.97848", profiled: "polyhex/split",
		verdicts: map[string]int{"reproduced": 5, "conservative": 1, "differs": 1, "underspecified": 1},
		report: []string{"A stored project", "p<sub>d</sub> = 10<sup>-1</sup>", "97.8%",
			"costs $5 and a node $20, so ask", "sales@example.org", `id="item-bridge--curve"`, "The root of the last point"},
	},
	{
		commit: "eb5161d", goldens: 18, damaged: "theory/copies.csv", text: "\n0.5,30,", profiled: "sim/runs", wrongShare: "sim/means",
		verdicts: map[string]int{"reproduced": 4, "conservative": 1, "differs": 1, "underspecified": 1},
		report: []string{"Retries on a lossy link", "A. Author", "<mfrac>", "<munderover>", "<mtable", ">30<", "99.2%",
			"A Book of Examples", "Losses are taken to be independent", "retries ignored", `id="item-field--means"`},
	},
}

func (r release) path(name string) string { return filepath.Join(released, r.commit, name) }

// forEachRelease runs a test once for each release, in parallel.
func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Parallel()
	for _, r := range releases {
		t.Run(r.commit, func(t *testing.T) {
			t.Parallel()
			test(t, r)
		})
	}
}

func TestReleasedProjectOpensWhole(t *testing.T) { forEachRelease(t, opensWhole) }

func opensWhole(t *testing.T, r release) {
	stored := r.path("project")
	dir := copyOf(t, stored)
	// A result that the old manifest lists, and that has been damaged since.
	write(t, dir, "out/"+r.damaged, "x,y\n0.1,0.5\n")

	succeed(t, command(dir, "run", "--dry-run"))
	if r.wrongShare != "" {
		output, err := command(dir, "check", "--strict", r.wrongShare).CombinedOutput()
		if err == nil || !strings.Contains(string(output), "late") || strings.Contains(string(output), "delay") {
			t.Errorf("only the share should have moved: %v\n%s", err, output)
		}
		succeed(t, command(dir, "accept", r.wrongShare))
	}
	goldens := visibleFiles(t, dir+"/data")
	output := succeed(t, command(dir, "check", "--strict"))
	wantAll(t, output, fmt.Sprintf(" %d match", r.goldens))
	if strings.Contains(output, "warning") {
		t.Error(output)
	}
	now := visibleFiles(t, filepath.Join(dir, "out"))
	for name := range visibleFiles(t, stored+"/out") {
		if now[name] == "" {
			t.Errorf("%s is no longer written", name)
		}
	}
	for line := range strings.Lines(read(t, stored, "out/values.tex")) {
		if !strings.HasPrefix(line, "%") {
			wantAll(t, now["values.tex"], line)
		}
	}
	wantAll(t, now[r.damaged], r.text)
	for verdict, count := range r.verdicts {
		if got := strings.Count(now["claims.csv"], ","+verdict+","); got != count {
			t.Errorf("%d claims are %s, want %d", got, verdict, count)
		}
	}

	succeed(t, command(dir, "report"))
	wantAll(t, read(t, dir, "out/paper/index.html"), r.report...)
	succeed(t, command(dir, "check", "--strict", "--profile", "paper", r.profiled))
	succeed(t, command(dir, "prune"))
	wantSameFiles(t, visibleFiles(t, dir+"/data"), goldens)
}

// A better method may replace only the answers that were rough or wrong.
func TestReleasedNetworkGoldensStillPass(t *testing.T) {
	t.Parallel()
	dir := copyOf(t, releases[1].path("networks"))
	wantAll(t, succeed(t, command(dir, "check", "--strict")), " 12 match")
}

func TestReleasedSubmissionIsLookedUpInTheQueue(t *testing.T) { forEachRelease(t, isLookedUp) }

func isLookedUp(t *testing.T, r release) {
	dir := copyOf(t, r.path("project"))
	jobs, _ := filepath.Glob(dir + "/out/.cache/slurm/wsnlab-*")
	if len(jobs) != 1 {
		t.Fatalf("the project has the submissions %q", jobs)
	}
	run := command(dir, "run", r.profiled, "--profile", "paper", "--executor", "slurm", "--detach")
	run.Env = append(os.Environ(), "PATH="+copyOf(t, released+"/slurm")+":"+os.Getenv("PATH"))
	if output := succeed(t, run); strings.Contains(output, "warning") {
		t.Error(output)
	}
	wantAll(t, read(t, dir, "squeue.log"), filepath.Base(jobs[0]))
}

func TestReleasedProgramStillWorks(t *testing.T) {
	t.Parallel()
	dir := copyOf(t, releases[0].path("program"))
	checkout, _ := os.Getwd()
	shell := exec.Command("sh", "-ec", `go mod init program; go work init . "$0"; go build -ldflags="-s -w" -o program .; ./program check --strict`, checkout)
	shell.Dir = dir
	wantAll(t, succeed(t, shell), "3 match")
	if got, want := succeed(t, exec.Command(dir+"/program", "tour")), read(t, dir, "tour.txt"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
