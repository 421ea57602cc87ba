package network

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fixture"
	"wsnlab/pipeline/cli"
)

var app = cli.App{Models: Models(), Commands: func() []*cobra.Command { return []*cobra.Command{Command(), ReachCommand(), PlanCommand()} }}

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wsnlab": func() { cli.Main(app) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "refused ARGS" runs wsnlab, which must exit with status 2.
		"refused": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec("wsnlab", args...); err == nil || err.Error() != "exit status 2" {
				ts.Fatalf("got %v, want exit status 2", err)
			}
		},
		// "grid N FILE" writes the N×N grid as an edge list.
		"grid": func(ts *testscript.TestScript, _ bool, args []string) {
			side, err := strconv.Atoi(args[0])
			ts.Check(err)
			var list []byte
			for v := range side * side {
				if (v+1)%side != 0 {
					list = fmt.Appendln(list, v, v+1)
				}
				if v+side < side*side {
					list = fmt.Appendln(list, v, v+side)
				}
			}
			ts.Check(os.WriteFile(ts.MkAbs(args[1]), list, 0o666))
		},
	}})
}

// The values in networks.csv are those of the TdZdd solver.
func TestPublicNetworks(t *testing.T) {
	table, err := os.ReadFile("testdata/networks.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	scopes := map[string][]string{"largest_component": {"--largest-component"}, "unit_disk_radius_7": {"--range", "7"}}
	for _, row := range rows[1:] {
		for i, failure := range []string{"0.1", "0.01"} {
			args := append([]string{"reliability", fixture.Shared(t, "networks/"+row[0]), "--link-failure", failure, "--format", "json"}, scopes[row[1]]...)
			var stdout, stderr bytes.Buffer
			if status := cli.Run(t.Context(), app, args, &stdout, &stderr); status != 0 {
				t.Fatalf("%v: status %d: %s", args, status, &stderr)
			}
			var got struct {
				Nodes, Links, Components int
				Method                   string
				Reliability              float64
			}
			if err := json.Unmarshal(stdout.Bytes(), &got); err != nil {
				t.Fatal(err)
			}
			want, err := strconv.ParseFloat(row[5+i], 64)
			sizes := fmt.Sprint(got.Nodes, got.Links, got.Components)
			if err != nil || got.Method != "exact" || sizes != strings.Join(row[2:5], " ") || !(math.Abs(got.Reliability-want) <= 1e-9*want) {
				t.Errorf("%v at %s: got %+v", row, failure, got)
			}
		}
	}
}

// The expected values come from an enumeration of every state in exact fractions.
func TestPlanningCases(t *testing.T) {
	data, err := os.ReadFile(fixture.Shared(t, "planning/expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases map[string]struct {
		CutOff json.Number `json:"expected_cut_off"`
		Gain   map[string]json.Number
		Costs  map[string]json.Number `json:"gain_if_group_never_failed"`
	}
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	for name, want := range cases {
		args := []string{"plan", fixture.Shared(t, "planning/"+name+".json"), "--format", "json"}
		if want.Costs != nil {
			args = append(args, "--groups", fixture.Shared(t, "planning/"+name+".groups.csv"))
		}
		var stdout, stderr bytes.Buffer
		var got struct {
			CutOff     float64 `json:"expected_cut_off"`
			Candidates []problem.CandidateRow
			Groups     []problem.GroupRow
		}
		if status := cli.Run(t.Context(), app, args, &stdout, &stderr); status != 0 || json.Unmarshal(stdout.Bytes(), &got) != nil || len(got.Groups) != len(want.Costs) {
			t.Fatalf("%s: status %d: %s%s", name, status, &stdout, &stderr)
		}
		check := func(what string, got float64, text json.Number) {
			if want, err := text.Float64(); err != nil || !(math.Abs(got-want) <= 1e-12*want) {
				t.Errorf("%s, %s: got %v, want %s", name, what, got, text)
			}
		}
		check("cut off", got.CutOff, want.CutOff)
		for _, row := range got.Groups {
			check(row.Group, row.Cost, want.Costs[row.Group])
		}
		for _, row := range got.Candidates {
			if want.Gain != nil {
				check(row.Candidate, row.Gain, want.Gain[row.Candidate])
			}
		}
	}
}

// Each reference value is a two-terminal answer, with the gateways merged.
func TestReachInLeipzig(t *testing.T) {
	reference, err := os.ReadFile(fixture.Shared(t, "networks/leipzig-reach.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(reference)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]float64{}
	for _, row := range rows[1:] {
		if want[row[0]], err = strconv.ParseFloat(row[1], 64); err != nil {
			t.Fatal(err)
		}
	}
	var stdout, stderr bytes.Buffer
	if status := cli.Run(t.Context(), app, []string{"reach", fixture.Shared(t, "networks/leipzig-meshviewer.json"), "--format", "json"}, &stdout, &stderr); status != 0 {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	var got struct {
		Method string
		Nodes  []struct {
			ID     string
			CutOff float64 `json:"cut_off"`
		}
	}
	if err := json.Unmarshal(stdout.Bytes(), &got); err != nil || got.Method != "exact" || len(got.Nodes) != len(want) {
		t.Fatalf("got %d nodes, %s: %v", len(got.Nodes), got.Method, err)
	}
	for _, node := range got.Nodes {
		if !(math.Abs(node.CutOff-want[node.ID]) <= 1e-9*want[node.ID]) {
			t.Errorf("%s: got %v, want %v", node.ID, node.CutOff, want[node.ID])
		}
	}
}
