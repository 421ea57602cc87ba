package simulated

import (
	"slices"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// Counts say how many samples each simulated cell rests on, by column and then
// by row. A list of one number stands for all rows, and 0 means unknown.
type Counts map[string][]int

// A Table is a result with its counts, which may be nil.
type Table struct {
	*table.Table
	Counts Counts
}

// At returns the count of one cell, or 0.
func (c Counts) At(column string, row int) int {
	switch counts := c[column]; {
	case len(counts) == 1:
		return counts[0]
	case row < len(counts):
		return counts[row]
	}
	return 0
}

// Compact returns the counts with one number for each column whose rows agree, and without the columns that have none.
func (c Counts) Compact() Counts {
	compact := Counts{}
	for column, counts := range c {
		if len(counts) == 0 || slices.Max(counts) < 2 { // the interval of one sample does not come from its tally
			continue
		}
		if slices.Min(counts) == slices.Max(counts) {
			counts = counts[:1]
		}
		compact[column] = counts
	}
	return compact
}

// Counter returns the counts of a simulation that has the given columns and
// number of rows, and the function that fills them in from each row's tallies.
func Counter(columns []table.Column, rows int) (Counts, func(index int, row []table.Value, tallies []stats.Moments)) {
	counts, all := Counts{}, All(columns)
	for _, at := range all {
		counts[columns[at.Value].Name] = make([]int, rows)
	}
	return counts, func(index int, row []table.Value, tallies []stats.Moments) {
		for _, at := range all {
			counts[columns[at.Value].Name][index] = countBehind(row[at.Value].Float(), tallies)
		}
	}
}

// countBehind returns the size of the tally that a value comes from. A model does
// not say which that is, so it is the one with that mean. A value that the model
// has scaled matches none, and its count is known only if all tallies have one size.
func countBehind(value float64, tallies []stats.Moments) int {
	var matching, all []int
	for _, tally := range tallies {
		if tally.Count > 0 {
			all = append(all, int(tally.Count))
		}
		if tally.Sum/tally.Count == value {
			matching = append(matching, int(tally.Count))
		}
	}
	switch {
	case matching != nil:
		return slices.Min(matching)
	case len(slices.Compact(all)) == 1:
		return all[0]
	}
	return 0
}
