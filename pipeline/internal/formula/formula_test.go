package formula

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"wsnlab/pipeline/table"
)

// sheet reads a table from lines of cells. A * marks a swept column, and a _ an empty cell.
func sheet(text string) *table.Table {
	lines := strings.Split(text, ";")
	t := new(table.Table)
	for _, name := range strings.Fields(lines[0]) {
		name, swept := strings.CutPrefix(name, "*")
		if t.Columns = append(t.Columns, table.Column{Name: strings.ReplaceAll(name, "~", " "), Kind: table.Real}); swept {
			t.Swept++
		}
	}
	for _, line := range lines[1:] {
		var row []table.Value
		for i, cell := range strings.Fields(line) {
			x, err := strconv.ParseFloat(cell, 64)
			switch {
			case cell == "_":
				row = append(row, table.Value{})
			case err == nil:
				row = append(row, table.Float(x))
			default:
				row, t.Columns[i].Kind = append(row, table.String(strings.ReplaceAll(cell, "~", " "))), table.Text
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

var results = Tables{
	"a":              sheet("*n y name; 1 10 one; 2 40 two; 3 90 {n}; 4 160 fixed~range"),
	"b-a":            sheet("y; 7"),
	"my paper/f.1":   sheet("packet~loss gap; 0.5 _"),
	"bob's (R&D), 2": sheet("y; 3"),
}

var constants = Constants{"radio": table.Int(25), "two": table.Int(2), "site": table.String("two"), "on": table.String("true")}

// outcome returns a formula's value, or its error.
func outcome(text string, results Tables) string {
	f, err := Compile(text, Scope{Constants: constants, Shapes: results})
	if err != nil {
		return "compile: " + err.Error()
	}
	value, err := f.Value(results)
	if err != nil {
		return "run: " + err.Error()
	}
	return value.String()
}

func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2*3 - 4/8": "6.5", "8/4/2": "1", "8-4-2": "2", "-2^2": "-4", "2^3^2": "512", "2^-1": "0.5", "2^-1*4": "2",
		"(-2)^3": "-8", "- -3": "3", "2*-3": "-6", "0^0": "1", "1_000 + 0x1p-1 + .5 + 2. + 1e1": "1013", "500 / radio": "20",
		"1 < 2 and 2 <= 2 and 3 > 2 and 3 >= 3 and 1 == 1 and 1 = 1 and 1 != 2": "1",
		"not 1 > 2": "1", "1 > 2 and 1 > 2 or 1 < 2": "1", "not 1 < 2 or 1 < 2": "1", "(1 < 2) + (2 < 3)": "2",
		"if(1 < 2, 3, log(-1))": "3", "1 < 2 or log(-1) > 0": "1", "if(on, 1, 2)": "1", "on == true": "1", "(1 > 2) == false": "1",
		"'True' == true": "1", "false != 'FALSE'": "0", "'True' == 'true'": "0", "true == (1 < 2)": "1",
		`if(site == 'two', "yes", "no")`: "yes", `"abc" < "abd"`: "1", `"a[].y"`: "a[].y", "empty == empty": "1",
		"mod(-1, 3)": "2", "round(2.5)": "3", "round(factorial(25))": "15511210043330986000000000", "floor(log10(1000))": "3", "floor(log10(1e15))": "15", "log2(2^-2000)": "-2000",
		"10^22": "1e+22", "10^-5": "1e-05", "choose(52, 5)": "2598960", "choose(56, 28)": "7.64869060076044e+15", "choose(3, 5)": "0",
		"factorial(18)": "6.402373705728e+15", "binomial_pmf(1, 2, 0.5)": "0.5", "1 - (1 - 0.5)^2": "0.75", "1/0": "+Inf",
		"sum(k, 1, 100, k)": "5050", "sum(k, 1, 0, k)": "0", "product(k, 1, 5, k)": "120", "sum(i, 1, 4, sum(j, 1, i, j))": "20",
		"sum(radio, 1, 3, radio) + radio": "31", "sum(k, 1, 10, 0.1)": "1", "root(x, 0, 10, x^2 - 9)": "3", "root(x, -1, 2, x)": "0",
		"max(1, 5, 3)": "5", "median(1, 9, 3, 5)": "4", "sum(1, 2, 3, 4)": "10", "mean(0.1, 0.1, 0.1)": "0.1",

		"a[n=2].y": "40", "a[n==2].y": "40", "a[n = 2.000000000000001].y": "40", "a[n=1].name": "one", "a[name=fixed range].y": "160",
		`a[name="two"].y`: "40", "a[name={n}].y": "90", "a[n={two}].y": "40", "a[name={site}].y": "40", "sum(k, 1, 3, a[n={k}].y)": "140",
		"1-b-a[].y": "-6", "a[n=1].y-a[n=2].y": "-30", "2/my paper/f.1[].`packet loss`": "4", "max(bob's (R&D), 2[].y,\n1,)": "3",
		"count(a[n>1, n<=3].y)": "2", "sum(a[].y, b-a[].y)": "307", "min(diff(a[].y))": "30", "max(diff(a[n<3].y, b-a[].y))": "30",
		"max(abs(-a[].y, b-a[].y))": "160", "max(a[].y / sum(a[].n))": "16", "max(diff(a[].y) / diff(a[].n^2))": "10",
		"mean(a[].y)": "75", "sd(a[n<4].n)": "1", "quantile(a[].y, 0.25)": "32.5", `sum(a[].name == "two")`: "1", "count(a[].name)": "4",
		"sum(if(a[].n > 2, sqrt(a[].n - 3), 0))": "1", "max(sum(k, 1, 2, a[].n^k))": "20", "sum(k, 1, 2, max(a[n<={k}].y))": "50",
	} {
		if got := outcome(text, results); got != want {
			t.Errorf("%s = %s, want %s", text, got, want)
		}
	}
}

func TestIntegralsSeeTheRowsOfATable(t *testing.T) {
	tables := Tables{"t": sheet("from to y; 0 5000 0; 5000 5001 3; 5001 9000 0; 9000 9002 1; 9002 1e300 0")}
	for text, want := range map[string]float64{
		"integral(x, 0, 1e6, t[from<={x}, to>{x}].y)":                              5,
		"integral(x, 0, inf, sum(if(x >= t[].from and x < t[].to, t[].y, 0)))":     5,
		"integral(x, 0, inf, exp(-x) + sum(t[].y * normal_pdf(x, t[].from, 0.1)))": 5,
	} {
		if got, _ := strconv.ParseFloat(outcome(text, tables), 64); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("%s = %s, want %v", text, outcome(text, tables), want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "compile: the formula is empty",
		"1 + 2*radi":                      `compile: no name "radi"; did you mean "radio"? (at character 7 of "1 + 2*radi")`,
		"'é' == sit":                      "at character 8",
		"sqr(2)":                          `compile: no function "sqr"; did you mean "sqrt"?`,
		"rayleigh(2)":                     "known names is close",
		"2*aa[].y":                        `compile: no experiment "aa"; did you mean "a"? (at character 3`,
		"a[].yy":                          `compile: a[].yy: no column "yy"; did you mean "y"? (at character 5`,
		"a[n=1, m=2].y":                   "at character 8",
		"a[n=two].y":                      "write {two}",
		"a[n={site}].y":                   "compile: column n is real, but {site} is text",
		"a[n].y":                          "is not a condition",
		"a[n=1]":                          "write experiment[column=value].column",
		"(1 + 2":                          `"(" is never closed (at character 1`,
		"1 +":                             "expected a value, but the formula ends (at character 4",
		"2 radio":                         `expected an operator, found "radio"`,
		"2 ** 3":                          "write a ^ b",
		"7 // 2":                          "write floor(a / b)",
		"1 < 2 < 3":                       "do not chain",
		"'open":                           "never closed",
		"1e999":                           "is not a number",
		"sqrt(1, 2)":                      "sqrt takes 1 argument, not 2",
		"normal_cdf()":                    "takes 1 to 3 arguments, not 0: normal_cdf(x, mean, sd)",
		"integral(1, 2)":                  "write integral(x, from, to",
		"sum(k,1,k,k)":                    `no name "k"`,
		"sum(two,1,2,3)":                  "write a + b + c + d",
		"site + 1":                        "compile: cannot calculate with site, which is text",
		"site == 1":                       "compile: cannot compare site",
		"if(1.5, 1, 2)":                   "compile: expected a condition",
		"if(two, 1, 2)":                   "run: expected a condition",
		"if(site, 1, 2)":                  "run: expected a condition",
		"if(1<2, 1, 'a')":                 "compile: cannot mix",
		"quantile(1, 95)":                 "compile: quantile needs p from 0 to 1",
		"1 + sqrt(-4)":                    "run: sqrt(-4) is not a number (at character 5",
		"(-8)^0.5":                        "run: (-8) ^ 0.5 is not a number",
		"log(1 - 3)":                      "run: log(-2) is not a number",
		"min(0/0, 1)":                     "run: 0 / 0 is not a number",
		"if(0/0 > 1,1,2)":                 "run: 0 / 0 is not a number",
		"factorial(2.5)":                  "it needs a whole number",
		"factorial(200)":                  "the value 7.88658e+374 is too large",
		"poisson_cdf(1,-1)":               "it needs a mean from 0",
		"sum(k,0,2.5,k)":                  "whole numbers",
		"a[].y":                           "run: a[].y has 4 values, not one",
		"a[n=9].y":                        "run: a[n=9].y: no row matches",
		"max(a[].y + a[n<3].y)":           "cannot combine a list of 4 values with one of 2",
		"my paper/f.1[].gap":              "the cell in row 1 is empty",
		"diff(a[n=1].y)":                  "not a number",
		"root(x, 0, 1, x + 1)":            "no change of sign",
		"root(x, 1, 2, tan(x))":           "by a pole",
		"root(x, -1, 1, 1/x)":             "by a pole",
		"integral(x, 0, 1, 1/x)":          "does not settle",
		"integral(x, 0, 1, 1/(1-x))":      "does not settle",
		"integral(x, -1, 1, 1/x)":         "does not settle",
		"integral(x, 1, inf, 1/x)":        "does not settle",
		"integral(x, 0, inf, sin(x))":     "does not settle",
		"integral(x, 0, 2, sqrt(1-x))":    "is not a number",
		"sum(k, 1, 1e12, k)":              "compile: this sum, with 1e+12 terms, is past the limit",
		"sum(i,1,1e5,sum(j,1,1e5,i*j))":   "compile: this sum, with 1e+05 terms, is past the limit",
		"sum(k, 1, a[n=1].y^12, k)":       "run: this sum, with 1e+12 terms, is past the limit",
		strings.Repeat("(", 5000) + "1":   "nested past the limit of 200",
		strings.Repeat("-", 5000) + "1":   "nested past the limit of 200",
		strings.Repeat("2^", 5000) + "1":  "nested past the limit of 200",
		strings.Repeat("1+", 60000) + "1": "past the limit of 100000 characters",
	} {
		if got := outcome(text, results); !strings.Contains(got, want) {
			t.Errorf("%.60s: got %s, want %s", text, got, want)
		}
	}
}

func TestHabitsOfPythonAreTranslated(t *testing.T) {
	for text, want := range map[string]string{
		"math.sqrt(2)": "needs no module", "1 if 2 > 1 else 0": "write if(c, a, b)", "True": "write true",
		"Q(3)": "write normal_tail(x)", "log(8, 2)": "write log(x) / log(base)",
	} {
		if got := outcome(text, nil); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestPairing(t *testing.T) {
	results := Tables{
		"pn":       sheet("*p *n x; 1 5 15; 1 6 16; 2 5 25; 2 6 26"),
		"np":       sheet("*n *p x; 6 2 26; 6 1 16; 5 2 25; 5 1 15"),
		"other":    sheet("*p *n x; 1 5 15; 1 7 17; 2 5 25; 2 7 27"),
		"backward": sheet("*p *n x; 1 8 18; 1 7 17; 2 8 28; 2 7 27"),
		"renamed":  sheet("*q *m x; 1 5 15; 1 6 16; 2 5 25; 2 6 26"),
		"strange":  sheet("*m *q x; 5 1 15; 5 2 25; 6 1 16; 6 2 26"),
		"file":     sheet("n p x; 5 2 25; 5 1 15; 6 2 26; 6 1 16"),
		"steps":    sheet("*p step x; 1 1 11; 1 2 12; 2 1 21; 2 2 22"),
		"steps2":   sheet("*p step x; 2 1 21; 2 2 22; 1 1 11; 1 2 12"),
		"cases":    sheet("*case *p x; A 1 1; A 2 2; B 2 2; B 1 1"),
		"diagonal": sheet("*p *n x; 1 5 15; 2 6 26"),
		"anti":     sheet("*p *n x; 1 6 16; 2 5 25"),
		"csv1":     sheet("site x; a 1; b 2"),
		"csv2":     sheet("site x; b 2; a 1"),
		"csv3":     sheet("site x; a 2; b 3"),
	}
	for text, want := range map[string]string{
		"pn[].x - np[].x":                   "0",
		"pn[].x - file[].x":                 "0",
		"np[].x + pn[].x - 2*file[].x":      "0",
		"pn[p=1].x - np[p=1].x":             "0",
		"pn[p=2].x - np[p=1].x - 10":        "0",
		"steps[].x - steps2[].x":            "0",
		"cases[case=A].x - cases[case=B].x": "0",
		"pn[].x - renamed[].x":              "0",
		"csv3[].x - csv1[].x - 1":           "0",
		"pn[n>5].x - pn[n<6].x - 1":         "0",
		"steps[p=1].x - pn[n=5].x":          "13", // nothing in common: by position, as the conditions ask
		"pn[p=1].x - other[p=1].x":          "1",
		"diff(pn[].x) - diff(pn[].x)":       "0",
		"pn[].x - other[].x":                "they have different values of n",
		"pn[p=1].x - backward[p=1].x":       "different values of n, in different orders",
		"pn[].x - strange[].x":              "only one of them is swept over",
		"diagonal[].x - anti[].x":           "different combinations",
		"diff(pn[].x) - diff(np[].x)":       "diff depends on the order",
		"csv1[].x - csv2[].x":               "same values of site in different orders",
	} {
		got := outcome("max(abs("+text+"))", results)
		if _, err := strconv.Atoi(want); err == nil && got != want || !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestRows(t *testing.T) {
	rows := sheet("*n radio site; 1 5 x; 2 _ y; 3 0 _")
	for text, want := range map[string]string{
		"n * radio":                         "5||0",
		"if(radio > 1, 'far', 'near')":      "far||near",
		"radio > 1 or n == 2":               "1|1|0",
		"radio > 1 and n == 2":              "0||0",
		"site != 'x'":                       "0|1|1",
		"if(radio == empty, -1, radio)":     "5|-1|0",
		"max(radio, 1)":                     "5||1",
		"a[n={n}].y / max(a[].y)":           "0.0625|0.25|0.5625",
		"sum(a[n<={n}].y)":                  "10|50|140",
		"sum(k, 1, n, k) + sum(k, 1, 3, k)": "7|9|12",
		"if(radio == 0, inf, 1/radio)":      "0.2||+Inf",
		"1/radio":                           `0.2||1 / 0 is infinite, not a number; if that is meant, write if(…, inf, …) (at character 2 of "1/radio")`,
	} {
		f, err := Compile(text, Scope{Row: rows.Columns, Constants: constants, Shapes: results})
		if err != nil {
			t.Fatal(err)
		}
		e, err := f.Bind(t.Context(), rows.Columns, results)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, row := range rows.Rows {
			value, err := e.Value(row)
			if got = append(got, value.String()); err != nil {
				got[len(got)-1] = err.Error()
			}
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
	if _, err := Compile("n - mean(n)", Scope{Row: rows.Columns}); err == nil || !strings.Contains(err.Error(), "one row at a time") {
		t.Errorf("the mean of one cell: %v", err)
	}
}

func TestUnknownShapesAreCheckedAgain(t *testing.T) {
	f, err := Compile("radio * lod + a[m=x].z", Scope{OpenRow: true, Constants: constants, Shapes: Tables{"a": {}}})
	if err != nil {
		t.Fatal(err)
	}
	rows, later := sheet("radio lod; 2 3"), Tables{"a": sheet("m z; x 1")}
	e, err := f.Bind(t.Context(), rows.Columns, later)
	if err != nil {
		t.Fatal(err)
	}
	if value, err := e.Value(rows.Rows[0]); value != table.Float(7) {
		t.Errorf("got %v, %v; want 7, with the column hiding the constant", value, err)
	}
	if _, err := f.Bind(t.Context(), sheet("load").Columns, later); err == nil || !strings.Contains(err.Error(), `did you mean "load"`) {
		t.Errorf("a missing column: %v", err)
	}
	if _, err := f.Bind(t.Context(), rows.Columns, results); err == nil || !strings.Contains(err.Error(), `no column "z"`) {
		t.Errorf("a missing column of a result: %v", err)
	}
}

func TestLongIntegersKeepTheirDigits(t *testing.T) {
	long := table.BigInt(new(big.Int).Exp(big.NewInt(3), big.NewInt(60), nil))
	counts := Tables{"c": {Columns: []table.Column{{Name: "n", Kind: table.Integer}}, Rows: [][]table.Value{{long}}}}
	for _, text := range []string{"c[].n", "if(1 < 2, c[].n, 0)"} {
		if got := outcome(text, counts); got != long.String() {
			t.Errorf("%s = %s, want %s", text, got, long)
		}
	}
}

func TestUses(t *testing.T) {
	names, experiments, err := Uses("sum(k, 1, n, k * x) + a[n={m}].y + k2", Tables{"a": nil})
	if got := fmt.Sprint(names, experiments, err); got != "[k2 m n x] [a] <nil>" {
		t.Error(got)
	}
}

func TestListOfValues(t *testing.T) {
	for text, want := range map[string]string{"2 * a[n<3].y": "[20 80] <nil>", "a[n<3].name": "[one two] <nil>", "max(a[].n)": "[4] <nil>", "a[n>9].y": "[] a[n>9].y: no row matches"} {
		f, _ := Compile(text, Scope{Shapes: results})
		if got := fmt.Sprint(f.Values(t.Context(), results)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestFilterAndCell(t *testing.T) {
	a := results["a"]
	f, _ := CompileCondition("y > 10 and name != 'two'", Scope{Row: a.Columns})
	if kept, err := f.Filter(t.Context(), a, nil); err != nil || len(kept.Rows) != 2 || !slices.Equal(kept.Rows[0], a.Rows[2]) || kept.Swept != 1 {
		t.Errorf("got %v, %v", kept, err)
	}
	f, _ = CompileCondition("sqrt(2 - n) > 0", Scope{Row: a.Columns})
	if _, err := f.Filter(t.Context(), a, nil); err == nil || !strings.HasPrefix(err.Error(), "row 3 (n=3): sqrt(-1)") {
		t.Errorf("got %v", err)
	}
	f, _ = Compile("a[n=3].y", Scope{Shapes: results})
	if cell, _ := f.Cell(results); cell != (Cell{"a", 2, "y"}) {
		t.Errorf("got %v", cell)
	}
}

func TestSplitFormat(t *testing.T) {
	for text, want := range map[string]string{"a[].y | .3f": ".3f", "a[name=x|y].y": "", "a[].`x|y`": "", "'|'": "", "a || b": "", "2|.1%": ".1%"} {
		if _, format := SplitFormat(text); format != want {
			t.Errorf("%s: got %q", text, format)
		}
	}
}

// lateContext is cancelled once it has been asked a few times.
type lateContext struct {
	context.Context
	asked int
}

func (c *lateContext) Err() error {
	if c.asked++; c.asked > 3 {
		return context.Canceled
	}
	return nil
}

func TestCancelling(t *testing.T) {
	for _, text := range []string{"sum(k, 1, 1e7, k)", "integral(x, 0, 1, integral(y, 0, x, sum(k, 1, 100, y)))", "root(x, 0, 1, sum(k, 1, 1e5, x) - 1)"} {
		f, _ := Compile(text, Scope{Shapes: nil})
		if _, err := f.ValueContext(&lateContext{Context: t.Context()}, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestWorkIsLimited(t *testing.T) {
	rows := sheet("n; 1000")
	f, _ := Compile("sum(i, 1, n, sum(j, 1, n, i * j))", Scope{Row: rows.Columns})
	e, _ := f.Bind(t.Context(), rows.Columns, nil)
	e.begin(rows.Rows[0])
	e.m.allow(1e5)
	if _, err := e.current(); err == nil || !strings.Contains(err.Error(), "for one value") {
		t.Errorf("one value: %v", err)
	}
	e.Expect(1e6)
	e.m.work += DefaultWorkLimit
	if _, err := e.Value(rows.Rows[0]); err == nil || !strings.Contains(err.Error(), "for a column") {
		t.Errorf("a column: %v", err)
	}
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"max(abs(a[n>1].y - a[n<4].y)) / b-a[].y", "if(site == 'x' or not n < 2, -n^2, `n`)", "sum(k, 0, n, choose(n, k) * a[n={n}].y)",
		"root(x, 0, 9, integral(t, 0, x, p) - 1)", "1 - (1 - p)^n", "quantile(diff(s[].p), 0.5)", "mean(p) + count() * sd(n)", "gamma_tail(p, n, 2)",
	} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	rows := sheet("*n p p_stderr p_low p_high site; 2 0.5 0.1 0.3 0.7 x; 3 0 0.1 0 0.2 _; 4 _ _ _ _ y")
	all := Tables{"a": results["a"], "b-a": results["b-a"], "s": {Columns: rows.Columns, Rows: rows.Rows[:2], Swept: 1}}
	f.Fuzz(func(t *testing.T, text string, grouped bool) {
		scope := Scope{Row: rows.Columns, Constants: constants, Shapes: all}
		if grouped {
			scope.Grouped, scope.Group, scope.Row = true, rows.Columns, rows.Columns[:1]
		}
		ctx := &lateContext{Context: t.Context(), asked: -5}
		parsed, err := Compile(text, scope)
		if err != nil {
			return
		}
		parsed.Unit()
		e, err := parsed.Bind(ctx, scope.Row, all)
		if err != nil {
			t.Fatalf("it compiled, but does not bind: %v", err)
		}
		e.SetGroup(Group{Rows: rows.Rows})
		for _, row := range rows.Rows {
			if !parsed.HasInterval() {
				e.Value(row)
			} else if cells, err := e.Estimate(row); err == nil {
				value, stderr, low, high := cells[0].Float(), cells[1].Float(), cells[2].Float(), cells[3].Float()
				if stderr < 0 || low > value || high < value {
					t.Errorf("the interval %v does not hold its value", cells)
				}
			}
		}
	})
}

func BenchmarkMillionRows(b *testing.B) {
	columns := sheet("load servers").Columns
	for name, text := range map[string]string{
		"aloha":  "load * exp(-2 * load)",
		"erlang": "load^servers / factorial(servers) / sum(k, 0, servers, load^k / factorial(k))",
	} {
		b.Run(name, func(b *testing.B) {
			f, _ := Compile(text, Scope{Row: columns})
			for b.Loop() {
				e, _ := f.Bind(b.Context(), columns, nil)
				row := []table.Value{{}, table.Float(10)}
				for i := range 1_000_000 {
					row[0] = table.Float(1 + float64(i)/1e5)
					if value, err := e.Value(row); err != nil || math.IsNaN(value.Float()) {
						b.Fatal(value, err)
					}
				}
			}
		})
	}
}
