package mesh

import "context"

// meanTreeSize returns the mean number of links in the minimal Steiner trees
// that pass through a node, or NaN if none does. Each such tree arises once
// when every terminal in turn walks a simple path until it meets the tree so far.
func (b backhaul) meanTreeSize(ctx context.Context, through int) float64 {
	neighbours := make([][]int, len(b.Nodes))
	for _, link := range b.Links {
		neighbours[link.A], neighbours[link.B] = append(neighbours[link.A], link.B), append(neighbours[link.B], link.A)
	}
	joinedBy := make([]int, len(b.Nodes)) // 1 + the terminal whose path took the node; 0 if none has
	var trees, links float64
	var attach func(terminal, size int)
	var walk func(terminal, node, size int)
	attach = func(terminal, size int) {
		switch {
		case terminal == len(b.terminals):
			if joinedBy[through] != 0 {
				trees, links = trees+1, links+float64(size)
			}
		case joinedBy[b.terminals[terminal]] != 0:
			attach(terminal+1, size)
		case ctx.Err() == nil:
			walk(terminal, b.terminals[terminal], size)
		}
	}
	walk = func(terminal, node, size int) {
		joinedBy[node] = terminal + 1
		for _, next := range neighbours[node] {
			if joinedBy[next] == 0 {
				walk(terminal, next, size+1)
			} else if joinedBy[next] <= terminal {
				attach(terminal+1, size+1)
			}
		}
		joinedBy[node] = 0
	}
	joinedBy[b.terminals[0]] = 1
	attach(1, 0)
	return links / trees
}
