package golden

import (
	"bytes"
	"encoding/base64"
	"image/png"
	"slices"
	"strings"
	"testing"

	"wsnlab/figures"
	"wsnlab/pipeline/table"
)

// drawGrid draws 42 by 42 rows, in which k is 0 or 1 and z is x but for one row.
func drawGrid(t *testing.T, spec figures.Spec, odd float64) string {
	t.Helper()
	data := &table.Table{Columns: []table.Column{{Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "k"}}}
	for i := range 42 * 42 {
		data.Rows = append(data.Rows, []table.Value{table.Int(i / 42), table.Int(i % 42), table.Int(i / 42), table.Int(i % 2)})
	}
	data.Rows[100][2] = table.Float(odd)
	figure, err := figures.New(spec, figures.Source{Table: data})
	if err != nil {
		t.Fatal(err)
	}
	svg, _ := figure.Render("svg")
	return string(svg)
}

func causes(golden, drawn string) (texts []string) {
	for _, d := range compareSVG(golden, drawn) {
		texts = append(texts, d.Cause)
	}
	return texts
}

var heatMap = figures.Spec{Kind: "heatmap", Layer: figures.Layer{X: "x", Y: []string{"y"}}, Z: "z"}

func TestAChangedTextIsNamed(t *testing.T) {
	long := strings.TrimSpace(strings.Repeat("a long label ", 9))
	cdf := figures.Spec{Kind: "cdf", Layer: figures.Layer{X: "z", Group: []string{"k"}}, Panels: "k"}
	for _, c := range []struct {
		spec figures.Spec
		edit func(*figures.Spec)
		want string
	}{
		{heatMap, func(s *figures.Spec) { s.Title = "R&D" }, `the title changed from "" to "R&D"`},
		{heatMap, func(s *figures.Spec) { s.XLabel = long }, `the x axis label changed from "x" to "` + long + `"`},
		{heatMap, func(s *figures.Spec) { s.YLabel = "P_{b}^{2}" }, `the y axis label changed from "y" to "P_{b}^{2}"`},
		{heatMap, func(s *figures.Spec) { s.ZLabel = "loss" }, `the colour bar's label changed from "z" to "loss"`},
		{cdf, func(s *figures.Spec) { s.XLabel = "delay" }, `the x axis label changed from "z" to "delay"`},
		{cdf, func(s *figures.Spec) { s.GroupNames = map[string]string{"1": "on"} }, `the legend text changed from "k = 1" to "on"`},
		{cdf, func(s *figures.Spec) { s.PanelLabel = "{k}" }, `a panel's title changed from "(a) k = 0", "(b) k = 1" to "(a) 0", "(b) 1"`},
	} {
		golden := drawGrid(t, c.spec, 2)
		c.edit(&c.spec)
		if got := causes(golden, drawGrid(t, c.spec, 2)); len(got) == 0 || got[0] != c.want {
			t.Errorf("got %q, want %s", got, c.want)
		}
	}
}

func TestAnImageIsComparedByItsPixels(t *testing.T) {
	golden := drawGrid(t, heatMap, 2)
	packed := svgImage().FindStringSubmatch(golden)[1]
	picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(packed)))
	if err != nil {
		t.Fatal(err)
	}
	var loose bytes.Buffer
	(&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&loose, picture)
	if got := causes(strings.Replace(golden, packed, base64.StdEncoding.EncodeToString(loose.Bytes()), 1), golden); got != nil {
		t.Errorf("another packing fails: %q", got)
	}
	want := []string{changedFigure + ", in the colours of its cells"}
	for _, other := range []string{drawGrid(t, heatMap, 3), strings.Replace(golden, packed, "AAAA", 1)} {
		if got := causes(other, golden); !slices.Equal(got, want) {
			t.Errorf("got %q", got)
		}
	}
}
