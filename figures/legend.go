package figures

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth   = vg.Length(20)
	sampleGap     = vg.Length(3)
	entryGap      = vg.Length(9)
	mostInALegend = 40
)

type legendEntry struct {
	text       string
	drawSample func(c draw.Canvas, centre vg.Point)
	startsPart bool // of the legend, on a new row
}

// A legendLayout places entries with y measured down from the legend's top.
type legendLayout struct {
	entries []legendEntry
	places  []vg.Point
	height  vg.Length
}

func layOutLegend(entries []legendEntry, width vg.Length) legendLayout {
	layout := legendLayout{entries: slices.Clone(entries)}
	if extra := len(entries) - mostInALegend; extra > 0 {
		more := legendEntry{text: fmt.Sprintf("and %d more", extra), drawSample: func(draw.Canvas, vg.Point) {}}
		layout.entries = append(layout.entries[:mostInALegend], more)
	}
	for start, end := 0, 1; start < len(layout.entries); end++ {
		if end == len(layout.entries) || layout.entries[end].startsPart {
			layout.addPart(layout.entries[start:end], width)
			start = end
		}
	}
	return layout
}

// addPart sets entries in a centred grid with as few rows as the width allows.
func (l *legendLayout) addPart(entries []legendEntry, width vg.Length) {
	style := typesetter{}.style(smallSize)
	for i := range entries {
		entries[i].text = wrap(entries[i].text, width-sampleWidth-sampleGap, smallSize)
	}
	var starts []vg.Length // of each column, and then the end of the last
	for rows := 1; ; rows++ {
		widths := make([]vg.Length, (len(entries)+rows-1)/rows)
		for i, entry := range entries {
			widths[i%len(widths)] = max(widths[i%len(widths)], sampleWidth+sampleGap+style.Width(entry.text)+entryGap)
		}
		starts = []vg.Length{0}
		for i, columnWidth := range widths {
			starts = append(starts, starts[i]+columnWidth)
		}
		if starts[len(widths)]-entryGap <= width || len(widths) == 1 {
			break
		}
	}
	columns := len(starts) - 1
	indent := max(0, (width-starts[columns]+entryGap)/2)
	l.height += 3
	for row := range slices.Chunk(entries, columns) {
		var height vg.Length
		for _, entry := range row {
			height = max(height, style.Height(entry.text)+2)
		}
		for i := range row {
			l.places = append(l.places, vg.Point{X: indent + starts[i], Y: l.height + height/2})
		}
		l.height += height
	}
}

// draw puts the legend at the bottom of the page.
func (l legendLayout) draw(page draw.Canvas, setter typesetter) {
	for i, entry := range l.entries {
		x, y := page.Min.X+l.places[i].X, page.Min.Y+l.height-l.places[i].Y
		entry.drawSample(page, vg.Point{X: x + sampleWidth/2, Y: y})
		setter.write(page, vg.Point{X: x + sampleWidth + sampleGap, Y: y}, entry.text, smallSize, draw.XLeft, draw.YCenter)
	}
}
