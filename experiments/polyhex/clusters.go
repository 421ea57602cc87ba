package polyhex

import (
	"context"
	"math/big"
	"slices"
)

// With up to this many empty cells, one cluster of them is to blame for any
// split: it takes three to cut off a piece of the rim, and six to ring a cell.
const mostClusterEmpties = 5

// connectedByClusters counts the connected patterns with few empty cells, at
// any level from 3. It takes from all patterns those with a splitting cluster:
// the cluster is empty, the cells around it are not, and the rest are free.
func (p *patch) connectedByClusters(ctx context.Context, empties int) (*big.Int, error) {
	choose := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	splitting := map[[2]int]int64{} // by the sizes of the cluster and of its surround

	// Redelmeier's method visits each cluster once, from its first cell on the rim.
	seen := make([]bool, len(p.cells))
	var grow func(cluster, untried []int)
	grow = func(cluster, untried []int) {
		for len(untried) > 0 && len(cluster) < empties {
			next := untried[len(untried)-1]
			untried = untried[:len(untried)-1]
			grown := append(cluster, next)
			if surround, splits := p.surround(grown); splits {
				splitting[[2]int{len(grown), surround}]++
			}
			candidates := slices.Clone(untried)
			for _, neighbour := range p.neighbours[next] {
				if !seen[neighbour] {
					seen[neighbour], candidates = true, append(candidates, neighbour)
				}
			}
			grow(grown, candidates)
			for _, neighbour := range candidates[len(untried):] {
				seen[neighbour] = false
			}
		}
	}
	for root := range p.cells {
		if p.onRim(root) && ctx.Err() == nil {
			seen[root] = true
			grow(nil, []int{root})
		}
	}

	count := choose(len(p.cells), empties)
	for sizes, clusters := range splitting {
		rest := choose(len(p.cells)-sizes[0]-sizes[1], empties-sizes[0])
		count.Sub(count, rest.Mul(rest, big.NewInt(clusters)))
	}
	return count, ctx.Err()
}

// surround counts the cells around a cluster. In a plane of triangles the
// cluster splits the patch exactly if these are not connected among themselves.
func (p *patch) surround(cluster []int) (cells int, splits bool) {
	ring := make([]int, 0, 4*mostClusterEmpties)
	for _, member := range cluster {
		for _, neighbour := range p.neighbours[member] {
			if !slices.Contains(cluster, neighbour) && !slices.Contains(ring, neighbour) {
				ring = append(ring, neighbour)
			}
		}
	}
	reached := 1 // the cells that connect to the first are moved to the front
	for done := 0; done < reached; done++ {
		for _, neighbour := range p.neighbours[ring[done]] {
			if at := slices.Index(ring, neighbour); at >= reached {
				ring[at], ring[reached] = ring[reached], ring[at]
				reached++
			}
		}
	}
	return len(ring), reached < len(ring)
}
