package golden

import (
	"encoding/base64"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/findings"
)

// coordinateTolerance is in points. The SVG has five digits, so rounding alone can move 0.01.
const coordinateTolerance = 0.05

// A token is a number, a colour, a tag's bracket, or the text between them.
var svgToken = lazy.Regexp(`#[0-9A-Fa-f]{6}|-?\d+(\.\d+)?(e[-+]?\d+)?|[<>]|[^<>#\d-]+|.`)

var svgImage = lazy.Regexp(`"data:image/png;base64,([^"]*)"`)

const changedFigure = "the figure drawn from the golden numbers changed"

// compareSVG returns the texts that changed, or else the first other difference.
func compareSVG(golden, drawn string) (differences []findings.Difference) {
	if golden == drawn {
		return nil
	}
	differences = compareMarkup(svgImage().ReplaceAllString(golden, `""`), svgImage().ReplaceAllString(drawn, `""`))
	if differences == nil {
		sameImage := func(a, b []string) bool { return a[1] == b[1] || samePixels(a[1], b[1]) }
		if !slices.EqualFunc(svgImage().FindAllStringSubmatch(golden, -1), svgImage().FindAllStringSubmatch(drawn, -1), sameImage) {
			return []findings.Difference{{Figure: true, Cause: changedFigure + ", in the colours of its cells"}}
		}
		return nil
	}
	if changes := compareLabels(readLabels(golden), readLabels(drawn)); changes != nil {
		differences = nil // a label of another length moves all else
		for _, change := range changes {
			differences = append(differences, findings.Difference{Figure: true, Cause: change})
		}
	}
	return differences
}

// samePixels compares two PNGs in base 64, whose bytes depend on the version of Go that packed them.
func samePixels(golden, drawn string) bool {
	open := func(text string) io.Reader { return base64.NewDecoder(base64.StdEncoding, strings.NewReader(text)) }
	now, err := png.Decode(open(drawn))
	if err != nil {
		return false
	}
	size := now.Bounds().Size()
	if header, err := png.DecodeConfig(open(golden)); err != nil || header.Width != size.X || header.Height != size.Y {
		return false
	}
	old, err := png.Decode(open(golden))
	if err != nil {
		return false
	}
	for y := range size.Y {
		for x := range size.X {
			if color.RGBAModel.Convert(old.At(x, y)) != color.RGBAModel.Convert(now.At(x, y)) {
				return false
			}
		}
	}
	return true
}

// compareMarkup returns the first difference. Numbers inside tags are coordinates
// and may differ a little; all else, the numbers in labels too, must be equal.
func compareMarkup(golden, drawn string) []findings.Difference {
	old, now := svgToken().FindAllString(strings.TrimSpace(golden), -1), svgToken().FindAllString(strings.TrimSpace(drawn), -1)
	line, inTag := 1, false
	for i := range max(len(old), len(now)) {
		a, b := "the end", "the end"
		if i < len(old) {
			a = old[i]
		}
		if i < len(now) {
			b = now[i]
		}
		x, errOld := strconv.ParseFloat(a, 64)
		y, errNew := strconv.ParseFloat(b, 64)
		if a != b && !(inTag && errOld == nil && errNew == nil && math.Abs(x-y) <= coordinateTolerance) {
			return []findings.Difference{{Figure: true, Golden: fmt.Sprintf("%.40q", a), New: fmt.Sprintf("%.40q", b), Cause: fmt.Sprintf(
				"%s, at line %d of the SVG; tolerance %g pt", changedFigure, line, coordinateTolerance)}}
		}
		inTag = a == "<" || inTag && a != ">"
		line += strings.Count(a, "\n")
	}
	return nil
}
