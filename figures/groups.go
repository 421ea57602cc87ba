package figures

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

func indices(t *table.Table, names []string) (columns []int) {
	for _, name := range names {
		columns = append(columns, t.Index(name))
	}
	return columns
}

// groupColumns returns the layer's group columns, and then each swept column
// that parts rows which would share a panel, a curve and an x.
func groupColumns(layer Layer, source Source, panel int) []int {
	t := source.Table
	columns := indices(t, layer.Group)
	base := append([]int{t.Index(layer.X), panel}, columns...)
	count := -1
	for _, column := range indices(t, source.Swept) {
		if column < 0 || slices.Contains(base, column) {
			continue
		}
		if count < 0 {
			count = countGroups(t.Rows, base, len(t.Rows))
		}
		if count == len(t.Rows) {
			break
		}
		if finer := countGroups(t.Rows, append(base, column), len(t.Rows)); finer > count {
			columns, base, count = append(columns, column), append(base, column), finer
		}
	}
	return columns
}

// appendKey encodes a row's values in the columns, of which it skips the negative.
func appendKey(key []byte, row []table.Value, columns []int) []byte {
	for _, column := range columns {
		switch {
		case column < 0:
		case row[column].Kind() == table.Real:
			key = binary.LittleEndian.AppendUint64(append(key, 1), math.Float64bits(row[column].Float()))
		default:
			key = append(append(key, row[column].String()...), 0)
		}
	}
	return key
}

// countGroups is len(splitRows(rows, columns)), but stops once it has found most.
func countGroups(rows [][]table.Value, columns []int, most int) int {
	seen := map[string]struct{}{}
	var key []byte
	for _, row := range rows {
		key = appendKey(key[:0], row, columns)
		if _, ok := seen[string(key)]; !ok {
			seen[string(key)] = struct{}{}
		}
		if len(seen) == most {
			break
		}
	}
	return len(seen)
}

// splitRows groups rows by their values in the columns, in order of first appearance.
func splitRows(rows [][]table.Value, columns []int) [][][]table.Value {
	if len(rows) > 0 && slices.Max(append([]int{-1}, columns...)) < 0 {
		return [][][]table.Value{rows}
	}
	var groups [][][]table.Value
	var key []byte
	numbers := map[string]int{}
	for _, row := range rows {
		key = appendKey(key[:0], row, columns)
		number, ok := numbers[string(key)]
		if !ok {
			number = len(groups)
			numbers[string(key)], groups = number, append(groups, nil)
		}
		groups[number] = append(groups[number], row)
	}
	return groups
}

func showCell(cell table.Value) string {
	if cell.Kind() == table.Real {
		return number(cell.Float())
	}
	return cell.String()
}

// describeCell writes text as it is, and a number as "name = value unit".
func describeCell(t *table.Table, row []table.Value, column int) string {
	about := t.Columns[column]
	if about.Kind == table.Text {
		return showCell(row[column])
	}
	return strings.TrimSpace(about.Name + " = " + showCell(row[column]) + " " + about.Unit)
}

// fillIn replaces each {column} of a label by the row's value.
func fillIn(label string, t *table.Table, row []table.Value) string {
	return placeholder().ReplaceAllStringFunc(label, func(match string) string {
		if match[0] != '{' {
			return match
		}
		return showCell(row[t.Index(match[1:len(match)-1])])
	})
}

func groupLabel(layer Layer, t *table.Table, columns []int, row []table.Value) string {
	var parts []string
	var told []int
	if name, ok := firstGroupName(layer, t, row); ok {
		parts, columns = []string{name}, columns[1:]
	} else if layer.GroupLabel != "" {
		parts, told = []string{fillIn(layer.GroupLabel, t, row)}, indices(t, placeholders(layer.GroupLabel))
	}
	for _, column := range columns {
		if !slices.Contains(told, column) {
			parts = append(parts, describeCell(t, row, column))
		}
	}
	return strings.Join(parts, ", ")
}

func firstGroupName(layer Layer, t *table.Table, row []table.Value) (string, bool) {
	if len(layer.Group) == 0 {
		return "", false
	}
	name, ok := layer.GroupNames[row[t.Index(layer.Group[0])].String()]
	return name, ok
}

// describeRow names a row by some of its columns, for a message.
func describeRow(t *table.Table, row []table.Value, columns ...int) string {
	var parts []string
	for _, column := range columns {
		if column >= 0 {
			parts = append(parts, t.Columns[column].Name+" = "+cmp.Or(row[column].String(), "(empty)"))
		}
	}
	return strings.Join(parts, ", ")
}
