package pruned

import (
	"slices"

	"wsnlab/reliability/internal/exact"
)

// Ends bounds how likely the ends of a watched link are to reach the root
// without that link: the later end of the sweep, the earlier, and at least one.
type Ends struct {
	Part                   int
	Later, Earlier, Either exact.Bounds
}

// resolveEnds returns the Ends of each watched link of the step.
func (s *stage) resolveEnds(next *stage) (all []Ends) {
	var groups []group
	for k, link := range s.links {
		if !link.watched {
			continue
		}
		const batch = 64 // states, whose plain sum loses no digit that matters
		var later, earlier, either outcomeSum
		for first := 0; first < len(s.masses); first += batch {
			var sums endFates
			for i := first; i < min(first+batch, len(s.masses)); i++ {
				groups = s.appendGroups(groups[:0], s.state(i))
				s.addEnds(&sums, i, k, groups, next)
			}
			later.add(1, sums.later)
			earlier.add(1, sums.earlier)
			either.add(1, sums.either)
		}
		bounds := func(sum *outcomeSum) exact.Bounds {
			sum.add(s.dropped, open)
			return sum.value().bounds()
		}
		all = append(all, Ends{link.index, bounds(&later), bounds(&earlier), bounds(&either)})
	}
	return all
}

type endFates struct{ later, earlier, either outcome }

// addEnds adds the fates of a link's ends from one state. Either end reaches
// the root without the link exactly when both do with it, provided that both work.
func (s *stage) addEnds(fates *endFates, state, link int, groups []group, next *stage) {
	label := fieldAt(s.state(state), s.links[link].slot)
	j := slices.IndexFunc(groups, func(g group) bool { return g.field == label })
	others := exact.Impossible // that another link leads into the same group
	for k, other := range s.links {
		if k != link && fieldAt(s.state(state), other.slot) == label {
			others = others.Or(exact.Result{Reliability: other.up, Unreliability: other.down})
		}
	}
	for _, m := range s.movesOf(state) {
		later := next.fate(m, m.field)
		earlier := later
		if j < 0 || !m.joins(j) {
			earlier = next.fate(m, s.follow(label, m, groups))
		}
		chance, share := s.masses[state]*s.down, 1.0 // of the move but for this group, and of the group's part in it
		if !m.down() {
			chance = s.masses[state] * s.up * m.chance(groups, j)
		}
		switch {
		case m.down():
			fates.either.add(chance, earlier)
		case j < 0 || j >= int(m.decided): // the earlier end is down, or the move is dropped
			fates.either.add(chance, later)
		case m.joins(j):
			fates.either.add(chance, later)
			share = others.Reliability
		default:
			share = others.Unreliability
		}
		fates.later.add(chance*share, later)
		fates.earlier.add(chance*share, earlier)
	}
}
