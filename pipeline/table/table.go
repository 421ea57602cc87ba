// Package table is the small typed data frame that carries every result.
//
// No digit is lost on the way through it: integers have any size, and reals
// are written with as many digits as it takes to read the same number back.
package table

import (
	"slices"

	"wsnlab/internal/interval"
)

// A Column describes the values at one position of every row.
type Column struct {
	Name string
	Kind Kind
	Unit string // empty for a pure number
	Doc  string // a short phrase
}

// A Table is a list of rows, each with one value for each column.
type Table struct {
	Columns []Column
	Rows    [][]Value
	// Swept is the number of leading columns that tell the rows apart: the swept
	// parameters of an experiment, or the groups of a summary.
	Swept int
}

// The suffixes of the columns that accompany a simulated column.
const (
	StderrSuffix = interval.StderrSuffix // its standard error
	LowSuffix    = interval.LowSuffix    // the ends of its 95% interval
	HighSuffix   = interval.HighSuffix
)

// Names returns the names of the columns, in order.
func (t *Table) Names() []string {
	names := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		names[i] = column.Name
	}
	return names
}

// Index returns the position of the named column, or −1.
func (t *Table) Index(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

// Records returns the header and then each row as text, at full precision.
func (t *Table) Records() [][]string {
	records := [][]string{t.Names()}
	for _, row := range t.Rows {
		record := make([]string, len(row))
		for i, value := range row {
			record[i] = value.String()
		}
		records = append(records, record)
	}
	return records
}
