package query

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// csv reads a table whose lines end in semicolons. The given number of columns are swept.
func csv(swept int, text string) *table.Table {
	t, err := table.ParseCSV([]byte(strings.ReplaceAll(text, ";", "\n")), nil)
	if err != nil {
		panic(err)
	}
	for i := range t.Columns {
		if _, err := strconv.ParseFloat(t.Rows[0][i].String(), 64); err == nil {
			t.Columns[i].Kind = table.Real
		}
	}
	t, _ = table.ParseCSV([]byte(strings.ReplaceAll(text, ";", "\n")), t.Columns)
	t.Swept = swept
	return t
}

// columns takes each as "name = formula".
func columns(definitions ...string) (all []Column) {
	for _, definition := range definitions {
		name, text, _ := strings.Cut(definition, " = ")
		all = append(all, Column{name, text})
	}
	return all
}

func collect(ctx context.Context, s *Step, input *table.Table, results formula.Tables) (out *table.Table, notes []string, err error) {
	stream, err := s.Stream(ctx, input, results)
	if err != nil {
		return nil, nil, err
	}
	out = stream.Shape
	err = stream.Each(func(row []table.Value) error {
		out.Rows = append(out.Rows, slices.Clone(row))
		return nil
	})
	return out, stream.Notes, err
}

func apply(t testing.TB, spec Spec, input *table.Table, results formula.Tables) (*table.Table, []string, error) {
	step, err := Check(spec, input, results)
	if err != nil {
		return nil, nil, err
	}
	before := string(input.CSV())
	out, notes, err := collect(t.Context(), step, input, results)
	if err == nil && !slices.Equal(out.Columns, step.Shape().Columns) {
		t.Errorf("the result has the columns %v, but the check promised %v", out.Columns, step.Shape().Columns)
	}
	if string(input.CSV()) != before {
		t.Error("the input changed")
	}
	return out, notes, err
}

// outcome returns the result and its notes, or the error and its place.
func outcome(t *testing.T, spec Spec, input *table.Table, results formula.Tables) string {
	out, notes, err := apply(t, spec, input, results)
	if place, ok := errors.AsType[*Error](err); ok {
		return fmt.Sprintf("%s.%s: %v", place.Key, place.Column, err)
	} else if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(out.CSV()), "\n", ";") + strings.Join(notes, ";") + "."
}

func TestSteps(t *testing.T) {
	runs := csv(2, "load,run,x,site;2,1,10,a;1,1,1,a;2,2,20,b;1,2,3,b;2,3,,b")
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Spec{Where: "load < two and site == 'b'", Columns: columns("y = x * two", "z = y + load")}, "load,run,x,site,y,z;1,2,3,b,6,7;."},
		{Spec{Where: "run == 3", Columns: columns("y = x + 1", "w = if(x == empty, 'gap', site)")}, "2,3,,b,,gap;."},
		{Spec{Where: "x > 99"}, "load,run,x,site;where leaves out every row."},
		{Spec{Grouped: true, By: []string{"load"}, Columns: columns("n = count()", "m = count(x)", "x = max(x)", "range = x - min(x)", "s = sum(x * load)")},
			"load,n,m,x,range,s;2,3,2,20,10,60;1,2,2,3,2,4;column m leaves out empty cells;"},
		{Spec{Grouped: true, By: []string{"site", "load"}}, "site,load;a,2;a,1;b,2;b,1;."},
		{Spec{Grouped: true, Where: "x > 0", Columns: columns("m = median(x)", "q = quantile(x, 0.75)", "b = sum(site == 'b')", "c = sum(max(x, 5))", "v = sum((x - median(x))^2)", "d = max(diff(x))")},
			"m,q,b,c,v,d;6.5,12.5,2,40,237,19;."},
		{Spec{Grouped: true, Where: "x > 99", Columns: columns("n = count()", "m = max(x)")}, "n,m;0,;"},
		{Spec{Grouped: true, By: []string{"x"}, Where: "x == 1", Columns: columns("m = mean(x)", "s = sd(x)")}, "1,1,,,,;column m has no interval in 1 group"},

		{Spec{Columns: columns("y = 1", "z = lod")}, `columns.z: no name "lod"; did you mean "load"?`},
		{Spec{Where: "y > 1", Columns: columns("y = x")}, "where comes before columns"},
		{Spec{Where: "site == b"}, "text needs quotes: 'b'"},
		{Spec{Grouped: true, By: []string{"bin"}, Columns: columns("bin = floor(x)")}, "by comes before columns"},
		{Spec{Grouped: true, By: []string{"two"}}, "so is no column"},
		{Spec{Grouped: true, Columns: columns("n = count(x > 5)")}, "write sum(x > 5)"},
		{Spec{Columns: columns("y = z", "z = 1")}, "columns.y: the column z is used before it is defined"},
		{Spec{Columns: columns("x = 2 * x")}, "columns.x: there is a column x already"},
		{Spec{Columns: columns("y = mean(x)")}, "columns.y: mean sees one row at a time"},
		{Spec{Where: "run > 1", Columns: columns("y = sqrt(x - 5)")}, "columns.y: row 4 (load=1, run=2): sqrt(-2) is not a number"},
		{Spec{Where: "x + 1"}, "where.: expected a condition"},
		{Spec{Grouped: true, By: []string{"lod"}}, `by.: no column "lod"; did you mean "load"?`},
		{Spec{Grouped: true, Columns: columns("y = x")}, "columns.y: x has a value in each row of a group"},
		{Spec{Grouped: true, Columns: columns("y_low = 1", "y = mean(x)")}, "columns.y: its interval needs the column y_low"},
		{Spec{Grouped: true, By: []string{"load"}, Columns: columns("y = max(log(x - 2))")}, "columns.y: at load=1, in row 2 (load=1, run=1): log(-1) is not"},
	} {
		c.spec.Constants = formula.Constants{"two": table.Int(2)}
		if got := outcome(t, c.spec, runs, nil); !strings.Contains(got, c.want) {
			t.Errorf("%+v:\ngot  %s\nwant %s", c.spec, got, c.want)
		}
	}
}

