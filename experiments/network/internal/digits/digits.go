// Package digits writes numbers that are known only within limits, and shows no digit that is not.
package digits

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"wsnlab/reliability"
)

// Most is the number of significant digits that rounding errors leave to any result.
const Most = 13

// A Number is a value that is not negative, with proven bounds or its 95% interval.
type Number struct {
	Value, Low, High float64
	Method           reliability.Method
}

// Reliability returns that of an answer.
func Reliability(a reliability.Answer) Number {
	return Number{a.Reliability, a.Worst.Reliability, a.Best.Reliability, a.Method}
}

// Unreliability returns that of an answer.
func Unreliability(a reliability.Answer) Number {
	return Number{a.Unreliability, a.Best.Unreliability, a.Worst.Unreliability, a.Method}
}

// String writes a number in full.
func (n Number) String() string {
	switch n.Method {
	case reliability.Exact:
		if n.Low < n.High {
			return n.Brief(Most - 1)
		}
		return format(n.Value, Most)
	case reliability.Bounded:
		if _, count := n.agreed(Most - 1); count > 0 {
			return fmt.Sprintf("%s (proven bounds %s)", n.inside(count), n.Ends(Most))
		}
		return "proven bounds " + n.Ends(Most)
	}
	return fmt.Sprintf("%s (95%% interval %s)", format(n.Value, n.telling(Most)), n.Ends(Most))
}

// Brief writes a number to at most so many digits, and its ends only where they differ in those.
func (n Number) Brief(most int) string {
	agreed, count := n.agreed(most)
	switch {
	case n.Method == reliability.Simulated:
		return fmt.Sprintf("%s (%s)", format(n.Value, n.telling(most)), n.Ends(most))
	case n.Method == reliability.Exact && n.Low > 0 && n.High > 2*n.Low:
		// It is lost in the rounding of something larger, so only its ends are known.
	case n.Method == reliability.Exact && count == 0:
		return format(n.Value, 1) // the range starts at 0, or lies on the edge between two digits
	case n.Method == reliability.Exact || count == most:
		return agreed
	}
	return n.Ends(most)
}

// agreed returns the longest rounding that both ends share, and its number of digits.
func (n Number) agreed(most int) (string, int) {
	for count := most; count > 0; count-- {
		if low := format(n.Low, count); low == format(n.High, count) {
			return low, count
		}
	}
	return "", 0
}

// inside rounds the value to at least so many digits, and to more until it lies within its ends.
func (n Number) inside(count int) string {
	for ; count < n.telling(Most); count++ {
		if x, _ := strconv.ParseFloat(format(n.Value, count), 64); n.Low <= x && x <= n.High {
			break
		}
	}
	return format(n.Value, min(count, n.telling(Most)))
}

// telling returns the digits down to the second of the distance from the middle to an end.
func (n Number) telling(most int) int {
	if n.High <= n.Low {
		return most
	}
	return min(most, max(2, 2+exponent(n.High)-exponent((n.High-n.Low)/2)))
}

// Ends writes both ends, rounded outwards.
func (n Number) Ends(most int) string {
	count := n.telling(most)
	return outwards(n.Low, count, -1) + " to " + outwards(n.High, count, 1)
}

func outwards(x float64, count int, direction float64) string {
	nearest, _ := strconv.ParseFloat(format(x, count), 64)
	if (nearest-x)*direction < 0 {
		nearest += direction * math.Pow(10, float64(exponent(x)-count+1))
	}
	return format(nearest, count)
}

// exponent returns the power of ten of the first digit.
func exponent(x float64) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(text)
	return power
}

// format rounds to significant digits, and writes a number from 1e-4 to 1e13 without an exponent.
func format(x float64, count int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', count-1, 64), 64)
	return strconv.FormatFloat(rounded, 'g', Most, 64)
}
