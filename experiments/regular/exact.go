package regular

import (
	"context"
	"fmt"
	"math"

	"wsnlab/internal/numeric"
)

// The work grows as λ²n³, and reaches half a minute at these.
const (
	mostExactNodes   = 1000
	mostExactSockets = 5000
)

type exactParams struct{ ensemble }

func (p exactParams) Validate() error {
	if p.Nodes > mostExactNodes {
		return fmt.Errorf("nodes = %d is past the exact mean's limit of %d; regular.simulate goes further", p.Nodes, mostExactNodes)
	}
	return p.check(mostExactSockets)
}

type exactRow struct {
	Exact float64 `column:"exact" doc:"mean breakdown probability over the ensemble"`
}

func exact(ctx context.Context, points []exactParams) (rows [][]exactRow, err error) {
	values, err := splitLaw(logSplits).at(ctx, len(points), func(i int) ensemble { return points[i].ensemble })
	for _, value := range values {
		rows = append(rows, []exactRow{{min(value, 1)}})
	}
	return rows, err
}

// logSplits returns log Q_j exactly. The survivors are split if the component
// of the first one has k of the m = n − j, for some k < m:
//
//	Q_j = Σ_k C(m−1, k−1) Σ_i c(k,i) · (λj)!/(λj−i)! · (λ(n−k)−i−1)!! / (λn−1)!!
//
// where c(k,i) counts the connected pairings on k nodes that leave i sockets
// for failed nodes. Finding c as all pairings less the split ones would cancel
// badly, so it is counted by exploring the component, which only adds.
func logSplits(ctx context.Context, nodes, degree int) ([]float64, error) {
	sockets := nodes * degree
	f := newLogFactorials(sockets)
	logQ := logZeros(nodes + 1)
	var ways, spare exploration
	for k := 1; k < nodes && ctx.Err() == nil; k++ {
		// At least one survivor stands outside, which caps the failed sockets.
		ways, spare = ways.discover(ctx, spare, k, degree, degree*(nodes-k-1)), ways
		for i := 0; len(ways) > 0 && i < len(ways[0]); i++ {
			if math.IsInf(ways[0][i], -1) {
				continue
			}
			// f[k−1] names the nodes that the exploration met, in order.
			common := ways[0][i] + f[k-1] + f.pairings(degree*(nodes-k)-i) - f.pairings(sockets)
			for failed := (i + degree - 1) / degree; failed < nodes-k; failed++ {
				logQ[failed] = numeric.LogAdd(logQ[failed], common+f.choose(nodes-failed-1, k-1)+f[degree*failed]-f[degree*failed-i])
			}
		}
	}
	return logQ, ctx.Err()
}

// An exploration holds the log number of ways to have met k nodes, by the
// sockets still open and those set aside for failed nodes.
type exploration [][]float64

// discover returns the exploration for k nodes from that for k − 1, reusing the
// memory of next. The first open socket is set aside, paired with another open
// one, or paired with one of the λ sockets of a new node.
func (previous exploration) discover(ctx context.Context, next exploration, k, degree, mostAside int) exploration {
	unpaired := (degree-2)*k + 2 // when the k nodes form a tree
	for len(next) <= unpaired {
		next = append(next, nil)
	}
	next = next[:max(0, unpaired+1)]
	logDegree := math.Log(float64(degree))
	for open := unpaired; open >= 0 && ctx.Err() == nil; open-- {
		row, logPartners := next[open][:0], math.Log(float64(open+1))
		for aside := 0; aside <= min(unpaired-open, mostAside); aside++ {
			ways := math.Inf(-1)
			if (unpaired-open-aside)%2 == 0 {
				if k == 1 && open == degree {
					ways = 0
				} else if before := open - degree + 2; before >= 1 {
					ways = logDegree + previous.at(before, aside)
				}
				ways = numeric.LogAdd(ways, numeric.LogAdd(next.at(open+1, aside-1), logPartners+next.at(open+2, aside)))
			}
			row = append(row, ways)
		}
		next[open] = row
	}
	return next
}

func (e exploration) at(open, aside int) float64 {
	if open >= len(e) || aside < 0 || aside >= len(e[open]) {
		return math.Inf(-1)
	}
	return e[open][aside]
}
