package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"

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
	// metered stands in for apply where the steps are known only afterwards.
	metered func(x []number) (value number, steps float64)
	rest    func(x []number) number // 1 less the value, with all its digits; may be nil
	counts  []int                   // the arguments that are taken as whole numbers if they are within rounding of one
	// complements are the arguments whose distances from 1 follow the others, with all their digits.
	complements []int
	// centred changes sign where the function jumps, has a kink or turns most sharply. It may be nil.
	centred func(x []number) number
	event   numeric.Event // of centred, if not a change of sign
}

func unary(f func(number) number) function {
	return function{params: "x", cost: 6, apply: func(x []number) number { return f(x[0]) }}
}

func ordinary(f func(float64) float64) function {
	return unary(func(x number) number { return numeric.Widen(f(x.Float())) })
}

// odd makes a function that is slope·x for an x too small for float64.
func odd(f func(float64) float64, slope float64) function {
	return unary(func(x number) number {
		if y := x.Float(); math.Abs(y) > 1e-300 {
			return numeric.Widen(f(y))
		}
		return x.Times(slope)
	})
}

func widening(f func(float64) number) function {
	return unary(func(x number) number { return f(x.Float()) })
}

func logarithm(f func(number) float64) function {
	return unary(func(x number) number { return numeric.Widen(f(x)) })
}

// rounding makes a function that jumps where x + shift is whole.
func rounding(f func(float64) float64, shift float64) function {
	whole := unary(func(x number) number {
		switch y := x.Float(); {
		case math.IsInf(y, 0):
			return x
		case y == 0:
			return numeric.Widen(f(float64(x.Sign()) * 1e-300))
		default:
			return numeric.Widen(f(y))
		}
	}).stepping(func(x []number) number { return x[0].Add(numeric.Widen(shift)) })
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

func (f function) counting(arguments ...int) function {
	f.counts = arguments
	return f
}

func (f function) complementing(arguments ...int) function {
	f.complements = arguments
	return f
}

func (f function) withRest(rest function) function {
	f.rest = rest.apply
	return f
}

func (f function) turningAtZero() function {
	f.centred = func(x []number) number { return x[0] }
	return f
}

func (f function) stepping(centred func(x []number) number) function {
	f.centred, f.event = centred, numeric.WholeNumber
	return f
}

func (f function) needing(domain string) function {
	f.needs = domain
	return f
}

var functions = withSpecial(withLaws(map[string]function{
	"abs":   unary(number.Abs).costing(1).turningAtZero(),
	"sign":  function{params: "x", whole: true, cost: 1, apply: func(x []number) number { return numeric.Widen(float64(x[0].Sign())) }}.turningAtZero(),
	"floor": rounding(math.Floor, 0), "ceil": rounding(math.Ceil, 0), "round": rounding(math.Round, 0.5), "trunc": rounding(math.Trunc, 0),
	"mod": function{params: "a, b", cost: 30}.stepping(func(x []number) number { return x[0].Div(x[1]) }),

	"sqrt": unary(number.Sqrt), "cbrt": unary(cubeRoot).turningAtZero(), "pow": binary("x, y", power),
	"hypot": binary("x, y", func(x, y number) number { return x.Mul(x).Add(y.Mul(y)).Sqrt() }),
	"exp":   widening(numeric.Exp), "expm1": unary(expm1), "log1p": unary(log1p),
	"log": logarithm(number.Log), "ln": logarithm(number.Log), "log2": logarithm(number.Log2), "log10": logarithm(number.Log10),

	"sin": odd(math.Sin, 1), "cos": ordinary(math.Cos), "tan": odd(math.Tan, 1),
	"asin": odd(arcSine, 1), "acos": function{params: "x", cost: 6, apply: arcCosine}.complementing(0),
	"atan": odd(math.Atan, 1).turningAtZero(), "atan2": binary("y, x", arcTangent),
	"sinh": hyperbolic(odd(math.Sinh, 1)), "cosh": hyperbolic(ordinary(math.Cosh)).turningAtZero(), "tanh": odd(math.Tanh, 1).turningAtZero(),
	"asinh": logarithmic(odd(math.Asinh, 1)), "acosh": logarithmic(ordinary(math.Acosh)), "atanh": odd(math.Atanh, 1),

	"factorial": widening(numeric.Factorial).counting(0).needing("a whole number from 0 up; gamma(x + 1) takes any"),
	"choose":    choose, "binomial": choose, "comb": choose,
	"gamma": unary(gamma).costing(40), "lgamma": unary(logGamma),
	"beta":    binary("a, b", beta).costing(120).needing("a and b above 0"),
	"erf":     odd(math.Erf, 2/math.SqrtPi).turningAtZero().withRest(widening(numeric.Erfc)),
	"erfc":    widening(numeric.Erfc).turningAtZero().withRest(odd(math.Erf, 2/math.SqrtPi)),
	"erfinv":  function{params: "x", cost: 6, apply: erfInverse}.complementing(0),
	"erfcinv": unary(func(y number) number { return erfcInverse(y, numeric.Widen(2).Sub(y)) }),
	"zeta":    ordinary(zeta).costing(100).needing("x above 1"),
	"j0":      ordinary(math.J0).costing(20), "j1": odd(besselJ1, 0.5).costing(20),
}))

var choose = binary("n, k", func(n, k number) number { return numeric.Choose(n.Float(), k.Float()) }).
	costing(50).counting(0, 1).needing("whole numbers, with n from 0 up")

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
func hyperbolic(f function) function {
	usual := f.apply
	f.apply = func(x []number) number {
		if size := x[0].Abs().Float(); size >= 700 {
			return numeric.Exp(size).Times(0.5 * float64(usual(x).Sign()))
		}
		return usual(x)
	}
	return f
}

// arguments returns room for the arguments, with the defaults filled in.
func (f function) arguments() []number {
	x := make([]number, strings.Count(f.params, ",")+1)
	for i, value := range f.defaults {
		x[len(x)-len(f.defaults)+i] = numeric.Widen(value)
	}
	return append(x, make([]number, len(f.complements))...)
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
	x := f.arguments()
	c.watchFunction(n, f, operands)
	switch {
	case n.text == "mod":
		f.apply = func(x []number) number { return m.modulo(n, operands, x) }
	case f.metered != nil:
		f.apply = func(x []number) number {
			value, steps := f.metered(x)
			m.spend(steps)
			return value
		}
	case f.rest != nil:
		t.offset = func() number { return f.rest(x).Neg() }
	}
	t.eval = func() number {
		if !evalAll(operands, x) {
			return empty
		}
		for _, i := range f.counts {
			x[i] = asCount(x[i])
		}
		for j, i := range f.complements {
			x[len(x)-len(f.complements)+j] = orElse(operands[i].offset.at(x[i]).Neg(), one.Sub(x[i]))
		}
		if f.work != nil && !m.spend(f.work(x)) {
			return empty
		}
		result := f.apply(x)
		if !result.IsFinite() {
			return m.irregular(n, result, x[:len(operands)]...)
		}
		return result
	}
	return m.watchCancelling(n, keepNearOne(n.text, t, operands, x), x), nil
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
