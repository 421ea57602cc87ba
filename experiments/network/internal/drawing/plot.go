// Package drawing lays a network out and draws it.
package drawing

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"wsnlab/experiments/network/internal/problem"
	"wsnlab/figures"
	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/model"
	"wsnlab/pipeline/shape"
	"wsnlab/reliability/graph"
)

const mostPlotted = 20_000 // nodes, and links

func pictureFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// Check refuses a picture that could not be made.
func Check(path string, n *problem.Network) error {
	if !slices.Contains([]string{"svg", "png", "pdf"}, pictureFormat(path)) {
		return fmt.Errorf("%q must end in .svg, .png or .pdf", path)
	}
	links := slices.DeleteFunc(slices.Clone(n.Graph.Links), n.IsFaint)
	if max(len(n.Graph.Nodes), len(links)) > mostPlotted {
		return fmt.Errorf("a picture holds at most %d nodes and %[1]d links", mostPlotted)
	}
	return nil
}

// write lays a network out, and writes the shapes that draw makes of points that span a length of 1.
func write(ctx context.Context, path, title string, n *problem.Network, draw func([]r2.Vec) []shape.Shape, note func(string)) error {
	points, err := layOut(ctx, n.Graph, n.File.Geographic)
	if err != nil {
		return err
	}
	figure, err := figures.New(
		figures.Spec{Kind: "diagram", Title: title, Width: 2},
		figures.Source{Table: model.Tabulate(draw(points))})
	if err != nil {
		return err
	}
	for _, warning := range figure.Warnings() {
		note(warning)
	}
	picture, err := figure.Render(pictureFormat(path))
	if err != nil {
		return err
	}
	return atomicfile.Writer{}.Write(path, picture)
}

// mostNamed is the number of names that a picture has room for.
const mostNamed = 40

// withoutFaint returns the lines of the links that are not faint.
func withoutFaint(n *problem.Network, lines []shape.Shape) (kept []shape.Shape) {
	for i, link := range n.Graph.Links {
		if !n.IsFaint(link) {
			kept = append(kept, lines[i])
		}
	}
	return kept
}

// drawLinks returns a line for each link. Parallel ones bow to either side.
func drawLinks(g *graph.Graph, points []r2.Vec) []shape.Shape {
	const bow = 0.008
	lines := make([]shape.Shape, len(g.Links))
	parallel := map[[2]int]int{}
	for i, link := range g.Links {
		ends := [2]int{min(link.A, link.B), max(link.A, link.B)}
		a, b, earlier := points[ends[0]], points[ends[1]], parallel[ends]
		lines[i] = shape.Between(shape.Line, a.X, a.Y, b.X, b.Y).Toned("grey").Bowed(bow * float64((earlier+1)/2*(1-earlier%2*2)))
		parallel[ends]++
	}
	return lines
}

// nameNode writes a node's name below or above it, whichever its links leave clearer.
func nameNode(n *problem.Network, points []r2.Vec, v int, clearance float64) shape.Shape {
	const longest = 40
	var steepestUp, steepestDown float64
	for _, link := range n.Graph.Links {
		if (link.A == v || link.B == v) && !n.IsFaint(link) && points[link.A] != points[link.B] {
			rise := r2.Unit(r2.Sub(points[link.A+link.B-v], points[v])).Y
			steepestUp, steepestDown = max(steepestUp, rise), max(steepestDown, -rise)
		}
	}
	y := points[v].Y + math.Copysign(clearance, steepestDown-steepestUp)
	return shape.Note(points[v].X, y, fmt.Sprintf("%.*s", longest, n.Graph.Nodes[v].Name()))
}
