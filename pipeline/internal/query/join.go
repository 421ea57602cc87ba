package query

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/fault"
	"wsnlab/internal/interval"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// A join gives each row of the input, on the left, the cells of the one row on
// the right that has the same key.
type join struct {
	from, id    string
	on          []string
	left, right []int // the positions of the key
	taken       []int // the other columns on the right
	shape       *table.Table
}

func (s *Step) checkJoin(shapes formula.Tables) error {
	id := s.spec.Join
	right, exists := shapes[id]
	switch {
	case id == "" && s.spec.On != nil:
		return errorAt("on", "on names the columns of a join, but there is no key join")
	case id == "":
		return nil
	case !exists:
		return errorAt("join", "no experiment %q; %s", id, fault.Suggest(id, slices.Sorted(maps.Keys(shapes))))
	case !s.known || right == nil || right.Columns == nil:
		s.known = false
		return nil
	}
	j := &join{from: s.spec.From, id: id, on: s.spec.On}
	if j.on == nil {
		j.on = sharedKey(s.input, right)
	}
	if err := j.checkKey(s.input, right, s.spec.On != nil); err != nil {
		return err
	}
	if err := j.takeColumns(s.input, right); err != nil {
		return err
	}
	// One row on the right may serve many on the left, and bring its error to all.
	for _, column := range j.shape.Columns[len(s.input.Columns):] {
		if simulated.Find(j.shape.Columns, column.Name).IsSimulated() {
			s.common = append(s.common, column.Name)
		}
	}
	s.join, s.input = j, j.shape
	return nil
}

// sharedKey returns the columns of both tables that are swept in either. Other
// shared names are most likely the results to be compared. If none is swept, as
// in two files of measurements, it returns all that are not simulated.
func sharedKey(left, right *table.Table) []string {
	var swept, others []string
	for i, name := range left.Names() {
		switch j := right.Index(name); {
		case j < 0:
		case i < left.Swept || j < right.Swept:
			swept = append(swept, name)
		case simulated.Owner(left.Columns, name) == "" && simulated.Owner(right.Columns, name) == "":
			others = append(others, name)
		}
	}
	if swept != nil {
		return swept
	}
	return others
}

func (j *join) checkKey(left, right *table.Table, given bool) error {
	key := "join"
	if given {
		key = "on"
	}
	if len(j.on) == 0 {
		return errorAt(key, "there is no column to join on: %s has %s, and %s has %s",
			j.from, strings.Join(left.Names(), ", "), j.id, strings.Join(right.Names(), ", "))
	}
	for _, name := range j.on {
		l, r := left.Index(name), right.Index(name)
		switch {
		case l < 0:
			return errorAt(key, "%s has no column %q; %s", j.from, name, fault.Suggest(name, left.Names()))
		case r < 0:
			return errorAt(key, "%s has no column %q; %s", j.id, name, fault.Suggest(name, right.Names()))
		case (left.Columns[l].Kind == table.Text) != (right.Columns[r].Kind == table.Text):
			return errorAt(key, "the column %s is %s in %s, but %s in %s", name, left.Columns[l].Kind, j.from, right.Columns[r].Kind, j.id)
		}
		j.left, j.right = append(j.left, l), append(j.right, r)
	}
	return nil
}

// takeColumns makes the joined shape. A name that the left has too gets the last part
// of the id in front. A simulated column and its _stderr, _low and _high are renamed together.
func (j *join) takeColumns(left, right *table.Table) error {
	prefix := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, path.Base(j.id)) + "_"
	j.shape = &table.Table{Columns: slices.Clone(left.Columns), Swept: left.Swept}
	for i, column := range right.Columns {
		if slices.Contains(j.right, i) {
			continue
		}
		family := []string{column.Name}
		if base := simulated.Owner(right.Columns, column.Name); base != "" {
			family = interval.Names(base)
		}
		if positions(left, family) != nil {
			column.Name = prefix + column.Name
			if left.Index(column.Name) >= 0 || right.Index(column.Name) >= 0 {
				return errorAt("join", "both have a column %s, and its new name %s is taken too; rename one", right.Columns[i].Name, column.Name)
			}
		}
		j.taken, j.shape.Columns = append(j.taken, i), append(j.shape.Columns, column)
	}
	return nil
}

func (j *join) describe(row []table.Value, columns []int) string {
	parts := make([]string, len(columns))
	for n, column := range columns {
		parts[n] = fmt.Sprintf("%s=%.60s", j.on[n], row[column])
	}
	return strings.Join(parts, ", ")
}

func (j *join) apply(ctx context.Context, left, right *table.Table) (view, []string, error) {
	keys, repeated := newIndex(right.Rows, j.right), map[int32]bool{}
	numbers := make([]int32, len(right.Rows))
	for i := range right.Rows {
		if numbers[i] = keys.add(int32(i)); keys.first[numbers[i]] != int32(i) {
			repeated[numbers[i]] = true
		}
	}
	matches := make([]int32, len(left.Rows)) // the key of each row, or −1
	used := make([]bool, len(keys.first))
	var lonely, unused unmatched
	for i, row := range left.Rows {
		if i%4096 == 0 && ctx.Err() != nil {
			return view{}, nil, ctx.Err()
		}
		number := keys.find(row, j.left)
		matches[i] = number
		if number < 0 {
			lonely.add(row)
			continue
		}
		if repeated[number] {
			return view{}, nil, errorAt("join", "%s has several rows with %s; name more columns in on, summarise it first, or swap from and join", j.id, j.describe(row, j.left))
		}
		used[number] = true
	}
	for i, number := range numbers {
		if !used[number] {
			unused.add(right.Rows[i])
		}
	}
	if lonely.count > 0 && lonely.count == len(left.Rows) {
		return view{}, nil, errorAt("join", "no row of %s has a match in %s, for instance that with %s; on = [...] names the columns to join on", j.from, j.id, j.describe(lonely.first, j.left))
	}
	first := keys.first
	return view{len(left.Rows), func(buffer []table.Value, row int) []table.Value {
		buffer = append(buffer, left.Rows[row]...)
		for _, column := range j.taken {
			var cell table.Value
			if matches[row] >= 0 {
				cell = right.Rows[first[matches[row]]][column]
			}
			buffer = append(buffer, cell)
		}
		return buffer
	}}, j.notes(lonely, unused), nil
}

type unmatched struct {
	count int
	first []table.Value
}

func (u *unmatched) add(row []table.Value) {
	if u.count++; u.count == 1 {
		u.first = row
	}
}

func (j *join) notes(lonely, unused unmatched) (notes []string) {
	if lonely.count > 0 {
		notes = append(notes, fmt.Sprintf("the join leaves empty cells in %s of %s with no match in %s; the first has %s",
			counted(lonely.count, "row"), j.from, j.id, j.describe(lonely.first, j.left)))
	}
	if unused.count > 0 {
		notes = append(notes, fmt.Sprintf("the join leaves out %s of %s with no match in %s; the first has %s",
			counted(unused.count, "row"), j.id, j.from, j.describe(unused.first, j.right)))
	}
	return notes
}
