package figures

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"wsnlab/pipeline/table"
)

// sheet reads CSV rows parted by spaces. Columns whose name starts with "t" hold text, the others reals.
func sheet(t testing.TB, text string) Source {
	t.Helper()
	var columns []table.Column
	for name := range strings.SplitSeq(strings.Fields(text)[0], ",") {
		if name[0] != 't' {
			columns = append(columns, table.Column{Name: name, Kind: table.Real})
		}
	}
	parsed, err := table.ParseCSV([]byte(strings.ReplaceAll(text, " ", "\n")), columns)
	if err != nil {
		t.Fatal(err)
	}
	return Source{Table: parsed}
}

func chartOf(t *testing.T, spec Spec, sources ...Source) *chart {
	t.Helper()
	figure, err := New(spec, sources...)
	if err != nil {
		t.Fatal(err)
	}
	return figure.body.(*chart)
}

func legendTexts(c *chart) (texts []string) {
	for _, entry := range c.legend {
		texts = append(texts, entry.text)
	}
	return texts
}

var ofY = Layer{X: "y"}

// everyKind draws the columns x, y and z.
var everyKind = map[string]Spec{
	"bar":       {Kind: "bar", Layer: Layer{X: "x", Y: []string{"y"}, Error: []string{"z"}}},
	"band":      {Layer: Layer{X: "x", Y: []string{"y"}, Error: []string{"z"}, Styles: []string{"band"}}},
	"heatmap":   {Kind: "heatmap", Layer: plain, Z: "z"},
	"histogram": {Kind: "histogram", Layer: ofY, Normalize: "density"},
	"cdf":       {Kind: "cdf", Layer: ofY, Complement: true},
	"panels":    {Layer: plain, Panels: "x", Rules: []Rule{{Y: new(0.5), Label: "half"}}},
}

func TestEveryKindCopesWithAwkwardData(t *testing.T) {
	for name, spec := range everyKind {
		for _, ys := range [][]float64{
			{}, {0}, {1}, {math.NaN()}, {3, 3, 3}, {0, 1e-9, 1}, {-1, -2}, {-1, 2}, {math.NaN(), 1, math.Inf(1), 2, math.Inf(-1)},
			{5e-324, 1e-310}, {1e-300, 1e299}, {-9e299, 9e299}, {1 - 1e-15, 1}, {1 - 1e-12, 1}, {1e308, -1e308},
		} {
			source := sheet(t, "x,y,z")
			for i, y := range ys {
				source.Table.Rows = append(source.Table.Rows, []table.Value{table.Float(float64(i)), table.Float(y), table.Float(y)})
			}
			for _, log := range []bool{false, true} {
				spec.XLog, spec.YLog, spec.ZLog = log && name != "bar", log, log && name == "heatmap"
				svg := render(t, spec, "svg", source)
				if labels := texts(t, svg); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || len(labels) < 3 {
					t.Errorf("%s of %v, log %t: broken picture with the labels %q", name, ys, log, labels)
				}
			}
		}
	}
}

func TestLongLabelsStayOnThePage(t *testing.T) {
	long := "The probability that the network falls apart, " + strings.Repeat("m", 45)
	for name, spec := range everyKind {
		spec.Title, spec.XLabel, spec.YLabel, spec.Width = long, long, long, 1
		source := sheet(t, "x,y,z 1,2,1 2,3,2")
		if name == "bar" || name == "heatmap" {
			spec.X, source = "t", sheet(t, "t,y,z "+strings.Repeat("W", 50)+",2,1 b,3,2")
		}
		if name == "heatmap" {
			spec.ZLabel = long
		}
		picture := decodePNG(t, render(t, spec, "png", source))
		bounds := picture.Bounds()
		for y := range bounds.Dy() - 1 { // the last row and column are only partly covered
			for x := range bounds.Dx() - 1 {
				if !image.Pt(x, y).In(bounds.Inset(4)) && greyOf(picture.At(x, y)) < 200 {
					t.Fatalf("%s: ink at the edge, at %d, %d", name, x, y)
				}
			}
		}
	}
}

