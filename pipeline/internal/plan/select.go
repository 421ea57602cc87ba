package plan

import (
	"path"
	"slices"
	"strings"

	"wsnlab/internal/fault"
)

// Find returns the experiment with an id, or nil.
func (p *Project) Find(id string) *Experiment { return p.byID[id] }

// Matches reports whether any pattern, as a name or a glob, names the id or a
// folder above it. No patterns match everything.
func Matches(patterns []string, id string) bool {
	for _, pattern := range patterns {
		pattern = strings.TrimSuffix(pattern, "/")
		for prefix := id; prefix != "." && prefix != "/"; prefix = path.Dir(prefix) {
			if globbed, _ := path.Match(pattern, prefix); globbed || pattern == prefix {
				return true
			}
		}
	}
	return len(patterns) == 0
}

// Select returns the experiments that the patterns match, those that they need, and
// those that their figures overlay. A pattern that matches nothing is an error.
func (p *Project) Select(patterns []string) ([]*Experiment, error) {
	for i, pattern := range patterns {
		if !slices.ContainsFunc(p.IDs(), func(id string) bool { return Matches(patterns[i:i+1], id) }) {
			return nil, fault.Inputf("no experiment in %s matches %q; %s", p.Name, pattern, fault.Suggest(pattern, p.IDs()))
		}
	}
	matched := slices.DeleteFunc(slices.Clone(p.Experiments), func(e *Experiment) bool { return !Matches(patterns, e.ID) })
	chosen := map[*Experiment]bool{}
	for _, e := range Reachable(matched, func(e *Experiment) []*Experiment { return slices.Concat(e.Needs, e.Overlays) }) {
		chosen[e] = true
	}
	return slices.DeleteFunc(slices.Clone(p.Experiments), func(e *Experiment) bool { return !chosen[e] }), nil
}
