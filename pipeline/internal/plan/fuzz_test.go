package plan

import (
	"context"
	"io/fs"
	"testing"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/model"
	"wsnlab/pipeline/table"
)

// FuzzLoad requires that any text is either a project that runs and draws, or an input error.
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
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Load(Request{Name: "f", Definition: []byte(text), Profile: DefaultProfile}, World{
			Models: []*schema.Model{schema.Unwrap(m)}, Read: func(string) ([]byte, error) { return nil, fs.ErrNotExist },
		})
		if err != nil {
			if !fault.IsInput(err) {
				t.Fatal(err)
			}
			return
		}
		results := p.Shapes()
		for _, e := range p.Experiments {
			if e.Points() > 200 {
				return
			}
			csv, err := e.Assemble(t.Context(), func(c Chunk) ([]byte, error) { return c.Compute(t.Context()) })
			if err == nil {
				results[e.ID], err = table.ParseCSV(csv, e.Shape().Columns)
			}
			if err != nil || len(results[e.ID].Rows) != e.Points() || e.Source() == "" {
				t.Fatalf("%s: %v", e.ID, err)
			}
		}
		for _, e := range p.Experiments {
			if e.Figure == nil {
				continue
			}
			figure, err := e.Draw(results)
			if err == nil {
				_, err = figure.Render("svg")
			}
			if err != nil {
				t.Fatal(err)
			}
		}
	})
}
