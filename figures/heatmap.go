package figures

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"wsnlab/pipeline/table"
)

// A shade is a cell's index in the palette.
const (
	shadeGap         = iota // transparent, over a hatch
	shadeNotPositive        // on a log scale
	shadeLowest
	shadeHighest = 255
)

// Past mostVectorCells, the cells become one image of at most mostPixels a side.
const (
	mostVectorCells = 1600
	mostPixels      = 2000
)

// A heatMap is a grid of coloured cells for each panel.
type heatMap struct {
	z              axis
	xEdges, yEdges []float64
	shades         []uint8 // by panel, row and column
	palette        color.Palette
	hasGaps        bool
}

func (h *heatMap) size() (columns, rows int) { return len(h.xEdges) - 1, len(h.yEdges) - 1 }

func (h *heatMap) offset(panel, column, row int) int {
	columns, rows := h.size()
	return (panel*rows+row)*columns + column
}

func (c *chart) addHeatMap(t *table.Table) error {
	h := &heatMap{z: newAxis(c.spec.ZLog, c.spec.ZRange)}
	h.z.describe(c.spec.ZLabel, t, c.spec.Z)
	h.palette = append(color.Palette{color.NRGBA{255, 255, 255, 0}, white}, newGradient(c.spec.coloursOr(heatScale), shadeHighest-shadeLowest+1)...)
	c.heat = h

	x, y, z, panel := t.Index(c.spec.X), t.Index(c.spec.Y[0]), t.Index(c.spec.Z), c.panels.index(t)
	var placed [][]table.Value
	var xs, ys []float64
	omitted := 0
	for _, row := range t.Rows {
		atX, atY := c.x.place(row[x]), c.y.place(row[y])
		if c.x.shows(atX) && c.y.shows(atY) {
			placed, xs, ys = append(placed, row), append(xs, atX), append(ys, atY)
			h.z.include(row[z].Float())
		} else if !math.IsNaN(atX) && !math.IsNaN(atY) {
			omitted++
		}
	}
	c.warnOmitted(omitted, "cell")
	if last := len(c.y.names.items) - 1; last > 0 { // names read from the top down
		slices.Reverse(c.y.names.items)
		for i := range ys {
			ys[i] = float64(last) - ys[i]
		}
	}
	h.xEdges, h.yEdges = c.x.cutIntoCells(xs), c.y.cutIntoCells(ys)
	h.z.fitTightly()
	columns, rows := h.size()
	if float64(columns)*float64(rows)*float64(c.panels.count()) > mostCells {
		return fmt.Errorf("kind: %d values of %s and %d of %s make more than %d cells; a heat map needs a grid, so round them or plot points",
			columns, c.spec.X, rows, c.spec.Y[0], mostCells)
	}

	values := slices.Repeat([]float64{math.NaN()}, columns*rows*c.panels.count())
	for i, row := range placed {
		cell := &values[h.offset(max(0, c.panels.of(row, panel)), cellOf(h.xEdges, xs[i]), cellOf(h.yEdges, ys[i]))]
		switch value := row[z].Float(); {
		case math.IsNaN(*cell):
			*cell = value
		case value != *cell && !math.IsNaN(value):
			return fmt.Errorf("z: several rows have %s; keep one with where, part them with panels, or average them with the table model",
				describeRow(t, row, panel, x, y))
		}
	}
	c.shadeCells(values)
	c.addRules()
	c.dropHiddenRules()
	return nil
}

// cutIntoCells gives each distinct value a cell that reaches halfway to its
// neighbours, fits the axis to the cells, and returns their edges.
func (a *axis) cutIntoCells(places []float64) []float64 {
	values := slices.Sorted(slices.Values(places))
	// 0.1 + 0.2 and 0.3 are one column.
	values = slices.CompactFunc(values, func(a, b float64) bool { return math.Abs(a-b) <= 1e-13*math.Abs(a) })
	if len(a.names.items) > 0 {
		values, a.fixed = make([]float64, len(a.names.items)), nil
		for i := range values {
			values[i] = float64(i)
		}
	} else if len(values) == 0 {
		values = []float64{1}
	} else {
		a.values = values
	}
	to, from := func(x float64) float64 { return x }, func(x float64) float64 { return x }
	if a.log {
		to, from = math.Log2, func(x float64) float64 { return min(max(math.Exp2(x), math.SmallestNonzeroFloat64), 10*largest) }
	}
	last := len(values) - 1
	first, final := to(values[0]), to(values[last])
	before := max(0.5, 0.1*math.Abs(first))
	after := before
	if last > 0 {
		before, after = (to(values[1])-first)/2, (final-to(values[last-1]))/2
	}
	edges := []float64{from(first - before)}
	for i := range last {
		edges = append(edges, from((to(values[i])+to(values[i+1]))/2))
	}
	edges = append(edges, from(final+after))
	a.low, a.high = edges[0], edges[last+1]
	a.fitTightly()
	return edges
}

// fitTightly makes the axis end exactly at its data, unless their range is too narrow to draw.
func (a *axis) fitTightly() {
	if a.fixed == nil && a.high-a.low > max(1e-12*math.Abs(a.high), 1/largest) {
		a.fixed = []float64{a.low, a.high}
	}
}

