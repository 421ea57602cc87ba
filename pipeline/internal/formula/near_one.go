package formula

import (
	"math"

	"wsnlab/internal/numeric"
)

// Papers write small probabilities as differences from 1, which as written lose
// every digit below 1e-16. So a term whose value is near 1 keeps its distance
// from 1 too, as far as that follows from its parts. A difference, a power and a
// logarithm then use the distance:
//
//	(1 - (1 - p)^n)^k    1 - (1 - p) * exp(-q)    log2(1 + x)    1 - normal_cdf(x)
//
// A plain number such as 0.9 has no known distance, since its rounding has spoilt that already.

// An offset returns the value that its term gave last, less 1. It is empty if that is not known any better than by subtracting.
type offset func() number

// at takes the term's last value. The offset may be nil.
func (o offset) at(value number) number {
	switch {
	case o != nil && math.Abs(value.Float()-1) < 0.5:
		return o()
	case value == one:
		return number{}
	}
	return empty
}

// orElse returns x, unless that is empty.
func orElse(x, other number) number {
	if x.IsNaN() {
		return other
	}
	return x
}

// An operand is the last value of a term, with the term's offset.
type operand struct {
	value  number
	offset offset
}

func (x operand) lessOne() number { return x.offset.at(x.value) }

// log returns the natural logarithm.
func (x operand) log() number {
	if d := x.lessOne(); !d.IsNaN() {
		return log1p(d)
	}
	return numeric.Widen(x.value.Log())
}

// A nearOne is what an operation makes of operands near 1. Either part may be nil, or return empty.
type nearOne struct {
	value  func(x []operand) number // better than the usual one
	offset func(x []operand) number
}

var nearOnes = map[string]nearOne{
	"+": {offset: func(x []operand) number {
		return orElse(x[0].lessOne().Add(x[1].value), x[1].lessOne().Add(x[0].value))
	}},
	"-": {
		value: func(x []operand) number {
			if math.Abs(x[1].value.Float()-1) >= 0.5 {
				return empty
			}
			return x[0].lessOne().Sub(x[1].lessOne())
		},
		offset: func(x []operand) number { return x[0].lessOne().Sub(x[1].value) },
	},
	"*": {offset: func(x []operand) number { return offsetOfProduct(x[0].lessOne(), x[1].lessOne()) }},
	"/": {offset: func(x []operand) number { return x[0].lessOne().Sub(x[1].lessOne()).Div(x[1].value) }},
	"^": nearPower, "pow": nearPower,
	"sqrt": {offset: func(x []operand) number { return x[0].lessOne().Div(x[0].value.Sqrt().Add(one)) }},
	"exp":  {offset: func(x []operand) number { return expm1(x[0].value) }},
	"cos": {offset: func(x []operand) number {
		half := numeric.Widen(math.Sin(x[0].value.Float() / 2))
		return half.Mul(half).Times(-2)
	}},
	"log": nearLog(1), "ln": nearLog(1), "log2": nearLog(math.Ln2), "log10": nearLog(math.Ln10),
}

var nearPower = nearOne{
	value: func(x []operand) number {
		d := x[0].lessOne()
		if d.IsNaN() || x[1].value.IsNaN() {
			return empty
		}
		return numeric.Pow1p(d, x[1].value.Float())
	},
	offset: func(x []operand) number {
		// Further out, subtracting loses two digits at most, and keeps 1 − 0.75² exact.
		if exponent := x[0].log().Mul(x[1].value); math.Abs(exponent.Float()) < 0.01 {
			return expm1(exponent)
		}
		return empty
	},
}

func nearLog(logOfBase float64) nearOne {
	return nearOne{value: func(x []operand) number { return log1p(x[0].lessOne()).Div(numeric.Widen(logOfBase)) }}
}

// offsetOfProduct is (1 + a)(1 + b) − 1.
func offsetOfProduct(a, b number) number { return a.Add(b).Add(a.Mul(b)) }

// keepNearOne completes the term of an operator or a function, whose eval leaves the values of its operands in args.
func keepNearOne(name string, t term, operands []term, args []number) term {
	near, x := nearOnes[name], make([]operand, len(operands))
	last := func() []operand {
		for i := range x {
			x[i] = operand{args[i], operands[i].offset}
		}
		return x
	}
	if near.offset != nil {
		t.offset = func() number { return near.offset(last()) }
	}
	if usual := t.eval; near.value != nil {
		t.eval = func() number {
			result := usual()
			if !result.IsFinite() || math.Abs(args[0].Float()-1) >= 0.5 {
				return result
			}
			return orElse(near.value(last()), result)
		}
	}
	return t
}
