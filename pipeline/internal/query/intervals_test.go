package query

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// Student's 97.5% points for 1, 2 and 3 degrees of freedom.
const t1, t2, t3 = 12.706204736, 4.302652730, 3.182446305

const anything = -12345.0

var inf, nan = math.Inf(1), math.NaN()

// lastEstimate returns the last four cells of the first row.
func lastEstimate(t *testing.T, spec Spec, input *table.Table, results formula.Tables) []table.Value {
	t.Helper()
	out, _, err := apply(t, spec, input, results)
	if err != nil {
		t.Fatal(spec.Columns, err)
	}
	if name := spec.Columns[len(spec.Columns)-1].Name; out.Index(name+"_high") != len(out.Columns)-1 {
		t.Fatalf("%v gives no interval: %v", spec.Columns, out.Names())
	}
	return out.Rows[0][len(out.Columns)-4:]
}

func TestIntervalsCarryOver(t *testing.T) {
	input := csv(0, "p,p_stderr,p_low,p_high,q,q_stderr,q_low,q_high,zero,zero_stderr,zero_low,zero_high;"+
		"0.2,0.02,0.17,0.25,0.21,0.01,0.19,0.23,0,0.015,0,0.03")
	results := formula.Tables{"r": csv(1, "n,y,y_stderr,y_low,y_high;1,10,1,8,12;2,20,2,16,24;3,0,0.5,0,1")}
	for text, want := range map[string][4]float64{
		"p":                           {0.2, 0.02, 0.17, 0.25},
		"100 * p":                     {20, 2, 17, 25},
		"1 - p":                       {0.8, 0.02, 0.75, 0.83},
		"p - p":                       {0, 0, 0, 0},
		"p * (1 - p)":                 {0.16, 0.012, 0.17 * 0.83, 0.25 * 0.75},
		"log(p)":                      {math.Log(0.2), math.Log(0.22/0.18) / 2, math.Log(0.17), math.Log(0.25)},
		"q - p":                       {0.01, 0.03, -0.06, 0.06},
		"p / q":                       {0.2 / 0.21, anything, 0.17 / 0.23, 0.25 / 0.19},
		"abs(p - q)":                  {0.01, anything, 0, 0.06},
		"abs(p - 0.249)":              {0.049, 0.02, 0, 0.079},
		"abs(p - 0.2)":                {0, 0.02, 0, 0.05},
		"1 + (p - 0.21)^2":            {1.0001, anything, 1, 1.0016},
		"sqrt(p - 0.19)":              {0.1, anything, 0, math.Sqrt(0.06)},
		"log(p - 0.1901)":             {math.Log(0.0099), anything, -inf, math.Log(0.0599)},
		"1 / (p - 0.1901)":            {1 / 0.0099, anything, -inf, inf},
		"p > 0.24":                    {0, 1 / 1.959963985, 0, 1},
		"p > 0.5":                     {0, 0, 0, 0},
		"floor(20 * p)":               {4, anything, 3, 5},
		"max(p, 0.19)":                {0.2, anything, 0.19, 0.25},
		"sum(k, 1, 2, p^k)":           {0.24, 0.028, 0.1989, 0.3125},
		"root(x, 0, 1, x^2 - p)":      {math.Sqrt(0.2), anything, math.Sqrt(0.17), 0.5},
		"1 - zero":                    {1, 0.015, 0.97, 1},
		"zero^2":                      {0, anything, 0, 0.0009},
		"zero * r[n=3].y":             {0, 0.03 / 1.959963985, 0, 0.03},
		"1 / zero":                    {inf, anything, 1 / 0.03, inf},
		"log10(zero)":                 {-inf, anything, -inf, math.Log10(0.03)},
		"r[n=2].y - r[n=1].y":         {10, 3, 4, 16},
		"r[n=2].y - r[n>1, n<3].y":    {0, 0, 0, 0},
		"sum(r[].y)":                  {30, 3.5, 24, 37},
		"mean(r[].y) + p":             {10.2, 3.5/3 + 0.02, 8.17, 37.0/3 + 0.25},
		"sum(k, 1, 2, r[n={k}].y)":    {30, 3, 24, 36},
		"max(r[].y)":                  {20, 2, 20 - 4*2.3939798/1.959963985, 24},
		"min(r[].y)":                  {0, 0.5, 0, 2.3939798 / 1.959963985},
		"sum(diff(r[n<3].y))":         {10, 3, 4, 16},
		"sd(r[n<3].y)":                {math.Sqrt(50), math.Sqrt(5), math.Sqrt(50) - math.Sqrt(20), math.Sqrt(50) + math.Sqrt(20)},
		"root(x,0,9,sum(x*r[].y)-30)": {1, anything, 30.0 / 37, 30.0 / 24},
	} {
		checkCells(t, text, lastEstimate(t, Spec{Columns: []Column{{"new", text}}}, input, results), want)
	}
	checkCells(t, "a chain", lastEstimate(t, Spec{Columns: columns("big = p > 0.24", "y = if(big, 5, 1)")}, input, nil), [4]float64{1, anything, 1, 5})
	out, _, _ := apply(t, Spec{Columns: columns("width = p_high - p_low", "n = count(r[].y)", "name = if(p > 0.1, 'a', 'b')")}, input, results)
	if added := len(out.Columns) - len(input.Columns); added != 3 {
		t.Errorf("columns that are no estimates got intervals: %v", out.Names())
	}
}

