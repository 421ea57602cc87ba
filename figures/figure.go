// Package figures turns tables into pictures: curves, bars, heat maps,
// histograms, empirical CDFs and diagrams. It runs no model.
//
// Every figure has the same look: curves differ in dash or marker and bars in
// hatching as well as in colour, so that it reads in grey. In any text, $…$ is
// TeX, _{…} a subscript and ^{…} a superscript; everything else is literal.
package figures

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"wsnlab/internal/mathml"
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
	spec     Spec
	sources  []Source
	title    string // wrapped
	width    vg.Length
	body     body
	legend   legend
	warnings []string
}

// A body is what stands between the title and the legend.
type body interface {
	height(width vg.Length) vg.Length
	// draw returns the area that the data take.
	draw(draw.Canvas, typesetter) vg.Rectangle
}

const (
	columnWidth = 3.5 * vg.Inch // of a two-column paper
	margin      = vg.Length(4)
)

// New checks spec against its sources: the figure's own, then one for each
// overlay. Tables without rows are enough for the check, except for what only
// rows can show, such as too many panels.
func New(spec Spec, sources ...Source) (*Figure, error) {
	return build(spec, sources, false)
}

// build is New, or draws as the releases did: see AsReleased.
func build(spec Spec, sources []Source, released bool) (*Figure, error) {
	if err := spec.check(sources); err != nil {
		return nil, err
	}
	f := &Figure{spec: spec, sources: sources, width: columnWidth}
	texts := []*string{&spec.Title}
	var entries []legendEntry
	if spec.IsDiagram() {
		d, err := newDiagram(spec, sources[0].Table)
		if err != nil {
			return nil, err
		}
		f.body, entries = d, d.legend()
		for i := range d.shapes {
			texts = append(texts, &d.shapes[i].Label)
		}
	} else {
		c, err := newChart(spec, sources, released)
		if err != nil {
			return nil, err
		}
		f.body, f.width, entries, f.warnings = c, c.naturalWidth(), c.legend, c.warnings
		texts = append(texts, c.texts()...)
	}
	for i := range entries {
		texts = append(texts, &entries[i].text)
	}
	var shown []string
	for _, text := range texts {
		if !released {
			var warnings []string
			*text, warnings = mathml.SetLabel(*text, mathml.Unescape, labelNotation.Write)
			for _, warning := range warnings {
				f.warn("the figure shows " + warning)
			}
		}
		shown = append(shown, *text)
	}
	if missing := missingGlyphs(shown); missing != "" {
		f.warn(fmt.Sprintf("the font has no %q: the PNG and PDF show boxes, the SVG keeps the text", missing))
	}
	f.width = cmp.Or(columnWidth*vg.Length(spec.Width), f.width)

	inner := f.width - 2*margin
	f.title = spec.wrap(spec.Title, inner, titleSize)
	f.legend = newLegend(spec, entries, inner)
	if f.legend.isInside() && !f.legend.fitsInto(inner, f.body.height(inner)) {
		f.warn("the legend would hide the data, so it stands below them")
		if spec.Legend = legendBelow; released && spec.allowsFixedLayout() {
			spec.Layout = cmp.Or(spec.Layout, layoutFixed)
		}
		f.legend = newLegend(spec, entries, inner)
	}
	if c, ok := f.body.(*chart); ok {
		c.placedLegend = f.legend
		if err := c.checkRoom(inner - f.legend.sideRoom()); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *Figure) warn(warning string) {
	if !slices.Contains(f.warnings, warning) {
		f.warnings = append(f.warnings, warning)
	}
}

// AsReleased returns the figure as older releases drew it, which is how a stored golden
// may have it. They showed TeX as typed, matched group_names by their spelling, and gave
// every grouped column a black entry in the legend. Plots and diagrams had the fixed
// layout if their legend stood below. It returns nil if they could not draw the figure.
func (f *Figure) AsReleased() *Figure {
	spec := f.spec
	if spec.allowsFixedLayout() && cmp.Or(spec.Legend, legendBelow) == legendBelow {
		spec.Layout = cmp.Or(spec.Layout, layoutFixed)
	}
	old, _ := build(spec, f.sources, true)
	return old
}

// Warnings lists what the figure cannot show.
func (f *Figure) Warnings() []string { return f.warnings }

// Render returns the figure as "svg", "png" or "pdf". Equal figures give equal bytes.
func (f *Figure) Render(format string) ([]byte, error) {
	setter := typesetter{tspans: format == "svg"}
	var titleHeight vg.Length
	if f.title != "" {
		titleHeight = setter.style(titleSize).Height(f.title) + margin
	}
	above, below := f.legend.roomAboveAndBelow()
	bodyHeight := f.body.height(f.width - 2*margin - f.legend.sideRoom())
	if f.legend.place == legendRight {
		below = max(0, f.legend.size.Y-bodyHeight)
	}
	height := titleHeight + above + bodyHeight + below + 2*margin

	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = vgsvg.New(f.width, height)
	case "png":
		canvas = newPNG(f.width, height)
	case "pdf":
		canvas = newPDF(f.width, height)
	default:
		return nil, fmt.Errorf("%q is not a picture format; use svg, png or pdf", format)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	page = draw.Crop(page, margin, -margin, margin, -margin)
	setter.write(page, vg.Point{X: page.Center().X, Y: page.Max.Y}, f.title, titleSize, draw.XCenter, draw.YTop)
	page = draw.Crop(page, 0, 0, 0, -titleHeight)
	data := f.body.draw(draw.Crop(page, 0, -f.legend.sideRoom(), below, -above), setter)
	f.legend.draw(page, data, setter)

	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	if format == "svg" {
		return []byte(svgFinisher.Replace(out.String())), nil
	}
	return out.Bytes(), nil
}
