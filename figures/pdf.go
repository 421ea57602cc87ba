package figures

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdfCanvas stands in for plot's own PDF back end, whose Windows-1252 text
// has no Greek. It draws what this package uses: paths without arcs, text and paletted images.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	opacity       float64
	widest        int // of the images so far
}

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	// Fixed dates and a sorted catalogue make the bytes repeat.
	epoch := time.Unix(0, 0).UTC()
	doc.SetCreationDate(epoch)
	doc.SetModificationDate(epoch)
	doc.SetCatalogSort(true)
	// fpdf pads the font's tables in place while it makes the subset.
	doc.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc: doc, width: width, height: height, opacity: 1}
}

// flip converts to fpdf's coordinates, in which y runs downwards.
func (c *pdfCanvas) flip(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) Size() (vg.Length, vg.Length) { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(w vg.Length)     { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Push()                        { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                         { c.doc.TransformEnd() }
func (c *pdfCanvas) Translate(p vg.Point)         { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c *pdfCanvas) Scale(x, y float64)           { c.doc.TransformScale(100*x, 100*y, 0, c.height.Points()) }
func (c *pdfCanvas) Stroke(path vg.Path)          { c.paint(path, "D") }
func (c *pdfCanvas) Fill(path vg.Path)            { c.paint(path, "F") }

func (c *pdfCanvas) Rotate(radians float64) {
	c.doc.TransformRotate(radians*180/math.Pi, 0, c.height.Points())
}

// DrawImage takes a paletted image whose first colour is transparent. fpdf orders
// images of equal width at random, so each is padded to be wider than the last.
func (c *pdfCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	source, ok := picture.(*image.Paletted)
	if !ok {
		c.doc.SetErrorf("only paletted images are supported in PDF figures")
		return
	}
	size := source.Rect.Size()
	c.widest = max(c.widest+1, size.X)
	padded := image.NewPaletted(image.Rect(0, 0, c.widest, size.Y), source.Palette)
	for y := range size.Y {
		copy(padded.Pix[y*padded.Stride:], source.Pix[y*source.Stride:][:size.X])
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, padded); err != nil {
		c.doc.SetError(err)
		return
	}
	name, options := strconv.Itoa(c.widest), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	c.doc.RegisterImageOptionsReader(name, options, &encoded)
	left, top := c.flip(vg.Point{X: area.Min.X, Y: area.Max.Y})
	width := area.Size().X.Points() * float64(c.widest) / float64(size.X)
	c.doc.ImageOptions(name, left, top, width, area.Size().Y.Points(), false, options, 0, "")
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	points := make([]float64, len(pattern))
	for i, length := range pattern {
		points[i] = length.Points()
	}
	c.doc.SetDashPattern(points, offset.Points())
}

func (c *pdfCanvas) SetColor(shade color.Color) {
	if shade == nil {
		shade = color.Black
	}
	rgb := color.NRGBAModel.Convert(shade).(color.NRGBA)
	r, g, b := int(rgb.R), int(rgb.G), int(rgb.B)
	c.opacity = float64(rgb.A) / 255
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c *pdfCanvas) paint(path vg.Path, operator string) {
	if len(path) == 0 {
		return
	}
	if c.opacity < 1 {
		c.doc.SetAlpha(c.opacity, "Normal")
		defer c.doc.SetAlpha(1, "Normal")
	}
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.flip(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.flip(part.Pos))
		case vg.CurveComp: // quadratic
			cx, cy := c.flip(part.Control[0])
			x, y := c.flip(part.Pos)
			fromX, fromY := c.doc.GetXY()
			c.doc.CurveBezierCubicTo((fromX+2*cx)/3, (fromY+2*cy)/3, (x+2*cx)/3, (y+2*cy)/3, x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("arcs are not supported in PDF figures")
		}
	}
	c.doc.DrawPath(operator)
}

func (c *pdfCanvas) FillString(f font.Face, at vg.Point, content string) {
	c.doc.SetFont("sans", "", f.Font.Size.Points())
	x, y := c.flip(at)
	c.doc.Text(x, y, strings.Map(func(r rune) rune {
		if !hasGlyph(r) {
			return '□'
		}
		return r
	}, content))
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var buffer bytes.Buffer
	if err := c.doc.Output(&buffer); err != nil {
		return 0, err
	}
	return buffer.WriteTo(w)
}
