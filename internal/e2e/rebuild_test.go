//go:build unix && integration

package e2e

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"testing"
)

// The tests of pipeline/internal/codehash edit every package in memory. This one
// builds an edited wsnlab, and lets it loose on the results of the present one.
func TestRebuiltWsnlabRecomputesOnlyWhatItMust(t *testing.T) {
	t.Parallel()
	dir := project(t, `
[[experiment]]
id = "degree"
model = "mesh.minimum_degree"
params = { nodes = 30 }

[[experiment]]
id = "counts"
model = "polyhex.counts"
params = { level = 2, empty = [1, 2] }
figure = { x = "empty", y = "count" }

[[experiment]]
id = "bound"
model = "regular.bound"
params = { nodes = 10, degree = 3, epsilon = 0.1 }
`)
	shell(t, ".", `go build -o "$1/before" .`, dir) // unlike the wsnlab on the PATH, it has debugging information
	shell(t, dir, "./before run; wsnlab run --out same")
	identity := regexp.MustCompile(`"models": "\w+"`)
	if built, tested := identity.FindString(read(t, dir, "out/manifest.json")), identity.FindString(read(t, dir, "same/manifest.json")); built != tested || built == "" {
		t.Errorf("two executables of one source differ, so main.go leaves a file out: %s, %s", built, tested)
	}

	replaced := map[string]string{}
	for name, addition := range map[string]string{
		"experiments/mesh/mesh.go":           "var edited int",
		"experiments/regular/regular.go":     "// A comment.",
		"pipeline/cli/cli.go":                "var edited int",
		"internal/starter/project/paper.tex": "% A change.",
	} {
		original, _ := filepath.Abs(name)
		replaced[original] = filepath.Join(dir, "edited", name)
		write(t, dir, "edited/"+name, read(t, name)+"\n"+addition+"\n")
	}
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": replaced})
	write(t, dir, "overlay.json", string(overlay))
	shell(t, ".", `go build -overlay "$1/overlay.json" -o "$1/after" .`, dir)

	plan := shell(t, dir, "./after run --dry-run")
	if !regexp.MustCompile(`degree .*wsnlab/experiments/mesh`).MatchString(plan) {
		t.Errorf("--dry-run does not name the package:\n%s", plan)
	}
	wantAll(t, shell(t, dir, "./after run"), "1 computed, 2 up to date")
}

func TestRebuiltGoStarterPassesItsCIAndKeepsItsResults(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "new paper")
	wantAll(t, shell(t, ".", `wsnlab init --go --wsnlab . "$1"; "$1/ci.sh"`, dir), "2 match", "check passed")

	// A second model, declared in main, and a comment in the first.
	write(t, dir, "models/ring/ring.go~", "a backup")
	replaceIn(t, dir, "models/ring/ring.go", "func availability", "// A comment.\nfunc availability")
	replaceIn(t, dir, "main.go", "ring.Models())", "ring.Models(), more)")
	write(t, dir, "more.go", `package main

import (
	"context"

	"wsnlab/pipeline/model"
)

var more = []model.Model{model.New("more", "", func(context.Context, struct{}) ([]struct{}, error) { return nil, nil })}
`)
	wantAll(t, shell(t, dir, "go build -o lab .; ./lab run"), "2 up to date")

	replaceIn(t, dir, "models/ring/ring.go", "answer.Reliability,", "answer.Reliability / 2,")
	wantAll(t, shell(t, dir, "go build -o lab .; ./lab run --dry-run; ./lab run"), "lab/models/ring", "2 computed")
	wantAll(t, read(t, dir, "out/ring/summary.csv"), "\n1,0.329501")
}
