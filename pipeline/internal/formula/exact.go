package formula

import (
	"math"
	"math/big"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

// The remainder of a whole number past 2^53 needs digits that rounding has lost. So mod works that number out again, exactly.

const mostExactBits = 1 << 20

// exactValue takes the term's last value. It returns nil if that may have been rounded at the size of 1 or more.
func (t term) exactValue(last number) *big.Rat {
	switch {
	case t.exact != nil:
		return t.exact()
	case last.Abs().Float() < 1<<53:
		return new(big.Rat).SetFloat64(last.Float())
	case t.cell != nil && t.kind == table.Integer:
		whole, _ := new(big.Rat).SetString(t.cell().String())
		return whole
	}
	return nil
}

// exactly applies an operator. It returns nil if it cannot, or if an operand is nil.
func exactly(operator string, a, b *big.Rat) *big.Rat {
	switch {
	case a == nil || b == nil:
		return nil
	case operator == "+":
		return a.Add(a, b)
	case operator == "-":
		return a.Sub(a, b)
	case operator == "*":
		return a.Mul(a, b)
	}
	if power, _ := b.Float64(); operator == "^" && a.IsInt() && numeric.IsCount(power) && power*float64(a.Num().BitLen()) <= mostExactBits {
		return a.SetInt(new(big.Int).Exp(a.Num(), b.Num(), nil))
	}
	return nil
}

// modulo is mod(a, b), which has the sign of b, as in Python.
func (m *machine) modulo(n *node, operands []term, x []number) number {
	a, b := x[0].Float(), x[1].Float()
	isWhole := func(x number) bool { return x.Sign() != 0 && numeric.IsCount(x.Abs().Float()) }
	// The variable of an integral comes as close to a whole number as it likes, and is no count.
	if wholeA, wholeB := asCount(x[0]), asCount(x[1]); isWhole(wholeA) && isWhole(wholeB) && m.integrals == 0 {
		a, b = wholeA.Float(), wholeB.Float()
	}
	if x[0].IsFinite() && math.Abs(a) >= 1<<53 && isWhole(numeric.Widen(b)) && (m.integrals == 0 || operands[0].bound == 0) {
		m.spend(1000 + x[0].Abs().Log2())
		long, modulus := operands[0].exactValue(x[0]), operands[1].exactValue(x[1])
		if long == nil || modulus == nil || !long.IsInt() || !modulus.IsInt() {
			return m.fail(n, "mod needs the last digits of %v, which are lost past 2^53 unless it is made of whole numbers by +, -, * and ^", x[0])
		}
		a, _ = new(big.Int).Rem(long.Num(), modulus.Num()).Float64()
	}
	rest := math.Mod(a, b)
	if rest != 0 && (rest < 0) != (b < 0) {
		rest += b
	}
	return numeric.Widen(rest)
}
