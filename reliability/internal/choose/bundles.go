package choose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"wsnlab/reliability/graph"
)

// Bundles returns sets of two candidates or more, up to the budget, that may only gain
// together: those that a good link needs, and those on a node's best path to a gateway.
// There are at most a few for each candidate.
func Bundles(g *graph.Graph, gateways []int, candidates []graph.Set, budget int) (bundles [][]int) {
	ofNode, needs := make([][]int, len(g.Nodes)), make([][]int, len(g.Links))
	for k, candidate := range candidates {
		for _, v := range candidate.Nodes {
			ofNode[v] = append(ofNode[v], k)
		}
		for _, i := range candidate.Links {
			needs[i] = append(needs[i], k)
		}
	}
	seen := map[string]bool{}
	offer := func(sets [][]int) {
		most := len(bundles) + len(candidates)
		for _, set := range sets {
			if len(set) > 1 && len(set) <= budget && len(bundles) < most && !seen[fmt.Sprint(set)] {
				bundles, seen[fmt.Sprint(set)] = append(bundles, set), true
			}
		}
	}
	byQuality := make([]int, len(g.Links))
	for i, link := range g.Links {
		byQuality[i], needs[i] = i, union(needs[i], union(ofNode[link.A], ofNode[link.B]))
	}
	for _, price := range [...]float64{0.05, 2} {
		offer(onPaths(g, gateways, ofNode, needs, price))
	}
	slices.SortStableFunc(byQuality, func(i, j int) int { return cmp.Compare(g.Links[j].Works(), g.Links[i].Works()) })
	var ofLinks [][]int
	for _, i := range byQuality {
		ofLinks = append(ofLinks, needs[i])
	}
	offer(ofLinks)
	return bundles
}

// onPaths returns the candidates on each node's shortest path to a gateway. A part's
// length is −ln of its probability of working, and each candidate adds a price.
func onPaths(g *graph.Graph, gateways []int, ofNode, needs [][]int, price float64) [][]int {
	lengths, used := slices.Repeat([]float64{math.Inf(1)}, len(g.Nodes)), make([][]int, len(g.Nodes))
	linksAt := make([][]int, len(g.Nodes))
	for i, link := range g.Links {
		linksAt[link.A], linksAt[link.B] = append(linksAt[link.A], i), append(linksAt[link.B], i)
	}
	var queue []int
	arrive := func(v int, length float64, before, needed []int) {
		if length -= math.Log(g.Nodes[v].Works()); length >= lengths[v] {
			return
		}
		set := union(before, needed)
		if length += price * float64(len(set)-len(before)); length < lengths[v]-1e-9 {
			lengths[v], used[v], queue = length, set, append(queue, v)
		}
	}
	for _, v := range gateways {
		arrive(v, 0, nil, ofNode[v])
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, i := range linksAt[v] {
			arrive(g.Links[i].A+g.Links[i].B-v, lengths[v]-math.Log(g.Links[i].Works()), used[v], needs[i])
		}
	}
	return used
}