// cellOf returns the index of the cell that contains x, or of the nearest cell.
func cellOf(edges []float64, x float64) int {
	inner := edges[1 : len(edges)-1]
	return sort.Search(len(inner), func(i int) bool { return inner[i] > x })
}

// shadeCells colours the values, and explains in the legend what the colour bar does not.
func (c *chart) shadeCells(values []float64) {
	h, share := c.heat, c.heat.z.scale()
	h.shades = make([]uint8, len(values))
	notPositive, beyond := 0, 0
	for i, value := range values {
		switch {
		case math.IsNaN(value):
			h.hasGaps = true
		case h.z.log && value <= 0:
			h.shades[i] = shadeNotPositive
			notPositive++
		default:
			part := share(value)
			if part < 0 || part > 1 {
				beyond++
			}
			// The 1e-9 makes a value halfway between two shades get the same one on every processor.
			h.shades[i] = shadeLowest + uint8(min(max(part, 0), 1)*(shadeHighest-shadeLowest)+0.5+1e-9)
		}
	}
	if beyond > 0 && c.spec.ZRange == nil {
		c.warn("%d cells are infinite, and have the colour of an end of the scale", beyond)
	}
	edge := draw.LineStyle{Color: grey, Width: 0.4}
	if notPositive > 0 {
		c.warn("%s white, being not above 0 on a log scale", counted(notPositive, "cell"))
		c.legend = append(c.legend, legendEntry{text: "not above 0", drawSample: func(canvas draw.Canvas, centre vg.Point) {
			outline(canvas, corners(swatch(centre)), white, edge)
		}})
	}
	if h.hasGaps {
		c.legend = append(c.legend, legendEntry{text: "no value", drawSample: func(canvas draw.Canvas, centre vg.Point) {
			outline(canvas, corners(swatch(centre)), white, edge)
			drawHatch(canvas, swatch(centre), grey, 45)
		}})
	}
}

func (h *heatMap) draw(canvas draw.Canvas, p *plot.Plot, panel int) {
	xs, ys := newCellScale(h.xEdges, &p.X), newCellScale(h.yEdges, &p.Y)
	if h.hasGaps {
		drawHatch(canvas, cellArea(canvas, xs, ys), grey, 45)
	}
	if len(h.shades) > mostVectorCells {
		canvas.DrawImage(canvas.Rectangle, h.rasterize(panel, xs, ys, canvas.Size()))
	} else {
		h.drawCells(canvas, panel, xs, ys)
	}
	canvas.StrokeLines(draw.LineStyle{Color: black, Width: 0.6}, corners(canvas.Rectangle))
}

// A cellScale holds the position of each cell edge, as a share of the axis's length.
type cellScale []float64

func newCellScale(edges []float64, a *plot.Axis) cellScale {
	shares := make(cellScale, len(edges))
	for i, edge := range edges {
		shares[i] = min(max(a.Norm(edge), 0), 1)
	}
	return shares
}

// drawCells draws each cell that lies within the range of both axes. It outlines a cell
// in its own colour, because smoothing leaves a pale line between areas that only touch.
func (h *heatMap) drawCells(canvas draw.Canvas, panel int, xs, ys cellScale) {
	columns, rows := h.size()
	for column := range columns {
		for row := range rows {
			cell, shade := cellArea(canvas, xs[column:column+2], ys[row:row+2]), h.shades[h.offset(panel, column, row)]
			if size := cell.Size(); shade != shadeGap && size.X != 0 && size.Y != 0 {
				outline(canvas, corners(cell), h.palette[shade], draw.LineStyle{Color: h.palette[shade], Width: 0.3})
			}
		}
	}
}

// cellArea returns the rectangle from the first of some edges to the last.
func cellArea(canvas draw.Canvas, xs, ys cellScale) vg.Rectangle {
	return vg.Rectangle{
		Min: vg.Point{X: canvas.X(xs[0]), Y: canvas.Y(ys[0])},
		Max: vg.Point{X: canvas.X(xs[len(xs)-1]), Y: canvas.Y(ys[len(ys)-1])},
	}
}

// rasterize gives each pixel the shade of the cell under its centre.
func (h *heatMap) rasterize(panel int, xs, ys cellScale, size vg.Point) *image.Paletted {
	columns, rows := xs.cellsUnderPixels(size.X), ys.cellsUnderPixels(size.Y)
	picture := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), h.palette)
	for y, row := range rows {
		line := picture.Pix[(len(rows)-1-y)*picture.Stride:]
		for x, column := range columns {
			if row >= 0 && column >= 0 {
				line[x] = h.shades[h.offset(panel, column, row)]
			}
		}
	}
	return picture
}

// cellsUnderPixels returns the cell under each pixel of an axis, or −1 beyond the cells.
// It gives each cell a whole number of pixels, so that equal cells stay equal.
func (s cellScale) cellsUnderPixels(length vg.Length) []int {
	count := len(s) - 1
	each := max(1, min(int(length.Dots(pngDPI))/count+1, mostPixels/count))
	cells := make([]int, min(each*count, mostPixels))
	for i := range cells {
		centre := (float64(i)+0.5)/float64(len(cells)) + 1e-9
		cells[i] = cellOf(s, centre)
		if centre < s[0] || centre > s[count] {
			cells[i] = -1
		}
	}
	return cells
}
