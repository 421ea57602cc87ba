package graphfile

import (
	"strconv"
	"strings"

	"wsnlab/reliability/graph"
)

// A chance holds the probabilities that a part is down and that it is up.
// Neither is taken as 1 less the other, so the smaller keeps its digits.
type chance struct{ failure, success float64 }

var alwaysDown = chance{failure: 1}

func failingWith(p float64) chance { return chance{p, complement(p)} }

func workingWith(p float64) chance { return failingWith(p).reversed() }

func (c chance) reversed() chance { return chance{c.success, c.failure} }

// agrees reports whether two chances are the same, by their smaller probability.
func (c chance) agrees(d chance) bool {
	if c.success < c.failure {
		return c.success == d.success
	}
	return c.failure == d.failure
}

// part returns a link with this chance, and no ends yet.
func (c chance) part() graph.Link {
	// Above this, 1 − failure is as good as the success to 14 digits.
	const small = 0.01
	if c.success < small {
		return graph.Link{}.WithSuccess(c.success)
	}
	return graph.Link{Failure: c.failure}
}

// complement returns 1 − p for the decimal number that p was written as, so
// that 0.999999999999 gives 1e-12 and not 9.99978e-13.
func complement(p float64) float64 {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(p, 'f', -1, 64), ".")
	q, _ := strconv.ParseFloat(strconv.FormatFloat(1-p, 'f', len(decimals), 64), 64)
	return q
}

// writtenComplement is complement for a p that was read from text, which may
// have more nines than a float64 holds.
func writtenComplement(p float64, text string) float64 {
	const held = 15 // digits
	if p < 0.9 || len(text) <= held {
		return complement(p)
	}
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	decimals := strings.Trim(lettersAndDigits(mantissa), "0")
	if !strings.HasPrefix(decimals, "9") || strconv.FormatFloat(p, 'f', len(decimals), 64) == "0."+decimals {
		return complement(p) // the text is 1, or only spells out the float64
	}
	rest := []byte(decimals)
	for i, digit := range rest {
		rest[i] = '9' - digit + '0'
	}
	rest[len(rest)-1]++
	q, _ := strconv.ParseFloat("0."+string(rest), 64)
	return q
}

// combine returns the chance of a link from those of its directions.
func combine(rule string, forth, back chance) chance {
	switch {
	case rule == Product:
		// The conversion keeps the sum from being fused.
		return chance{min(1, forth.failure+float64(back.failure*(1-forth.failure))), forth.success * back.success}
	case rule == Mean:
		return chance{(forth.failure + back.failure) / 2, (forth.success + back.success) / 2}
	}
	return chance{max(forth.failure, back.failure), min(forth.success, back.success)}
}
