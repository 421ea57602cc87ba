package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

// A function takes numbers, none of them empty, and gives NaN outside its domain.
type function struct {
	params   string // their names; those that have defaults come last
	defaults []float64
	needs    string // the domain, where a message should say it
	whole    bool   // the result is an integer
	cost     float64
	work     func(x []number) float64 // further steps, where they depend on the arguments
	apply    func(x []number) number
}

func unary(f func(number) number) function {
	return function{params: "x", cost: 6, apply: func(x []number) number { return f(x[0]) }}
}

func ordinary(f func(float64) float64) function {
	return unary(func(x number) number { return numeric.Widen(f(x.Float())) })
}

func widening(f func(float64) number) function {
	return unary(func(x number) number { return f(x.Float()) })
}

func logarithm(f func(number) float64) function {
	return unary(func(x number) number { return numeric.Widen(f(x)) })
}

func rounding(f func(float64) float64) function {
	whole := ordinary(f)
	whole.whole = true
	return whole
}

func binary(params string, f func(a, b number) number) function {
	return function{params: params, cost: powerCost, apply: func(x []number) number { return f(x[0], x[1]) }}
}

func (f function) costing(steps float64) function {
	f.cost = steps
	return f
}

func (f function) needing(domain string) function {
	f.needs = domain
	return f
}

var functions = withLaws(map[string]function{
	"abs":   unary(number.Abs).costing(1),
	"sign":  {params: "x", whole: true, cost: 1, apply: func(x []number) number { return numeric.Widen(float64(x[0].Sign())) }},
	"floor": rounding(math.Floor), "ceil": rounding(math.Ceil), "round": rounding(math.Round), "trunc": rounding(math.Trunc),
	"mod": binary("a, b", modulo).costing(30),

	"sqrt": unary(number.Sqrt), "cbrt": unary(cubeRoot), "pow": binary("x, y", power),
	"hypot": binary("x, y", func(x, y number) number { return x.Mul(x).Add(y.Mul(y)).Sqrt() }),
	"exp":   widening(numeric.Exp), "expm1": unary(expm1), "log1p": unary(log1p),
	"log": logarithm(number.Log), "ln": logarithm(number.Log), "log2": logarithm(number.Log2), "log10": logarithm(number.Log10),

	"sin": ordinary(math.Sin), "cos": ordinary(math.Cos), "tan": ordinary(math.Tan),
	"asin": ordinary(math.Asin), "acos": ordinary(math.Acos), "atan": ordinary(math.Atan),
	"atan2": binary("y, x", func(y, x number) number { return numeric.Widen(math.Atan2(y.Float(), x.Float())) }),
	"sinh":  hyperbolic(math.Sinh), "cosh": hyperbolic(math.Cosh), "tanh": ordinary(math.Tanh),
	"asinh": ordinary(math.Asinh), "acosh": ordinary(math.Acosh), "atanh": ordinary(math.Atanh),

	"factorial": widening(numeric.Factorial).needing("a whole number from 0 up; gamma(x + 1) takes any"),
	"choose":    choose, "binomial": choose, "comb": choose,
	"gamma": widening(numeric.Gamma).costing(40), "lgamma": ordinary(logGamma),
	"beta": binary("a, b", beta).costing(120).needing("a and b above 0"),
	"erf":  ordinary(math.Erf), "erfc": widening(numeric.Erfc), "erfinv": ordinary(math.Erfinv),
	"erfcinv": ordinary(func(x float64) float64 { return -normalQuantile(x/2) / math.Sqrt2 }),
	"zeta":    ordinary(zeta).costing(100).needing("x above 1"),
	"j0":      ordinary(math.J0).costing(20), "j1": ordinary(math.J1).costing(20),
})

var choose = binary("n, k", func(n, k number) number { return numeric.Choose(n.Float(), k.Float()) }).
	costing(50).needing("whole numbers, with n from 0 up")

// modulo has the sign of b, as in Python.
func modulo(a, b number) number {
	rest := math.Mod(a.Float(), b.Float())
	if rest != 0 && (rest < 0) != (b.Sign() < 0) {
		rest += b.Float()
	}
	return numeric.Widen(rest)
}

