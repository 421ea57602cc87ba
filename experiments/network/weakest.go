package network

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	"wsnlab/experiments/internal/exact"
	"wsnlab/experiments/internal/graph"
	"wsnlab/experiments/internal/rare"
)

// A weakLink is one whose failures cost the network much.
type weakLink struct {
	index  int
	Name   string  `json:"name"`
	Source string  `json:"source"`
	Target string  `json:"target"`
	Risk   float64 `json:"risk"` // the reliability gained if it never failed
}

// weakestLinks returns the few links of highest risk, the highest first.
func (p *problem) weakestLinks(ctx context.Context, estimated bool, seed uint64, note func(string)) ([]weakLink, error) {
	const most, negligible = 6, 0.01
	var risks []float64
	err := exact.ErrOutOfReach
	if !estimated {
		risks, err = exact.LinkRisks(ctx, p.graph, p.terminals, p.engineMemory())
	}
	if errors.Is(err, exact.ErrOutOfReach) {
		note("the weakest links are ranked by sampling, so those of similar risk may be in the wrong order")
		risks, err = rare.LinkRisks(ctx, p.graph, p.terminals, seed)
	}
	if err != nil {
		return nil, err
	}
	var links []weakLink
	for i, link := range p.graph.Links {
		// Rounding keeps links of equal risk in file order.
		if risk, _ := strconv.ParseFloat(strconv.FormatFloat(risks[i], 'e', 9, 64), 64); risk > 0 {
			links = append(links, weakLink{i, linkName(p.graph, link), p.graph.Nodes[link.A].ID, p.graph.Nodes[link.B].ID, risk})
		}
	}
	if len(links) == 0 {
		return nil, nil
	}
	slices.SortStableFunc(links, func(a, b weakLink) int { return cmp.Compare(b.Risk, a.Risk) })
	least := negligible * links[0].Risk
	if len(links) > most && links[most].Risk == links[most-1].Risk && links[most].Risk >= least {
		note("further links are as weak as the last one marked; the model network.link_importance lists all")
	}
	return slices.DeleteFunc(links[:min(len(links), most)], func(link weakLink) bool { return link.Risk < least }), nil
}

func linkName(g *graph.Graph, link graph.Link) string {
	return g.Nodes[link.A].Name() + " – " + g.Nodes[link.B].Name()
}
