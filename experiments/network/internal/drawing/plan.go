package drawing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/shape"
	"wsnlab/reliability"
	"wsnlab/reliability/graph"
)

// Plan writes a picture of the network with the chosen parts marked, and each node coloured by its gain.
func Plan(ctx context.Context, path, title string, s *problem.Site, choice reliability.Choice, note func(string)) error {
	p := newPlanPicture(s, choice)
	shown, nodes := *s.Network, slices.DeleteFunc(s.Graph.AllNodes(), func(v int) bool { return p.nodes[v] == hidden })
	shown.Graph = &graph.Graph{Nodes: s.Graph.Nodes}
	for i, link := range s.Graph.Links {
		if p.links[i] != hidden {
			shown.Graph.Links = append(shown.Graph.Links, link)
		}
	}
	shown.Graph = shown.Graph.Induced(nodes)
	return write(ctx, path, title, &shown, func(ofShown []r2.Vec) []shape.Shape {
		points := make([]r2.Vec, len(p.nodes))
		for i, v := range nodes {
			points[v] = ofShown[i]
		}
		return p.draw(points)
	}, note)
}

// A status says what a plan does with a part. A link is drawn by the highest status among itself and its ends.
type status int

const (
	existing status = iota
	chosen
	passedOver
	hidden // passed over too, among so many that they would tangle the layout
)

type planPicture struct {
	*problem.Site
	nodes, links []status
	gains        []float64 // by node
}

func newPlanPicture(s *problem.Site, choice reliability.Choice) planPicture {
	p := planPicture{s, make([]status, len(s.Graph.Nodes)), make([]status, len(s.Graph.Links)), choice.NodeGains}
	for k, candidate := range s.Candidates {
		own := passedOver
		switch {
		case choice.Candidates[k].Chosen:
			own = chosen
		case s.SecondLinks || !s.FromLaw && len(s.Candidates) > mostNamed:
			own = hidden
		}
		for _, v := range candidate.Nodes {
			p.nodes[v] = own
		}
		for _, i := range candidate.Links {
			p.links[i] = own
		}
	}
	return p
}

func (p planPicture) draw(points []r2.Vec) (shapes []shape.Shape) {
	s, nodes, links := p.Site, p.nodes, p.links
	var marked []shape.Shape
	var named []int
	for i, line := range drawLinks(s.Graph, points) {
		link := s.Graph.Links[i]
		switch state := max(links[i], nodes[link.A], nodes[link.B]); {
		case links[i] == chosen && state == chosen:
			marked, named = append(marked, line.Toned("red").Drawn("bold").Keyed("chosen link")), append(named, link.A, link.B)
		case s.IsFaint(link):
		case state == existing:
			shapes = append(shapes, line)
		case state == chosen:
			marked = append(marked, line.Toned("red").Keyed("link of a chosen node"))
		case state == passedOver && !s.FromLaw:
			shapes = append(shapes, line.Drawn("dotted").Keyed("link not built"))
		}
	}
	shapes = append(shapes, marked...)

	radius := min(0.01, 0.1/math.Sqrt(float64(len(points))))
	for _, v := range s.Gateways {
		if nodes[v] != hidden {
			shapes = append(shapes, shape.At(shape.Square, points[v].X, points[v].Y, max(1.5*radius, 0.006), "blue").Keyed("gateway"))
		}
	}
	// The nodes that gain most come last, on top, and the chosen ones after them.
	scale := bands(slices.Max(p.gains), gainTones, "below")
	layers := make([][]shape.Shape, len(scale)+2)
	for v, point := range points {
		layer := 1 + slices.IndexFunc(scale, func(b band) bool { return p.gains[v] >= b.floor })
		mark := shape.At(shape.Circle, point.X, point.Y, radius, scale[layer-1].tone).Drawn("thin").Keyed("gains " + scale[layer-1].key)
		switch nodes[v] {
		case hidden:
			continue
		case chosen:
			layer, mark = 0, shape.At(shape.Hexagon, point.X, point.Y, max(1.4*radius, 0.008), "#cc2f27").Keyed("chosen node")
			named = append(named, v)
		case passedOver:
			layer, mark = len(scale)+1, shape.At(shape.Hexagon, point.X, point.Y, radius, "grey").Drawn("thin").Keyed("node not built")
		}
		layers[layer] = append(layers[layer], mark)
	}
	slices.Reverse(layers)
	shapes = append(shapes, slices.Concat(layers...)...)

	if len(points) <= mostNamed {
		named = s.Graph.AllNodes()
	}
	slices.Sort(named)
	named = slices.Compact(named)
	for _, v := range named[:min(len(named), mostNamed)] {
		shapes = append(shapes, nameNode(s.Network, points, v, 0.008+1.8*radius))
	}
	return shapes
}
