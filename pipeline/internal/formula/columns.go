package formula

import (
	"slices"
	"strings"

	"wsnlab/internal/interval"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

func isCompanion(name string) bool {
	return slices.ContainsFunc(interval.Names("")[1:], func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}

// A column says where a name's cells stand in a row.
type column struct {
	index    int
	kind     table.Kind
	interval interval.Columns
	// simulated says that interval is complete.
	simulated bool
}

func findColumn(columns []table.Column, name string) column {
	index, at := columnIndex(columns, name), simulated.Find(columns, name)
	return column{index, columns[index].Kind, at, at.IsSimulated()}
}

// readColumn returns a cell of a row, which a trial may have moved within its interval.
func (m *machine) readColumn(n *node, row []table.Value, c *column) number {
	x := m.read(n, row[c.index], c.kind)
	if m.trial == nil || !c.simulated {
		return x
	}
	return m.trial.read(inputKey{cell: &row[c.index]}, x, simulated.Read(row, c.interval))
}
