package typeset

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/table"
)

var numberFormat = lazy.Regexp(`^(\.\d\d?[feg%])?$`)

// CheckFormat returns an error unless Value knows the format: empty, or a point,
// a number of digits and one of f, e, g and %.
func CheckFormat(format string) error {
	if !numberFormat().MatchString(format) {
		return fmt.Errorf("unknown number format %q; use one like .3f, .4g, .2e or .1%%", format)
	}
	return nil
}

// Value sets a value in the language. A real is rounded by the format, by
// default .6g, but never to 0 or, if it is below 1, to 1: it gets the digits
// that it takes to tell. Integers keep all their digits unless a format is given.
// A format that CheckFormat refuses counts as none.
func (l Language) Value(value table.Value, format string) string {
	if !value.IsNumber() {
		return l.Literal(value.String())
	}
	if format != "" && !numberFormat().MatchString(format) {
		format = ""
	}
	if value.Kind() == table.Integer && format == "" {
		return l.Literal(strings.Replace(value.String(), "-", "−", 1))
	}
	return l.withScripts(strings.ReplaceAll(round(value.Float(), format), "-", "−"))
}

func round(x float64, format string) string {
	if math.IsInf(x, 0) {
		return strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(fmt.Sprint(x))
	}
	if format == "" {
		format = ".6g"
	}
	digits, _ := strconv.Atoi(format[1 : len(format)-1])
	verb, one, suffix := format[len(format)-1], 1.0, ""
	if verb == '%' {
		verb, x, one, suffix = 'f', 100*x, 100, "%"
	}
	shown := func() float64 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, verb, digits, 64), 64)
		return rounded
	}
	if x != 0 && shown() == 0 {
		verb, digits = 'e', 2
	}
	for x < one && shown() == one && digits < 17 {
		digits++
	}
	mantissa, exponent, scientific := strings.Cut(strconv.FormatFloat(x, verb, digits, 64), "e")
	if power, _ := strconv.Atoi(exponent); scientific {
		return fmt.Sprintf("%s×10^{%d}%s", mantissa, power, suffix)
	}
	return mantissa + suffix
}
