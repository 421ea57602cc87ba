package models

import (
	"context"
	"errors"
	"math"
	"slices"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fault"
	"wsnlab/reliability"
)

type importanceParams struct {
	params
	Precision *float64 `param:"precision" range:"(0, 1]" doc:"stop once the error is this share of the largest value; without it, exact where every state fits, and else 1e-12 if that is cheap and at most 1e-6"`
	Effort    float64  `param:"effort" default:"1" range:"(0, inf)" doc:"most work to spend on that; 1 is about 20 s"`
}

func (q importanceParams) options(p *problem.Problem) reliability.Options {
	return p.Within(problem.Accuracy{Precision: q.Precision, Effort: q.Effort}.Options())
}

func importanceRemedy(err error) error {
	if errors.Is(err, reliability.ErrTooWide) {
		return err
	}
	return problem.WithRemedy(err, "max_memory or effort", "allow a larger error with precision")
}

type linkRow struct {
	Link       string  `column:"link" doc:"labels of its ends"`
	Source     string  `column:"source" doc:"id of one end"`
	Target     string  `column:"target" doc:"id of the other end"`
	Failure    float64 `column:"failure" doc:"its failure probability"`
	Importance float64 `column:"importance" doc:"availability lost without the link"`
	Risk       float64 `column:"risk" doc:"availability gained if the link never failed; empty if it never works"`
}

func linkImportance(ctx context.Context, q importanceParams, p *problem.Problem) ([]linkRow, error) {
	losses, risks, err := reliability.WeighLinks(ctx, p.Graph, p.Terminals, q.options(p))
	rows := make([]linkRow, len(losses))
	for i, loss := range losses {
		link, risk := p.Graph.Links[i], math.NaN()
		if link.Failure < 1 {
			risk = risks[i]
		}
		rows[i] = linkRow{p.Graph.LinkName(link), p.Graph.Nodes[link.A].ID, p.Graph.Nodes[link.B].ID, link.Failure, loss, risk}
	}
	return rows, importanceRemedy(err)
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
}

func nodeImportance(ctx context.Context, q nodeParams, p *problem.Problem) (rows []nodeRow, err error) {
	losses, err := reliability.NodeImportances(ctx, p.Graph, p.Terminals, q.options(p))
	for v, loss := range losses {
		if node := p.Graph.Nodes[v]; !slices.Contains(p.Terminals, v) {
			rows = append(rows, nodeRow{node.Name(), node.ID, loss})
		}
	}
	return rows, importanceRemedy(err)
}
