package polyhex

import (
	"context"
	"slices"

	"wsnlab/internal/disjoint"
)

type theorem1Params struct {
	Level int `param:"level" range:"[2, 7]" doc:"level z of the two polyhexes"`
	tiling
}

type theorem1Row struct {
	Cells         int  `column:"cells" doc:"cells of one polyhex"`
	Side          int  `column:"side" doc:"cells of one side"`
	Needed        int  `column:"needed" doc:"cells of a side that the theorem requires to be non-empty"`
	Apart         int  `column:"apart" doc:"most non-empty cells that both facing sides can have without any two touching"`
	ConditionsMet bool `column:"conditions_met" doc:"with the rest of those sides empty, each polyhex still meets the theorem's conditions"`
	Pieces        int  `column:"pieces" doc:"connected pieces of the two together; the theorem says 1"`
}

func theorem1(_ context.Context, params theorem1Params) ([]theorem1Row, error) {
	s := params.seam(params.Level)
	side := len(s.sides[0])
	apart, empty := s.worstPattern()
	row := theorem1Row{Cells: len(s.cells), Side: side, Needed: side - s.spare(), Apart: apart, ConditionsMet: true}

	var both []cell
	for _, offset := range []cell{{}, s.shift} {
		var full []cell
		for _, c := range s.cells {
			if !empty[c.plus(offset)] {
				full = append(full, c.plus(offset))
			}
		}
		for _, cells := range s.sides {
			kept := slices.DeleteFunc(slices.Clone(cells), func(i int) bool { return empty[s.cells[i].plus(offset)] })
			row.ConditionsMet = row.ConditionsMet && len(kept) >= row.Needed
		}
		row.ConditionsMet, both = row.ConditionsMet && pieces(full) == 1, append(both, full...)
	}
	row.Pieces = pieces(both)
	return []theorem1Row{row}, nil
}

// pieces counts the connected pieces of some cells.
func pieces(cells []cell) int {
	index, sets, count := indexOf(cells), disjoint.NewSets(len(cells)), len(cells)
	for i, c := range cells {
		for _, unit := range units[:3] { // the neighbours look the other three ways
			if j, ok := index[c.plus(unit)]; ok && sets.Root(i) != sets.Root(j) {
				sets.Join(i, j)
				count--
			}
		}
	}
	return count
}

// worstPattern returns the most non-empty cells that both sides of the seam can
// keep without touching, and the cells to empty for that.
func (s seam) worstPattern() (apart int, empty map[cell]bool) {
	start := s.cells[s.sides[0][0]]
	_, either := s.untouching(start, start)
	var worst *cellTree
	for ours, o := range either {
		if kept := min(ours, o.theirs); kept > apart {
			apart, worst = kept, o.emptied
		}
	}
	empty = map[cell]bool{}
	worst.addTo(empty)
	return apart, empty
}

// A choice lists the best options for part of a seam. Its index is the number of non-empty cells
// on our side, and each entry keeps as many as possible on the other side.
type choice []option

type option struct {
	theirs  int
	emptied *cellTree
}

var impossible = option{theirs: -1 << 20}

// A cellTree is one cell, or the union of two trees.
type cellTree struct {
	cell        *cell
	left, right *cellTree
}

func (t *cellTree) addTo(set map[cell]bool) {
	switch {
	case t == nil:
	case t.cell != nil:
		set[*t.cell] = true
	default:
		t.left.addTo(set)
		t.right.addTo(set)
	}
}

// untouching returns the best options for the subtree of contacts below the cell c: first those in
// which c is empty, then those in which it may be empty or not.
func (s seam) untouching(c, parent cell) (empty, either choice) {
	empty, full := choice{{0, &cellTree{cell: &c}}}, choice{{theirs: 1}}
	if s.has(c) {
		full = choice{impossible, {}}
	}
	for _, d := range s.contacts(c) {
		if d != parent {
			childEmpty, childEither := s.untouching(d, c)
			empty, full = empty.with(childEither), full.with(childEmpty)
		}
	}
	either = slices.Repeat(choice{impossible}, max(len(empty), len(full)))
	for _, options := range []choice{empty, full} {
		for ours, o := range options {
			if o.theirs > either[ours].theirs {
				either[ours] = o
			}
		}
	}
	return empty, either
}

// with joins the choices of two independent parts.
func (a choice) with(b choice) choice {
	joined := slices.Repeat(choice{impossible}, len(a)+len(b)-1)
	for i, x := range a {
		for j, y := range b {
			if x.theirs+y.theirs > joined[i+j].theirs {
				joined[i+j] = option{x.theirs + y.theirs, &cellTree{left: x.emptied, right: y.emptied}}
			}
		}
	}
	return joined
}
