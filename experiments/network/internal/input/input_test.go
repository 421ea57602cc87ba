package input_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/internal/fixture"
	"wsnlab/pipeline/cli"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/graphfile"
)

type answer struct {
	Nodes, Links int
	Reliability  float64
	Notes        []string
}

func run(t *testing.T, args ...string) (a answer, status int, stderr string) {
	t.Helper()
	app := cli.App{Commands: func() []*cobra.Command { return []*cobra.Command{network.Command()} }}
	var out, errs bytes.Buffer
	status = cli.Run(t.Context(), app, append([]string{"reliability", "--format", "json"}, args...), &out, &errs)
	if status == 0 {
		if err := json.Unmarshal(out.Bytes(), &a); err != nil {
			t.Fatal(err)
		}
	}
	return a, status, errs.String()
}

// Each row of expected.csv says whether a file is read, refused, either, or read with a warning.
func TestFilesAreReadRightOrRefused(t *testing.T) {
	table, err := os.ReadFile("testdata/expected.csv")
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		file, expect := row[0], row[2]
		got, status, stderr := run(t, append([]string{"testdata/" + file}, strings.Fields(row[1])...)...)
		want, _ := strconv.ParseFloat(row[5], 64)
		right := status == 0 && strconv.Itoa(got.Nodes) == row[3] && strconv.Itoa(got.Links) == row[4] && math.Abs(got.Reliability-want) < 1e-9
		explained := status == 2 && (strings.Contains(stderr, " --") || strings.Contains(stderr, "looks like"))
		holds := map[string]bool{
			"read": right, "read or refuse": right || explained, "refuse": explained && strings.Contains(stderr, " --"), "warn": explained || len(got.Notes) > 0,
		}
		if !holds[expect] {
			t.Errorf("%s: want %s, got status %d, %+v, %s", file, expect, status, got, stderr)
		}
	}
}

// The values are those of a tree decomposition.
func TestPublicGridAndBackbone(t *testing.T) {
	for file, want := range map[string]answer{
		"rts-gmlc-branch.csv":  {Nodes: 73, Links: 120, Reliability: 0.608365585110939},
		"sndlib-germany50.xml": {Nodes: 50, Links: 88, Reliability: 0.872211216351854},
	} {
		got, _, stderr := run(t, fixture.Shared(t, "networks/"+file), "--link-failure", "0.1")
		if got.Nodes != want.Nodes || got.Links != want.Links || math.Abs(got.Reliability-want.Reliability) > 1e-12 {
			t.Errorf("%s: got %+v, %s", file, got, stderr)
		}
	}
}

func TestTheParameterListsEveryFormat(t *testing.T) {
	field, _ := reflect.TypeFor[input.Reading]().FieldByName("InputFormat")
	if got := strings.Split(field.Tag.Get("choices"), ","); !slices.Equal(got[1:], graphfile.Formats()) {
		t.Errorf("got %v, want auto and %v", got, graphfile.Formats())
	}
}

func TestAdviceIsSpelledForItsReader(t *testing.T) {
	files := input.Files{File: model.File{Name: "f", Data: []byte("1 2 3\n2 3 4\n3 4\n")}}
	for spelling, want := range map[input.Spelling]string{input.Flags: "use --input-format adjacency;", input.Keys: "use input_format adjacency;"} {
		if _, err := input.Read(files, input.Reading{}, input.Failures{}, input.Risks{}, spelling); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
