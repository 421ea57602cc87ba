package contraction

import (
	"math"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/disjoint"
)

// A sampler draws on one core. What its methods return lasts until the next recycle.
type sampler struct {
	random *rand.PCG
	work   float64 // about 1 for a nanosecond

	reals   arena[float64]
	indices arena[int32]
	limits  arena[uint64]
	links   arena[link]
	blocks  arena[block]
	between []link
}

// The work of a sample, fitted to its time.
const (
	workPerDrawnPart = 10
	workPerSplitPart = 30
	workPerSet       = 60
)

func (s *sampler) recycle() {
	s.reals.used, s.indices.used, s.limits.used, s.links.used, s.blocks.used = 0, 0, 0, 0, 0
}

// A thinning takes a network on to the level γ, at which a part that fails with
// probability p has been at risk with probability p^γ.
type thinning struct {
	network
	level  float64
	left   float64  // the share of its strength that a part at risk keeps
	limits []uint64 // for the nodes and then the links: a random number below it puts the part at risk
	alone  []float64
}

func (s *sampler) newThinning(n network, from, to float64) thinning {
	step := (to - from) / (1 - from)
	t := thinning{n, to, 1 - step, s.limits.take(len(n.nodes) + len(n.links))[:0], s.isolation(n)}
	add := func(strength float64) {
		limit := uint64(0)
		if strength != perfect {
			limit = uint64(min(math.Exp(-strength*step), 1-0x1p-53) * 0x1p64)
		}
		t.limits = append(t.limits, limit)
	}
	for _, strength := range n.nodes {
		add(strength)
	}
	for _, l := range n.links {
		add(l.strength)
	}
	s.work += 2 * workPerDrawnPart * float64(len(t.limits))
	return t
}

// known returns the part of a node's risk whose mean is known: that it is isolated, and that the root is.
func (t thinning) known(v int) float64 { return t.alone[v] + t.alone[0] }

// contract draws the parts at risk. The others work, and make pieces of the nodes
// that they connect. It returns the network of the pieces, and each node's piece.
func (s *sampler) contract(t thinning) (pieces network, piece []int32) {
	nodes, random := len(t.nodes), *s.random
	strengths := s.reals.take(nodes)
	for v, limit := range t.limits[:nodes] {
		if strengths[v] = perfect; limit > 0 && random.Uint64() < limit {
			strengths[v] = t.nodes[v] * t.left
		}
	}
	// No processor predicts a draw, so the links are sorted without a branch: those at risk to the front.
	order := s.indices.take(len(t.links))
	atRisk, safe := 0, len(order)-1
	for i, limit := range t.limits[nodes:] {
		drawn := 0
		if random.Uint64() < limit {
			drawn = 1
		}
		order[atRisk], order[safe] = int32(i), int32(i)
		atRisk, safe = atRisk+drawn, safe+drawn-1
	}
	*s.random = random

	sets, open := disjoint.Sets(s.indices.take(nodes)), atRisk
	sets.Reset()
	for _, i := range order[atRisk:] {
		if l := &t.links[i]; strengths[l.a] == perfect && strengths[l.b] == perfect {
			sets.Join(int(l.a), int(l.b))
		} else {
			order[open] = i
			open++
		}
	}
	piece, pieces.nodes = s.indices.take(nodes), s.reals.take(nodes)[:0]
	place := s.indices.take(nodes) // of each set, counted from 1
	for v := range piece {
		root := sets.Root(v)
		if place[root] == 0 {
			pieces.nodes = append(pieces.nodes, strengths[v])
			place[root] = int32(len(pieces.nodes))
		}
		piece[v] = place[root] - 1
	}
	s.between = s.between[:0]
	for k, i := range order[:open] {
		l := &t.links[i]
		if piece[l.a] == piece[l.b] {
			continue
		}
		strength := perfect
		if k < atRisk {
			strength = l.strength * t.left
		}
		s.between = append(s.between, link{piece[l.a], piece[l.b], strength})
	}
	pieces.links = append(s.links.take(len(s.between))[:0], s.between...)
	s.work += workPerDrawnPart * float64(len(t.limits))
	return pieces, piece
}

// remainder draws once, and returns for each piece an unbiased estimate of its
// nodes' risk, less the part that is known.
func (s *sampler) remainder(t thinning) (byPiece []float64, piece []int32) {
	pieces, piece := s.contract(t)
	alone := s.isolation(pieces)
	byPiece = s.cutOffs(pieces, t.level, len(t.links)/2) // so each level costs half of the one before
	sizes := s.indices.take(len(byPiece))
	for _, p := range piece {
		sizes[p]++
	}
	for p := range alone {
		if sizes[p] > 1 {
			alone[p] = 0 // each of its nodes has a working link
		}
		byPiece[p] -= alone[p] + alone[0]
	}
	byPiece[0] = 0
	return byPiece, piece
}

const (
	levelRatio   = 1.25 // of one level to the one before
	mostBranches = 4
)

// cutOffs returns an unbiased estimate of each node's risk. Blocks that are too
// large to solve go on to the next level, as often as they fit into so many links.
func (s *sampler) cutOffs(n network, level float64, room int) []float64 {
	blocks, cutOff := s.split(n), s.reals.take(len(n.nodes))
	for v := range cutOff[1:] {
		cutOff[v+1] = 1
	}
	branches := min(max(room/(1+largeLinks(blocks)), 1), mostBranches)
	for _, b := range slices.Backward(blocks) {
		var within []float64
		if b.isSmall() {
			within = s.solve(b.network)
		} else {
			within = s.branch(s.newThinning(b.network, level, min(1, levelRatio*level)), branches)
		}
		root := cutOff[b.members[0]]
		for i, v := range b.members[1:] {
			cutOff[v] = root + (1-root)*within[i+1]
		}
	}
	return cutOff
}

func (s *sampler) branch(t thinning, branches int) []float64 {
	cutOff := s.reals.take(len(t.nodes))
	for range branches {
		byPiece, piece := s.remainder(t)
		for v, p := range piece {
			cutOff[v] += byPiece[p]
		}
	}
	for v := range cutOff {
		cutOff[v] = t.known(v) + cutOff[v]/float64(branches)
	}
	return cutOff
}

// largeLinks counts the links of the blocks that are not small.
func largeLinks(blocks []block) (links int) {
	for _, b := range blocks {
		if !b.isSmall() {
			links += len(b.links)
		}
	}
	return links
}
