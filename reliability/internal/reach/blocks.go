package reach

import (
	"slices"

	"wsnlab/internal/disjoint"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/internal/pruned"
)

// A tree is a network as biconnected blocks that hang from a source: one more
// node, with a perfect link to each gateway. A node reaches a gateway exactly
// when the root of its block does and the block connects the two.
type tree struct {
	source int
	stands []int            // for each node, the one that stands for it in the blocks; −1 if it can never reach a gateway
	blocks []pruned.Problem // each after the one that holds its root; a node's Part is its index in the network
	large  int              // the blocks that may need pruning; at least 1
}

// newTree probes every node, or else makes one of those that certainly work and are certainly linked.
func newTree(g *graph.Graph, gateways []int, probe bool) *tree {
	t := &tree{source: len(g.Nodes), stands: make([]int, len(g.Nodes)+1)}
	parts := make([]exact.Result, len(t.stands), len(t.stands)+len(g.Links)+len(gateways))
	for v, node := range g.Nodes {
		parts[v] = exact.OfNode(node)
	}
	parts[t.source] = exact.Certain
	all := slices.Clone(g.Links)
	for _, v := range gateways {
		all = append(all, graph.Link{A: t.source, B: v})
	}
	all = slices.DeleteFunc(all, func(link graph.Link) bool {
		return max(link.Failure, parts[link.A].Unreliability, parts[link.B].Unreliability) == 1
	})

	possibly, certainly := disjoint.NewSets(len(t.stands)), disjoint.NewSets(len(t.stands))
	for _, link := range all {
		possibly.Join(link.A, link.B)
		if !probe && max(link.Failure, parts[link.A].Unreliability, parts[link.B].Unreliability) == 0 {
			certainly.Join(link.A, link.B)
		}
	}
	nodes := make([]frontier.Node, len(t.stands))
	for v := range t.stands {
		switch t.stands[v] = certainly.Root(v); {
		case possibly.Root(v) != possibly.Root(t.source):
			t.stands[v] = -1
		case t.stands[v] == certainly.Root(t.source):
			t.stands[v] = t.source
		}
		nodes[v] = frontier.Node{Part: v, Terminal: t.stands[v] == v}
	}
	var links []frontier.Link
	for _, link := range all {
		if a, b := t.stands[link.A], t.stands[link.B]; a != b {
			links = append(links, frontier.Link{Part: len(parts), A: a, B: b})
			parts = append(parts, exact.OfLink(link))
		}
	}
	probed := make([]bool, len(parts))
	for v := range g.Nodes {
		probed[v] = probe
	}

	blocks, _ := exact.SplitIntoBlocks(nodes, links)
	placed := make([]bool, len(nodes))
	placed[t.source] = true
	for _, block := range slices.Backward(blocks) {
		moveFirst(block, slices.IndexFunc(block.Nodes, func(node frontier.Node) bool { return placed[node.Part] }))
		for i, node := range block.Nodes {
			block.Nodes[i], placed[node.Part] = frontier.Node{Part: node.Part, Fallible: i > 0}, true
		}
		t.blocks = append(t.blocks, pruned.Problem{Problem: block, Parts: parts, Probed: probed})
		if isLarge(block) {
			t.large++
		}
	}
	t.large = max(1, t.large)
	return t
}

// moveFirst exchanges a node of a block with the first.
func moveFirst(block *frontier.Problem, v int) {
	block.Nodes[0], block.Nodes[v] = block.Nodes[v], block.Nodes[0]
	renumber := func(u int) int {
		if u == 0 || u == v {
			return v - u
		}
		return u
	}
	for i, link := range block.Links {
		block.Links[i].A, block.Links[i].B = renumber(link.A), renumber(link.B)
	}
}

// isLarge reports whether a block may need pruning.
func isLarge(block *frontier.Problem) bool { return len(block.Nodes) > 7 }
