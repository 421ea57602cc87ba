package regular

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"wsnlab/reliability/graph"
)

// This file checks two steps of the paper's proof, Remark 1 and Eq. 7, against exact values.

type graphs struct {
	Nodes  int `param:"nodes" range:"[1, 1e7]" doc:"number n of nodes"`
	Degree int `param:"degree" range:"[1, 1000]" doc:"degree λ of every node"`
}

func (g graphs) ensemble() ensemble { return ensemble{Nodes: g.Nodes, Degree: g.Degree} }

type splitParams struct{ graphs }

func (p splitParams) Validate() error { return exactParams{p.ensemble()}.Validate() }

type splitRow struct {
	Failed int     `column:"failed" doc:"number j of failed nodes"`
	Bound  float64 `column:"bound" doc:"Eq. 2's bound on the probability that the survivors are split; it can pass 1"`
	Exact  float64 `column:"exact" doc:"that probability, over the ensemble (Eq. 4)"`
}

func split(ctx context.Context, p splitParams) (rows []splitRow, _ error) {
	bounds, err := logSplitBounds(ctx, p.Nodes, p.Degree)
	if err != nil {
		return nil, err
	}
	truths, err := logSplits(ctx, p.Nodes, p.Degree)
	if err != nil {
		return nil, err
	}
	for failed := range bounds {
		rows = append(rows, splitRow{failed, math.Exp(bounds[failed]), min(1, math.Exp(truths[failed]))})
	}
	return rows, nil
}

// At these limits there are 10395 pairings, with 729 ways to sort the nodes of each.
const (
	mostListedNodes   = 6
	mostListedSockets = 12
)

type enumerationParams struct{ graphs }

func (p enumerationParams) Validate() error {
	if p.Nodes > mostListedNodes {
		return fmt.Errorf("nodes = %d is past the limit of %d for listing every graph", p.Nodes, mostListedNodes)
	}
	return p.ensemble().check(mostListedSockets)
}

type enumerationRow struct {
	Failed      int      `column:"n0" doc:"failed nodes"`
	First       int      `column:"n1" doc:"survivors on the first side"`
	FirstLinks  int      `column:"i1" doc:"links from the failed nodes to the first side"`
	SecondLinks int      `column:"i2" doc:"links from them to the second side"`
	Eq7         *big.Int `column:"eq7" doc:"number of bipartite configurations, by Eq. 7"`
	Listed      *big.Int `column:"listed" doc:"the same, by listing them"`
}

// A kind of configuration is n₀, n₁, i₁ and i₂.
type kind [4]int

func enumeration(ctx context.Context, p enumerationParams) (rows []enumerationRow, _ error) {
	listed := map[kind]int64{}
	for n0 := range p.Nodes + 1 {
		for n1 := range p.Nodes - n0 + 1 {
			for i1 := range p.Degree*n0 + 1 {
				for i2 := range p.Degree*n0 - i1 + 1 {
					if k := (kind{n0, n1, i1, i2}); p.eq7(k).Sign() > 0 {
						listed[k] = 0 // so that a kind which only Eq. 7 knows has its row
					}
				}
			}
		}
	}
	p.eachPairing(func(links []graph.Link) { p.sortNodes(links, listed) })

	// The check nodes can take the links of a pairing in any order, and each either way round.
	links := p.Nodes * p.Degree / 2
	wirings := new(big.Int).Lsh(factorial(links), uint(links))
	inOrder := func(a, b kind) int { return cmp.Or(a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]) }
	for _, k := range slices.SortedFunc(maps.Keys(listed), inOrder) {
		rows = append(rows, enumerationRow{k[0], k[1], k[2], k[3], p.eq7(k), new(big.Int).Mul(wirings, big.NewInt(listed[k]))})
	}
	return rows, ctx.Err()
}

// eachPairing visits every way to pair up the sockets.
func (g graphs) eachPairing(visit func(links []graph.Link)) {
	var pair func(free []int, links []graph.Link)
	pair = func(free []int, links []graph.Link) {
		if len(free) == 0 {
			visit(links)
		}
		for i := 1; i < len(free); i++ {
			pair(slices.Concat(free[1:i], free[i+1:]), append(links, graph.Link{A: free[0] / g.Degree, B: free[i] / g.Degree}))
		}
	}
	sockets := make([]int, g.Nodes*g.Degree)
	for i := range sockets {
		sockets[i] = i
	}
	pair(sockets, nil)
}

// sortNodes counts the ways to sort the nodes into the failed ones (0) and two sides (1, 2) with no link between them.
func (g graphs) sortNodes(links []graph.Link, counts map[kind]int64) {
	group := make([]int, g.Nodes)
	var assign func(node int)
	assign = func(node int) {
		if node < g.Nodes {
			for group[node] = 0; group[node] < 3; group[node]++ {
				assign(node + 1)
			}
			return
		}
		var nodes [3]int
		var between [3][3]int
		for _, each := range group {
			nodes[each]++
		}
		for _, link := range links {
			a, b := group[link.A], group[link.B]
			between[min(a, b)][max(a, b)]++
		}
		if between[1][2] == 0 {
			counts[kind{nodes[0], nodes[1], between[0][1], between[0][2]}]++
		}
	}
	assign(0)
}

// eq7 is (λn)!·C(n; n₀,n₁,n₂)·C(λn/2; i₁,i₂,c₀,c₁,c₂)·2^(i₁+i₂) / C(λn; λn₀,λn₁,λn₂), with the cₖ of Eq. 6.
func (g graphs) eq7(k kind) *big.Int {
	n0, n1, i1, i2 := k[0], k[1], k[2], k[3]
	n2 := g.Nodes - n0 - n1
	checks := []int{i1, i2}
	for _, sockets := range []int{g.Degree*n0 - i1 - i2, g.Degree*n1 - i1, g.Degree*n2 - i2} {
		if sockets < 0 || sockets%2 != 0 {
			return new(big.Int)
		}
		checks = append(checks, sockets/2)
	}
	count := new(big.Int).Lsh(factorial(g.Nodes*g.Degree), uint(i1+i2))
	count.Mul(count, multinomial(n0, n1, n2))
	count.Mul(count, multinomial(checks...))
	return count.Div(count, multinomial(g.Degree*n0, g.Degree*n1, g.Degree*n2))
}

func factorial(n int) *big.Int { return new(big.Int).MulRange(1, int64(n)) }

func multinomial(parts ...int) *big.Int {
	count, total := big.NewInt(1), 0
	for _, part := range parts {
		total += part
		count.Mul(count, new(big.Int).Binomial(int64(total), int64(part)))
	}
	return count
}
