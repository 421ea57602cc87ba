package figures

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	labelGap = 4
	tickRoom = 35 // about what an axis and its numbers take
)

func (c *chart) xLabel(width vg.Length) string {
	return c.spec.wrap(c.x.label, width-tickRoom, labelSize)
}

// extraDepth is what long texts below the x axis take beyond one line each.
func (c *chart) extraDepth(width vg.Length) vg.Length {
	if c.spec.hasFixedLayout() {
		return 0
	}
	depth := max(0, typesetter{}.style(labelSize).Height(c.xLabel(width))-1.2*labelSize)
	if len(c.x.names.items) > 0 {
		depth += c.x.layOutNames(c.dataWidth(width)).depth - smallSize
	}
	return depth
}

// dataWidth estimates, from below, the width of one panel's data.
func (c *chart) dataWidth(width vg.Length) vg.Length {
	sides := 1.3 * vg.Length(tickRoom)
	if c.heat != nil {
		sides += 55
	}
	if len(c.y.names.items) > 0 {
		sides += widestUpright*width/vg.Length(c.panels.columns) - 20
	}
	return (width-sides)/vg.Length(c.panels.columns) - vg.Length(min(c.panels.columns-1, 1))*panelGap
}

func (c *chart) height(width vg.Length) vg.Length {
	if c.spec.Height > 0 {
		return vg.Length(c.spec.Height) * columnWidth
	}
	panelWidth := width / vg.Length(c.panels.columns)
	height := 0.72 * min(panelWidth, 1.3*columnWidth)
	if c.spec.hasFixedLayout() {
		return height
	}
	// Long texts add to the height rather than take it from the data.
	height = max(height, 1.4*smallSize*vg.Length(min(len(c.y.names.items), 40))+tickRoom)
	if c.panels.titles != nil {
		height = vg.Length(c.panels.rows)*(max(0.85*height, 70)+c.panels.titleHeight(c.dataWidth(width))) + 20
	}
	return height + c.extraDepth(width)
}

// draw writes the axis labels itself: plot centres a label's box on the
// arithmetic middle of the range, which squeezes a log axis.
func (c *chart) draw(canvas draw.Canvas, setter typesetter) vg.Rectangle {
	style := setter.style(labelSize)
	size := canvas.Size()
	yLength := size.Y - tickRoom - c.extraDepth(size.X)
	xLabel, yLabel := c.xLabel(size.X), c.spec.wrap(c.y.label, yLength, labelSize)
	inner := draw.Crop(canvas, style.Height(yLabel)+labelGap, -2, style.Height(xLabel)+labelGap, -2)
	var bar colourBar
	if c.heat != nil {
		bar = c.heat.layOutBar(yLength - c.panels.titleHeight(c.dataWidth(size.X)))
		inner.Max.X -= bar.width()
	}

	var data draw.Canvas
	if c.panels.titles == nil {
		p := c.newPlot(inner.Size(), 0, setter)
		p.Draw(inner)
		data = p.DataCanvas(inner)
	} else {
		data = c.drawPanels(inner, setter)
	}
	if c.heat != nil {
		bar.draw(data, inner.Max.X, setter)
	}
	centre := data.Center()
	if !c.spec.hasFixedLayout() { // a long label moves off the middle rather than off the page
		centre.X = max(min(centre.X, canvas.Max.X-style.Width(xLabel)/2), canvas.Min.X+style.Width(xLabel)/2)
		centre.Y = min(centre.Y, canvas.Max.Y-style.Width(yLabel)/2)
	}
	setter.write(canvas, vg.Point{X: centre.X, Y: canvas.Min.Y}, xLabel, labelSize, draw.XCenter, draw.YBottom)
	setter.writeUpwards(canvas, vg.Point{X: canvas.Min.X, Y: centre.Y}, yLabel)
	return data.Rectangle
}

// newPlot sets up one panel, for an area that includes the numbers on its axes.
func (c *chart) newPlot(size vg.Point, panel int, setter typesetter) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	c.x.apply(&p.X, float64(size.X/40), setter)
	c.y.apply(&p.Y, float64(size.Y/32), setter)
	// plot lifts tick labels by the font's descent; these put them back.
	p.X.Tick.Label.YAlign, p.Y.Tick.Label.YAlign = -1.3, -0.7
	if c.spec.hasFixedLayout() {
		c.x.labelNamesPlainly(&p.X, size.X-tickRoom)
	} else {
		c.y.labelUpright(&p.Y, size)
		area := draw.Canvas{Rectangle: vg.Rectangle{Max: size}}
		c.x.labelAcross(&p.X, size.X-p.DataCanvas(area).Min.X)
	}

	if c.heat != nil {
		p.Y.Label.TextStyle = p.Y.Tick.Label // or plot leaves a gap between the axis and the cells
		p.Add(plotFunc(func(canvas draw.Canvas, p *plot.Plot) { c.heat.draw(canvas, p, panel) }))
	} else {
		grid := plotter.NewGrid()
		grid.Vertical = draw.LineStyle{Color: tint(grey, 0.22), Width: 0.4}
		grid.Horizontal = grid.Vertical
		if c.spec.Kind == kindBar {
			grid.Vertical.Color = nil
		}
		p.Add(grid)
	}
	p.Add(plotFunc(func(canvas draw.Canvas, p *plot.Plot) {
		v := c.newView(canvas, p, panel)
		v.drawSeries()
		v.drawRules(panel == 0, setter)
	}))
	return p
}

// A plotFunc is a plot.Plotter that leaves the ranges of the axes alone.
type plotFunc func(draw.Canvas, *plot.Plot)

func (f plotFunc) Plot(canvas draw.Canvas, p *plot.Plot) { f(canvas, p) }

// writeUpwards turns an axis label, with the middle of its top edge at a point.
func (t typesetter) writeUpwards(canvas draw.Canvas, at vg.Point, label string) {
	style := t.style(labelSize)
	style.Rotation, style.XAlign, style.YAlign = math.Pi/2, draw.XCenter, draw.YTop
	t.Draw(canvas, label, style, at)
}
