package workspace

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/model"
)

// FuzzLoad requires that any text is an input error, or a project that runs and draws without a panic.
func FuzzLoad(f *testing.F) {
	type params struct {
		X float64 `param:"x" default:"0"`
		N int     `param:"n" default:"1" shared:"true"`
	}
	type row struct {
		Y float64 `column:"y"`
	}
	m := model.New("m", "", func(_ context.Context, p params) ([]row, error) { return []row{{p.X * float64(p.N)}}, nil })
	f.Add(`values.v = "max(a[x>0].y) | .2f"
[[experiment]]
id = "a"
model = "m"
cases = [{ case = "c", n = [1, 2] }, { n = { from = 1, to = 9, points = 3, log = true } }]
params.x = { from = 0, to = 1, step = 0.5 }
profile.paper.x = 1
table = { columns = "y", formats = ".1%" }
[experiment.figure]
x = "x"
y = "y"
group = "n"
group_label = "{n}"
y_range = [1e-9, 2]
y_log = true
[[experiment.figure.overlay]]
experiment = "a"
y = ["y"]
`)
	f.Add(`constants = { a = 2, b = { formula = "a^2" } }
[[experiment]]
id = "root"
model = "formula"
params = { n = [2, 3], twice = { formula = "2 * x" } }
columns = { y = "x^n" }
solve = { param = "x", from = 0, to = { formula = "b" }, smallest = "y >= a" }
[[experiment]]
id = "next"
model = "m"
params = { x = [{ formula = "root[].x" }], n = { formula = "round(x)" } }
[[experiment]]
id = "all"
model = "table"
from = "next"
by = []
columns = { y = "mean(y)" }
table = { where = "y > 0" }
`)
	program, err := codehash.Inspect(nil)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		w := newWorkspace(Options{Models: []schema.Handle{m}, Program: program, Profile: DefaultProfile, Out: t.TempDir(), Jobs: 1, Log: io.Discard}, nil)
		w.Root.Builtin = fstest.MapFS{}
		if err := w.load(t.Context(), "f", []byte(text)); err != nil {
			if !fault.IsInput(err) {
				t.Fatal(err)
			}
			return
		}
		for _, state := range w.States(t.Context(), w.Selected) {
			if state.Points > 50 {
				return
			}
		}
		outcome, err := w.Update(t.Context(), nil, false)
		if err = errors.Join(err, outcome.Err()); err != nil && strings.Contains(err.Error(), "panicked") {
			t.Fatal(err)
		}
		for id, result := range outcome.Finished {
			rows, err := result.Table()
			if work := result.Job.Work; err != nil || work != nil && len(rows.Rows) != work.Sweep.Points() {
				t.Fatalf("%s: %v", id, err)
			}
		}
	})
}
