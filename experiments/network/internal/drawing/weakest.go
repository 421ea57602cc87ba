package drawing

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/shape"
)

// Weakest writes a picture of the network, with its weakest links marked.
func Weakest(ctx context.Context, path, title string, p *problem.Problem, weakest []problem.WeakLink, note func(string)) error {
	return write(ctx, path, title, p.Network, func(points []r2.Vec) []shape.Shape { return drawWeakest(p, points, weakest) }, note)
}

func drawWeakest(p *problem.Problem, points []r2.Vec, weakest []problem.WeakLink) (shapes []shape.Shape) {
	const mostRanked, clearance = 4, 0.02
	lines := drawLinks(p.Graph, points)
	shapes = withoutFaint(p.Network, lines)
	for _, group := range problem.Ranks(weakest) {
		rank := fmt.Sprintf("#%d", group[0].Rank)
		for _, link := range group {
			marked := lines[link.Index].Toned("red").Drawn("bold").Keyed(rank + ": " + problem.Describe(group))
			if len(group) <= mostRanked {
				marked = marked.Labelled(rank)
			}
			shapes = append(shapes, marked)
		}
	}

	radius := min(0.007, 0.08/math.Sqrt(float64(len(points))))
	var named []int
	for _, point := range points {
		shapes = append(shapes, shape.At(shape.Circle, point.X, point.Y, radius, "white").Drawn("thin"))
	}
	if len(p.Terminals) < len(points) {
		named = p.Terminals
		for _, v := range p.Terminals {
			shapes = append(shapes, shape.At(shape.Square, points[v].X, points[v].Y, max(radius, 0.005), "blue").Keyed("terminal"))
		}
	}
	if len(points) <= mostNamed {
		named = p.Graph.AllNodes()
	}
	for _, v := range named[:min(len(named), mostNamed)] {
		shapes = append(shapes, nameNode(p.Network, points, v, clearance))
	}
	return shapes
}
