package models

import (
	"context"
	"math"
	"slices"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fault"
	"wsnlab/reliability"
)

type importanceParams struct {
	params
	Precision *float64 `param:"precision" range:"(0, 1]" doc:"stop once the error is this share of the largest value; without it, exact where every state fits, and else 1e-12 if that is cheap and at most 1e-6; past that, the values get bounds or intervals"`
	Effort    float64  `param:"effort" default:"1" range:"(0, inf)" doc:"most work to spend on that; 1 is about 20 s"`
	Method    string   `param:"solver" default:"auto" choices:"auto,exact,bounded,simulated" doc:"for values that cannot be proven to the precision: auto gives the tighter of bounds and an estimate; exact refuses those"`
	Seed      int      `param:"sampling_seed" default:"1" range:"[0, inf)" doc:"seed of an estimate"`
}

func (q importanceParams) options(p *problem.Problem) reliability.Options {
	return p.Within(problem.Accuracy{Method: q.Method, Precision: q.Precision, Effort: q.Effort, Seed: q.Seed}.Options())
}

type linkRow struct {
	Link       string  `column:"link" doc:"labels of its ends"`
	Source     string  `column:"source" doc:"id of one end"`
	Target     string  `column:"target" doc:"id of the other end"`
	Failure    float64 `column:"failure" doc:"its failure probability"`
	Importance float64 `column:"importance" doc:"availability lost without the link"`
	Risk       float64 `column:"risk" doc:"availability gained if the link never failed; empty if it never works"`
	importanceEnds
	RiskLow  float64 `column:"risk_low" doc:"likewise"`
	RiskHigh float64 `column:"risk_high" doc:"likewise"`
}

// importanceEnds are empty where the values are proven to the precision.
type importanceEnds struct {
	Method string  `column:"method" doc:"exact, bounded or simulated; empty if all values are proven to the precision"`
	Low    float64 `column:"importance_low" doc:"proven bound, or end of the 95% interval; empty if method is empty or exact"`
	High   float64 `column:"importance_high" doc:"likewise"`
}

// endsOf leaves all empty unless the ends are wanted.
func endsOf(e reliability.Expected, wanted bool) importanceEnds {
	switch {
	case !wanted:
		return importanceEnds{"", math.NaN(), math.NaN()}
	case e.Method == reliability.Exact:
		return importanceEnds{string(e.Method), math.NaN(), math.NaN()}
	}
	return importanceEnds{string(e.Method), finite(e.Low), finite(e.High)}
}

func linkImportance(ctx context.Context, q importanceParams, p *problem.Problem) ([]linkRow, error) {
	weights, err := reliability.LinkWeights(ctx, p.Graph, p.Terminals, q.options(p))
	rows := make([]linkRow, len(weights.Importances))
	for i, loss := range weights.Importances {
		link, risk := p.Graph.Links[i], math.NaN()
		if link.Failure < 1 {
			risk = weights.Risks[i].Value
		}
		riskEnds := endsOf(weights.Risks[i], !weights.Proven && link.Failure < 1)
		rows[i] = linkRow{
			p.Graph.LinkName(link), p.Graph.Nodes[link.A].ID, p.Graph.Nodes[link.B].ID, link.Failure,
			loss.Value, risk, endsOf(loss, !weights.Proven), riskEnds.Low, riskEnds.High,
		}
	}
	return rows, problem.WithRemedy(err, "max_memory or effort", "drop solver")
}

type nodeParams struct{ importanceParams }

func (n nodeParams) Validate() error { return validate(n) }

func (n nodeParams) load() (*problem.Problem, error) {
	p, err := n.params.load()
	if err == nil && len(p.Terminals) == len(p.Graph.Nodes) {
		return nil, fault.Inputf("every node is a terminal, without which all availability is lost; name fewer with terminals")
	}
	return p, err
}

type nodeRow struct {
	Node       string  `column:"node" doc:"its label, or else its id"`
	ID         string  `column:"id" doc:"its id"`
	Importance float64 `column:"importance" doc:"availability lost without the node"`
	importanceEnds
}

func nodeImportance(ctx context.Context, q nodeParams, p *problem.Problem) (rows []nodeRow, err error) {
	weights, err := reliability.NodeWeights(ctx, p.Graph, p.Terminals, q.options(p))
	for v, loss := range weights.Importances {
		if node := p.Graph.Nodes[v]; !slices.Contains(p.Terminals, v) {
			rows = append(rows, nodeRow{node.Name(), node.ID, loss.Value, endsOf(loss, !weights.Proven)})
		}
	}
	return rows, problem.WithRemedy(err, "max_memory or effort", "drop solver")
}
