package mesh

import (
	"context"
	"fmt"
	"math"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/internal/numeric"
	"wsnlab/reliability"
)

func (b backhaul) importances(ctx context.Context, failure float64) ([]float64, error) {
	return reliability.NodeImportances(ctx, b.WithLinkFailure(failure), b.terminals, reliability.Options{})
}

type importanceParams struct {
	plan
	Failure float64 `param:"p_d" range:"[0, 1]" doc:"probability that a link is down"`
}

type importanceRow struct {
	Node       string  `column:"node" doc:"a redundant node"`
	Importance float64 `column:"importance" doc:"availability that the topology loses without it"`
}

func importance(ctx context.Context, p importanceParams) (rows []importanceRow, _ error) {
	b, err := p.read()
	if err != nil {
		return nil, err
	}
	importances, err := b.importances(ctx, p.Failure)
	if err != nil {
		return nil, err
	}
	for _, node := range p.redundantNodes(b) {
		rows = append(rows, importanceRow{b.Nodes[node].Name(), importances[node]})
	}
	return rows, nil
}

type crossoverParams struct {
	source
	Node  string `param:"node" doc:"label of the node that overtakes"`
	Other string `param:"other" doc:"label of the node that it overtakes"`
}

func (p crossoverParams) resolve() (b backhaul, nodes [2]int, err error) {
	if b, err = p.read(); err != nil {
		return b, nodes, err
	}
	var names []string
	for _, node := range b.Nodes {
		names = append(names, node.Name())
	}
	for i, name := range []string{p.Node, p.Other} {
		if nodes[i] = slices.Index(names, name); nodes[i] < 0 {
			return b, nodes, fmt.Errorf("%s has no node %q; %s", p.Topology.Name, name, fault.Suggest(name, names))
		}
	}
	return b, nodes, nil
}

func (p crossoverParams) Validate() error { _, _, err := p.resolve(); return err }

type crossoverRow struct {
	Crossover float64 `column:"crossover" doc:"the first p_d at which node becomes more important than other; empty if a scan in steps of 0.01 finds none"`
}

func crossoverRows(ctx context.Context, p crossoverParams) ([]crossoverRow, error) {
	b, nodes, err := p.resolve()
	behind := func(failure float64) bool {
		var importances []float64
		if err == nil {
			importances, err = b.importances(ctx, failure)
		}
		// Symmetric nodes differ by rounding only, and never overtake each other.
		return err == nil && importances[nodes[0]] <= importances[nodes[1]]*(1+1e-12)
	}
	for step := 1.0; step < 99 && err == nil; step++ {
		if low, high := step/100, (step+1)/100; behind(low) && !behind(high) {
			crossover := numeric.Bisect(low, high, behind)
			return []crossoverRow{{crossover}}, err
		}
	}
	return []crossoverRow{{math.NaN()}}, err
}