func cubeRoot(x number) number {
	if size := math.Abs(x.Float()); size > 1e-300 && size < 1e300 {
		return numeric.Widen(math.Cbrt(x.Float()))
	}
	return x.Abs().Pow(1.0 / 3).Times(float64(x.Sign()))
}

func expm1(x number) number {
	switch y := x.Float(); {
	case math.Abs(y) < 1e-300:
		return x
	case y > 700:
		return numeric.Exp(y)
	default:
		return numeric.Widen(math.Expm1(y))
	}
}

func log1p(x number) number {
	switch y := x.Float(); {
	case math.Abs(y) < 1e-300:
		return x
	case y > 1e300:
		return numeric.Widen(x.Log())
	default:
		return numeric.Widen(math.Log1p(y))
	}
}

// hyperbolic extends sinh or cosh to where it is ±e^|x| / 2 and float64 overflows.
func hyperbolic(f func(float64) float64) function {
	return widening(func(x float64) number {
		if math.Abs(x) < 700 {
			return numeric.Widen(f(x))
		}
		return numeric.Exp(math.Abs(x)).Times(math.Copysign(0.5, f(x)))
	})
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

func beta(a, b number) number {
	if a.Sign() <= 0 || b.Sign() <= 0 {
		return empty
	}
	return numeric.Gamma(a.Float()).Mul(numeric.Gamma(b.Float())).Div(numeric.Gamma(a.Add(b).Float()))
}

func zeta(x float64) float64 {
	if x < 1 {
		return math.NaN()
	}
	return mathext.Zeta(min(x, 100), 1) // from there on it is 1 to the last bit
}

func evalAll(terms []term, into []number) (filled bool) {
	filled = true
	for i := range terms {
		into[i] = terms[i].eval()
		filled = filled && !into[i].IsNaN()
	}
	return filled
}

func (c *compiler) function(n *node, f function) (term, error) {
	operands, err := c.operands(n, f)
	if err != nil {
		return term{}, err
	}
	m, t := c.m, combined(table.Real, f.cost, operands...)
	if f.whole {
		t.kind = table.Integer
	}
	x := make([]number, strings.Count(f.params, ",")+1)
	for i, value := range f.defaults {
		x[len(x)-len(f.defaults)+i] = numeric.Widen(value)
	}
	t.eval = func() number {
		if !evalAll(operands, x) || f.work != nil && !m.spend(f.work(x)) {
			return empty
		}
		result := f.apply(x)
		if !result.IsFinite() {
			return m.irregular(n, result, x[:len(operands)]...)
		}
		return result
	}
	return keepNearOne(n.text, t, operands, x), nil
}

// joinsLists reports whether the call is abs, sqrt or log10 of several lists, which they take as one.
func (n *node) joinsLists() bool {
	if n.kind != callNode || len(n.args) < 2 || !slices.Contains([]string{"abs", "sqrt", "log10"}, n.text) {
		return false
	}
	_, experiments := n.uses()
	return len(experiments) > 0
}

func (c *compiler) operands(n *node, f function) ([]term, error) {
	if n.joinsLists() {
		joined, err := c.joined(n, func(l *list) *list { return l })
		return []term{joined}, err
	}
	most := strings.Count(f.params, ",") + 1
	least := most - len(f.defaults)
	if len(n.args) >= least && len(n.args) <= most {
		return c.numbers(n.args...)
	}
	count := fmt.Sprintf("%d to %d arguments", least, most)
	if least == most {
		count = countArguments(most)
	}
	if instead := foreignSecondArguments[n.text]; instead != "" && len(n.args) == 2 {
		return nil, c.errorf(n.place, "%s takes %s, not 2; write %s", n.text, count, instead)
	}
	return nil, c.errorf(n.place, "%s takes %s, not %d: %[1]s(%[4]s)", n.text, count, len(n.args), f.params)
}

func countArguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return fmt.Sprint(count, " arguments")
}
