package deployment

import (
	"math"
	"slices"
)

// This file is the first round of Pieces, which takes most of a placement's time.
// It avoids branches, since one that the processor guesses wrong costs more than a dozen
// distances. With scan in place of scanBlocks, a placement takes 1.6 times as long, and with join in place of joinAll 1.1 times.

// block is the number of nodes that are tried at once. So that the last block is
// full, the sorted nodes are followed by as many stand-ins, infinitely far away.
const block = 4

// appendPairs appends each pair within a radius, which is at most a row's height. A few may come twice.
func (g *grid) appendPairs(links []link, radius float64) []link {
	padded := g.nodes[:len(g.nodes)+block]
	for i := len(g.nodes); i < len(padded); i++ {
		padded[i].X = math.Inf(1)
	}
	side, shape := g.region.side(), g.region.Shape
	limit, reach, x := radius*radius, radius+side*1e-14, g.x
	for row := 0; row+1 < len(g.starts); row += x.cells {
		own := g.starts[row:]
		for v := int(own[0]); v < int(own[x.cells]); v++ {
			at := &padded[v].Point
			if shape == Cube || shape == Torus && min(at.X, at.Y, side-at.X, side-at.Y) <= reach {
				links = g.appendWithin(links, *at, v, radius, v+1)
				continue
			}
			left, right := x.cell(at.X-reach), x.cell(at.X+reach)+1
			links = scanBlocks(links, padded, v, limit, v+1, int(own[right]))
			if next := own[x.cells:]; len(next) > 1 {
				links = scanBlocks(links, padded, v, limit, int(next[left]), int(next[right]))
			}
		}
	}
	return links
}

// scanBlocks is scan for a plane without wrapping. It tries whole blocks, and so may go past the span's end.
func scanBlocks(links []link, nodes []node, v int, limit float64, from, to int) []link {
	x, y := nodes[v].X, nodes[v].Y
	for {
		links = slices.Grow(links, block)
		out, in, count := (*[block]link)(links[len(links):len(links)+block]), (*[block]node)(nodes[from:]), 0
		try := func(i int) {
			dx, dy := x-in[i].X, y-in[i].Y
			squared := float64(dx*dx) + float64(dy*dy)
			out[count&(block-1)] = link{int32(v), int32(from + i), squared}
			count += one(squared <= limit)
		}
		try(0)
		try(1)
		try(2)
		try(3)
		if links, from = links[:len(links)+count], from+block; from >= to {
			return links
		}
	}
}

// joinAll is join for a forest that has no links yet, when their order does not matter.
// Each link must start at its earlier node. First every node hangs itself below one earlier
// neighbour, which takes no search. Few links are then left that join different trees.
func (s *Sampler) joinAll(f *forest, links []link) {
	sets, root := s.sets, resized(s.counts, len(s.sets))
	for v := range root {
		root[v] = int32(v)
	}
	for _, l := range slices.Backward(links) {
		root[l.b] = l.a
	}
	for v := range root {
		r := root[root[v]]
		root[v] = r
		if int(r) != v {
			sets[v] = r
			sets[r]--
		}
	}
	f.Count, f.Isolated = 0, 0
	for v, entry := range sets {
		f.Count, f.Isolated = f.Count+one(entry < 0), f.Isolated+one(entry == -1)
		if size := int(-entry); size > f.Largest {
			f.Largest, f.giant = size, v
		}
	}
	left, count := resized(s.ordered, len(links)), 0
	for _, l := range links {
		left[count] = link{a: root[l.a], b: root[l.b]}
		count += one(root[l.a] != root[l.b])
	}
	s.counts, s.ordered = root, left
	s.join(f, left[:count])
}
