package graphfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// linkInRange links the nodes that are at most the range apart. It looks for
// them in the adjacent cubes of a lattice.
func (b *builder) linkInRange() {
	const slack = 1 + 1e-9 // nodes that are exactly in range as written stay so in binary
	if b.options.Range == 0 {
		return
	}
	if len(b.links) > 0 {
		b.refuse(b.links[0].line, "the file has links of its own, but %s is for positions alone", option("Range"))
	}
	points, reach := b.points()
	b.checkForDegrees()
	b.checkPairs()
	reach *= slack
	cubes := map[r3.Vec][]int{}
	for v, point := range points {
		cube := r3.Vec{X: math.Floor(point.X / reach), Y: math.Floor(point.Y / reach), Z: math.Floor(point.Z / reach)}
		if !(r3.Norm(cube) < 1e15) {
			b.refuse(b.nodeLines[v], "the position is more than 1e15 ranges from the origin")
		}
		var near []int
		for i := range 27 {
			for _, u := range cubes[r3.Add(cube, r3.Vec{X: float64(i%3 - 1), Y: float64(i/3%3 - 1), Z: float64(i/9 - 1)})] {
				if r3.Norm(r3.Sub(point, points[u])) <= reach {
					near = append(near, u)
				}
			}
		}
		slices.Sort(near)
		for _, u := range near {
			link := entry{source: b.Graph.Nodes[u].ID, target: b.Graph.Nodes[v].ID, line: b.nodeLines[v]}
			if b.options.LinkSuccess == nil || b.applyLaw(&link, r3.Norm(r3.Sub(point, points[u]))) {
				b.addLink(link, nil)
			}
		}
		cubes[cube] = append(cubes[cube], v)
	}
	if n := len(points); n > 2 && b.options.LinkSuccess == nil && len(b.links) == n*(n-1)/2 {
		b.notef("the range covers the whole layout, so every pair of nodes is linked; check that it is in the unit of the positions")
	}
}

// checkForDegrees notices x and y that are within the bounds of degrees, and
// span little beside their distance from the origin, as a site on the globe does.
func (b *builder) checkForDegrees() {
	if b.Geographic || b.options.Coordinates != "" || len(b.Graph.Nodes) < 2 {
		return
	}
	first := b.Graph.Nodes[0]
	low, high := r2.Vec{X: first.X, Y: first.Y}, r2.Vec{X: first.X, Y: first.Y}
	whole := true
	for _, node := range b.Graph.Nodes {
		low, high = r2.Vec{X: min(low.X, node.X), Y: min(low.Y, node.Y)}, r2.Vec{X: max(high.X, node.X), Y: max(high.Y, node.Y)}
		whole = whole && node.X == math.Round(node.X) && node.Y == math.Round(node.Y)
	}
	farX, farY := max(-low.X, high.X), max(-low.Y, high.Y)
	span, offset := r2.Norm(r2.Sub(high, low)), max(farX, farY)
	if whole || offset > 180 || min(farX, farY) > 90 || span == 0 {
		return
	}
	const advice = "x and y look like degrees; if x is the longitude and y the latitude, %s puts the range in metres, " +
		"and if they are the other way round, call them lat and lon; %s takes them as they are"
	degrees, plane := set("Coordinates", Degrees), set("Coordinates", Plane)
	reach := b.options.Range
	if math.IsInf(reach, 1) && span >= 1 {
		reach = 0 // a law says nothing about the unit
	}
	switch {
	case span < 1 && offset > 10*span && reach > 10*span:
		b.refuse(b.nodeLines[0], advice, degrees, plane)
	case offset > 10*span, reach > span && offset > 2*span, reach > 10*span && offset > 10:
		b.notef(advice, degrees, plane)
	}
}

// points returns the nodes in space, and the range as a straight distance.
// With longitude and latitude, the range is in metres along a great circle.
func (b *builder) points() (points []r3.Vec, reach float64) {
	const degree = math.Pi / 180
	for v, node := range b.Graph.Nodes {
		point := r3.Vec{X: node.X, Y: node.Y, Z: b.heights[v]}
		switch {
		case !node.Placed:
			b.refuse(b.nodeLines[v], "the node %.60q has no position", node.ID)
		case b.Geographic && (math.Abs(node.Y) > 90 || math.Abs(node.X) > 360):
			b.refuse(b.nodeLines[v], "longitude %v and latitude %v are not in degrees", node.X, node.Y)
		case b.Geographic:
			sin, cos := math.Sincos(node.Y * degree)
			point = r3.Scale(earthRadius, r3.Vec{X: cos * math.Cos(node.X*degree), Y: cos * math.Sin(node.X*degree), Z: sin})
		}
		points = append(points, point)
	}
	if b.Geographic {
		b.notef("positions are longitude and latitude, so distances are in metres")
		return points, 2 * earthRadius * math.Sin(min(b.options.Range/(2*earthRadius), math.Pi/2))
	}
	return points, b.options.Range
}
