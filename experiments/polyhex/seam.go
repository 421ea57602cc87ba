package polyhex

import (
	"context"
	"math/bits"
	"slices"
)

// Seven parts in a ring around one tile the plane in two ways, which mirror each other.
type tiling struct {
	Tiling string `param:"tiling" choices:"nested,turned" default:"nested" doc:"a neighbour stands at (2+ω)^(z−1), as in the next level, or at (2+ω)^(z−2)·(3−ω)"`
}

func (t tiling) seam(level int) seam {
	if t.Tiling != "turned" {
		return seam{polyhexes(level), pitch(level)}
	}
	p, shift := *polyhexes(level), pitch(level-1).times(cell{3, -1})
	p.sides = p.sidesTowards(shift)
	return seam{&p, shift}
}

// A seam is where a polyhex meets its copy at a shift. The paper takes the
// contacts across it for a zigzag, but at a bend one cell touches three, and so
// they form a tree.
type seam struct {
	*polyhex
	shift cell
}

// contacts lists the cells of the other polyhex that a cell of the pair touches.
func (s seam) contacts(c cell) (touched []cell) {
	for _, unit := range units {
		d := c.plus(unit)
		if s.has(c) && s.has(d.minus(s.shift)) || !s.has(c) && s.has(d) {
			touched = append(touched, d)
		}
	}
	return touched
}

// seamCensusOf counts, by their number of empty cells, the patterns of a seam
// in which no two non-empty cells touch across it. It lists them all.
var seamCensusOf = perLevel(func(level int) []uint64 {
	s := tiling{}.seam(level)
	var cells []cell
	bit := func(c cell) uint {
		if !slices.Contains(cells, c) {
			cells = append(cells, c)
		}
		return 1 << slices.Index(cells, c)
	}
	var contacts []uint
	for _, i := range s.sides[0] {
		for _, theirs := range s.contacts(s.cells[i]) {
			contacts = append(contacts, bit(s.cells[i])|bit(theirs))
		}
	}
	counts := make([]uint64, len(cells)+1)
	for empty := range uint(1) << len(cells) {
		if !slices.ContainsFunc(contacts, func(pair uint) bool { return pair&empty == 0 }) {
			counts[bits.OnesCount(empty)]++
		}
	}
	return counts
})

type seamParams struct {
	Level int `param:"level" range:"[1, 3]" default:"3" doc:"level z of the two polyhexes"`
}

type seamRow struct {
	Empty int `column:"empty" doc:"number i of empty cells on the two facing sides"`
	Count int `column:"count" doc:"cᵢ: patterns in which no two non-empty cells touch across the seam"`
}

func seamRows(_ context.Context, p seamParams) (rows []seamRow, _ error) {
	for empty, count := range seamCensusOf(p.Level) {
		rows = append(rows, seamRow{empty, int(count)})
	}
	return rows, nil
}