func TestIntervalsOfSummaries(t *testing.T) {
	plain := csv(2, "run,node,x;1,1,1;1,2,3;2,1,5;2,2,7")
	simulated := csv(2, "n,k,y,y_stderr,y_low,y_high;1,1,10,1,8,12;1,2,10,1,8,12;2,1,10,1,8,12;2,2,10,1,8,12")
	results := formula.Tables{"r": simulated}
	s := math.Sqrt(20.0/3) / 2
	byRun, byN, all := Sharing{Shared: true, Apart: []string{"run"}}, Sharing{Shared: true, Apart: []string{"n"}}, Sharing{Shared: true}
	for _, c := range []struct {
		input   *table.Table
		sharing Sharing
		text    string
		want    [4]float64
	}{
		{plain, Sharing{}, "mean(x)", [4]float64{4, s, 4 - t3*s, 4 + t3*s}},
		{plain, Sharing{}, "mean(1e-200 * x)", [4]float64{4e-200, s * 1e-200, (4 - t3*s) * 1e-200, (4 + t3*s) * 1e-200}},
		{plain, Sharing{}, "mean(1e9 + x) - 1e9", [4]float64{4, s, anything, 4 + t3*s}},
		{plain, Sharing{}, "10 * mean(x) / count()", [4]float64{10, 2.5 * s, 2.5 * (4 - t3*s), 2.5 * (4 + t3*s)}},
		{plain, Sharing{}, "mean(if(x < 7, x, empty))", [4]float64{3, 2 / math.Sqrt(3), 3 - t2*2/math.Sqrt(3), 3 + t2*2/math.Sqrt(3)}},
		{plain, byRun, "mean(x)", [4]float64{4, 2, 4 - 2*t1, 4 + 2*t1}}, // the means of the two runs are 2 and 6
		{plain, all, "mean(x)", [4]float64{4, nan, nan, nan}},
		{plain, Sharing{}, "mean(x + r[n=1, k=1].y)", [4]float64{14, 1 + s, 12 - t3*s, 16 + t3*s}},
		{simulated, Sharing{}, "mean(y)", [4]float64{10, 0.5, 9, 11}},
		{simulated, byN, "mean(y)", [4]float64{10, math.Sqrt(0.5), 10 - math.Sqrt2, 10 + math.Sqrt2}},
		{simulated, all, "mean(y)", [4]float64{10, 1, 8, 12}},
		{simulated, Sharing{Common: []string{"y"}}, "mean(y)", [4]float64{10, 1, 8, 12}},
		{simulated, Sharing{}, "sum(y) / count(y)", [4]float64{10, 0.5, 9, 11}},
		{simulated, all, "sum(y)", [4]float64{40, 4, 32, 48}},
		{simulated, all, "median(y)", [4]float64{10, 1, 8, 12}},
	} {
		spec := Spec{Grouped: true, Sharing: c.sharing, Columns: []Column{{"new", c.text}}}
		checkCells(t, fmt.Sprint(c.text, c.sharing), lastEstimate(t, spec, c.input, results), c.want)
	}
}

