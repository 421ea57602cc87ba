package contraction

import "slices"

// A block is a biconnected part of a network. Its root is the node through which the others reach the network's.
type block struct {
	network
	members []int32 // the index in the network of each node
}

// A search finds blocks depth first, after Hopcroft and Tarjan.
type search struct {
	first, ends    []int32 // node v has links to ends[first[v]:first[v+1]]
	number         []int32 // in order of discovery, from 1
	block, place   []int32 // of each node, in the one block of which it is not the root
	pending, roots []int32
	found          int32
}

// visit returns the least number that v and its descendants have a link to.
func (f *search) visit(v int32) (low int32) {
	f.found++
	f.number[v], low = f.found, f.found
	f.pending = append(f.pending, v)
	for _, u := range f.ends[f.first[v]:f.first[v+1]] {
		if f.number[u] != 0 {
			low = min(low, f.number[u])
			continue
		}
		height := len(f.pending)
		below := f.visit(u)
		if low = min(low, below); below >= f.number[v] {
			for i, member := range f.pending[height:] {
				f.block[member], f.place[member] = int32(len(f.roots)), int32(i+1)
			}
			f.pending, f.roots = f.pending[:height], append(f.roots, v)
		}
	}
	return low
}

// split returns the blocks that are connected to the root, each before the one that it hangs from.
// It deletes the links that cannot work, in place.
func (s *sampler) split(n network) []block {
	n.links = slices.DeleteFunc(n.links, func(l link) bool { return l.strength == 0 || n.nodes[l.a] == 0 || n.nodes[l.b] == 0 })
	nodes := len(n.nodes)
	take := s.indices.take
	f := search{first: take(nodes + 1), ends: take(2 * len(n.links)), number: take(nodes), block: take(nodes), place: take(nodes), pending: take(nodes)[:0], roots: take(nodes)[:0]}
	for _, l := range n.links {
		f.first[l.a]++
		f.first[l.b]++
	}
	for v := range nodes {
		f.first[v+1] += f.first[v]
	}
	for _, l := range n.links {
		f.first[l.a]--
		f.first[l.b]--
		f.ends[f.first[l.a]], f.ends[f.first[l.b]] = l.b, l.a
	}
	f.visit(0)

	// A link lies in the block of the end that was found later.
	sizes, degrees := take(len(f.roots)), take(len(f.roots))
	for v := 1; v < nodes; v++ {
		if f.number[v] != 0 {
			sizes[f.block[v]]++
			degrees[f.block[v]] += f.first[v+1] - f.first[v]
		}
	}
	blocks := s.blocks.take(len(f.roots))
	for i, root := range f.roots {
		size := int(sizes[i]) + 1
		blocks[i] = block{network{s.reals.take(size), s.links.take(int(degrees[i]))[:0]}, take(size)}
		blocks[i].nodes[0], blocks[i].members[0] = perfect, root
	}
	for v := 1; v < nodes; v++ {
		if f.number[v] != 0 {
			b := &blocks[f.block[v]]
			b.nodes[f.place[v]], b.members[f.place[v]] = n.nodes[v], int32(v)
		}
	}
	for _, l := range n.links {
		if f.number[l.a] > f.number[l.b] {
			l.a, l.b = l.b, l.a
		}
		if f.number[l.b] == 0 {
			continue
		}
		b, earlier := &blocks[f.block[l.b]], f.place[l.a]
		if l.a == b.members[0] {
			earlier = 0
		}
		b.links = append(b.links, link{earlier, f.place[l.b], l.strength})
	}
	s.work += workPerSplitPart * float64(nodes+len(n.links))
	return blocks
}
