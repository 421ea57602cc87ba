package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

// A chart is the body of every figure that has axes.
type chart struct {
	spec       Spec
	x, y       axis
	series     []series
	quantities []quantity
	groups     numbering
	panels     panels
	rules      []Rule   // in the coordinates of the axes
	heat       *heatMap // in place of series
	hasLimits  bool
	released   bool // see AsReleased
	legend     []legendEntry
	warnings   []string

	placedLegend legend // for labels to keep clear of
}

func newChart(spec Spec, sources []Source, released bool) (*chart, error) {
	c := &chart{spec: spec, released: released, x: newAxis(spec.XLog, spec.XRange), y: newAxis(spec.YLog, spec.YRange)}
	own := sources[0].Table
	c.x.describe(spec.XLabel, own, spec.X)
	c.y.describe(spec.YLabel, own, spec.Y...)
	if err := c.panels.gather(spec, sources, c.panelLabel); err != nil {
		return nil, err
	}
	if spec.Kind == kindHeatMap {
		return c, c.addHeatMap(own)
	}
	c.y.whole = false // the ends of an interval need not be whole

	for i, layer := range spec.layers() {
		prefix := ""
		if i > 0 {
			prefix = spec.Overlay[i-1].Experiment + ": "
		}
		if !released {
			layer.GroupNames = c.matchGroupNames(layer, sources[i].Table, prefix)
		}
		if columns := spec.sampled(layer); columns == nil {
			c.addCurves(layer, sources[i], prefix)
		} else if err := c.addSamples(layer, columns, sources[i], prefix); err != nil {
			return nil, err
		}
	}
	if spec.Kind == kindBar {
		if err := c.arrangeBars(); err != nil {
			return nil, err
		}
	}
	if names := len(c.x.names.items); names > 0 {
		c.x.fixed = []float64{-0.5, float64(names) - 0.5}
	}
	c.includePoints()
	c.addRules()
	switch spec.Kind {
	case kindHistogram:
		c.describeSamples(own, cmp.Or(spec.Normalize, heightCount))
		c.countBins()
	case kindCDF:
		c.describeSamples(own, c.cdfLabel())
		c.traceCDFs()
	}
	c.dropHiddenRules()
	c.assignLooks()
	return c, nil
}

func (c *chart) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(c.warnings, warning) {
		c.warnings = append(c.warnings, warning)
	}
}

func (c *chart) warnOmitted(count int, what string) {
	if count > 0 {
		c.warn("%s not drawn, being infinite, or not above 0 on a log axis", counted(count, what))
	}
}

// counted starts a sentence: "1 cell is", "2 cells are".
func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun + " is"
	}
	return fmt.Sprintf("%d %ss are", count, noun)
}

// includePoints stretches the axes over every point that they can show.
func (c *chart) includePoints() {
	omitted := 0
	for _, s := range c.series {
		for _, p := range s.points {
			switch {
			case math.IsNaN(p.x) || math.IsNaN(p.y):
			case !c.x.shows(p.x) || !c.y.shows(p.y) && !c.isLimit(p):
				omitted++
			default:
				c.hasLimits = c.hasLimits || c.isLimit(p)
				c.x.include(p.x)
				c.y.include(p.y)
				c.y.include(p.low)
				c.y.include(p.high)
			}
		}
	}
	c.warnOmitted(omitted, "point")
}

// isLimit reports whether a log axis can show only the top of the point's interval.
func (c *chart) isLimit(p point) bool { return c.y.log && p.y == 0 && p.high > 0 }

// describe gives the axis its label, by default the columns' names with the first one's unit.
func (a *axis) describe(label string, t *table.Table, columns ...string) {
	a.label = label
	if len(columns) == 0 || t.Index(columns[0]) < 0 {
		return
	}
	first := t.Columns[t.Index(columns[0])]
	a.whole = first.Kind == table.Integer
	if label == "" {
		a.label = strings.Join(columns, ", ")
		if first.Unit != "" {
			a.label += " (" + first.Unit + ")"
		}
	}
}

// texts returns what the chart writes, besides its legend and numbers.
func (c *chart) texts() []*string {
	texts := []*string{&c.x.label, &c.y.label}
	for _, list := range [][]string{c.x.names.items, c.y.names.items, c.panels.titles} {
		for i := range list {
			texts = append(texts, &list[i])
		}
	}
	for i := range c.rules {
		texts = append(texts, &c.rules[i].Label)
	}
	if c.heat != nil {
		texts = append(texts, &c.heat.z.label)
	}
	return texts
}