func decodePNG(t *testing.T, data []byte) image.Image {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func greyOf(c color.Color) int { return int(color.GrayModel.Convert(c).(color.Gray).Y) }

func TestAPNGStatesItsResolution(t *testing.T) {
	data := render(t, Spec{Layer: plain}, "png", curve(1, 2))
	_, chunk, _ := bytes.Cut(data, []byte("pHYs"))
	perMetre := float64(binary.BigEndian.Uint32(chunk))
	if inches := float64(decodePNG(t, data).Bounds().Dx()) / perMetre / 0.0254; math.Abs(inches-3.5) > 0.001 || chunk[8] != 1 {
		t.Errorf("a column is %v inches wide", inches)
	}
}

func TestBarsStandSideBySideAndDifferInGrey(t *testing.T) {
	spec := Spec{Kind: "bar", Layer: Layer{X: "x", Y: []string{"y", "z"}, Group: []string{"t"}}, Colors: []string{"#f00", "green"}}
	c := chartOf(t, spec, sheet(t, "x,t,y,z 100,a,1,2 100,b,3,4 5,b,-5,"))
	if got := legendTexts(c); !slices.Equal(got, []string{"a, y", "a, z", "b, y", "b, z"}) || !slices.Equal(c.x.names.items, []string{"5", "100"}) {
		t.Errorf("the legend is %q and the categories %q", got, c.x.names.items)
	}
	slices.SortFunc(c.series, func(a, b series) int { return int(100 * (a.slot - b.slot)) })
	for i, s := range c.series {
		if math.Abs(s.slot-(0.2*float64(i)-0.3)) > 1e-12 || s.look.hatch != i || s.look.colour != []color.NRGBA{{255, 0, 0, 255}, green}[i%2] {
			t.Errorf("bar %d is at %v and looks %+v", i, s.slot, s.look)
		}
	}
	spec.Y, spec.X = []string{"y"}, "t"
	if c := chartOf(t, spec, sheet(t, "t,y a,7 b,8")); c.series[0].slot != 0 || c.y.low != 0 {
		t.Errorf("a lone bar is off centre by %v, on an axis from %v", c.series[0].slot, c.y.low)
	}
}

func TestBins(t *testing.T) {
	for _, c := range []struct {
		spec       Spec
		rows, want string
	}{
		{Spec{}, "y 1 2 2 4", "0.5:1 1.5:2 2.5:0 3.5:1"},
		{Spec{Bins: 5, XRange: []float64{0, 0.5}}, "y 0.3 0.1 0.5 0.29 0.7", "0:0 0.1:1 0.2:1 0.3:1 0.4:1"},
		{Spec{Bins: 2, XLog: true, Normalize: "fraction"}, "y 0 1 9 10 100", "1:0.4 10:0.4"},
		{Spec{Bins: 2, Normalize: "density"}, `y -4 -3 "" -1 0`, "-4:0.25 -2:0.25"},
		{Spec{}, "y 7", "6.5:1"},
	} {
		c.spec.Kind, c.spec.Layer = "histogram", ofY
		var got []string
		for _, bin := range chartOf(t, c.spec, sheet(t, c.rows)).series[0].bins {
			got = append(got, fmt.Sprintf("%.6g:%.6g", bin.Min, bin.Weight))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %s", c.rows, got, c.want)
		}
	}
}

func normalSample(t testing.TB, n int) Source {
	source, random := sheet(t, "y"), rand.New(rand.NewPCG(1, 2))
	for range n {
		source.Table.Rows = append(source.Table.Rows, []table.Value{table.Float(random.NormFloat64())})
	}
	return source
}

func TestEveryCornerOfAThinnedCDFIsTrue(t *testing.T) {
	const n = 20_000
	source := normalSample(t, n)
	points := chartOf(t, Spec{Kind: "cdf", Layer: ofY, Complement: true, YLog: true}, source).series[0].points
	if len(points) > 3000 || !slices.ContainsFunc(points, func(p point) bool { return p.y == 1.0/n }) {
		t.Errorf("%d corners, or the smallest step is lost", len(points))
	}
	for i := 0; i < len(points)-3; i += 7 {
		above := 0.0
		for _, row := range source.Table.Rows {
			if row[0].Float() > points[i].x {
				above++
			}
		}
		if points[i].y != above/n && points[i].y != (above+1)/n {
			t.Fatalf("at %v the curve has %v, but %v rows lie above", points[i].x, points[i].y, above)
		}
	}
}

func TestACDFCountsWhatItCannotShow(t *testing.T) {
	c := chartOf(t, Spec{Kind: "cdf", Layer: ofY, XLog: true}, sheet(t, `y 0 1 "" 10 +Inf`))
	points := c.series[0].points
	if first, last := points[0].y, points[len(points)-1].y; first != 0.25 || last != 0.75 || !strings.Contains(c.warnings[0], "2 values are in the total") {
		t.Errorf("it runs from %v to %v, with the warnings %q", first, last, c.warnings)
	}
}

func TestASweepPartsSamplesOnlyIfItsPointsHaveSeveralRows(t *testing.T) {
	for _, c := range []struct {
		rows  string
		group []string
		want  int
	}{
		{"a,run,y 1,1,5 1,2,6 2,1,7 2,2,8", nil, 2},
		{"a,run,y 1,1,5 1,2,6 2,1,7 2,2,8", []string{}, 1},
		{"a,b,y 1,1,5 1,2,6 2,1,7 2,2,8", nil, 1},
	} {
		source := sheet(t, c.rows)
		source.Swept = source.Table.Names()[:2]
		if got := len(chartOf(t, Spec{Kind: "cdf", Layer: Layer{X: "y", Group: c.group}}, source).series); got != c.want {
			t.Errorf("%s by %q: %d curves", c.rows, c.group, got)
		}
	}
}

func grid(t testing.TB, side int, z func(x, y int) float64) Source {
	source := sheet(t, "x,y,z")
	for x := range side {
		for y := range side {
			source.Table.Rows = append(source.Table.Rows, []table.Value{table.Float(float64(x)), table.Float(float64(y)), table.Float(z(x, y))})
		}
	}
	return source
}

// Cells drawn one by one and as an image must both land where they belong.
func TestHeatMapCellsHaveTheirColours(t *testing.T) {
	for _, side := range []int{2, 50} {
		source := grid(t, side, func(x, y int) float64 { return [2][2]float64{{1e-8, 1e-4}, {1, 0}}[2*x/side][2*y/side] })
		spec := Spec{Kind: "heatmap", Layer: plain, Z: "z", ZLog: true, Colors: []string{"#c8c8c8", "black"}, Legend: legendNone}
		picture := decodePNG(t, render(t, spec, "png", source))
		size := picture.Bounds().Size()
		for at, want := range map[image.Point]int{{30, 65}: 200, {30, 20}: 100, {65, 65}: 0, {65, 20}: 255} {
			if got := greyOf(picture.At(size.X*at.X/100, size.Y*at.Y/100)); got < want-1 || got > want+1 {
				t.Errorf("side %d: at %v%% the grey is %d, want %d", side, at, got, want)
			}
		}
	}
}

func TestTheHeatScaleKeepsItsOrderInGrey(t *testing.T) {
	scale := newGradient(heatScale, 32)
	for i := 1; i < len(scale); i++ {
		if greyOf(scale[i]) > greyOf(scale[i-1])-4 {
			t.Errorf("step %d is hardly darker than the one before", i)
		}
	}
}

func TestImagesAndShadesRepeat(t *testing.T) {
	source := grid(t, 21, func(x, y int) float64 { return float64(x * y) })
	source.Table.Columns = append(source.Table.Columns, table.Column{Name: "k", Kind: table.Integer})
	rows := source.Table.Rows
	source.Table.Rows = nil
	for k := range 6 {
		for _, row := range rows[k:] {
			source.Table.Rows = append(source.Table.Rows, append(slices.Clone(row), table.Int(k)))
		}
	}
	for _, spec := range []Spec{{Kind: "heatmap", Layer: plain, Z: "z", Panels: "k"}, {Kind: "histogram", Layer: Layer{X: "z", Group: []string{"k"}}}} {
		if !bytes.Equal(render(t, spec, "pdf", source), render(t, spec, "pdf", source)) {
			t.Errorf("the PDF of a %s differs from itself", spec.Kind)
		}
	}
}

func TestPanelsShareTheirAxesAndLegend(t *testing.T) {
	own := sheet(t, "k,g,x,y 1,1,0,0 1,1,1,50 2,2,0,0 2,2,1,1 2,1,0,3 2,1,1,4")
	own.Swept = []string{"k", "g", "x"}
	spec := Spec{Layer: plain, Panels: "k", PanelLabel: "λ = {k}", Overlay: []Overlay{{plain, "all"}, {plain, "some"}}}
	sources := []Source{own, curve(1, 2), sheet(t, "k,x,y 2,0,1 3,0,1")}
	labels := texts(t, render(t, spec, "svg", sources...))
	for _, once := range []string{"(a) λ = 1", "(b) λ = 2", "(c) λ = 3", "g = 1", "g = 2", "40", "x"} {
		if i := slices.Index(labels, once); i < 0 || slices.Contains(labels[i+1:], once) {
			t.Errorf("%q is not once among %q", once, labels)
		}
	}
	var panels []int
	c := chartOf(t, spec, sources...)
	for _, s := range c.series {
		panels = append(panels, s.panel)
	}
	if want := []int{0, 1, 1, everyPanel, 1, 2}; !slices.Equal(panels, want) || c.series[0].look != c.series[2].look {
		t.Errorf("the series are in the panels %v, or a group has two looks", panels)
	}
}

func TestTheLegendsPlace(t *testing.T) {
	spec := Spec{Layer: Layer{X: "x", Y: []string{"x", "y"}, Labels: []string{"first", "second"}}}
	firstEntry := func(place string) vg.Point {
		spec.Legend = place
		svg := string(render(t, spec, "svg", curve(1, 2)))
		var at vg.Point
		before, _, found := strings.Cut(svg, ">first<")
		if found {
			fmt.Sscanf(before[strings.LastIndex(before, "<text"):], `<text x="%g" y="%g"`, &at.X, &at.Y)
		}
		return vg.Point{X: at.X, Y: -at.Y}
	}
	for place, want := range map[string]vg.Rectangle{
		"below": {Max: vg.Point{X: 250, Y: 15}}, "above": {Min: vg.Point{Y: 180}, Max: vg.Point{X: 250, Y: 200}},
		"right": {Min: vg.Point{X: 210}, Max: vg.Point{X: 250, Y: 180}}, "none": {},
		"top-left":     {Min: vg.Point{X: 40, Y: 150}, Max: vg.Point{X: 80, Y: 180}},
		"bottom-right": {Min: vg.Point{X: 190, Y: 30}, Max: vg.Point{X: 240, Y: 70}},
	} {
		if at := firstEntry(place); at.X < want.Min.X || at.X > want.Max.X || at.Y < want.Min.Y || at.Y > want.Max.Y {
			t.Errorf("%s: the first entry is at %v", place, at)
		}
	}
}

func TestRulesStretchAnAxisUnlessItIsFixed(t *testing.T) {
	spec := Spec{Layer: plain, XRange: []float64{0, 1}, Rules: []Rule{{Y: new(100.0), Label: "goal"}, {X: new(5.0), Label: "far"}}}
	labels := texts(t, render(t, spec, "svg", curve(1, 2)))
	if !slices.Contains(labels, "goal") || !slices.Contains(labels, "100") || slices.Contains(labels, "far") {
		t.Errorf("the labels are %q", labels)
	}
	if warnings := chartOf(t, spec, curve(1, 2)).warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "rule 2 is not drawn") {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestNamesWithoutRoomStillDraw(t *testing.T) {
	spec := Spec{Layer: Layer{X: "t", Y: plain.Y}, YLabel: strings.Repeat("label ", 40), Width: 0.4}
	if labels := texts(t, render(t, spec, "svg", sheet(t, "t,y a,1 b,2 c,3"))); !slices.Contains(labels, "label") {
		t.Errorf("the labels are %q", labels)
	}
}

func TestRepeatedXWarnsUnlessDrawnAsPoints(t *testing.T) {
	source := sheet(t, "x,g,y 1,1,5 1,2,6 2,1,7 2,2,8")
	for want, spec := range map[string]Spec{
		`at x = 1, so its line zigzags; average them with the table model (by = ["x"])`: {Layer: plain},
		"bars hide each other": {Kind: "bar", Layer: plain},
	} {
		if warnings := chartOf(t, spec, source).warnings; len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("warnings: %q", warnings)
		}
	}
	runs := sheet(t, "x,run,y 1,1,5 1,2,6 2,1,7 2,2,8")
	runs.Swept = []string{"x", "run"}
	if warnings := chartOf(t, Spec{Layer: plain}, runs).warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "the table model") {
		t.Errorf("warnings: %q", warnings)
	}
	for _, layer := range []Layer{{X: "x", Y: plain.Y, Group: []string{"g"}}, {X: "x", Y: plain.Y, Styles: []string{"points"}}} {
		if warnings := chartOf(t, Spec{Layer: layer}, source).warnings; warnings != nil {
			t.Errorf("warnings: %q", warnings)
		}
	}
}

