package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// checkGroups starts the output's shape: the columns of by, or all of the input's.
func (s *Step) checkGroups(formula.Tables) error {
	if !s.spec.Grouped {
		s.output = &table.Table{Columns: slices.Clone(s.input.Columns), Swept: s.input.Swept}
		return nil
	}
	if len(s.spec.By)+len(s.spec.Columns) == 0 && s.spec.Fit == nil {
		return errorAt("by", `a summary of all rows needs columns, such as columns = { rows = "count()" }`)
	}
	s.output = &table.Table{Swept: len(s.spec.By)}
	for _, name := range s.spec.By {
		column, i := table.Column{Name: name}, s.input.Index(name)
		switch {
		case s.output.Index(name) >= 0:
			return errorAt("by", "the column %s is named twice", name)
		case i >= 0:
			column = s.input.Columns[i]
		case s.isNew(name):
			return errorAt("by", "by comes before columns, and cannot see %s; add it to the columns of %s, or in a table between the two", name, s.spec.From)
		case s.known && s.spec.Constants[name].Kind() != table.Missing:
			return errorAt("by", "%s has one value in %s, and so is no column; leave it out, or sweep it as a list of one", name, s.spec.From)
		case s.known:
			return errorAt("by", "no column %q; %s", name, fault.Suggest(name, s.input.Names()))
		}
		s.by, s.output.Columns = append(s.by, i), append(s.output.Columns, column)
	}
	return nil
}

// summarise returns a row for each group of the kept rows.
func (s *Step) summarise(ctx context.Context, x *Extender, input [][]table.Value, kept []int32) ([][]table.Value, error) {
	var samples *index
	if s.spec.Sharing.Shared {
		samples = newIndex(input, positions(s.input, s.spec.Sharing.Apart))
	}
	groups := [][]int32{kept} // even if there is no row, so that count() can say 0
	if len(s.by) > 0 {
		groups = groupBy(input, s.by, kept)
	}
	rows := make([][]table.Value, len(groups))
	group := formula.Group{All: input}
	for n, members := range groups {
		group.Rows, group.Samples = slices.Grow(group.Rows[:0], len(members)), group.Samples[:0]
		for _, i := range members {
			group.Rows = append(group.Rows, input[i])
			if samples != nil {
				group.Samples = append(group.Samples, samples.add(i))
			}
		}
		var key []table.Value
		if len(members) > 0 {
			key = pick(group.Rows[0], s.by, len(s.output.Columns))
		}
		if x.fitter != nil {
			extended, err := x.fitter.appendCells(ctx, key, group, members)
			if err != nil && len(key) > 0 {
				err = fmt.Errorf("at %s: %w", formula.DescribeCells(s.output, key), err)
			}
			if err != nil {
				return nil, &Error{Key: "fit", Err: err}
			}
			key = extended
		}
		for _, e := range x.evaluators {
			e.SetGroup(group)
		}
		row, failed, err := x.extend(key)
		if err != nil {
			var places []string
			if len(s.by) > 0 {
				places = append(places, "at "+formula.DescribeCells(s.output, key))
			}
			if culprit := x.evaluators[failed].Culprit(); culprit >= 0 {
				places = append(places, formula.DescribeRow(s.input, int(members[culprit]), group.Rows[culprit]))
			}
			if places == nil {
				places = []string{"over all rows"}
			}
			return nil, x.errorAt(failed, strings.Join(places, ", in "), err)
		}
		rows[n] = row
	}
	return rows, ctx.Err()
}
