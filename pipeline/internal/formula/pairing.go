package formula

import (
	"errors"
	"fmt"
	"slices"

	"wsnlab/pipeline/table"
)

// An origin says which rows the items of a list belong to.
type origin struct {
	table    *table.Table // nil if they belong to none
	rows     []int
	filtered bool // the reference has conditions
	// differenced marks a diff, which has more rows than items. Its items depend
	// on the order of the rows, so they cannot be put in another.
	differenced bool
}

// pair sets the order of each feed, so that in every turn their items belong
// together. It returns the number of turns, which is 0 after a failure.
func (m *machine) pair(feeds []*feed) (turns int, first origin) {
	turns = 1
	var paired []*feed
	for _, f := range feeds {
		f.order = nil
		switch length := f.list.length; {
		case length == 1:
			continue
		case paired == nil:
			turns, first = length, f.list.origin
		case length != turns:
			m.fail(f.node, "cannot combine a list of %d values with one of %d", turns, length)
			return 0, first
		case !m.spend(20*float64(turns)) || !m.align(f, paired):
			return 0, first
		}
		paired = append(paired, f)
	}
	return turns, first
}

// align orders f like the first earlier feed whose rows can be matched with its own by their swept values.
// If there is none, items are paired by position. That fails if the rows of any earlier feed contradict it.
func (m *machine) align(f *feed, earlier []*feed) bool {
	var objection error
	leader := earlier[0]
	for _, other := range earlier {
		order, byValue, err := matchLists(other.list, f.list)
		if err != nil && objection == nil {
			leader, objection = other, err
		}
		if err != nil || !byValue {
			continue
		}
		if f.order = order; other.order != nil {
			f.order = slices.Clone(other.order)
			if order != nil {
				for turn, item := range other.order {
					f.order[turn] = order[item]
				}
			}
		}
		return true
	}
	if objection == nil && slices.ContainsFunc(earlier, func(other *feed) bool { return other.order != nil }) {
		objection = errors.New("other lists in the formula are in different orders, and this one shares no swept values with them")
	}
	if objection != nil {
		m.fail(f.node, "cannot pair the rows of %s with those of %s: %v; sweep both alike, pick rows with conditions, or join them with the table model",
			m.source[leader.node.start:leader.node.end], m.source[f.node.start:f.node.end], objection)
	}
	return objection == nil
}

func matchLists(first, second *list) (order []int, byValue bool, err error) {
	a, b := first.origin, second.origin
	if a.table == nil || b.table == nil {
		return nil, false, nil
	}
	if len(a.rows) != len(b.rows) { // a diff against a list that leaves out a row
		shorter := min(len(a.rows), len(b.rows))
		a.rows, b.rows, a.filtered = a.rows[len(a.rows)-shorter:], b.rows[len(b.rows)-shorter:], true
	}
	order, byValue, err = match(a, b)
	if order != nil && (a.differenced || b.differenced) {
		return nil, false, errors.New("they are swept in different orders, and diff depends on the order")
	}
	return order, byValue, err
}

// An axis is the cells of one column, in the rows of a list.
type axis struct {
	origin
	column int
}

func (x axis) cell(item int) table.Value { return x.table.Rows[x.rows[item]][x.column] }

func (x axis) name() string { return x.table.Columns[x.column].Name }

func (x axis) varies() bool {
	for item := range x.rows {
		if compareCells(x.cell(item), x.cell(0)) != 0 {
			return true
		}
	}
	return false
}

// sweptAxes returns the swept columns whose value is not the same throughout the list.
func (o origin) sweptAxes() (axes []axis) {
	for column := range o.table.Swept {
		if x := (axis{o, column}); x.varies() {
			axes = append(axes, x)
		}
	}
	return axes
}

// A key is some axes of one list.
type key []axis

func (k key) compare(i int, other key, j int) int {
	for n, x := range k {
		if order := compareCells(x.cell(i), other[n].cell(j)); order != 0 {
			return order
		}
	}
	return 0
}

// ranking returns the items in rising order of the key, and in their own order where that is equal.
func (k key) ranking() []int {
	items := make([]int, len(k[0].rows))
	for i := range items {
		items[i] = i
	}
	slices.SortFunc(items, func(i, j int) int {
		if order := k.compare(i, k, j); order != 0 {
			return order
		}
		return i - j
	})
	return items
}

