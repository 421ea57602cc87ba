// Package regular models Nozaki, Nakano and Wadayama, "Analysis of Breakdown
// Probability of Wireless Sensor Networks with Unreliable Relay Nodes": random
// regular graphs whose nodes fail.
//
// The ensemble is the configuration model, with its self-loops and parallel
// links. A network with one survivor, or none, counts as connected.
package regular

import (
	"context"
	"fmt"
	"math"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
)

// Models returns the paper's models.
func Models() []model.Model {
	return []model.Model{
		model.Batch("regular.bound", "Bounds the mean breakdown probability by Theorem 1, for up to 10000 nodes.", bound),
		model.Batch("regular.exact", "Computes the mean breakdown probability, which the paper only bounds, for up to 1000 nodes.", exact),
		model.Simulate("regular.simulate", "Simulates breakdowns on random regular graphs.", simulation),
		model.Simulate("regular.compare", "Puts the bound, the exact mean and the simulation side by side.", compareSimulation),
		model.New("regular.split", "Gives the probability of a breakdown for each number of failed nodes, and its bound (Remark 1).", split),
		model.New("regular.enumeration", "Counts the bipartite configurations of a tiny ensemble one by one, beside Eq. 7.", enumeration),
		model.New("regular.configuration", "Draws a bipartite configuration of degree 3.", configuration),
		model.New("regular.base_graph", "Draws four configurations that share one base graph.", baseGraph),
	}
}

type ensemble struct {
	Nodes   int     `param:"nodes" range:"[1, 1e7]" doc:"number n of nodes"`
	Degree  int     `param:"degree" range:"[1, 1000]" doc:"degree λ of every node"`
	Epsilon float64 `param:"epsilon" range:"[0, 1]" shared:"true" doc:"probability ε that a node fails"`
}

func (e ensemble) sockets() int { return e.Nodes * e.Degree }

func (e ensemble) check(mostSockets int) error {
	if e.sockets()%2 != 0 {
		return fmt.Errorf("nodes × degree = %d × %d is odd, but every link has two ends; make one of them even", e.Nodes, e.Degree)
	}
	if e.sockets() > mostSockets {
		return fmt.Errorf("nodes × degree = %d is past this model's limit of %d", e.sockets(), mostSockets)
	}
	return nil
}

// A splitLaw returns log Q_j for each number j of failed nodes.
type splitLaw func(ctx context.Context, nodes, degree int) ([]float64, error)

// at averages Q_j over the failures (Eq. 1), once for each point of a group.
func (law splitLaw) at(ctx context.Context, points int, point func(int) ensemble) ([]float64, error) {
	logQ, err := law(ctx, point(0).Nodes, point(0).Degree)
	means := make([]float64, points)
	if err != nil {
		return means, err
	}
	for i := range points {
		if ctx.Err() != nil {
			break
		}
		e, logMean := point(i), math.Inf(-1)
		for failed, logSplit := range logQ {
			logMean = numeric.LogAdd(logMean, logSplit+numeric.LogBinomial(failed, e.Nodes, e.Epsilon, 1-e.Epsilon))
		}
		means[i] = math.Exp(logMean)
	}
	return means, ctx.Err()
}

type logFactorials []float64

func newLogFactorials(n int) logFactorials {
	table := make(logFactorials, n+1)
	for i := range table {
		table[i] = numeric.LogFactorial(i)
	}
	return table
}

func (f logFactorials) choose(n, k int) float64 { return f[n] - f[k] - f[n-k] }

// pairings is log (n−1)!!, the ways to pair up an even number of sockets.
func (f logFactorials) pairings(n int) float64 { return f[n] - f[n/2] - float64(n/2)*math.Ln2 }

func logZeros(n int) []float64 {
	zeros := make([]float64, n)
	for i := range zeros {
		zeros[i] = math.Inf(-1)
	}
	return zeros
}
