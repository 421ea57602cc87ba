package polyhex

import (
	"context"
	"math"

	"wsnlab/pipeline/shape"
)

type diagramParams struct {
	Level int `param:"level" range:"[2, 4]" default:"3" doc:"level of the polyhex on the right; one of its parts stands on the left"`
}

// centre is where a cell is drawn, in cell widths.
func (c cell) centre() (x, y float64) {
	return float64(c.a) + float64(c.b)/2, float64(c.b) * math.Sqrt(3) / 2
}

func hexagon(c cell, left float64, tone string) shape.Shape {
	x, y := c.centre()
	return shape.At(shape.Hexagon, left+x, y, 1/math.Sqrt(3), tone).Drawn("thin")
}

func diagram(_ context.Context, p diagramParams) (shapes []shape.Shape, _ error) {
	// A polyhex of n cells reaches about 0.62·√n cell widths from its centre.
	reach := 0.62 * math.Sqrt(float64(size(p.Level)))
	left := -1.55 * reach
	for _, c := range cellsOf(p.Level - 1) {
		shapes = append(shapes, hexagon(c, left, "grey"))
	}
	tones := []string{"white", "blue", "orange", "green", "purple", "sky", "red"}
	for i, c := range cellsOf(p.Level) {
		part := i / size(p.Level-1)
		shapes = append(shapes, hexagon(c, 0, tones[part]).Labelled(string(rune('A'+part))))
	}
	return append(shapes, shape.Note(left, -1.05*reach, "(a)"), shape.Note(0, -1.05*reach, "(b)")), nil
}

type counterexampleParams struct {
	Level int `param:"level" range:"[2, 4]" default:"3" doc:"level z of the two polyhexes"`
	tiling
}

func counterexample(_ context.Context, p counterexampleParams) (shapes []shape.Shape, _ error) {
	s := p.seam(p.Level)
	_, empty := s.worstPattern()
	keys := []string{"first polyhex", "second polyhex"}
	for k, offset := range []cell{{}, s.shift} {
		for _, c := range s.cells {
			if at := c.plus(offset); empty[at] {
				shapes = append(shapes, hexagon(at, 0, "white").Keyed("empty cell"))
			} else {
				shapes = append(shapes, hexagon(at, 0, []string{"blue", "orange"}[k]).Keyed(keys[k]))
			}
		}
	}
	for _, i := range s.sides[0] {
		x, y := s.cells[i].centre()
		for _, theirs := range s.contacts(s.cells[i]) {
			x2, y2 := theirs.centre()
			shapes = append(shapes, shape.Between(shape.Line, x, y, x2, y2).Drawn("bold").Keyed("contact across the seam"))
		}
	}
	return shapes, nil
}
