package figures

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A view is one panel of a chart while it is drawn.
type view struct {
	*chart
	canvas   draw.Canvas
	plot     *plot.Plot
	shown    []series
	toX, toY func(float64) vg.Length
}

func (c *chart) newView(canvas draw.Canvas, p *plot.Plot, panel int) *view {
	v := &view{chart: c, canvas: canvas, plot: p}
	v.toX, v.toY = p.Transforms(&v.canvas)
	for _, s := range c.series {
		if s.panel == panel || s.panel == everyPanel {
			v.shown = append(v.shown, s)
		}
	}
	return v
}

func (v *view) place(x, y float64) vg.Point { return vg.Point{X: v.toX(x), Y: v.toY(y)} }

func (v *view) style(s series) string { return v.quantities[s.quantity].style }

// drawSeries draws areas first, then lines, then markers, so that large things do not hide small ones.
func (v *view) drawSeries() {
	for _, s := range v.shown {
		switch {
		case v.style(s) == styleBar:
			v.drawBars(s)
		case v.style(s) == styleBand:
			v.drawBand(s)
		case s.bins != nil:
			v.drawBins(s)
		}
	}
	if v.y.grounded && v.plot.Y.Min < 0 && v.plot.Y.Max >= 0 {
		v.canvas.StrokeLine2(draw.LineStyle{Color: black, Width: 0.6}, v.canvas.Min.X, v.toY(0), v.canvas.Max.X, v.toY(0))
	}
	for _, s := range v.shown {
		if s.look.line {
			v.canvas.StrokeLines(s.look.lineStyle(), v.canvas.ClipLinesXY(v.stretches(s)...)...)
		}
	}
	for _, s := range v.shown {
		v.drawPoints(s)
	}
}

func (v *view) showsPoint(p point) bool { return v.x.shows(p.x) && v.y.shows(p.y) }

// runs breaks points into runs of neighbours that pass a test.
func runs(points []point, passes func(point) bool) (all [][]point) {
	start := 0
	for i := 0; i <= len(points); i++ {
		if i < len(points) && passes(points[i]) {
			continue
		}
		if i > start {
			all = append(all, points[start:i])
		}
		start = i + 1
	}
	return all
}

// stretches returns the parts of a curve that lie between points which cannot be shown.
func (v *view) stretches(s series) (all [][]vg.Point) {
	for _, run := range runs(s.points, v.showsPoint) {
		stretch := make([]vg.Point, len(run))
		for i, p := range run {
			stretch[i] = v.place(p.x, p.y)
		}
		all = append(all, stretch)
	}
	return all
}

// isAlone reports whether a point passes a test that both its neighbours fail.
func isAlone(points []point, i int, passes func(point) bool) bool {
	return passes(points[i]) && (i == 0 || !passes(points[i-1])) && (i == len(points)-1 || !passes(points[i+1]))
}

// drawPoints draws markers and error bars. A line or a band cannot show a single
// point between two gaps, so such a point always gets them.
func (v *view) drawPoints(s series) {
	xs, ys := &v.plot.X, &v.plot.Y
	inRange := func(y float64) bool { return y >= ys.Min && y <= ys.Max }
	isBand, isBar := v.style(s) == styleBand, v.style(s) == styleBar
	marksLoners := s.look.line && (isBand || !v.spec.hasFixedLayout()) && !v.quantities[s.quantity].sampled
	for i, p := range s.points {
		alone := marksLoners && isAlone(s.points, i, v.showsPoint)
		if i%s.every != 0 && !alone || !v.x.shows(p.x) || p.x < xs.Min || p.x > xs.Max {
			continue
		}
		x := p.x + s.slot
		if v.isLimit(p) && inRange(p.high) {
			look{colour: s.look.colour, hollow: true}.drawMarker(v.canvas, v.place(x, p.high), limitMarker)
			continue
		}
		if !inRange(p.y) {
			continue
		}
		if p.low < p.high && (!isBand || isAlone(s.points, i, v.hasBand)) {
			pen := draw.LineStyle{Color: s.look.colour, Width: 0.6}
			if isBar {
				pen = draw.LineStyle{Color: black, Width: 0.8}
			}
			drawErrorBar(v.canvas, pen, v.place(x, max(p.low, ys.Min)), v.place(x, min(p.high, ys.Max)))
		}
		if s.look.marked || alone {
			s.look.drawMarker(v.canvas, v.place(x, p.y), s.look.shape())
		}
	}
}

func drawErrorBar(canvas draw.Canvas, pen draw.LineStyle, low, high vg.Point) {
	const serif = 1.8
	canvas.StrokeLines(pen, []vg.Point{
		{X: low.X - serif, Y: low.Y}, {X: low.X + serif, Y: low.Y}, low, high, {X: high.X - serif, Y: high.Y}, {X: high.X + serif, Y: high.Y},
	})
}

func (v *view) hasBand(p point) bool {
	return v.x.shows(p.x) && (v.y.shows(p.y) || v.isLimit(p)) && p.low <= p.high
}

// drawBand shades the interval. An end that the axis cannot show is put at its edge.
func (v *view) drawBand(s series) {
	onAxis := func(y float64) float64 {
		if v.y.shows(y) {
			return y
		}
		return min(max(y, v.plot.Y.Min), v.plot.Y.Max)
	}
	for _, run := range runs(s.points, v.hasBand) {
		if len(run) < 2 {
			continue
		}
		var ring []vg.Point
		for _, p := range run {
			ring = append(ring, v.place(p.x, onAxis(p.high)))
		}
		for _, p := range slices.Backward(run) {
			ring = append(ring, v.place(p.x, onAxis(p.low)))
		}
		v.fill(ring, translucent(s.look.colour, shadeOpacity))
	}
}

// fill colours the part of a polygon that lies inside the axes.
func (v *view) fill(polygon []vg.Point, colour color.Color) {
	v.canvas.FillPolygon(colour, v.canvas.ClipPolygonXY(polygon))
}
