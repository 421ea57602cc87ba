package problem

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"wsnlab/reliability"
)

// A WeakLink is one whose failures cost the network much.
type WeakLink struct {
	Index  int     `json:"-"`    // in the graph
	Rank   int     `json:"rank"` // from 1; links of equal risk share one
	Name   string  `json:"name"`
	Source string  `json:"source"`
	Target string  `json:"target"`
	Risk   float64 `json:"risk"` // the reliability gained if it never failed
}

// WeakestLinks returns the few links of highest risk, the highest first, and all that are tied with them.
func (p *Problem) WeakestLinks(ctx context.Context, answer reliability.Answer, options reliability.Options, note func(string)) ([]WeakLink, error) {
	options = p.Within(reliability.Options{Seed: options.Seed, Effort: options.Effort / 4})
	switch answer.Method {
	case reliability.Simulated:
		options.Method = reliability.Simulated
	case reliability.Bounded:
		options.Precision = 1e-3 // enough for a ranking
	}
	risks, sampled, err := reliability.LinkRisks(ctx, p.Graph, p.Terminals, options)
	if len(p.Groups) > 0 {
		note("the weakest links are those while no group is down")
	}
	if sampled {
		note("the weakest links are ranked by sampling, so those of similar risk may be in the wrong order")
	}
	if err != nil {
		return nil, err
	}
	var links []WeakLink
	for i, link := range p.Graph.Links {
		// Only ten digits of a risk are sure to be known.
		if risk, _ := strconv.ParseFloat(strconv.FormatFloat(risks[i], 'e', 9, 64), 64); risk > 0 && !p.IsFaint(link) {
			links = append(links, WeakLink{i, 0, p.Graph.LinkName(link), p.Graph.Nodes[link.A].ID, p.Graph.Nodes[link.B].ID, risk})
		}
	}
	return rankLinks(links, max(options.Precision, 1e-9)), nil
}

// rankLinks returns the weakest links with their ranks. Each risk may be off by
// a share of the highest, so those that are no further apart than that are tied.
func rankLinks(links []WeakLink, share float64) []WeakLink {
	const most, negligible = 5, 0.1
	slices.SortStableFunc(links, func(a, b WeakLink) int { return cmp.Compare(b.Risk, a.Risk) })
	for i := range links {
		switch {
		case i > 0 && links[links[i-1].Rank-1].Risk-links[i].Risk <= share*links[0].Risk:
			links[i].Rank = links[i-1].Rank
		case i >= most || links[i].Risk < negligible*links[0].Risk:
			return links[:i]
		default:
			links[i].Rank = i + 1
		}
	}
	return links
}

// Ranks groups the links by rank.
func Ranks(links []WeakLink) (groups [][]WeakLink) {
	for i, link := range links {
		if link.Rank == i+1 {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], link)
	}
	return groups
}

// Describe names the links of one rank, or counts them if they are many.
func Describe(group []WeakLink) string {
	const mostNamed = 3
	if len(group) > mostNamed {
		return fmt.Sprintf("%d links, each gaining %.2g if perfect", len(group), group[0].Risk)
	}
	var names []string
	for _, link := range group {
		names = append(names, fmt.Sprintf("%.60s", link.Name))
	}
	if len(group) > 1 {
		return fmt.Sprintf("%s, each gaining %.2g if perfect", strings.Join(names, "; "), group[0].Risk)
	}
	return fmt.Sprintf("%s, gaining %.2g if perfect", names[0], group[0].Risk)
}
