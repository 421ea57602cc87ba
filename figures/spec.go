package figures

import "cmp"

// A Spec is the figure table of a definition; docs/figures.md describes its keys.
type Spec struct {
	Layer
	Kind    string    `toml:"kind" doc:"plot, bar, heatmap, histogram, cdf or diagram"`
	Title   string    `toml:"title" doc:"none by default"`
	XLabel  string    `toml:"x_label" doc:"by default the column's name and unit"`
	YLabel  string    `toml:"y_label" doc:"by default the columns' names and unit"`
	XLog    bool      `toml:"x_log" doc:"a logarithmic x axis"`
	YLog    bool      `toml:"y_log" doc:"a logarithmic y axis"`
	XRange  []float64 `toml:"x_range" doc:"the two ends of the x axis"`
	YRange  []float64 `toml:"y_range" doc:"the two ends of the y axis"`
	Width   float64   `toml:"width" doc:"in column widths of 3.5 inches, from 0.4 to 4"`
	Height  float64   `toml:"height" doc:"in column widths, from 0.4 to 4"`
	Overlay []Overlay `toml:"overlay" doc:"layers from other experiments"`
	Rules   []Rule    `toml:"rules" doc:"straight lines, each with x or y and an optional label"`
	Colors  []string  `toml:"colors" doc:"names or #rrggbb; for a heat map, its scale from low to high"`
	Legend  string    `toml:"legend" doc:"below, above, right, top-left, top-right, bottom-left, bottom-right or none"`
	Layout  string    `toml:"layout" doc:"fitted, which makes room for long texts, or fixed, which does not"`

	Panels       string `toml:"panels" doc:"a column; each of its values gets a panel"`
	PanelLabel   string `toml:"panel_label" doc:"a template such as n = {nodes}"`
	PanelColumns int    `toml:"panel_columns" doc:"how many panels stand side by side"`

	Z      string    `toml:"z" doc:"the column that colours a heat map"`
	ZLabel string    `toml:"z_label" doc:"of the colour bar"`
	ZLog   bool      `toml:"z_log" doc:"a logarithmic colour scale"`
	ZRange []float64 `toml:"z_range" doc:"the two ends of the colour scale"`

	Bins      int    `toml:"bins" doc:"how many a histogram has"`
	Normalize string `toml:"normalize" doc:"a histogram's height: count, fraction or density"`

	Complement bool `toml:"complement" doc:"makes a CDF show the fraction above"`
}

// A Layer picks curves from one table.
type Layer struct {
	X          string            `toml:"x" doc:"a column of numbers or of text"`
	Y          []string          `toml:"y" doc:"one column or a list"`
	Labels     []string          `toml:"labels" doc:"legend text, one for each y"`
	Styles     []string          `toml:"styles" doc:"line, points, both, band or bar, one for each y"`
	Error      []string          `toml:"error" doc:"a column with the half-length of the interval, one for each y"`
	Every      int               `toml:"every" doc:"draws every n-th marker and error bar"`
	Group      []string          `toml:"group" doc:"columns that split the rows into curves"`
	GroupLabel string            `toml:"group_label" doc:"a template such as n = {nodes}"`
	GroupNames map[string]string `toml:"group_names" doc:"a name for each value of the first group column"`
}

// An Overlay is a layer from another experiment. Without an x it takes the figure's.
type Overlay struct {
	Layer
	Experiment string `toml:"experiment" doc:"its id"`
}

// A Rule is a straight line across the figure, at either an X or a Y.
type Rule struct {
	X     *float64 `toml:"x"`
	Y     *float64 `toml:"y"`
	Label string   `toml:"label"`
}

const (
	kindPlot      = "plot"
	kindBar       = "bar"
	kindHeatMap   = "heatmap"
	kindHistogram = "histogram"
	kindCDF       = "cdf"
	kindDiagram   = "diagram"

	layoutFitted = "fitted"
	layoutFixed  = "fixed"

	styleLine   = "line"
	stylePoints = "points"
	styleBoth   = "both"
	styleBand   = "band"
	styleBar    = "bar"

	heightCount    = "count"
	heightFraction = "fraction"
	heightDensity  = "density"
)

// IsDiagram reports whether the figure draws shapes rather than curves.
func (s Spec) IsDiagram() bool { return s.Kind == kindDiagram }

func (s Spec) kind() string { return cmp.Or(s.Kind, kindPlot) }

// hasFixedLayout reports whether the figure makes no room for long texts.
// Users hold goldens in that layout, so what it draws must never change.
func (s Spec) hasFixedLayout() bool { return s.Layout == layoutFixed }

// allowsFixedLayout reports whether the fixed layout can draw this kind of figure.
func (s Spec) allowsFixedLayout() bool {
	return (s.kind() == kindPlot || s.IsDiagram()) && s.Panels == ""
}

func (s Spec) layers() []Layer {
	layers := []Layer{s.Layer}
	for _, overlay := range s.Overlay {
		if overlay.X == "" {
			overlay.X = s.X
		}
		layers = append(layers, overlay.Layer)
	}
	return layers
}

// sampled returns the columns whose distribution a layer shows, or nil if it
// shows curves. In a histogram or a CDF, a layer with both x and y is a curve.
func (s Spec) sampled(layer Layer) []string {
	switch {
	case s.Kind != kindHistogram && s.Kind != kindCDF:
		return nil
	case layer.X == "":
		return layer.Y
	case len(layer.Y) == 0:
		return []string{layer.X}
	}
	return nil
}