func TestJoin(t *testing.T) {
	left := csv(1, "load,s;1,10;2,20;3,30")
	whole := csv(1, "load,t;2,5")
	whole.Columns[0].Kind, whole.Rows[0][0] = table.Integer, table.Int(2)
	results := formula.Tables{
		"p/sim-2": csv(1, "load,s,s_stderr,s_low,s_high,n;3,31,1,29,33,7;2,21,1,19,23,8;9,0,0,0,0,9"),
		"whole":   whole,
		"twice":   csv(2, "load,run,t;1,1,5;1,2,6"),
		"apart":   csv(1, "load,t;7,5"),
		"alien":   csv(1, "size,t;1,5"),
		"words":   csv(1, "load,t;high,5"),
	}
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Spec{Join: "p/sim-2"}, "load,s,sim_2_s,sim_2_s_stderr,sim_2_s_low,sim_2_s_high,n;1,10,,,,,;2,20,21,1,19,23,8;3,30,31,1,29,33,7;" +
			"the join leaves empty cells in 1 row of left with no match in p/sim-2; the first has load=1;" +
			"the join leaves out 1 row of p/sim-2 with no match in left; the first has load=9."},
		{Spec{Join: "p/sim-2", Where: "n == 7", Columns: columns("gap = sim_2_s - s")}, "gap,gap_stderr,gap_low,gap_high;3,30,31,1,29,33,7,1,1,-1,3;"},
		{Spec{Join: "whole"}, "1,10,;2,20,5;3,30,;"},
		{Spec{Join: "twice"}, "join.: twice has several rows with load=1"},
		{Spec{Join: "apart"}, "join.: no row of left has a match in apart"},
		{Spec{Join: "alien"}, "join.: there is no column to join on"},
		{Spec{Join: "words"}, "join.: the column load is real in left, but text in words"},
		{Spec{Join: "whole", On: []string{"s"}}, `on.: whole has no column "s"`},
		{Spec{Join: "hole"}, `join.: no experiment "hole"; did you mean "whole"?`},
	} {
		c.spec.From = "left"
		if got := outcome(t, c.spec, left, results); !strings.Contains(got, c.want) {
			t.Errorf("%+v:\ngot  %s\nwant %s", c.spec, got, c.want)
		}
	}
}

func TestUnknownShape(t *testing.T) {
	spec := Spec{Grouped: true, By: []string{"load"}, Where: "x > 0", Columns: columns("x = mean(x)", "top = max(x)", "half = x_high - x")}
	step, err := Check(spec, &table.Table{}, nil)
	if err != nil || step.Shape().Columns != nil {
		t.Fatal(step, err)
	}
	out, _, err := collect(t.Context(), step, csv(1, "load,x;1,2;1,4"), nil)
	if err != nil || out.Rows[0][1] != table.Float(3) || out.Rows[0][5] != table.Float(4) || out.Swept != 1 {
		t.Errorf("got %v, %v", out, err)
	}
	if _, _, err := collect(t.Context(), step, csv(1, "load,xx;1,2"), nil); err == nil || !strings.Contains(err.Error(), `did you mean "xx"`) {
		t.Errorf("a wrong name: %v", err)
	}
	spec.Columns = columns("y = 2 * x")
	if _, err := Check(spec, &table.Table{}, nil); err == nil || !strings.Contains(err.Error(), "outside an aggregate") {
		t.Errorf("a column outside an aggregate: %v", err)
	}
}

