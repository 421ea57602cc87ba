// Package choose searches for the set of candidates that gains most. It relies
// on one fact alone: adding a candidate never lowers the gain.
package choose

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// A Search looks at sets, which are ascending indices of candidates.
type Search struct {
	Candidates, Budget int
	Bundles            [][]int // sets that may only gain as a whole, such as a chain of relays
	// Gains returns the gain of each set, and the work that it took. The search
	// often asks for the same set again, so Gains should remember its answers.
	Gains func(sets [][]int) ([]float64, float64, error)
	// Equal reports whether two sets that Gains has seen differ only by rounding. The first may be empty.
	Equal          func(a, b []int) bool
	Work, WorkEach float64 // how much the search may take, and about how much one set does

	spent float64
	err   error // ends the search; gains are 0 from then on
}

// Sets returns how many sets fill a budget. No smaller one can gain more than they do.
func Sets(candidates, budget int) float64 {
	return math.Round(math.Exp(combin.LogGeneralizedBinomial(float64(candidates), float64(min(budget, candidates)))))
}

// Singles returns a set for each of so many candidates alone.
func Singles(count int) (sets [][]int) {
	for k := range count {
		sets = append(sets, []int{k})
	}
	return sets
}

// Run returns the best set that it finds, without candidates that add nothing to it.
// It reports whether it has looked at all sets.
func (s *Search) Run() (best []int, all bool, err error) {
	const mostSets = 200_000
	s.Budget = min(s.Budget, s.Candidates)
	if s.Budget == 0 {
		return nil, true, nil
	}
	// Trying all sets may take twice the work, since it can prove the choice best.
	// Two sets for each candidate are always allowed: a greedy choice would try as many.
	if all = Sets(s.Candidates, s.Budget) <= min(mostSets, max(2*s.Work/s.WorkEach, float64(2*s.Candidates))); all {
		sets := combin.Combinations(s.Candidates, s.Budget)
		gains := s.gains(sets...)
		best = sets[slices.Index(gains, slices.Max(gains))]
	} else {
		best = s.explore()
	}
	return s.trim(best), all, s.err
}

func (s *Search) gains(sets ...[]int) []float64 {
	if s.err != nil {
		return make([]float64, len(sets))
	}
	gains, work, err := s.Gains(sets)
	s.spent, s.err = s.spent+work, err
	return gains
}

func (s *Search) gain(set []int) float64 { return s.gains(set)[0] }

// A move adds a candidate or a bundle.
type move struct {
	adds []int
	rate float64 // its gain for each candidate that it added, when it was last tried
}

// explore improves on the greedy choice. While work is left, it starts again from each of the moves that gain most.
func (s *Search) explore() []int {
	const mostStarts = 8
	starts := slices.Concat(Singles(s.Candidates), s.Bundles)
	moves := make([]move, len(starts))
	for i, gain := range s.gains(starts...) {
		moves[i] = move{starts[i], gain / float64(len(starts[i]))}
	}
	best := s.grow(nil, moves[:s.Candidates])
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.rate, a.rate) })
	for i := -1; i < min(mostStarts, len(moves)) && (i < 1 || s.spent < s.Work); i++ {
		set := best
		if i >= 0 {
			set = s.grow(moves[i].adds, moves)
		}
		if set = s.exchange(set, moves); s.gain(set) > s.gain(best) {
			best = set
		}
	}
	return best
}

// grow fills the budget with the moves of the highest rate, one after another.
// If there are too many to try at each step, it tries those whose last rate was highest.
func (s *Search) grow(set []int, moves []move) []int {
	const leastTried = 8
	moves = slices.Clone(moves)
	for len(set) < s.Budget {
		moves = slices.DeleteFunc(moves, func(m move) bool { size := len(union(set, m.adds)); return size == len(set) || size > s.Budget })
		if len(moves) == 0 {
			break
		}
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.rate, a.rate) })
		sets := make([][]int, int(min(float64(len(moves)), max(leastTried, s.Work/s.WorkEach/float64(2*s.Budget)))))
		for i := range sets {
			sets[i] = union(set, moves[i].adds)
		}
		best, before := 0, s.gain(set)
		for i, gain := range s.gains(sets...) {
			if moves[i].rate = (gain - before) / float64(len(sets[i])-len(set)); moves[i].rate > moves[best].rate {
				best = i
			}
		}
		set = sets[best]
	}
	return set
}

// exchange drops one candidate and fills the budget again, for as long as that gains.
func (s *Search) exchange(set []int, moves []move) []int {
	for i, failed := 0, 0; failed < len(set) && s.spent < s.Work; i++ {
		failed++
		if other := s.grow(without(set, i%len(set)), moves); s.gain(other) > s.gain(set) {
			set, failed = other, 0
		}
	}
	return set
}

// trim drops the candidates without which the set gains as much, but for rounding.
func (s *Search) trim(set []int) []int {
	full := set
	for i := len(set) - 1; i >= 0; i-- {
		if smaller := without(set, i); s.gain(smaller) >= s.gain(full) || s.Equal(smaller, full) {
			set = smaller
		}
	}
	return set
}

func union(a, b []int) []int {
	set := slices.Concat(a, b)
	slices.Sort(set)
	return slices.Compact(set)
}

func without(set []int, i int) []int { return slices.Delete(slices.Clone(set), i, i+1) }