func (k key) isUnique() bool {
	ranking := k.ranking()
	for n := 1; n < len(ranking); n++ {
		if k.compare(ranking[n-1], k, ranking[n]) == 0 {
			return false
		}
	}
	return true
}

// agrees reports whether the other key has the same values, in the given order of its items.
func (k key) agrees(other key, order []int) bool {
	for i := range k[0].rows {
		if k.compare(i, other, itemAt(order, i)) != 0 {
			return false
		}
	}
	return true
}

func itemAt(order []int, turn int) int {
	if order == nil {
		return turn
	}
	return order[turn]
}

// reordering returns the order of the other key's items in which its values are
// those of k, if there is one. It is nil if they are in that order already.
func (k key) reordering(other key) (order []int, exists bool) {
	if k.agrees(other, nil) {
		return nil, true
	}
	order = make([]int, len(k[0].rows))
	theirs := other.ranking()
	for rank, item := range k.ranking() {
		order[item] = theirs[rank]
	}
	return order, k.agrees(other, order)
}

// match returns, for each row of a, the item of b that goes with it, or nil for
// the item at the same position.
func match(a, b origin) (order []int, byValue bool, err error) {
	if a.table == b.table && slices.Equal(a.rows, b.rows) {
		return nil, true, nil
	}
	same, differing := sharedAxes(a, b)
	if a.table == b.table && differing[0] != nil {
		return nil, false, nil // parts of one result against each other, as in a[n>1].x / a[n<9].x
	}
	if same[0] != nil {
		var exists bool
		if order, exists = same[0].reordering(same[1]); !exists {
			if a.table == b.table {
				return nil, false, nil
			}
			return nil, false, errors.New("they hold different combinations of the swept values")
		}
		if same[0].isUnique() {
			return order, true, nil
		}
	}
	for n, x := range differing[0] {
		if !a.filtered && !b.filtered {
			return nil, false, fmt.Errorf("they have different values of %s", x.name())
		}
		if !risesWith(x, differing[1][n], order) {
			return nil, false, fmt.Errorf("they have different values of %s, in different orders", x.name())
		}
	}
	if !a.filtered && !b.filtered {
		err = checkUnfiltered(a, b, order)
	}
	return order, same[0] != nil, err
}

// sharedAxes finds the columns that vary in both lists and are swept in at least
// one. Same has those with the same values in any order, and differing has the rest.
func sharedAxes(a, b origin) (same, differing [2]key) {
	for column, c := range a.table.Columns {
		x, y := axis{a, column}, axis{b, b.table.Index(c.Name)}
		if y.column < 0 || x.column >= a.table.Swept && y.column >= b.table.Swept || !x.varies() || !y.varies() {
			continue
		}
		into := &differing
		if _, exists := (key{x}).reordering(key{y}); exists {
			into = &same
		}
		into[0], into[1] = append(into[0], x), append(into[1], y)
	}
	return same, differing
}

// risesWith reports whether the values of y, in the given order, rise where those of x do.
func risesWith(x, y axis, order []int) bool {
	if !x.cell(0).IsNumber() {
		return true // names have no order to go by
	}
	for i := 1; i < len(x.rows); i++ {
		if compareCells(x.cell(i), x.cell(i-1)) != compareCells(y.cell(itemAt(order, i)), y.cell(itemAt(order, i-1))) {
			return false
		}
	}
	return true
}

// checkUnfiltered accepts the pairing of two whole results if every swept
// column of each has the same values as some column of the other, whatever its name.
func checkUnfiltered(a, b origin, order []int) error {
	for side, own := range []origin{a, b} {
		other := []origin{b, a}[side]
		for _, x := range own.sweptAxes() {
			found := false
			for column := range other.table.Columns {
				pair := [2]key{{x}, {{other, column}}}
				found = found || pair[side].agrees(pair[1-side], order)
			}
			if !found {
				return fmt.Errorf("only one of them is swept over %s", x.name())
			}
		}
	}
	// Where nothing is swept, as in two files of measurements, a first column commonly names the rows.
	if x, y := (axis{a, 0}), (axis{b, 0}); a.table.Swept == 0 && b.table.Swept == 0 && x.name() == y.name() {
		if order, exists := (key{x}).reordering(key{y}); exists && order != nil {
			return fmt.Errorf("nothing is swept, and they have the same values of %s in different orders", x.name())
		}
	}
	return nil
}
