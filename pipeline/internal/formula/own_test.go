package formula

import (
	"fmt"
	"strings"
	"testing"

	"wsnlab/pipeline/table"
)

func TestOwnFunctions(t *testing.T) {
	own := Constants{"k": table.Int(1000), ConstantKey + "k": table.Int(7)}
	definitions := []string{
		"powers(x) = sum(k, 1, 2, x^k)", "nested(x) = sum(k, 1, 2, powers(k + x))", "scaled(x) = k * x", "miss(p, n) = 1 - (1 - p)^n",
		"lambertw(x) = 42", "spread(x) = max(x) - min(x)", "bad(x) = 1 + sqrt(x)", "ping(x) = pong(x)", "pong(x) = ping(x)",
		"stray(x) = x + y", "ring(r) = r >= 1e4 and r < 10002", "g0(x) = x + x",
		"at(n) = a[n={n}].y", "named(s) = a[name={s}].y", "typo(n) = a[m={n}].y",
	}
	for i := range 40 {
		definitions = append(definitions, fmt.Sprintf("g%d(x) = g%d(g%[2]d(x))", i+1, i))
	}
	for _, text := range definitions {
		head, body, _ := strings.Cut(text, " = ")
		key, definition, err := Define(head, body, results)
		if own[key] = definition; err != nil {
			t.Fatal(err)
		}
	}
	for text, want := range map[string]string{
		"sum(k, 3, 3, powers(k))": "12", "nested(1)": "18", "scaled(k)": "7000", "sum(k, 1, 2, scaled(k))": "21", "miss(1e-20, 2)": "2e-20",
		"lambertw(1)": "42", "spread(a[].y)": "150", "round(integral(r, 0, inf, ring(r)))": "2", "g2(1)": "16",
		"bad(-1)":           `sqrt(-1) is not a number (at character 14 of "bad(x) = 1 + sqrt(x)")`,
		"at(1 + 1) - at(1)": "30", "named(if(1 < 2, 'two', 'one'))": "40", "round(integral(x, 1, 3, at(floor(x))))": "50",
		"typo(1)": `(at character 13 of "typo(n) = a[m={n}].y")`, "at(zz)": `no name "zz"`, "max(at(a[].n))": "has 4 values, not one",
		"ping(1)":              "cannot call itself: ping → pong → ping",
		"sum(y,1,2, stray(y))": `no name "y": a function sees only its arguments and the constants`,
		"miss(1)":              "miss takes 2 arguments, not 1: miss(p, n)",
		"mis(1, 2)":            `did you mean "miss"`,
		"g40(1)":               "past the limit of 100000 terms",
	} {
		got := ""
		f, err := Compile(text, Scope{Constants: own, Shapes: results})
		if err == nil {
			var value table.Value
			value, err = f.Value(results)
			got = value.String()
		}
		if got != want && (err == nil || len(want) < 10 || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}
