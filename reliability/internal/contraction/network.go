package contraction

import (
	"math"
	"math/bits"
)

// A network has a root, node 0, which always works. Each part has a strength,
// −ln of its failure probability: 0 if it is down, and infinite if it never is.
// The strengths of parallel links add up.
type network struct {
	nodes []float64
	links []link
}

type link struct {
	a, b     int32
	strength float64
}

var perfect = math.Inf(1)

// An arena hands out slices that all end together, since a sample makes thousands.
type arena[T any] struct {
	all  []T
	used int
}

// take returns n zeros.
func (a *arena[T]) take(n int) []T {
	if a.used+n > len(a.all) {
		a.all, a.used = make([]T, 2*len(a.all)+n), 0
	}
	a.used += n
	taken := a.all[a.used-n : a.used : a.used]
	clear(taken)
	return taken
}

// isolation returns for each node the probability that it is down, or all its links are.
func (s *sampler) isolation(n network) []float64 {
	alone := s.reals.take(len(n.nodes))
	for _, l := range n.links {
		alone[l.a] += l.strength
		alone[l.b] += l.strength
	}
	for v, strength := range n.nodes {
		down := failure(strength)
		alone[v] = down + (1-down)*failure(alone[v])
	}
	return alone
}

func failure(strength float64) float64 {
	if strength == perfect {
		return 0
	}
	return math.Exp(-strength)
}

// mostSolved is the number of nodes, beside the root, up to which a network is solved exactly.
const mostSolved = 6

func (n network) isSmall() bool { return len(n.nodes)-1 <= mostSolved }

// solve returns the probability that each node of a small network is cut off.
// It sums over the sets of nodes that reach the root, in 3ⁿ steps. The links
// connect a set to the root unless they connect a smaller one, and no more of it.
func (s *sampler) solve(n network) []float64 {
	k := len(n.nodes) - 1
	var apart [mostSolved + 1][mostSolved + 1]float64 // the strength between two nodes, and then its failure
	for _, l := range n.links {
		apart[min(l.a, l.b)][max(l.a, l.b)] += l.strength
	}
	var down [mostSolved]float64
	for v := range k {
		down[v] = failure(n.nodes[v+1])
		for u := range v + 1 {
			apart[u][v+1] = failure(apart[u][v+1])
			apart[v+1][u] = apart[u][v+1]
		}
	}
	cutOff := s.reals.take(k + 1)
	all := uint(1)<<k - 1
	split, unlinked := s.reals.take(1<<k), s.reals.take(1<<k) // by set; bit v stands for node v+1
	unlinked[0] = 1
	for set := range all {
		connected, outside := 1-split[set], all&^set
		var alone [mostSolved]float64 // that a node outside has no link to the set or the root
		exactly := connected
		for v := range k {
			if set>>v&1 != 0 {
				exactly *= 1 - down[v]
				continue
			}
			alone[v] = apart[v+1][0]
			for rest := set; rest != 0; rest &= rest - 1 {
				alone[v] *= apart[v+1][bits.TrailingZeros(rest)+1]
			}
			exactly *= down[v] + (1-down[v])*alone[v]
		}
		for more := -outside & outside; more != 0; more = (more - outside) & outside {
			unlinked[more] = unlinked[more&(more-1)] * alone[bits.TrailingZeros(more)]
			split[set|more] += connected * unlinked[more]
		}
		for ; outside != 0; outside &= outside - 1 {
			cutOff[bits.TrailingZeros(outside)+1] += exactly
		}
	}
	s.work += workPerSet * float64(all)
	return cutOff
}
