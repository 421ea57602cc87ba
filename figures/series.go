package figures

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"wsnlab/internal/interval"
	"wsnlab/pipeline/table"
)

// A series is one curve, row of bars or distribution: one column of one group of rows.
type series struct {
	group, quantity int // indices into the chart's groups, or −1, and its quantities
	panel           int
	points          []point
	every           int
	look            look

	slot, width float64   // of bars: the distance from the middle of their category, and their own
	sample      []float64 // of a distribution: its values, ascending
	bins        []plotter.HistogramBin
}

// A point's interval is NaN where it has none.
type point struct{ x, y, low, high float64 }

func plainPoint(x, y float64) point { return point{x, y, math.NaN(), math.NaN()} }

// A quantity is one column of one layer.
type quantity struct {
	label, style     string
	grouped, sampled bool
	labelled         bool // by the spec
}

func (q quantity) hasLine() bool    { return q.style != stylePoints && q.style != styleBar }
func (q quantity) hasMarkers() bool { return q.style == stylePoints || q.style == styleBoth }

// addCurves appends the curves or bars of one layer to the chart.
func (c *chart) addCurves(layer Layer, source Source, prefix string) {
	t := source.Table
	x, panel := t.Index(layer.X), c.panels.index(t)
	grouping := groupColumns(layer, source, panel)
	groups := splitRows(t.Rows, append(slices.Clone(grouping), panel))
	if slices.Contains(grouping, t.Index(runColumn)) && !slices.Contains(layer.Group, runColumn) {
		c.warn(`%s%s has several values at each %s, so every run is drawn apart; average them with the table model (by = [%[3]q]), or set group = %q`,
			prefix, layer.Y[0], layer.X, runColumn)
	}
	for k, name := range layer.Y {
		y, interval := t.Index(name), intervalOf(layer, k, t)
		q := quantity{label: prefix + name, style: styleLine, grouped: len(grouping) > 0}
		switch {
		case layer.Styles != nil:
			q.style = layer.Styles[k]
		case c.spec.Kind == kindBar:
			q.style = styleBar
		case interval != nil || len(groups) == len(t.Rows) || t.Columns[x].Kind == table.Text:
			q.style = stylePoints
		}
		if layer.Labels != nil {
			q.label, q.labelled = layer.Labels[k], true
		}
		c.quantities = append(c.quantities, q)
		warned := false
		for _, rows := range groups {
			s := c.newSeries(layer, t, grouping, rows[0])
			s.points = make([]point, len(rows))
			for i, row := range rows {
				p := plainPoint(c.x.place(row[x]), row[y].Float())
				if interval != nil {
					p.low, p.high = interval(row)
				}
				s.points[i] = p
			}
			slices.SortStableFunc(s.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
			if q.style != stylePoints && !warned {
				warned = c.warnRepeats(s, q, layer.X, prefix+name)
			}
			c.series = append(c.series, s)
		}
	}
}

// newSeries starts a series of the latest quantity, for the group and panel of a row.
func (c *chart) newSeries(layer Layer, t *table.Table, grouping []int, row []table.Value) series {
	s := series{group: -1, quantity: len(c.quantities) - 1, panel: c.panels.of(row, c.panels.index(t)), every: max(1, layer.Every)}
	if len(grouping) > 0 {
		s.group = c.groups.intern(c.groupLabel(layer, t, grouping, row))
	}
	return s
}

// warnRepeats reports whether a line or a row of bars has two values at one x.
func (c *chart) warnRepeats(s series, q quantity, xName, yName string) bool {
	previous := plainPoint(math.NaN(), math.NaN())
	for _, p := range s.points {
		if math.IsNaN(p.y) {
			continue
		}
		if p.x != previous.x || p.y == previous.y {
			previous = p
			continue
		}
		at, effect := table.Float(p.x).String(), "its line zigzags"
		if names := c.x.names.items; len(names) > 0 {
			at = names[int(p.x)]
		}
		if q.style == styleBar {
			effect = "its bars hide each other"
		}
		c.warn(`%s has several values at %s = %s, so %s; average them with the table model (by = [%[2]q]), or set group or styles = "points"`,
			yName, xName, at, effect)
		return true
	}
	return false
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
	at := interval.Find(name, t.Index)
	if at.HasEnds() {
		return func(row []table.Value) (float64, float64) { return row[at.Low].Float(), row[at.High].Float() }
	}
	if at.Stderr >= 0 {
		return around(at.Stderr, 1.96)
	}
	return nil
}
