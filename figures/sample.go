package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

// runColumn numbers the repetitions of a script.
const runColumn = "run"

// addSamples appends to the chart the distribution of each column, for each group of rows.
func (c *chart) addSamples(layer Layer, columns []string, source Source, prefix string) error {
	t := source.Table
	panel := c.panels.index(t)
	grouping := indices(t, layer.Group)
	if layer.Group == nil {
		grouping = c.sampleGroups(source, panel, columns)
	}
	parting := append(slices.Clone(grouping), panel)
	if len(c.series)+len(columns)*countGroups(t.Rows, parting, mostSamples+1) > mostSamples {
		return fmt.Errorf("group: the figure would have more than %d distributions; group by a column with fewer values", mostSamples)
	}
	groups := splitRows(t.Rows, parting)
	for k, name := range columns {
		q := quantity{label: prefix + name, style: styleLine, grouped: len(grouping) > 0, sampled: true}
		if layer.Labels != nil {
			q.label, q.labelled = layer.Labels[k], true
		}
		c.quantities = append(c.quantities, q)
		column := t.Index(name)
		for _, rows := range groups {
			s := c.newSeries(layer, t, grouping, rows[0])
			s.sample = make([]float64, 0, len(rows))
			for _, row := range rows {
				if x := row[column].Float(); !math.IsNaN(x) {
					s.sample = append(s.sample, x)
				}
			}
			slices.Sort(s.sample)
			c.series = append(c.series, s)
		}
	}
	return nil
}

// sampleGroups returns the swept columns if each point of the sweep has a sample
// of its own, in many rows. If it has one row, the sweep itself is the sample.
func (c *chart) sampleGroups(source Source, panel int, sampled []string) []int {
	t := source.Table
	var swept []int
	var names []string
	for _, name := range source.Swept {
		column := t.Index(name)
		if column >= 0 && column != panel && name != runColumn && !slices.Contains(sampled, name) && countGroups(t.Rows, []int{column}, 2) > 1 {
			swept, names = append(swept, column), append(names, name)
		}
	}
	if swept == nil {
		return nil
	}
	// The rows of a point follow each other.
	point := slices.Concat(swept, []int{panel}, indices(t, slices.DeleteFunc(slices.Clone(source.Swept), func(name string) bool { return name == runColumn })))
	repeats := false
	for i := 1; i < len(t.Rows) && !repeats; i++ {
		repeats = !slices.ContainsFunc(point, func(column int) bool { return column >= 0 && t.Rows[i][column] != t.Rows[i-1][column] })
	}
	if !repeats {
		return nil
	}
	if countGroups(t.Rows, swept, len(dashes)+1) > len(dashes) {
		c.warn("the rows of every %s are pooled; set group to keep them apart, or group = [] if this is meant", strings.Join(names, " and "))
		return nil
	}
	return swept
}

// describeSamples labels the axes of a distribution.
func (c *chart) describeSamples(own *table.Table, height string) {
	c.x.describe(c.spec.XLabel, own, c.spec.sampled(c.spec.Layer)...)
	c.y.label = cmp.Or(c.spec.YLabel, height)
}

// showable returns the part of an ascending sample that has a place on the axis.
func (a *axis) showable(sample []float64) []float64 {
	for len(sample) > 0 && !a.shows(sample[0]) {
		sample = sample[1:]
	}
	for len(sample) > 0 && !a.shows(sample[len(sample)-1]) {
		sample = sample[:len(sample)-1]
	}
	return sample
}

// sampleExtent returns the least and the greatest value that can be shown, and warns of the others.
func (c *chart) sampleExtent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	omitted := 0
	for _, s := range c.series {
		shown := c.x.showable(s.sample)
		omitted += len(s.sample) - len(shown)
		if len(shown) > 0 {
			low, high = min(low, shown[0]), max(high, shown[len(shown)-1])
		}
	}
	if omitted > 0 {
		c.warn("%s in the total but not drawn, being infinite, or not above 0 on a log axis", counted(omitted, "value"))
	}
	return low, high
}
