package deployment

import (
	"math"
	"slices"
)

// A grid finds the nodes near a point. It sorts them into rows about one radius
// high, and each row into narrow cells. So the candidates in a row are one span
// of the sorted nodes, which is scanned without a branch.
type grid struct {
	region  Region
	x, y, z axis
	nodes   []node
	starts  []int32 // where each cell begins in nodes, and where the last one ends
	cellOf  []int32
	spans   []span
}

type node struct {
	Point
	id int32 // it stays the same when the nodes are sorted
}

// A span is the nodes from one index up to, but not including, another.
type span struct{ from, to int }

type axis struct {
	cells int
	scale float64 // cells in a unit of length
}

const cellsPerRadius = 4 // along a row

func newAxis(side, width float64) axis {
	cells := max(1, int(side/width*(1-1e-9))) // a little wider, against rounding
	return axis{cells, float64(cells) / side}
}

func (a axis) cell(at float64) int { return max(0, min(int(at*a.scale), a.cells-1)) }

// cover returns the first and the last cell within a radius. If the axis wraps
// around, the last may be past its end, and then stands for one at its start.
func (a axis) cover(at, radius float64, wraps bool) (first, last int) {
	if !wraps {
		return a.cell(at - radius), a.cell(at + radius)
	}
	turn := float64(a.cells) // keeps the numbers positive, so that they round down
	first, last = int((at-radius)*a.scale+turn), int((at+radius)*a.scale+turn)
	switch {
	case last-first+1 >= a.cells:
		return 0, a.cells - 1
	case first >= a.cells:
		return first - a.cells, last - a.cells
	}
	return first, last
}

// fill sorts nodes by counting, for searches at about the given radius.
func (g *grid) fill(region Region, nodes []node, radius float64) {
	side := region.side()
	g.region, g.x, g.y, g.z = region, newAxis(side, radius/cellsPerRadius), axis{cells: 1}, axis{cells: 1}
	if region.dimensions() > 1 {
		g.y = newAxis(side, radius)
	}
	if region.dimensions() > 2 {
		g.z = g.y
	}
	starts, cellOf := resized(g.starts, g.x.cells*g.y.cells*g.z.cells+1), resized(g.cellOf, len(nodes))
	clear(starts)
	for i := range nodes {
		n := &nodes[i]
		cell := (g.z.cell(n.Z)*g.y.cells+g.y.cell(n.Y))*g.x.cells + g.x.cell(n.X)
		cellOf[i] = int32(cell)
		starts[cell]++
	}
	accumulate(starts)
	sorted := resized(g.nodes, len(nodes)+block)[:len(nodes)]
	for i, cell := range cellOf {
		starts[cell]--
		sorted[starts[cell]] = nodes[i]
	}
	g.nodes, g.starts, g.cellOf = sorted, starts, cellOf
}

// accumulate turns the sizes of some lists into their ends, were they laid one after another.
func accumulate(counts []int32) {
	var sum int32
	for i, count := range counts {
		sum += count
		counts[i] = sum
	}
}

// spansNear returns spans that hold, once each, all nodes from first on that are within a radius of a point.
func (g *grid) spansNear(at Point, radius float64, first int) []span {
	side, wraps := g.region.side(), g.region.Shape == Torus
	radius = min(radius, side) + side*1e-14 // so that rounding loses no cell
	left, right := g.x.cover(at.X, radius, wraps)
	bottom, top := g.y.cover(at.Y, radius, wraps)
	front, back := g.z.cover(at.Z, radius, false)
	spans := g.spans[:0]
	add := func(from, to int32) {
		if int(to) > first {
			spans = append(spans, span{max(int(from), first), int(to)})
		}
	}
	for z := front; z <= back; z++ {
		for y := bottom; y <= top; y++ {
			row := g.starts[(z*g.y.cells+y-one(y >= g.y.cells)*g.y.cells)*g.x.cells:]
			add(row[left], row[min(right+1, g.x.cells)])
			if right >= g.x.cells {
				add(row[0], row[right+1-g.x.cells])
			}
		}
	}
	g.spans = spans
	return spans
}

// appendWithin appends a link from self to each other node, from first on, that is within a radius of a point.
func (g *grid) appendWithin(links []link, at Point, self int, radius float64, first int) []link {
	for _, span := range g.spansNear(at, radius, first) {
		links = g.scan(links, at, self, radius*radius, span)
	}
	return links
}

// scan writes a link for every node of a span, and keeps it by moving on. That is faster than a branch that is hard to predict.
func (g *grid) scan(links []link, at Point, self int, limit float64, s span) []link {
	count := len(links)
	links = slices.Grow(links, s.to-s.from)[:count+s.to-s.from]
	region, nodes := g.region, g.nodes[:s.to]
	for w := s.from; w < len(nodes); w++ {
		n := &nodes[w]
		x, y := at.X-n.X, at.Y-n.Y
		if region.Shape == Torus {
			x, y = min(math.Abs(x), region.Size-math.Abs(x)), min(math.Abs(y), region.Size-math.Abs(y))
		}
		squared := squaredLength(x, y, at.Z-n.Z)
		links[count] = link{int32(self), int32(w), squared}
		count += one(squared <= limit) & one(w != self)
	}
	return links[:count]
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
