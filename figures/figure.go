// Package figures turns tables into pictures. It computes no result.
//
// Every figure has the same look: curves differ in dash or marker as well as in
// colour, and the legend stands below the data, never on it. In any text, _{…}
// is a subscript and ^{…} a superscript; everything else is literal.
package figures

import (
	"bytes"
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"wsnlab/pipeline/table"
)

// A Source is the data of one layer of a figure.
type Source struct {
	Table *table.Table
	// Swept names columns that split a curve even if the layer does not group
	// by them, wherever it would otherwise have two values at one x.
	Swept []string
}

// A Figure is ready to be rendered.
type Figure struct {
	title    string
	width    vg.Length
	body     body
	legend   []legendEntry
	warnings []string
}

// A body is what stands between the title and the legend.
type body interface {
	height(width vg.Length) vg.Length
	draw(draw.Canvas, typesetter)
}

const (
	columnWidth = 3.5 * vg.Inch // of a two-column paper
	margin      = vg.Length(4)
	pngDPI      = 300
)

// New checks spec against its sources: the figure's own, then one for each
// overlay. Tables without rows are enough for the check.
func New(spec Spec, sources ...Source) (*Figure, error) {
	if err := spec.check(sources); err != nil {
		return nil, err
	}
	f := &Figure{title: spec.Title, width: columnWidth}
	if spec.Width > 0 {
		f.width *= vg.Length(spec.Width)
	}
	texts := []string{spec.Title, spec.XLabel, spec.YLabel}
	if spec.IsDiagram() {
		d, err := newDiagram(spec, sources[0].Table)
		if err != nil {
			return nil, err
		}
		f.body, f.legend = d, d.legend()
		for _, s := range d.shapes {
			texts = append(texts, s.Label)
		}
	} else {
		c := newChart(spec, sources)
		f.body, f.legend, f.warnings = c, c.legend, c.warnings
		texts = append(texts, c.categories...)
	}
	for _, entry := range f.legend {
		texts = append(texts, entry.text)
	}
	if missing := missingGlyphs(texts); missing != "" {
		f.warnings = append(f.warnings, fmt.Sprintf("the font has no %q: the PNG and PDF show boxes, the SVG keeps the text", missing))
	}
	return f, nil
}

// Warnings lists what the figure cannot show.
func (f *Figure) Warnings() []string { return f.warnings }

// Render returns the figure as "svg", "png" or "pdf". Equal figures give equal bytes.
func (f *Figure) Render(format string) ([]byte, error) {
	inner := f.width - 2*margin
	setter := typesetter{tspans: format == "svg"}
	title, titleHeight := wrap(f.title, inner, titleSize), vg.Length(0)
	if title != "" {
		titleHeight = setter.style(titleSize).Height(title) + margin
	}
	legend := layOutLegend(f.legend, inner)
	height := titleHeight + f.body.height(inner) + legend.height + 2*margin

	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(f.width, height)
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.width, height), vgimg.UseDPI(pngDPI))}
	case "pdf":
		canvas = newPDF(f.width, height)
	default:
		return nil, fmt.Errorf("%q is not a picture format; use svg, png or pdf", format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	setter.write(page, vg.Point{X: page.Center().X, Y: page.Max.Y}, title, titleSize, draw.XCenter, draw.YTop)
	f.body.draw(draw.Crop(page, 0, 0, legend.height, -titleHeight), setter)
	legend.draw(page, setter)

	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	if format == "svg" {
		return []byte(svgFinisher.Replace(out.String())), nil
	}
	return out.Bytes(), nil
}
