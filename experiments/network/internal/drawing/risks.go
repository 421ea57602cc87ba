package drawing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/shape"
	"wsnlab/reliability"
)

// Risks writes a picture of the network, with each node coloured by its probability of being cut off.
func Risks(ctx context.Context, path, title string, m *problem.Mesh, reaches reliability.Reaches, note func(string)) error {
	return write(ctx, path, title, m.Network, func(points []r2.Vec) []shape.Shape { return drawRisks(m, points, reaches.Nodes) }, note)
}

// A band holds the values from its floor up to that of the band before.
type band struct {
	floor     float64
	tone, key string
}

// The tones of a scale grow paler steadily, so that they keep their order in grey print.
var (
	riskTones = [6]string{"#7a0c1e", "#cc2f27", "#f2803a", "#fbc462", "#fdf0b8", "#ffffff"}
	gainTones = [6]string{"#00441b", "#238b45", "#66bd6c", "#b2e0ab", "#e5f5e0", "#ffffff"}
)

// bands returns a scale that starts with the largest probability, in powers of ten. The last key starts with below.
func bands(largest float64, tones [6]string, below string) []band {
	floors := []float64{0.5, 0.1, 0.01, 1e-3, 1e-4, 0}
	if 0 < largest && largest < 0.1 {
		for i := range len(floors) - 1 {
			floors[i] = math.Pow(10, math.Floor(math.Log10(largest))-float64(i))
		}
	}
	scale := make([]band, len(floors))
	for i, floor := range floors {
		scale[i] = band{floor, tones[i], fmt.Sprintf("%.1g or more", floor)}
		switch {
		case floor == 0:
			scale[i].key = fmt.Sprintf("%s %.1g", below, floors[i-1])
		case i > 0:
			scale[i].key = fmt.Sprintf("%.1g to %.1g", floor, floors[i-1])
		}
	}
	return scale
}

func drawRisks(m *problem.Mesh, points []r2.Vec, nodes []reliability.NodeReach) []shape.Shape {
	shapes := withoutFaint(m.Network, drawLinks(m.Graph, points))
	radius, largest := min(0.01, 0.1/math.Sqrt(float64(len(points)))), 0.0
	hasPath := func(v int) bool { return nodes[v].Best.Reliability > 0 }
	for v, node := range nodes {
		if hasPath(v) {
			largest = max(largest, node.Unreliability)
		}
	}
	// The worst nodes come last, on top, and the legend reads from safe to lost.
	scale := bands(largest, riskTones, "cut off below")
	circles := make([][]shape.Shape, len(scale)+1)
	for v, node := range nodes {
		circle := shape.At(shape.Circle, points[v].X, points[v].Y, radius, "grey").Drawn("thin").Keyed("no path")
		rank := 0
		if hasPath(v) {
			rank = 1 + slices.IndexFunc(scale, func(b band) bool { return node.Unreliability >= b.floor })
			circle = circle.Toned(scale[rank-1].tone).Keyed(scale[rank-1].key)
		}
		circles[rank] = append(circles[rank], circle)
	}
	for _, v := range m.Gateways {
		shapes = append(shapes, shape.At(shape.Square, points[v].X, points[v].Y, max(1.5*radius, 0.006), "blue").Keyed("gateway"))
	}
	slices.Reverse(circles)
	shapes = append(shapes, slices.Concat(circles...)...)

	const mostGatewaysNamed, clearance = 6, 0.027
	var named []int
	switch {
	case len(points) <= mostNamed:
		named = m.Graph.AllNodes()
	case len(m.Gateways) <= mostGatewaysNamed:
		named = m.Gateways
	}
	for _, v := range named {
		shapes = append(shapes, nameNode(m.Network, points, v, clearance))
	}
	return shapes
}
