package script

import (
	"fmt"
	"math"
	"slices"

	"wsnlab/pipeline/table"
)

// Many programs print their arguments beside their results. Such a column is an
// echo, and gives way to the sweep's own. It is stored all the same, with a mark,
// since the call stays cached when a parameter joins or leaves the sweep.

// given returns the values that a call's key covers, by name.
func (s *Script) given(c Call) map[string]string {
	given := map[string]string{Run: c.value(Run)}
	for name, value := range c.Values {
		if s.Uses(name) {
			given[name] = value
		}
	}
	return given
}

func (s *sheet) markEchoes(given map[string]string) {
	for i, name := range s.names {
		value, ok := given[name]
		if ok && !slices.ContainsFunc(s.rows, func(row []cell) bool { return !row[i].repeats(value) }) {
			s.echoes = append(s.echoes, name)
		}
	}
}

// repeats reports whether a cell is the given value, to the six digits that %g prints.
func (c cell) repeats(value string) bool {
	if c.text() == value {
		return true
	}
	printed, isNumber := table.ParseNumber(cell(c.text()).numeral())
	given, _ := table.ParseNumber(cell(value).numeral())
	if printed.Kind() == table.Integer && given.Kind() == table.Integer {
		return printed == given
	}
	x, y := printed.Float(), given.Float()
	return isNumber && (x == y || math.Abs(x-y) < 5.001e-6*math.Abs(y))
}

func (s *sheet) checkTaken(taken []string) error {
	for _, name := range s.names {
		if slices.Contains(taken, name) && !slices.Contains(s.echoes, name) {
			return fmt.Errorf("printed a column %q, which the sweep has too, but not as an echo of {%s}; leave it out or rename it", name, name)
		}
	}
	return nil
}