func TestNoIntervalWherePartOfTheErrorIsUnknown(t *testing.T) {
	spec := Spec{Grouped: true, Columns: columns("m = mean(x)", "s = sd(x)", "a = s / m", "b = mean(x) - min(x)", "c = mean(x / max(x))")}
	out, _, err := apply(t, spec, csv(0, "x;1;2;3"), nil)
	if err != nil || fmt.Sprint(out.Names()) != "[m m_stderr m_low m_high s a b c c_stderr c_low c_high]" || out.Rows[0][5] != table.Float(0.5) {
		t.Errorf("got %v, %v", out, err)
	}
}

func TestSharingPassesOn(t *testing.T) {
	input := csv(2, "n,k,y,y_stderr,y_low,y_high;1,1,10,1,8,12")
	results, sharing := formula.Tables{"r": input}, Sharing{Shared: true, Apart: []string{"n", "k"}}
	for want, spec := range map[string]Spec{
		"{true [n k] [b c]}": {Columns: columns("a = 2 * y", "b = y / r[].y", "c = b + 1")},
		"{true [n k] [r_y]}": {Join: "r"},
		"{true [n] [b]}":     {Grouped: true, By: []string{"n"}, Columns: columns("a = mean(y)", "b = a - r[].y")},
	} {
		spec.Sharing = sharing
		if step, err := Check(spec, input, results); err != nil || fmt.Sprint(step.Sharing()) != want {
			t.Errorf("got %v, %v; want %s", step.Sharing(), err, want)
		}
	}
}

// The rows estimate 1, each with a standard error of 0.1, and with the given correlation.
func TestCoverage(t *testing.T) {
	const trials, rows = 400, 12
	random := rand.New(rand.NewPCG(1, 2))
	for _, correlation := range []float64{0, 0.5, 1} {
		input := csv(2, "trial,k,y,y_stderr,y_low,y_high;0,0,0,0,0,0")
		input.Rows = nil
		for trial := range trials {
			common := random.NormFloat64()
			for k := range rows {
				y := 1 + 0.1*(math.Sqrt(correlation)*common+math.Sqrt(1-correlation)*random.NormFloat64())
				input.Rows = append(input.Rows, []table.Value{table.Int(trial), table.Int(k), table.Float(y), table.Float(0.1), table.Float(y - 0.196), table.Float(y + 0.196)})
			}
		}
		for text, truth := range map[string]float64{"mean(y)": 1, "sum(y^2)": rows, "max(y)": 1, "min(y)": 1, "median(y)": 1, "sd(y)": 0, "max(y) / min(y)": 1, "max(abs(y - 1))": 0} {
			spec := Spec{Grouped: true, By: []string{"trial"}, Columns: []Column{{"new", text}}, Sharing: Sharing{Shared: correlation > 0}}
			out, _, err := apply(t, spec, input, nil)
			if err != nil {
				t.Fatal(err)
			}
			covered := 0
			for _, row := range out.Rows {
				if row[3].Float() <= truth && truth <= row[4].Float() {
					covered++
				}
			}
			if covered < 0.92*trials { // 95%, less 2.75 standard errors
				t.Errorf("%s at correlation %v: %d of %d intervals hold the truth", text, correlation, covered, trials)
			}
		}
	}
}
