package mesh

import (
	"context"
	"slices"
	"strings"

	"wsnlab/pipeline/shape"
	"wsnlab/reliability/graph"
)

type topologyDiagramParams struct {
	square
	Core      int `param:"core" range:"[1, 1e6]" default:"7" doc:"how many nodes, from the start of the file, form the core"`
	Scattered int `param:"scattered" range:"[0, 200]" default:"0" doc:"nodes scattered over the square"`
	Example   int `param:"example" range:"[0, inf)" default:"1" doc:"which placement of them to show"`
}

func topologyDiagram(_ context.Context, p topologyDiagramParams) (shapes []shape.Shape, _ error) {
	fixed, err := p.read()
	if err != nil {
		return nil, err
	}
	g := new(graph.Graph)
	fixed.scatter(g, p.Scattered, p.Side, uint64(p.Example), withinRange)
	core := min(p.Core, len(fixed.Nodes))
	if p.Scattered > 0 {
		shapes = append(shapes,
			shape.Between(shape.Box, 0, 0, p.Side, p.Side).Drawn("dotted"),
			shape.Between(shape.Arrow, 1, -0.3, 0, -0.3).Labelled("r_{0}"), shape.Between(shape.Arrow, 0, -0.3, 1, -0.3))
	}
	for _, link := range g.Links {
		a, b := g.Nodes[link.A], g.Nodes[link.B]
		line := shape.Between(shape.Line, a.X, a.Y, b.X, b.Y).Toned("grey").Keyed("redundant link")
		if max(link.A, link.B) < core {
			line = line.Toned("").Drawn("bold").Keyed("core link")
		}
		shapes = append(shapes, line)
	}
	for i, node := range g.Nodes {
		at := func(kind string, size float64, tone, key string) shape.Shape {
			return shape.At(kind, node.X, node.Y, size, tone).Labelled(subscripted(node.Name())).Keyed(key)
		}
		switch {
		case slices.Contains(fixed.terminals, i):
			shapes = append(shapes, at(shape.Square, 0.15, "orange", "terminal"))
		case i < core:
			shapes = append(shapes, at(shape.Circle, 0.16, "sky", "core node"))
		case i < len(fixed.Nodes):
			shapes = append(shapes, at(shape.Hexagon, 0.19, "white", "redundant node"))
		default:
			shapes = append(shapes, at(shape.Hexagon, 0.06, "white", "scattered node"))
		}
	}
	return shapes, nil
}

// subscripted lowers the number at the end of a name such as d12.
func subscripted(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	if stem == "" || stem == name {
		return name
	}
	return stem + "_{" + name[len(stem):] + "}"
}
