package random

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"wsnlab/pipeline/shape"
	"wsnlab/reliability/deployment"
	"wsnlab/reliability/graph"
)

const mostDrawnNodes, mostDrawnLinks = 5000, 50_000

type diagramParams struct {
	layout
	Sensing *float64 `param:"sensing" range:"(0, 1e9]" doc:"radius of a circle to draw around each working node"`
	Example int      `param:"example" range:"[0, inf)" default:"0" doc:"which placement to show"`
}

func (p diagramParams) Validate() error {
	if nodes := float64(orZero(p.Nodes)) + orZero(p.MeanNodes); nodes > mostDrawnNodes {
		return fmt.Errorf("nodes or mean_nodes: %.0f is past a diagram's limit of %d", nodes, mostDrawnNodes)
	}
	if p.Size < 0.01 { // shapes are rounded to a millionth
		return errors.New("size: a diagram needs at least 0.01; choose a smaller unit")
	}
	return p.check(p.Sensing == nil)
}

func diagram(ctx context.Context, p diagramParams) ([]shape.Shape, error) {
	sampler, err := p.sampler(ctx)
	if err == nil {
		err = sampler.Place(ctx, uint64(p.Example))
	}
	if err != nil {
		return nil, err
	}
	g, err := sampler.Graph(ctx, orZero(p.Range))
	if err != nil {
		return nil, err
	}
	if len(g.Links) > mostDrawnLinks {
		return nil, fmt.Errorf("range or link_success: %d links are past a diagram's limit of %d", len(g.Links), mostDrawnLinks)
	}
	region := p.region()
	shapes, styles := []shape.Shape{outline(region).Drawn("dotted")}, stylesOf(g)
	for _, n := range g.Nodes {
		if p.Sensing != nil && n.Failure == 0 && n.ID != "sink" {
			shapes = append(shapes, shape.At(shape.Circle, n.X, n.Y, *p.Sensing, "").Drawn("thin").Keyed("sensing"))
		}
	}
	for _, link := range g.Links {
		for _, line := range linesBetween(region, g.Nodes[link.A], g.Nodes[link.B]) {
			shapes = append(shapes, line.Toned(styles[link.A].tone))
		}
	}
	radius := region.Centre().X * min(0.03, 0.3/math.Sqrt(float64(len(g.Nodes))))
	if region.Shape == deployment.Line {
		radius /= 2
	}
	for i, n := range g.Nodes {
		dot := shape.At(shape.Circle, n.X, n.Y, radius, styles[i].tone).Keyed(styles[i].key)
		if n.ID == "sink" {
			dot = shape.At(shape.Square, n.X, n.Y, 1.5*radius, styles[i].tone).Keyed("sink")
		}
		shapes = append(shapes, dot.Drawn("thin"))
	}
	return shapes, nil
}

func outline(r deployment.Region) shape.Shape {
	switch r.Shape {
	case deployment.Line:
		return shape.Between(shape.Line, 0, 0, r.Size, 0)
	case deployment.Disc:
		return shape.At(shape.Circle, r.Size, r.Size, r.Size, "")
	}
	return shape.Between(shape.Box, 0, 0, r.Size, r.Size)
}

type style struct{ tone, key string }

// stylesOf colours the nodes by piece. The smaller pieces take turns with a few tones.
func stylesOf(g *graph.Graph) []style {
	tones, styles := []string{"orange", "green", "purple"}, make([]style, len(g.Nodes))
	pieces := slices.DeleteFunc(g.Components(), func(piece []int) bool { return g.Nodes[piece[0]].Failure == 1 })
	for i := range styles {
		styles[i] = style{"white", "failed"}
	}
	for rank, piece := range pieces {
		s := style{tones[(rank+len(tones)-1)%len(tones)], "smaller pieces"}
		if len(piece) == 1 {
			s = style{"black", "isolated"}
		} else if rank == 0 {
			s = style{"blue", "largest piece"}
		}
		for _, node := range piece {
			styles[node] = s
		}
	}
	return styles
}

// linesBetween draws a link. On a line it is an arc. If it wraps around a torus, each end has a part that runs to the border.
func linesBetween(r deployment.Region, a, b graph.Node) []shape.Shape {
	line := shape.Between(shape.Line, a.X, a.Y, b.X, b.Y).Drawn("thin")
	x, y := math.Remainder(b.X-a.X, r.Size), math.Remainder(b.Y-a.Y, r.Size)
	switch {
	case r.Shape == deployment.Line:
		line = line.Bowed((b.X - a.X) / 2)
	case r.Shape == deployment.Torus && (x != b.X-a.X || y != b.Y-a.Y):
		return []shape.Shape{toBorder(r, a, x, y), toBorder(r, b, -x, -y)}
	}
	return []shape.Shape{line}
}

func toBorder(r deployment.Region, from graph.Node, x, y float64) shape.Shape {
	shareInside := func(at, step float64) float64 { return max(-at/step, (r.Size-at)/step) }
	share := min(1, shareInside(from.X, x), shareInside(from.Y, y))
	return shape.Between(shape.Line, from.X, from.Y, from.X+share*x, from.Y+share*y).Drawn("thin")
}
