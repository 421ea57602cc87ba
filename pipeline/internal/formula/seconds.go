package formula

import (
	"math"
	"strconv"
	"strings"
	"time"

	"wsnlab/internal/lazy"
	"wsnlab/internal/numeric"
	"wsnlab/pipeline/table"
)

var (
	timestampSyntax = lazy.Regexp(`^(\d{4}-\d\d-\d\d)(?:[Tt _](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:[Zz]|UTC|GMT|([-+])([01]\d|2[0-3]):?([0-5]\d)?(?: UTC)?)?)?$`)
	clockSyntax     = lazy.Regexp(`^(?:([-+]?\d{1,9}) days?,? )?([-+]?)(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?)|([.,]\d+))?$`)
	durationSyntax  = lazy.Regexp(`^((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) ?([a-zµμ]*) ?`)
)

// secondsPer has the units of ns-3 and Go. Each factor is a number of seconds, or a power of ten to divide by.
var secondsPer = map[string]struct{ times, over float64 }{
	"fs": {1, 1e15}, "ps": {1, 1e12}, "ns": {1, 1e9}, "us": {1, 1e6}, "µs": {1, 1e6}, "μs": {1, 1e6}, "ms": {1, 1e3},
	"s": {1, 1}, "m": {60, 1}, "min": {60, 1}, "h": {3600, 1}, "d": {86400, 1}, "y": {365 * 86400, 1},
}

// seconds is seconds(text). A number counts as seconds already.
func (c *compiler) seconds(n *node) (term, error) {
	if len(n.args) != 1 {
		return term{}, c.errorf(n.place, "seconds takes 1 argument, not %d: seconds(text)", len(n.args))
	}
	argument, err := c.compile(n.args[0])
	if err != nil || argument.kind == table.Integer || argument.kind == table.Real {
		return argument, err
	}
	m, t := c.m, combined(table.Real, 200, argument)
	t.dropped = new(float64)
	t.eval = func() number {
		x := argument.eval()
		if x.IsNaN() || argument.kind != table.Text {
			return x
		}
		text := m.texts[int(x.Float())]
		whole, part := parseSeconds(strings.TrimSpace(text))
		if math.IsNaN(whole) {
			return m.fail(n, "%.60q is not a timestamp such as 2024-03-01T12:00:00Z, a time such as 12:30:05, or a duration such as 1.5ms", text)
		}
		if *t.dropped = 0; part != 0 {
			*t.dropped = part - (whole + part - whole)
		}
		return numeric.Widen(whole + part)
	}
	return t, nil
}

// parseSeconds returns two numbers to add, since one would round a timestamp to 0.2 µs. The first is NaN if the text has no known form.
func parseSeconds(text string) (whole, part float64) {
	numberOf := func(digits string) float64 {
		x, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64) // 0 for a part that is left out
		return x
	}
	signOf := func(text string) float64 { return numberOf(text + "1") }
	if found := timestampSyntax().FindStringSubmatch(text); found != nil {
		if found[2] == "" {
			found[2] = "00:00"
		}
		minute, err := time.Parse("2006-01-02 15:04", found[1]+" "+found[2])
		if part = numberOf(strings.TrimPrefix(found[3], ":")); err != nil || part >= 61 {
			return math.NaN(), 0
		}
		return float64(minute.Unix()) - signOf(found[4])*(3600*numberOf(found[5])+60*numberOf(found[6])), part
	}
	if found := clockSyntax().FindStringSubmatch(text); found != nil {
		sign := signOf(found[2])
		if found[6] != "" { // with a fraction, two fields are minutes and seconds, as in Cooja's logs
			found[3], found[4], found[5] = "0", found[3], found[4]+found[6]
		}
		return 86400*numberOf(found[1]) + sign*(3600*numberOf(found[3])+60*numberOf(found[4])), sign * numberOf(found[5])
	}
	rest, isNegative := strings.CutPrefix(text, "-")
	if !isNegative {
		rest = strings.TrimPrefix(rest, "+")
	}
	for first := true; first || rest != ""; first = false {
		found := durationSyntax().FindStringSubmatch(rest)
		if found == nil {
			return math.NaN(), 0
		}
		if found[2] == "" && first && found[0] == rest {
			found[2] = "s"
		}
		unit := secondsPer[found[2]] // an unknown one gives 0/0
		whole, rest = whole+numberOf(found[1])*unit.times/unit.over, rest[len(found[0]):]
	}
	if isNegative {
		return -whole, 0
	}
	return whole, 0
}