func TestMistakesNameTheirKey(t *testing.T) {
	small, many := sheet(t, "x,y,z,t 1,1,1,a 1,1,2,b"), sheet(t, "x,y,z")
	for i := range 2001 {
		many.Table.Rows = append(many.Table.Rows, slices.Repeat([]table.Value{table.Float(float64(i))}, 3))
	}
	check := func(source Source, cases map[string]Spec) {
		for want, spec := range cases {
			if _, err := New(spec, source); err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
	check(small, map[string]Spec{
		`kind: unknown kind "bars"; did you mean "bar"?`: {Kind: "bars"},
		`z: needs kind = "heatmap"`:                      {Layer: plain, Z: "z"},
		`x_log: a figure of kind "bar" has no x_log`:     {Kind: "bar", Layer: plain, XLog: true},
		"a heat map needs the keys x, y and z":           {Kind: "heatmap", Layer: plain},
		`z: column "t" holds text`:                       {Kind: "heatmap", Layer: plain, Z: "t"},
		"z: several rows have x = 1, y = 1":              {Kind: "heatmap", Layer: plain, Z: "z"},
		"a cdf shows the values of one column":           {Kind: "cdf", Layer: plain},
		`x: column "t" holds text`:                       {Kind: "histogram", Layer: Layer{X: "t"}},
		"bins: 1001 is outside":                          {Kind: "histogram", Layer: ofY, Bins: 1001},
		"styles: a band needs an interval":               {Layer: Layer{X: "x", Y: plain.Y, Styles: []string{"band"}}},
		`colors: unknown colour "gren"; did you mean`:    {Layer: plain, Colors: []string{"gren"}},
		`colors: the colour "#12345" is not`:             {Layer: plain, Colors: []string{"#12345"}},
		`legend: unknown place "top left"; did you mean`: {Layer: plain, Legend: "top left"},
		`layout: unknown layout "fix"; did you mean`:     {Layer: plain, Layout: "fix"},
		`layout: "fixed" is only for a plot`:             {Layer: plain, Kind: "bar", Layout: "fixed"},
		`panels: no column "k"`:                          {Layer: plain, Panels: "k"},
		"panels: 2 do not fit":                           {Layer: plain, Panels: "t", Width: 0.4},
		"rules: rule 1 needs either x or y":              {Layer: plain, Rules: []Rule{{Label: "a"}}},
		"rules: rule 1 is at 0, which a log axis":        {Layer: plain, YLog: true, Rules: []Rule{{Y: new(0.0)}}},
		"rules: rule 1 is at a number, but":              {Layer: Layer{X: "t", Y: plain.Y}, Rules: []Rule{{X: new(1.0)}}},
	})
	check(many, map[string]Spec{
		"kind: 2001 bars are past":                   {Kind: "bar", Layer: plain},
		"kind: 2001 values of x and 2001 of y":       {Kind: "heatmap", Layer: plain, Z: "z"},
		"panels: x has more than 26":                 {Layer: plain, Panels: "x"},
		"group: the figure would have more than 200": {Kind: "cdf", Layer: Layer{X: "y", Group: []string{"x"}}},
	})
}

// benchmarkDrawing makes all three formats, as a run does.
func benchmarkDrawing(b *testing.B, spec Spec, source Source) {
	var svg []byte
	for b.Loop() {
		figure, err := New(spec, source)
		for _, format := range []string{"png", "pdf", "svg"} {
			if err == nil {
				svg, err = figure.Render(format)
			}
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(svg))/1e3, "kB/svg")
	if each := b.Elapsed().Seconds() / float64(b.N); each > 3 || len(svg) > 2e6 {
		b.Errorf("%.1f s and %d bytes miss the targets of 3 s and 2 MB", each, len(svg))
	}
}

// Noise is the hardest picture to compress.
func BenchmarkHeatMap300By300(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	benchmarkDrawing(b, everyKind["heatmap"], grid(b, 300, func(_, _ int) float64 { return random.Float64() }))
}

func BenchmarkCDFOfAMillionRows(b *testing.B) {
	benchmarkDrawing(b, Spec{Kind: "cdf", Layer: ofY}, normalSample(b, 1e6))
}

func BenchmarkHistogramOfAMillionRows(b *testing.B) {
	benchmarkDrawing(b, Spec{Kind: "histogram", Layer: ofY}, normalSample(b, 1e6))
}
