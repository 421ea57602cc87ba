package figures

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavumathtexgyre"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// signFont has the signs and letters of mathematics that Liberation Sans lacks, such as ∈
// and ℝ, and accents. The PNG and PDF draw them as outlines, and an SVG leaves them to its viewer.
var signFont = sync.OnceValue(func() *sfnt.Font {
	parsed, _ := sfnt.Parse(dejavumathtexgyre.TTF) // it is embedded, and a test draws with it
	return parsed
})

// signIndex returns a character's glyph in signFont, or 0 if it is not drawn from there.
func signIndex(r rune) sfnt.GlyphIndex {
	if r <= unicode.MaxLatin1 || hasGlyph(r) && !unicode.Is(unicode.Mn, r) {
		return 0
	}
	index, _ := signFont().GlyphIndex(nil, r)
	return index
}

// fillString draws text at a point, with signs from signFont.
func fillString(c vg.Canvas, f font.Face, at vg.Point, text string) {
	start, previous := 0, ' '
	flush := func(end int) {
		if end > start {
			c.FillString(f, vg.Point{X: at.X + f.Width(text[:start]), Y: at.Y}, text[start:end])
		}
	}
	for i, r := range text {
		if signIndex(r) != 0 {
			flush(i)
			c.Fill(signOutline(r, previous, f, vg.Point{X: at.X + f.Width(text[:i]), Y: at.Y}))
			start = i + utf8.RuneLen(r)
		}
		previous = r
	}
	flush(len(text))
}

// signOutline fits a sign into the room that the face leaves for a character that it lacks.
// That room is part of the layout, which users' goldens hold. An accent goes over the previous letter.
func signOutline(r, previous rune, f font.Face, at vg.Point) (outline vg.Path) {
	const em = 1000
	segments, _ := signFont().LoadGlyph(nil, signIndex(r), fixed.I(em), nil)
	bounds, advance, _ := signFont().GlyphBounds(nil, signIndex(r), fixed.I(em), 0)
	scale, room := f.Font.Size/vg.Length(fixed.I(em)), f.Width(string(r))
	across := min(scale, room/vg.Length(max(1, advance)))
	switch spare := room - across*vg.Length(advance); {
	case unicode.Is(unicode.Mn, r):
		across = scale
		at.X -= (f.Width(string(previous)) + scale*vg.Length(bounds.Min.X+bounds.Max.X)) / 2
		if isTall := unicode.IsUpper(previous) || strings.ContainsRune("bdfhijkltβδζθλξϕψ0123456789", previous); isTall && bounds.Max.Y < 0 {
			at.Y += 0.18 * f.Font.Size
		}
	case unicode.Is(unicode.Ps, r): // an opening bracket
		at.X += spare
	case !unicode.Is(unicode.Pe, r):
		at.X += spare / 2
	}
	for _, segment := range segments {
		point := func(i int) vg.Point {
			return vg.Point{X: at.X + across*vg.Length(segment.Args[i].X), Y: at.Y - scale*vg.Length(segment.Args[i].Y)}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			outline.Move(point(0))
		case sfnt.SegmentOpLineTo:
			outline.Line(point(0))
		default: // a TrueType font has only quadratic curves
			outline.QuadTo(point(0), point(1))
		}
	}
	return outline
}
