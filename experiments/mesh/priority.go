package mesh

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"wsnlab/reliability"
)

// priority runs Algorithm 1.
func (p plan) priority(ctx context.Context, b backhaul, failure float64, oneAtATime bool) ([]reliability.Stage, error) {
	return reliability.Priority(ctx, b.WithLinkFailure(failure), b.terminals, p.redundantNodes(b), oneAtATime, reliability.Options{})
}

type priorityParams struct {
	plan
	Failure float64 `param:"p_d" range:"(0, 1)" default:"0.1" doc:"probability that a link is down"`
}

type priorityRow struct {
	Stage        int     `column:"stage" doc:"round of the algorithm, from 1"`
	Nodes        string  `column:"nodes" doc:"the redundant nodes that tie for first place in it"`
	Availability float64 `column:"availability" doc:"with all earlier nodes and one of these"`
}

func priorityRows(ctx context.Context, p priorityParams) (rows []priorityRow, _ error) {
	b, err := p.read()
	if err != nil {
		return nil, err
	}
	stages, err := p.priority(ctx, b, p.Failure, false)
	for i, s := range stages {
		var names []string
		for _, node := range s.Nodes {
			names = append(names, b.Nodes[node].Name())
		}
		rows = append(rows, priorityRow{i + 1, strings.Join(names, " "), s.Best.Reliability})
	}
	return rows, err
}

// Steiner trees are listed one by one, which takes too long past this many links.
const mostTreeLinks = 40

type stagesParams struct {
	priorityParams
	High float64 `param:"p_high" range:"(0, 1)" default:"0.5" doc:"a second probability, for the columns that end in _high"`
}

func (p stagesParams) Validate() error {
	b, err := p.read()
	if err == nil && len(b.Links) > mostTreeLinks {
		return fmt.Errorf("topology: %d links are past this model's limit of %d; mesh.priority has none", len(b.Links), mostTreeLinks)
	}
	return err
}

type stagesRow struct {
	Added            string   `column:"added" doc:"the node that Algorithm 1 adds, one at a time"`
	Availability     float64  `column:"availability" doc:"with it and all earlier nodes"`
	AvailabilityHigh float64  `column:"availability_high" doc:"the same at p_high"`
	Links            int      `column:"links" doc:"number of links by then"`
	TieSets          *big.Int `column:"tie_sets" doc:"number of tie sets by then"`
	TreeSize         float64  `column:"tree_size" doc:"mean links in the minimal Steiner trees that the node adds: our reading of the paper's ΔH"`
	Lead             float64  `column:"lead" doc:"its lead over the best candidate that does not tie with it"`
	LeadHigh         float64  `column:"lead_high" doc:"the same at p_high, as long as the order is the same there"`
	Importance       float64  `column:"importance" doc:"availability that the whole topology loses without it"`
}

func stages(ctx context.Context, p stagesParams) (rows []stagesRow, _ error) {
	b, err := p.read()
	if err != nil {
		return nil, err
	}
	order, err := p.priority(ctx, b, p.Failure, true)
	if err != nil {
		return nil, err
	}
	orderHigh, err := p.priority(ctx, b, p.High, true)
	if err != nil {
		return nil, err
	}
	importances, err := b.importances(ctx, p.Failure)
	if err != nil {
		return nil, err
	}
	present, sameOrder := slices.Clip(b.AllNodes()[:p.Core]), true
	for i, s := range order {
		node := s.Nodes[0]
		present, sameOrder = append(present, node), sameOrder && orderHigh[i].Nodes[0] == node
		grown := backhaul{b.Induced(present), b.terminals}
		counts, err := grown.count(ctx)
		if err != nil {
			return nil, err
		}
		row := stagesRow{
			Added: b.Nodes[node].Name(), Availability: counts.Availability(p.Failure), AvailabilityHigh: counts.Availability(p.High),
			Links: len(grown.Links), TieSets: total(counts.Tie), TreeSize: grown.meanTreeSize(ctx, len(present)-1),
			Lead: lead(s), LeadHigh: math.NaN(), Importance: importances[node],
		}
		if sameOrder {
			row.LeadHigh = lead(orderHigh[i])
		}
		rows = append(rows, row)
	}
	return rows, ctx.Err()
}

func lead(s reliability.Stage) float64 {
	if s.RunnerUp == nil {
		return math.NaN()
	}
	return s.Best.Gain(*s.RunnerUp)
}
