package claims

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"wsnlab/internal/celltext"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/table"
)

// A printed is what a paper says: a number with its digits, a relation such as
// "> 0.99" or "0.1 to 0.2", or else text.
type printed struct {
	text     string
	operator string
	ends     []*big.Rat
	unit     *big.Rat // of the last printed digit
}

var relation = lazy.Regexp(`^(<=|>=|<|>)\s*(.*)$`)

func parsePrinted(text string) (p printed, err error) {
	p.text = strings.TrimSpace(text)
	operands := []string{p.text}
	if match := relation().FindStringSubmatch(p.text); match != nil {
		p.operator, operands = match[1], match[2:]
	} else if low, high, ok := strings.Cut(p.text, " to "); ok {
		p.operator, operands = "to", []string{low, high}
	}
	for _, operand := range operands {
		value, unit := parseNumber(operand)
		if value == nil && p.operator != "" && p.operator != "to" {
			return p, fmt.Errorf("%q after %s is not a number", operand, p.operator)
		} else if value == nil {
			return printed{text: p.text}, nil
		}
		p.ends, p.unit = append(p.ends, value), unit
	}
	return p, nil
}

// parseNumber returns a printed number exactly, and the worth of its last digit. Both are nil if it is no number.
func parseNumber(text string) (value, unit *big.Rat) {
	const mostExponent = 999
	text, isPercent := strings.CutSuffix(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), "%")
	text = strings.ToLower(strings.TrimSpace(text))
	mantissa, power, _ := strings.Cut(text, "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	exponent, _ := strconv.Atoi(power)
	if !celltext.FormOf(text).HasDigits() || exponent < -mostExponent || exponent > mostExponent {
		return nil, nil
	}
	if isPercent {
		exponent -= 2
	}
	value, _ = new(big.Rat).SetString(fmt.Sprintf("%se%d", mantissa, exponent))
	unit, _ = new(big.Rat).SetString(fmt.Sprintf("1e%d", exponent-len(decimals)))
	return value, unit
}

// exactly returns a computed number as a fraction. A real is cut to 13 digits
// first, so that a 0.29999999999999993 does not truncate to 0.2.
func exactly(value table.Value) *big.Rat {
	text := value.String()
	if value.Kind() == table.Real {
		text = strconv.FormatFloat(value.Float(), 'e', 12, 64)
	}
	r, _ := new(big.Rat).SetString(text)
	return r
}

// judge reports whether the computed value agrees with the printed one, and
// otherwise on which side of it the value lies.
func (p printed) judge(value table.Value, truncate bool) (agrees bool, side int, err error) {
	if !value.IsNumber() {
		return p.text == value.String(), 0, nil
	}
	x := exactly(value)
	if p.ends == nil || x == nil {
		return false, 0, fmt.Errorf("cannot compare %s with %q; write a number such as 0.25, a relation such as > 0.25, or 0.2 to 0.3", value, p.text)
	}
	side = x.Cmp(p.ends[0])
	switch p.operator {
	case "to":
		return side >= 0 && x.Cmp(p.ends[1]) <= 0, 0, nil
	case "":
	default:
		return strings.Contains(p.operator, []string{"<", "=", ">"}[side+1]), 0, nil
	}
	gap := new(big.Rat).Sub(x, p.ends[0])
	if truncate { // towards zero
		return (side == 0 || side == x.Sign() && x.Sign()*p.ends[0].Sign() >= 0) && gap.Abs(gap).Cmp(p.unit) < 0, side, nil
	}
	return gap.Abs(gap.Add(gap, gap)).Cmp(p.unit) <= 0, side, nil
}
