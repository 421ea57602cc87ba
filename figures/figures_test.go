package figures

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"wsnlab/pipeline/table"
)

func curve(ys ...float64) Source {
	t := &table.Table{Columns: []table.Column{{Name: "x", Kind: table.Real}, {Name: "y", Kind: table.Real}}}
	for i, y := range ys {
		t.Rows = append(t.Rows, []table.Value{table.Float(float64(i)), table.Float(y)})
	}
	return Source{Table: t}
}

var plain = Layer{X: "x", Y: []string{"y"}}

func render(t *testing.T, spec Spec, format string, sources ...Source) []byte {
	t.Helper()
	figure, err := New(spec, sources...)
	if err != nil {
		t.Fatal(err)
	}
	data, err := figure.Render(format)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// texts returns the labels of a well-formed SVG, with ^ before a script.
func texts(t *testing.T, svg []byte) (labels []string) {
	t.Helper()
	svg = regexp.MustCompile(`<tspan[^>]*font-size[^>]*>`).ReplaceAll(svg, []byte("<tspan>^"))
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return labels
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			labels = append(labels, "")
		} else if text, ok := token.(xml.CharData); ok && labels != nil {
			labels[len(labels)-1] += strings.Trim(string(text), "\n\u200B")
		}
	}
}

func TestAwkwardDataStillDraws(t *testing.T) {
	for _, ys := range [][]float64{
		{}, {0}, {1}, {0, 0}, {3, 3, 3}, {0, 1e-9, 1}, {-1, -2}, {math.NaN(), 1, math.Inf(1), 2},
		{5e-324, 1e-310}, {1e-300, 1e299}, {1 - 1e-15, 1}, {1 - 1e-12, 1}, {1e308, -1e308},
	} {
		for _, log := range []bool{false, true} {
			svg := render(t, Spec{Layer: plain, XLog: log, YLog: log}, "svg", curve(ys...))
			if labels := texts(t, svg); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || len(labels) < 6 {
				t.Errorf("%v, log %t: broken picture with the labels %q", ys, log, labels)
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ys   []float64
		log  bool
		want []string
	}{
		{[]float64{1e-9, 1e-4}, true, []string{"10^−9", "10^−4"}},
		{[]float64{0, 6e-20}, false, []string{"0", "2×10^−20"}},
		{[]float64{0.9999991, 0.9999999}, false, []string{"0.9999992", "0.9999998"}},
		{[]float64{-0.3, 0.3}, false, []string{"−0.2", "0", "0.2"}},
	} {
		labels := texts(t, render(t, Spec{Layer: plain, YLog: c.log}, "svg", curve(c.ys...)))
		for _, want := range c.want {
			if !slices.Contains(labels, want) {
				t.Errorf("%v: no tick %q among %q", c.ys, want, labels)
			}
		}
	}
}

func TestTextAndWarnings(t *testing.T) {
	spec := Spec{Layer: plain, Title: "a_b <&> \x01 ρ 10⁻⁹ p_{d}", XLabel: "北", YLog: true}
	if labels := texts(t, render(t, spec, "svg", curve(1, 2))); labels[0] != "a_b <&>   ρ 10^−9 p^d" {
		t.Errorf("the title is %q", labels[0])
	}
	figure, _ := New(spec, curve(0, 1, 2))
	if got := strings.Join(figure.Warnings(), "\n"); !strings.Contains(got, "1 point is not drawn") || !strings.Contains(got, `no "北"`) {
		t.Errorf("warnings: %s", got)
	}
}

func TestBytesRepeat(t *testing.T) {
	spec := Spec{Layer: plain, XLabel: "λ and ε, 北 😀", YLog: true}
	for format, magic := range map[string]string{"svg": "<?xml", "png": "\x89PNG", "pdf": "%PDF"} {
		first := render(t, spec, format, curve(1e-9, 1))
		if !bytes.HasPrefix(first, []byte(magic)) || !bytes.Equal(first, render(t, spec, format, curve(1e-9, 1))) {
			t.Errorf("%s is not of its format, or differs from itself", format)
		}
	}
}

func TestSweptColumnsSplitCurvesThatLookDifferentInGrey(t *testing.T) {
	data := &table.Table{Columns: []table.Column{{Name: "n", Kind: table.Integer}, {Name: "x", Kind: table.Real}, {Name: "y", Kind: table.Real}}}
	for i := range 16 {
		data.Rows = append(data.Rows, []table.Value{table.Int(i / 2), table.Float(float64(i % 2)), table.Float(float64(i))})
	}
	c, _ := newChart(Spec{Layer: plain}, []Source{{data, []string{"n", "x"}}}, false)
	used := map[int]bool{}
	for _, s := range c.series {
		used[s.look.dash%len(dashes)] = true
	}
	if len(used) != 8 || c.legend[7].text != "n = 7" {
		t.Errorf("%d dashes for the groups %q", len(used), c.groups.items)
	}
}
