package regular

import (
	"context"
	"fmt"

	"wsnlab/pipeline/shape"
)

// A variable is a node of the graph, in part V₀ (failed), V₁ or V₂.
type variable struct {
	x, y float64
	part int
}

// A check stands for the link between two variables.
type check struct {
	x, y float64
	a, b int
}

var partTones = [3]string{"red", "sky", "white"}

// drawConfiguration derives the class of each check from its two variables.
func drawConfiguration(variables []variable, checks []check) []shape.Shape {
	var lines, nodes []shape.Shape
	for _, v := range variables {
		nodes = append(nodes, shape.At(shape.Circle, v.x, v.y, 0.3, partTones[v.part]).Labelled(fmt.Sprintf("V_{%d}", v.part)))
	}
	for _, c := range checks {
		a, b := variables[c.a], variables[c.b]
		label, part := fmt.Sprintf("C_{%d}", a.part), a.part
		if a.part != b.part {
			label, part = fmt.Sprintf("I_{%d}", max(a.part, b.part)), 0
		}
		nodes = append(nodes, shape.At(shape.Square, c.x, c.y, 0.25, partTones[part]).Labelled(label))
		for k, end := range []variable{a, b} {
			line := shape.Between(shape.Line, c.x, c.y, end.x, end.y).Keyed("edge that stays")
			if part == 0 {
				line = line.Toned("red").Drawn("dashed").Keyed("edge lost with V_{0}")
			}
			if c.a == c.b { // a self-loop has both edges to one variable
				line = line.Bowed(0.14 * float64(2*k-1))
			}
			lines = append(lines, line)
		}
	}
	return append(lines, nodes...)
}

func configuration(context.Context, struct{}) ([]shape.Shape, error) {
	variables := []variable{{1, 1, 1}, {1, -1, 1}, {3, 1, 0}, {3, -1, 0}, {5, 1, 2}, {5, -1, 2}}
	return drawConfiguration(variables, []check{
		{0, 0, 0, 1}, {1, 0, 0, 1}, {2, 1, 0, 2}, {2, -1, 1, 3}, {3, 0, 2, 3}, {4, 1, 2, 4}, {4, -1, 3, 5}, {5, 0, 4, 5}, {6, 0, 4, 5},
	}), nil
}

func baseGraph(context.Context, struct{}) (shapes []shape.Shape, _ error) {
	// One failed node leaves three pieces, and each may join V₁ or V₂.
	for panel, parts := range [][3]int{{1, 2, 2}, {2, 1, 2}, {2, 2, 1}, {2, 1, 1}} {
		x, y := 3.3*float64(panel), 0.0
		variables := []variable{{x, y, 0}}
		var checks []check
		for arm, part := range parts {
			armX := x + 0.9*float64(arm-1)
			variables = append(variables, variable{armX, y - 2, part})
			checks = append(checks, check{armX, y - 1, 0, arm + 1}, check{armX, y - 3.1, arm + 1, arm + 1})
		}
		shapes = append(append(shapes, drawConfiguration(variables, checks)...), shape.Note(x, y-3.75, fmt.Sprintf("(%c)", 'a'+panel)))
	}
	return shapes, nil
}
