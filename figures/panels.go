package figures

import (
	"cmp"
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"wsnlab/pipeline/table"
)

// everyPanel is the panel of a series whose table lacks the column that parts the panels.
const everyPanel = -1

const panelGap = 9

// panels are the parts of a chart. Without the key panels there is one, with no title.
type panels struct {
	column        string
	values        numbering
	titles        []string
	rows, columns int
}

// gather gives a panel to each value of the column, in any of the sources.
func (p *panels) gather(spec Spec, sources []Source, label func(*table.Table, []table.Value) string) error {
	p.column = spec.Panels
	for _, source := range sources {
		t := source.Table
		column := p.index(t)
		if column < 0 {
			continue
		}
		seen := map[table.Value]bool{}
		for _, row := range t.Rows {
			if seen[row[column]] {
				continue
			}
			seen[row[column]] = true
			number := p.values.intern(row[column].String())
			if number == mostPanels {
				return fmt.Errorf("panels: %s has more than %d values, one for each letter; keep fewer with where", p.column, mostPanels)
			}
			if number == len(p.titles) {
				p.titles = append(p.titles, fmt.Sprintf("(%c) %s", 'a'+number, label(t, row)))
			}
		}
	}
	count := p.count()
	usual := min(count, 3)
	if count == 4 {
		usual = 2
	} else if count > 9 {
		usual = 4
	}
	p.columns = min(cmp.Or(spec.PanelColumns, usual), count)
	p.rows = (count + p.columns - 1) / p.columns
	return nil
}

func (c *chart) panelLabel(t *table.Table, row []table.Value) string {
	spec := c.spec
	if spec.PanelLabel != "" && checkColumns("", t, false, placeholders(spec.PanelLabel, t)...) == nil {
		return c.fillIn(spec.PanelLabel, t, row)
	}
	return describeCell(t, row, t.Index(spec.Panels))
}

func (p *panels) count() int { return max(1, len(p.titles)) }

// index returns the position in t of the column that parts the panels, or −1.
func (p *panels) index(t *table.Table) int {
	if p.column == "" {
		return -1
	}
	return t.Index(p.column)
}

// of returns the panel of a row, given the index of its table.
func (p *panels) of(row []table.Value, index int) int {
	if index < 0 {
		return everyPanel
	}
	return p.values.numbers[row[index].String()]
}

func (p *panels) titleHeight(width vg.Length) (height vg.Length) {
	for _, title := range p.titles {
		height = max(height, typesetter{}.style(labelSize).Height(confine(title, width, labelSize))+3)
	}
	return height
}

// naturalWidth is that of a page if panels stand side by side.
func (c *chart) naturalWidth() vg.Length {
	return columnWidth * vg.Length(min(c.panels.columns, 2))
}

// checkRoom refuses panels that would be too small to read.
func (c *chart) checkRoom(width vg.Length) error {
	const least = 40
	p := &c.panels
	if p.columns > 1 && (width-tickRoom)/vg.Length(p.columns) < least {
		return fmt.Errorf("panels: %d do not fit side by side; raise width or lower panel_columns", p.columns)
	}
	if p.rows > 1 && (c.height(width)-tickRoom)/vg.Length(p.rows) < least {
		return fmt.Errorf("height: %d rows of panels do not fit; raise it or leave it out", p.rows)
	}
	return nil
}

// drawPanels gives the data of all panels one size, numbers only the outer axes,
// and returns the area from the first panel's data to the last's.
func (c *chart) drawPanels(inner draw.Canvas, setter typesetter) draw.Canvas {
	rows, columns := vg.Length(c.panels.rows), vg.Length(c.panels.columns)
	size := vg.Point{X: (inner.Size().X-tickRoom)/columns + tickRoom - panelGap, Y: (inner.Size().Y-20)/rows + 5}
	trial := draw.Canvas{Rectangle: vg.Rectangle{Max: size}}
	measured := c.newPlot(size, 0, setter).DataCanvas(trial)
	overhang := size.Sub(measured.Max) // of the last numbers, past the ends of the axes

	all := draw.Crop(inner, measured.Min.X, -overhang.X, measured.Min.Y, 0)
	gapX := panelGap + overhang.X
	width := (all.Size().X - (columns-1)*gapX) / columns
	titleHeight := c.panels.titleHeight(width) + overhang.Y
	height := (all.Size().Y - (rows-1)*panelGap - rows*titleHeight) / rows
	all.Max.Y -= titleHeight

	for i, title := range c.panels.titles {
		row, column := i/c.panels.columns, i%c.panels.columns
		corner := vg.Point{X: all.Min.X + vg.Length(column)*(width+gapX), Y: all.Max.Y - vg.Length(row)*(height+panelGap+titleHeight)}
		data := vg.Rectangle{Min: corner.Sub(vg.Point{Y: height}), Max: corner.Add(vg.Point{X: width})}
		p := c.newPlot(size, i, setter)
		if column > 0 {
			p.Y.Tick.Label.Handler = invisible{}
		}
		if i+c.panels.columns < len(c.panels.titles) {
			p.X.Tick.Label.Handler = invisible{}
		}
		p.Draw(areaAround(data, p, inner))
		setter.write(inner, corner.Add(vg.Point{Y: 3 + overhang.Y}), confine(title, width, labelSize), labelSize, draw.XLeft, draw.YBottom)
	}
	return all
}

// areaAround finds where to draw a plot so that its data take a given rectangle.
// The margins depend a little on the size, so it takes a few rounds.
func areaAround(data vg.Rectangle, p *plot.Plot, canvas draw.Canvas) draw.Canvas {
	start := vg.Point{X: 3 * tickRoom, Y: 3 * tickRoom}
	canvas.Rectangle = vg.Rectangle{Min: data.Min.Sub(start), Max: data.Max}
	for range 6 {
		got := p.DataCanvas(canvas)
		canvas.Min, canvas.Max = canvas.Min.Add(data.Min.Sub(got.Min)), canvas.Max.Add(data.Max.Sub(got.Max))
	}
	return canvas
}

// invisible is a text.Handler for an axis that keeps its ticks and grid but shows no numbers.
type invisible struct{ typesetter }

func (invisible) Box(string, font.Font) (width, height, depth vg.Length) { return 0, 0, 0 }
func (invisible) Draw(vg.Canvas, string, text.Style, vg.Point)           {}
