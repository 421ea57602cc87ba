package figures

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

// A series is one curve: one y column of one group of rows.
type series struct {
	group, quantity int // indices into the chart's groups and quantities
	points          []point
	every           int
	look            look
}

// A point's interval is NaN where it has none.
type point struct{ x, y, low, high float64 }

// A quantity is one y column of one layer.
type quantity struct {
	label, style string
	grouped      bool
}

// addLayer appends the curves of one layer to the chart.
func (c *chart) addLayer(layer Layer, source Source, prefix string) {
	t := source.Table
	grouping := groupColumns(layer, source)
	groups := splitRows(t.Rows, grouping)
	x := t.Index(layer.X)
	for k, name := range layer.Y {
		y, interval := t.Index(name), intervalOf(layer, k, t)
		q := quantity{label: prefix + name, style: styleLine, grouped: len(grouping) > 0}
		if interval != nil || len(groups) == len(t.Rows) || t.Columns[x].Kind == table.Text {
			q.style = stylePoints
		}
		if layer.Labels != nil {
			q.label = layer.Labels[k]
		}
		if layer.Styles != nil {
			q.style = layer.Styles[k]
		}
		c.quantities = append(c.quantities, q)
		for _, rows := range groups {
			s := series{group: -1, quantity: len(c.quantities) - 1, every: max(1, layer.Every)}
			if q.grouped {
				s.group = c.groupNumbers.intern(&c.groups, groupLabel(layer, t, grouping, rows[0]))
			}
			for _, row := range rows {
				p := point{row[x].Float(), row[y].Float(), math.NaN(), math.NaN()}
				if row[x].Kind() == table.Text {
					p.x = float64(c.categoryNumbers.intern(&c.categories, row[x].String()))
				}
				if interval != nil {
					p.low, p.high = interval(row)
				}
				s.points = append(s.points, p)
			}
			slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
			c.series = append(c.series, s)
		}
	}
}

// A numbering gives each text a number, in order of first appearance.
type numbering map[string]int

// intern returns the number of an item, and appends the item to list if it is new.
func (n numbering) intern(list *[]string, item string) int {
	if _, ok := n[item]; !ok {
		n[item], *list = len(*list), append(*list, item)
	}
	return n[item]
}

// intervalOf returns how to read the error bar of the layer's k-th y column, or nil.
func intervalOf(layer Layer, k int, t *table.Table) func([]table.Value) (low, high float64) {
	name := layer.Y[k]
	around := func(column int, factor float64) func([]table.Value) (float64, float64) {
		y := t.Index(name)
		return func(row []table.Value) (float64, float64) {
			half := factor * math.Abs(row[column].Float())
			return row[y].Float() - half, row[y].Float() + half
		}
	}
	if layer.Error != nil && layer.Error[k] != "" {
		return around(t.Index(layer.Error[k]), 1)
	}
	if low, high := t.Index(name+table.LowSuffix), t.Index(name+table.HighSuffix); low >= 0 && high >= 0 {
		return func(row []table.Value) (float64, float64) { return row[low].Float(), row[high].Float() }
	}
	if stderr := t.Index(name + table.StderrSuffix); stderr >= 0 {
		return around(stderr, 1.96)
	}
	return nil
}

// groupColumns returns the layer's group columns, and then each swept column
// that parts rows which would share a curve and an x.
func groupColumns(layer Layer, source Source) []int {
	t := source.Table
	var columns []int
	for _, name := range layer.Group {
		columns = append(columns, t.Index(name))
	}
	for _, name := range source.Swept {
		base := append([]int{t.Index(layer.X)}, columns...)
		if i := t.Index(name); i >= 0 && len(splitRows(t.Rows, append(base, i))) > len(splitRows(t.Rows, base)) {
			columns = append(columns, i)
		}
	}
	return columns
}

// splitRows groups rows by their values in the columns, in order of first appearance.
func splitRows(rows [][]table.Value, columns []int) [][][]table.Value {
	var groups [][][]table.Value
	index := map[string]int{}
	for _, row := range rows {
		key := ""
		for _, column := range columns {
			key += row[column].String() + "\x00"
		}
		if _, ok := index[key]; !ok {
			index[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], row)
	}
	return groups
}

func groupLabel(layer Layer, t *table.Table, columns []int, row []table.Value) string {
	show := func(column int) string {
		if row[column].Kind() == table.Real {
			return number(row[column].Float())
		}
		return row[column].String()
	}
	var parts []string
	if name, ok := firstGroupName(layer, t, row); ok {
		parts, columns = []string{name}, columns[1:]
	} else if layer.GroupLabel != "" {
		parts = []string{placeholder.ReplaceAllStringFunc(layer.GroupLabel, func(match string) string {
			if match[0] != '{' {
				return match
			}
			column := t.Index(match[1 : len(match)-1])
			columns = slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return c == column })
			return show(column)
		})}
	}
	for _, column := range columns {
		if about := t.Columns[column]; about.Kind == table.Text {
			parts = append(parts, show(column))
		} else {
			parts = append(parts, strings.TrimSpace(about.Name+" = "+show(column)+" "+about.Unit))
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