func TestExtender(t *testing.T) {
	input := csv(1, "n,x;1,4;2,-4")
	step, _ := Check(Spec{Columns: columns("y = sqrt(x)")}, input, nil)
	x, _ := step.Bind(t.Context(), input, nil)
	if row, err := x.Extend(input.Rows[0]); fmt.Sprint(row, err) != "[1 4 2] <nil>" {
		t.Error(row, err)
	}
	if _, err := x.Extend(input.Rows[1]); err == nil || !strings.HasPrefix(err.Error(), "at n=2: sqrt(-4)") {
		t.Error(err)
	}
}

func TestMeans(t *testing.T) {
	runs := csv(2, "load,run,node,x;1,1,a,1;1,1,a,10;1,1,b,7;1,2,a,3;1,2,a,20;1,2,b,7")
	whole, byRow := Means([]*table.Table{runs}, 2, "run")
	if names := fmt.Sprint(byRow[0].Names(), byRow[0].Swept); names != "[load node x x_stderr x_low x_high] 2" || len(byRow[0].Rows) != 3 {
		t.Fatal(byRow[0])
	}
	for i, want := range [][4]float64{{2, 1, 2 - t1, 2 + t1}, {15, 5, 15 - 5*t1, 15 + 5*t1}, {7, 0, 7, 7}} {
		checkCells(t, fmt.Sprint("row ", i), byRow[0].Rows[i][2:], want)
	}
	checkCells(t, "whole runs", whole[0].Rows[0][2:6], [4]float64{8.5, 3, 8.5 - 3*t1, 8.5 + 3*t1})
	checkCells(t, "their rows", whole[0].Rows[0][6:], [4]float64{2, 0, 2, 2})
}

func TestMeansOfOutcomes(t *testing.T) {
	steady, mixed := csv(1, "run,end,x;1,ok,0.1;2,ok,0.1;3,ok,0.1"), csv(1, "run,end,x;1,ok,1;2,lost,2;2,lost,4")
	whole, byRow := Means([]*table.Table{steady, mixed}, 1, "run")
	if byRow != nil || len(whole[1].Rows) != 1 || whole[1].Index("share of end=lost") != 0 {
		t.Fatal(whole[1], byRow)
	}
	checkCells(t, "no run is lost", whole[0].Rows[0][:4], [4]float64{})
	checkCells(t, "one is", whole[1].Rows[0][:4], [4]float64{0.5, 0.5, 0.5 - t1/2, 0.5 + t1/2})
	checkCells(t, "equal runs", whole[0].Rows[0][8:12], [4]float64{0.1, 0, 0.1, 0.1})
}

func checkCells(t *testing.T, name string, cells []table.Value, want [4]float64) {
	t.Helper()
	for i, cell := range cells {
		x := cell.Float()
		if x != want[i] && !(math.Abs(x-want[i]) <= 1e-6*math.Abs(want[i]) && !math.IsInf(want[i], 0)) && !(want[i] == anything) && !(math.IsNaN(x) && math.IsNaN(want[i])) {
			t.Errorf("%s: got %v, want %v", name, cells, want)
			return
		}
	}
}

func BenchmarkMillionRows(b *testing.B) {
	input := csv(2, "load,run,x;0,0,0")
	input.Rows = make([][]table.Value, 1_000_000)
	for i := range input.Rows {
		input.Rows[i] = []table.Value{table.Float(float64(i / 10)), table.Float(float64(i % 10)), table.Float(math.Sin(float64(i)))}
	}
	results := formula.Tables{"same": input}
	for name, spec := range map[string]Spec{
		"columns": {Columns: columns("y = x * exp(-2 * x)", "z = y / max(same[].x)")},
		"groups":  {Grouped: true, By: []string{"load"}, Columns: columns("x = mean(x)", "s = sd(x)"), Sharing: Sharing{Shared: true, Apart: []string{"load", "run"}}},
		"all":     {Grouped: true, Columns: columns("x = mean(x)", "m = median(x)")},
		"join":    {Join: "same"},
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			step, err := Check(spec, input, results)
			for err == nil && b.Loop() {
				_, _, err = collect(b.Context(), step, input, results)
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func TestJoinThenWhereThenBy(t *testing.T) {
	results := formula.Tables{"sites": csv(1, "site,floor;a,1;b,2;c,1;d,3")}
	input := csv(0, "site,x;a,1;b,10;c,2;a,4;d,100;b,-20")
	spec := Spec{From: "field", Join: "sites", Where: "floor < 3", Grouped: true, By: []string{"floor"}}
	for text, want := range map[string]string{
		"y = sum(x * floor)": "floor,y;1,7;2,-20;.",
		"y = sum(sqrt(x))":   "columns.y: at floor=2, in row 6 (site=b, x=-20, floor=2): sqrt(-20)",
	} {
		spec.Columns = columns(text)
		if got := outcome(t, spec, input, results); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s; want %s", text, got, want)
		}
	}
}
