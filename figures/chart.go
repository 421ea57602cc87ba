package figures

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"wsnlab/pipeline/table"
)

// A chart is the body of a plot: curves between two axes.
type chart struct {
	x, y                          axis
	fixedHeight                   vg.Length
	series                        []series
	quantities                    []quantity
	groups                        []string
	categories                    []string // of an x column that holds text
	groupNumbers, categoryNumbers numbering
	hasLimits                     bool
	legend                        []legendEntry
	warnings                      []string
}

func newChart(spec Spec, sources []Source) *chart {
	own := sources[0].Table
	xColumn, yColumn := own.Columns[own.Index(spec.X)], own.Columns[own.Index(spec.Y[0])]
	yColumn.Name = strings.Join(spec.Y, ", ")
	c := &chart{
		x:            newAxis(cmp.Or(spec.XLabel, axisLabel(xColumn)), spec.XLog, spec.XRange),
		y:            newAxis(cmp.Or(spec.YLabel, axisLabel(yColumn)), spec.YLog, spec.YRange),
		groupNumbers: numbering{}, categoryNumbers: numbering{},
		fixedHeight: vg.Length(spec.Height) * columnWidth,
	}
	c.x.whole = xColumn.Kind == table.Integer
	for i, layer := range spec.layers() {
		prefix := ""
		if i > 0 {
			prefix = spec.Overlay[i-1].Experiment + ": "
		}
		c.addLayer(layer, sources[i], prefix)
	}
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
	if omitted > 0 {
		c.warnings = append(c.warnings, fmt.Sprintf("%d points are not drawn: they are infinite, or not above 0 on a log axis", omitted))
	}
	if c.categories != nil {
		c.x.fixed = []float64{-0.5, float64(len(c.categories)) - 0.5}
	}
	c.assignLooks()
	return c
}

func axisLabel(column table.Column) string {
	if column.Unit == "" {
		return column.Name
	}
	return column.Name + " (" + column.Unit + ")"
}

// isLimit reports whether a log axis can show only the top of the point's interval.
func (c *chart) isLimit(p point) bool { return c.y.log && p.y == 0 && p.high > 0 }

func (c *chart) height(width vg.Length) vg.Length {
	return cmp.Or(c.fixedHeight, 0.72*min(width, 1.3*columnWidth))
}

// draw writes the axis labels itself: plot centres a label's box on the
// arithmetic middle of the range, which squeezes a log axis.
func (c *chart) draw(canvas draw.Canvas, setter typesetter) {
	const gap, tickRoom = 4, 35
	size, style := canvas.Size(), setter.style(labelSize)
	xLabel, yLabel := wrap(c.x.label, size.X-tickRoom, labelSize), wrap(c.y.label, size.Y-tickRoom, labelSize)
	inner := draw.Crop(canvas, style.Height(yLabel)+gap, -2, style.Height(xLabel)+gap, -2)

	p := plot.New()
	p.BackgroundColor = nil
	c.x.apply(&p.X, float64(inner.Size().X/40), setter)
	c.y.apply(&p.Y, float64(inner.Size().Y/32), setter)
	// plot lifts tick labels by the font's descent; these put them back.
	p.X.Tick.Label.YAlign, p.Y.Tick.Label.YAlign = -1.3, -0.7
	if c.categories != nil {
		c.labelCategories(&p.X, inner.Size().X-tickRoom)
	}
	grid := plotter.NewGrid()
	grid.Vertical = draw.LineStyle{Color: tint(grey, 0.22), Width: 0.4}
	grid.Horizontal = grid.Vertical
	p.Add(grid, c)
	p.Draw(inner)

	data := p.DataCanvas(inner)
	setter.write(canvas, vg.Point{X: data.Center().X, Y: canvas.Min.Y}, xLabel, labelSize, draw.XCenter, draw.YBottom)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	setter.Draw(canvas, yLabel, style, vg.Point{X: canvas.Min.X, Y: data.Center().Y})
}

// labelCategories writes the names upright if they fit, else turned, and thins
// them out when even those would collide.
func (c *chart) labelCategories(x *plot.Axis, length vg.Length) {
	room := length / vg.Length(len(c.categories))
	stride := int(math.Ceil(float64(smallSize / room)))
	var ticks plot.ConstantTicks
	for i := 0; i < len(c.categories); i += stride {
		name := c.categories[i]
		if runes := []rune(name); len(runes) > 20 {
			name = string(runes[:19]) + "…"
		}
		if textWidth(name, smallSize) > room-2 {
			x.Tick.Label.Rotation, x.Tick.Label.XAlign, x.Tick.Label.YAlign = math.Pi/2, draw.XRight-0.1, draw.YCenter
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
	}
	x.Tick.Marker = ticks
}

// Plot implements plot.Plotter. Markers go last, so that no line hides them.
func (c *chart) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	place := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} }
	for _, s := range c.series {
		if s.look.line {
			canvas.StrokeLines(s.look.lineStyle(), canvas.ClipLinesXY(c.stretches(s, place)...)...)
		}
	}
	for _, s := range c.series {
		for i, point := range s.points {
			if i%s.every != 0 || !c.x.shows(point.x) || point.x < p.X.Min || point.x > p.X.Max {
				continue
			}
			inRange := func(y float64) bool { return y >= p.Y.Min && y <= p.Y.Max }
			if c.isLimit(point) && inRange(point.high) {
				look{colour: s.look.colour, hollow: true}.drawMarker(canvas, place(point.x, point.high), limitMarker)
			} else if inRange(point.y) {
				if point.low < point.high {
					drawBar(canvas, s.look, place(point.x, max(point.low, p.Y.Min)), place(point.x, min(point.high, p.Y.Max)))
				}
				if s.look.marked {
					s.look.drawMarker(canvas, place(point.x, point.y), s.look.shape())
				}
			}
		}
	}
}

// stretches breaks a curve wherever a point cannot be shown.
func (c *chart) stretches(s series, place func(x, y float64) vg.Point) [][]vg.Point {
	var all [][]vg.Point
	broken := true
	for _, p := range s.points {
		if !c.x.shows(p.x) || !c.y.shows(p.y) {
			broken = true
			continue
		}
		if broken {
			all, broken = append(all, nil), false
		}
		all[len(all)-1] = append(all[len(all)-1], place(p.x, p.y))
	}
	return all
}

func drawBar(canvas draw.Canvas, l look, low, high vg.Point) {
	const serif = 1.8
	canvas.StrokeLines(draw.LineStyle{Color: l.colour, Width: 0.6}, []vg.Point{
		{X: low.X - serif, Y: low.Y}, {X: low.X + serif, Y: low.Y}, low, high, {X: high.X - serif, Y: high.Y}, {X: high.X + serif, Y: high.Y},
	})
}
