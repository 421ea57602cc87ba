package table

import (
	"math"
	"math/big"
	"strconv"
	"unique"

	"wsnlab/internal/celltext"
)

// A Kind is the type of a value.
type Kind uint8

// The kinds of value. Any column may hold Missing values among its own kind.
const (
	Missing Kind = iota
	Integer
	Real
	Text
)

func (k Kind) String() string {
	return [...]string{"missing", "integer", "real", "text"}[k]
}

// A Value is one cell. The zero Value is missing. Values are comparable.
type Value struct {
	number float64
	// A handle keeps a cell to 16 bytes, and a million rows within memory.
	rest unique.Handle[rest]
}

type rest struct {
	kind Kind
	text string // of a Text, or the digits of an Integer that outgrows number
}

// exactBelow is the size up to which a float64 holds every integer.
const exactBelow = 1 << 53

var (
	plainInteger = unique.Make(rest{kind: Integer})
	plainReal    = unique.Make(rest{kind: Real})
)

// Int returns an integer value.
func Int(n int) Value {
	if math.Abs(float64(n)) < exactBelow {
		return Value{float64(n), plainInteger}
	}
	return BigInt(big.NewInt(int64(n)))
}

// BigInt returns an integer value of any size, or a missing one for nil.
func BigInt(n *big.Int) Value {
	if n == nil {
		return Value{}
	}
	number, _ := n.Float64()
	if math.Abs(number) < exactBelow {
		return Value{number, plainInteger}
	}
	return Value{number, unique.Make(rest{Integer, n.String()})}
}

// Float returns a real value, or a missing one for NaN.
func Float(x float64) Value {
	if math.IsNaN(x) {
		return Value{}
	}
	if x == 0 {
		x = 0 // drops the sign of −0, which would print
	}
	return Value{x, plainReal}
}

// String returns a text value, or a missing one for the empty string.
func String(s string) Value {
	if s == "" {
		return Value{}
	}
	return Value{rest: unique.Make(rest{Text, s})}
}

// Kind returns the type of v.
func (v Value) Kind() Kind {
	if v.rest == (unique.Handle[rest]{}) {
		return Missing
	}
	return v.rest.Value().kind
}

// IsNumber reports whether v is an integer or a real.
func (v Value) IsNumber() bool { return v.Kind() == Integer || v.Kind() == Real }

// Float returns v as a number, or NaN if it is text or missing.
func (v Value) Float() float64 {
	if !v.IsNumber() {
		return math.NaN()
	}
	return v.number
}

// String returns v at full precision: the shortest text that reads back as v.
func (v Value) String() string {
	switch {
	case v.Kind() == Missing:
		return ""
	case v.rest == plainInteger:
		return strconv.FormatInt(int64(v.number), 10)
	case v.rest != plainReal:
		return v.rest.Value().text
	}
	if size := math.Abs(v.number); size == 0 || size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(v.number, 'f', -1, 64)
	}
	return strconv.FormatFloat(v.number, 'e', -1, 64)
}

// ParseNumber reads a number as CSV writes it. Digits alone give an integer, and
// a word for no value, such as n/a or None, gives a missing value.
func ParseNumber(text string) (v Value, ok bool) {
	switch celltext.FormOf(text) {
	case celltext.Gap:
		return Value{}, true
	case celltext.Word:
		return Value{}, false
	case celltext.Whole:
		if n, err := strconv.Atoi(text); err == nil {
			return Int(n), true
		}
		n, _ := new(big.Int).SetString(text, 10)
		return BigInt(n), true
	}
	x, err := strconv.ParseFloat(text, 64)
	return Float(x), err == nil
}

// parse reads text as a value of the given kind. Among numbers it takes a word such
// as n/a for a gap, since the golden of a script may hold one. NaN among reals is damage.
func parse(text string, kind Kind) (Value, bool) {
	switch {
	case text == "":
		return Value{}, true
	case kind == Integer:
		v, ok := ParseNumber(text)
		return v, ok && v.Kind() != Real
	case kind == Real: // the kind is known, so the text need not be classified first
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return Float(x), !math.IsNaN(x)
		}
		return Value{}, celltext.FormOf(text) == celltext.Gap
	}
	return String(text), true
}
