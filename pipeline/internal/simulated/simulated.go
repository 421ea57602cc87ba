// Package simulated describes the simulated columns of a result: those that come
// with a standard error and a 95% interval, and rest on some number of samples.
package simulated

import (
	"slices"
	"strings"

	"wsnlab/internal/interval"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// Find returns where a column and its companions stand. A column of text counts as absent.
func Find(columns []table.Column, name string) interval.Columns {
	return interval.Find(name, func(name string) int {
		return slices.IndexFunc(columns, func(c table.Column) bool { return c.Name == name && c.Kind != table.Text })
	})
}

// All finds every simulated column.
func All(columns []table.Column) (all []interval.Columns) {
	for _, column := range columns {
		if found := Find(columns, column.Name); found.IsSimulated() {
			all = append(all, found)
		}
	}
	return all
}

// Owner returns the simulated column that the named one is or accompanies, or "".
func Owner(columns []table.Column, name string) string {
	for _, suffix := range interval.Names("") {
		if owner, ok := strings.CutSuffix(name, suffix); ok && Find(columns, owner).IsSimulated() {
			return owner
		}
	}
	return ""
}

// WithCompanions returns a column, followed by the three that make it a simulated one.
func WithCompanions(c table.Column) []table.Column {
	return []table.Column{
		c,
		{Name: c.Name + table.StderrSuffix, Kind: table.Real, Unit: c.Unit, Doc: "standard error of " + c.Name},
		{Name: c.Name + table.LowSuffix, Kind: table.Real, Unit: c.Unit, Doc: "lower end of the 95% interval of " + c.Name},
		{Name: c.Name + table.HighSuffix, Kind: table.Real, Unit: c.Unit, Doc: "upper end of the 95% interval of " + c.Name},
	}
}

// Read returns the estimate that a row holds in the given columns.
func Read(row []table.Value, at interval.Columns) stats.Estimate {
	return stats.Estimate{Value: row[at.Value].Float(), Stderr: row[at.Stderr].Float(), Low: row[at.Low].Float(), High: row[at.High].Float()}
}

// Append adds the cells of an estimate to a row, in the order of WithCompanions.
func Append(row []table.Value, e stats.Estimate) []table.Value {
	return append(row, table.Float(e.Value), table.Float(e.Stderr), table.Float(e.Low), table.Float(e.High))
}
