package figures

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// A Spec is the figure table of a definition; docs/figures.md describes its keys.
type Spec struct {
	Layer
	Kind    string    `toml:"kind"`
	Title   string    `toml:"title"`
	XLabel  string    `toml:"x_label"`
	YLabel  string    `toml:"y_label"`
	XLog    bool      `toml:"x_log"`
	YLog    bool      `toml:"y_log"`
	XRange  []float64 `toml:"x_range"`
	YRange  []float64 `toml:"y_range"`
	Width   float64   `toml:"width"`
	Height  float64   `toml:"height"`
	Overlay []Overlay `toml:"overlay"`
}

// A Layer picks curves from one table.
type Layer struct {
	X          string            `toml:"x"`
	Y          []string          `toml:"y"`
	Labels     []string          `toml:"labels"`
	Styles     []string          `toml:"styles"`
	Error      []string          `toml:"error"`
	Every      int               `toml:"every"`
	Group      []string          `toml:"group"`
	GroupLabel string            `toml:"group_label"`
	GroupNames map[string]string `toml:"group_names"`
}

// An Overlay is a layer from another experiment. Without an x it takes the figure's.
type Overlay struct {
	Layer
	Experiment string `toml:"experiment"`
}

// IsDiagram reports whether the figure draws shapes rather than curves.
func (s Spec) IsDiagram() bool { return s.Kind == "diagram" }

const (
	styleLine   = "line"
	stylePoints = "points"
	styleBoth   = "both"
)

// placeholder matches {column} in a group label, and not the braces of _{…} or ^{…}.
var placeholder = regexp.MustCompile(`[_^]?\{([^{}]+)\}`)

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

func (s Spec) check(sources []Source) error {
	if len(sources) != 1+len(s.Overlay) {
		return fmt.Errorf("the figure has %d layers but %d tables", 1+len(s.Overlay), len(sources))
	}
	if kinds := []string{"plot", "diagram"}; s.Kind != "" && !slices.Contains(kinds, s.Kind) {
		return fmt.Errorf("kind: unknown kind %q; %s", s.Kind, fault.Suggest(s.Kind, kinds))
	}
	err := errors.Join(checkSize("width", s.Width), checkSize("height", s.Height),
		checkRange("x_range", s.XRange, s.XLog), checkRange("y_range", s.YRange, s.YLog))
	if err != nil {
		return err
	}
	if s.IsDiagram() {
		if len(s.Overlay) > 0 {
			return errors.New("overlay: a diagram has no overlays")
		}
		return checkColumns("kind", sources[0].Table, false, "shape", "x", "y")
	}
	isText := func(i int, layer Layer) bool {
		t := sources[i].Table
		return t.Columns[t.Index(layer.X)].Kind == table.Text
	}
	for i, layer := range s.layers() {
		err := layer.check(sources[i].Table)
		if err == nil && isText(i, layer) != isText(0, s.Layer) {
			err = errors.New("x: text and numbers cannot share an axis")
		}
		if err != nil && i > 0 {
			return fmt.Errorf("overlay: of %s: %w", s.Overlay[i-1].Experiment, err)
		} else if err != nil {
			return err
		}
	}
	if s.XLog && isText(0, s.Layer) {
		return fmt.Errorf("x_log: column %q holds text", s.X)
	}
	return nil
}

func checkSize(key string, size float64) error {
	if size != 0 && !(size >= 0.4 && size <= 4) {
		return fmt.Errorf("%s: %v is outside the valid range [0.4, 4], in column widths", key, size)
	}
	return nil
}

func checkRange(key string, ends []float64, log bool) error {
	switch {
	case ends == nil:
		return nil
	case len(ends) != 2 || !(ends[0] < ends[1]) || math.IsInf(ends[1]-ends[0], 0):
		return fmt.Errorf("%s: expected two finite numbers, the lower first", key)
	case log && ends[0] <= 0:
		return fmt.Errorf("%s: a log axis must start above 0", key)
	}
	return nil
}

func (l Layer) check(t *table.Table) error {
	if l.X == "" || len(l.Y) == 0 {
		return errors.New("a plot needs the keys x and y")
	}
	for _, list := range []struct {
		key   string
		items []string
	}{{"labels", l.Labels}, {"styles", l.Styles}, {"error", l.Error}} {
		if list.items != nil && len(list.items) != len(l.Y) {
			return fmt.Errorf("%s: has %d entries, but y has %d", list.key, len(list.items), len(l.Y))
		}
	}
	for _, style := range l.Styles {
		if styles := []string{styleLine, stylePoints, styleBoth}; !slices.Contains(styles, style) {
			return fmt.Errorf("styles: unknown style %q; %s", style, fault.Suggest(style, styles))
		}
	}
	if l.Every < 0 {
		return fmt.Errorf("every: %d is below 1", l.Every)
	}
	var placeholders []string
	for _, match := range placeholder.FindAllStringSubmatch(l.GroupLabel, -1) {
		if match[0][0] == '{' {
			placeholders = append(placeholders, match[1])
		}
	}
	errorColumns := slices.DeleteFunc(slices.Clone(l.Error), func(name string) bool { return name == "" })
	return errors.Join(
		checkColumns("x", t, false, l.X), checkColumns("y", t, true, l.Y...), checkColumns("error", t, true, errorColumns...),
		checkColumns("group", t, false, l.Group...), checkColumns("group_label", t, false, placeholders...))
}

func checkColumns(key string, t *table.Table, numeric bool, names ...string) error {
	for _, name := range names {
		i := t.Index(name)
		if i < 0 {
			return fmt.Errorf("%s: no column %q; %s", key, name, fault.Suggest(name, t.Names()))
		}
		if numeric && t.Columns[i].Kind == table.Text {
			return fmt.Errorf("%s: column %q holds text, not numbers", key, name)
		}
	}
	return nil
}
