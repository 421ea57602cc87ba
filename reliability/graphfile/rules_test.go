package graphfile

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

// isAsWanted is false too if the reader panics, as it may without one of its rules.
func isAsWanted(s sample) bool {
	defer func() { _ = recover() }()
	n, err := Read("f", []byte(s.text), s.options)
	if err != nil {
		start, later, _ := strings.Cut(s.want, " … ")
		return s.name == "" && strings.HasPrefix(err.Error(), start) && strings.Contains(err.Error(), later)
	}
	return describe(n) == s.want && strings.Contains(n.Summary+"\n"+strings.Join(n.Notes, "\n"), s.says) && (!s.quiet || len(n.Notes) == 0)
}

// Each rule is taken out of the table in turn, and some sample must then go wrong.
func TestEveryRuleIsNeededByASample(t *testing.T) {
	samples := slices.Concat(readableLists, unreadableLists, readable, unreadable)
	if !every(samples, isAsWanted) {
		t.Fatal("a sample goes wrong with all the rules in place")
	}
	whole := rules
	defer func() { rules = whole }()
	for q, all := range whole() {
		for i, r := range all {
			fewer := maps.Clone(whole())
			fewer[q] = slices.Delete(slices.Clone(all), i, i+1)
			rules = func() map[question][]rule { return fewer }
			if every(samples, isAsWanted) {
				t.Errorf("no sample needs the rule %q of question %d", r.condition, q)
			}
		}
	}
}
