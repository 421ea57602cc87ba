package figures

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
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

var braces = lazy.Regexp(`[_^]?\{[^{}]+\}`)

// replacePlaceholders replaces each {column} of a label. The braces of _{…} and ^{…} are
// none. In a formula, neither are those that name no column or belong to a font or an accent.
func replacePlaceholders(label string, t *table.Table, by func(column string, inFormula bool) string) string {
	var out strings.Builder
	done := 0
	for _, span := range braces().FindAllStringIndex(label, -1) {
		name := label[span[0]+1 : span[1]-1]
		inFormula, isArgument := mathml.Locate(label, span[0])
		if label[span[0]] == '{' && !isArgument && (!inFormula || t.Index(name) >= 0) {
			out.WriteString(label[done:span[0]] + by(name, inFormula))
			done = span[1]
		}
	}
	return out.String() + label[done:]
}

func placeholders(label string, t *table.Table) (columns []string) {
	replacePlaceholders(label, t, func(column string, _ bool) string {
		columns = append(columns, column)
		return ""
	})
	return columns
}

// fillIn replaces each {column} of a label by the row's value.
func (c *chart) fillIn(label string, t *table.Table, row []table.Value) string {
	return replacePlaceholders(label, t, func(column string, inFormula bool) string {
		switch cell := row[t.Index(column)]; {
		case !inFormula || c.released:
			return showCell(cell)
		case cell.IsNumber():
			return "{" + showCell(cell) + "}"
		default:
			return typeset.TeXValue(cell, "")
		}
	})
}

// matchGroupNames returns a layer's names under the spelling that its cells have. A number
// matches by value, so "1e12" names 1000000000000. It warns of a name that matches nothing.
func (c *chart) matchGroupNames(layer Layer, t *table.Table, prefix string) map[string]string {
	if len(layer.GroupNames) > 0 && len(layer.Group) == 0 {
		c.warn("%sgroup_names names nothing without the key group", prefix)
	}
	if len(layer.GroupNames) == 0 || len(layer.Group) == 0 || len(t.Rows) == 0 {
		return nil
	}
	column, names := t.Index(layer.Group[0]), maps.Clone(layer.GroupNames)
	groups := splitRows(t.Rows, []int{column})
	for _, key := range slices.Sorted(maps.Keys(layer.GroupNames)) {
		var spellings []string
		number, err := strconv.ParseFloat(strings.TrimSpace(key), 64)
		matches := false
		for _, rows := range groups {
			cell := rows[0][column]
			spellings = append(spellings, cell.String())
			// The last digits of a swept real number are rounding; a whole number has none.
			isEqual := err == nil && cell.IsNumber() && (cell.Float() == number || number != math.Trunc(number) && math.Abs(cell.Float()-number) <= 1e-15*math.Abs(number))
			if _, isNamed := names[cell.String()]; isEqual && !isNamed {
				names[cell.String()] = layer.GroupNames[key]
			}
			matches = matches || isEqual || cell.String() == key
		}
		if !matches {
			c.warn("%sgroup_names: no row of the figure has %s = %s; %s", prefix, layer.Group[0], key, fault.Suggest(key, spellings))
		}
	}
	return names
}

func (c *chart) groupLabel(layer Layer, t *table.Table, columns []int, row []table.Value) string {
	var parts []string
	var told []int
	if name, ok := firstGroupName(layer, t, row); ok {
		parts, columns = []string{name}, columns[1:]
	} else if layer.GroupLabel != "" {
		parts, told = []string{c.fillIn(layer.GroupLabel, t, row)}, indices(t, placeholders(layer.GroupLabel, t))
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
