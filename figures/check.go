package figures

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// Past these, a figure is unreadable and its file large.
const (
	mostBars    = 2000
	mostBins    = 1000
	mostCells   = 4_000_000 // of a heat map, over all its panels
	mostPanels  = 26        // a to z
	mostRules   = 100
	mostSamples = 200 // histograms or CDFs in one figure
)

// check returns errors that start with the key at fault.
func (s Spec) check(sources []Source) error {
	if len(sources) != 1+len(s.Overlay) {
		return fmt.Errorf("the figure has %d layers but %d tables", 1+len(s.Overlay), len(sources))
	}
	if slices.ContainsFunc(sources, func(source Source) bool { return source.Table == nil }) {
		return errors.New("a layer of the figure has no table")
	}
	if err := checkWord("kind", "kind", s.kind(), kindPlot, kindBar, kindHeatMap, kindHistogram, kindCDF, kindDiagram); err != nil {
		return err
	}
	if err := s.checkKeysSuitKind(); err != nil {
		return err
	}
	if err := s.checkSettings(); err != nil {
		return err
	}
	own := sources[0].Table
	if s.IsDiagram() {
		return checkColumns("kind", own, false, "shape", "x", "y")
	}
	if s.Kind == kindHeatMap {
		if err := s.checkHeatMap(own); err != nil {
			return err
		}
	} else if err := s.checkLayers(sources); err != nil {
		return err
	}
	if s.XLog && isText(own, s.X) {
		return fmt.Errorf("x_log: column %q holds text", s.X)
	}
	return errors.Join(s.checkPanels(own), s.checkRules(own))
}

// checkKeysSuitKind refuses a key that the figure's kind would ignore.
func (s Spec) checkKeysSuitKind() error {
	heatMap, histogram := []string{kindHeatMap}, []string{kindHistogram}
	withCurves := []string{kindPlot, kindBar, kindHistogram, kindCDF}
	withAxes := append([]string{kindHeatMap}, withCurves...)
	notHeatMap := append([]string{kindDiagram}, withCurves...)
	notBar := []string{kindPlot, kindHeatMap, kindHistogram, kindCDF, kindDiagram}
	for _, key := range []struct {
		name  string
		given bool
		kinds []string
	}{
		{"overlay", len(s.Overlay) > 0, withCurves},
		{"rules", len(s.Rules) > 0, withAxes}, {"colors", s.Colors != nil, withAxes}, {"panels", s.Panels != "", withAxes},
		{"z", s.Z != "", heatMap}, {"z_label", s.ZLabel != "", heatMap}, {"z_log", s.ZLog, heatMap}, {"z_range", s.ZRange != nil, heatMap},
		{"bins", s.Bins != 0, histogram}, {"normalize", s.Normalize != "", histogram}, {"complement", s.Complement, []string{kindCDF}},
		{"x_log", s.XLog, notBar}, {"x_range", s.XRange != nil, notBar},
		{"labels", s.Labels != nil, notHeatMap}, {"styles", s.Styles != nil, notHeatMap}, {"error", s.Error != nil, notHeatMap},
		{"every", s.Every != 0, notHeatMap}, {"group", s.Group != nil, notHeatMap},
		{"group_label", s.GroupLabel != "", notHeatMap}, {"group_names", s.GroupNames != nil, notHeatMap},
	} {
		switch {
		case !key.given || slices.Contains(key.kinds, s.kind()):
		case len(key.kinds) == 1:
			return fmt.Errorf("%s: needs kind = %q", key.name, key.kinds[0])
		default:
			return fmt.Errorf("%s: a figure of kind %q has no %[1]s", key.name, s.kind())
		}
	}
	return nil
}

// checkSettings checks the keys that name no column.
func (s Spec) checkSettings() error {
	mistakes := []error{
		checkSize("width", s.Width), checkSize("height", s.Height),
		checkRange("x_range", s.XRange, s.XLog), checkRange("y_range", s.YRange, s.YLog), checkRange("z_range", s.ZRange, s.ZLog),
		checkCount("bins", s.Bins, mostBins), checkCount("panel_columns", s.PanelColumns, mostPanels),
	}
	if s.Legend != "" {
		mistakes = append(mistakes, checkWord("legend", "place", s.Legend, legendPlaces...))
	}
	if s.Layout != "" {
		mistakes = append(mistakes, checkWord("layout", "layout", s.Layout, layoutFitted, layoutFixed))
	}
	if s.hasFixedLayout() && !s.allowsFixedLayout() {
		mistakes = append(mistakes, errors.New(`layout: "fixed" is only for a plot without panels, or a diagram`))
	}
	if s.Normalize != "" {
		mistakes = append(mistakes, checkWord("normalize", "height", s.Normalize, heightCount, heightFraction, heightDensity))
	}
	if s.Kind == kindHistogram && len(s.YRange) == 2 && s.YRange[0] < 0 {
		mistakes = append(mistakes, errors.New("y_range: a histogram has nothing below 0"))
	}
	if s.Colors != nil && len(s.Colors) == 0 {
		mistakes = append(mistakes, errors.New("colors: the list is empty"))
	}
	for _, name := range s.Colors {
		if _, err := parseColour(name); err != nil {
			mistakes = append(mistakes, fmt.Errorf("colors: %w", err))
		}
	}
	return errors.Join(mistakes...)
}

func checkWord(key, what, word string, valid ...string) error {
	if !slices.Contains(valid, word) {
		return fmt.Errorf("%s: unknown %s %q; %s", key, what, word, fault.Suggest(word, valid))
	}
	return nil
}

func checkCount(key string, count, most int) error {
	if count < 0 || count > most {
		return fmt.Errorf("%s: %d is outside the valid range [1, %d]", key, count, most)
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

func (s Spec) checkHeatMap(t *table.Table) error {
	if s.X == "" || len(s.Y) != 1 || s.Z == "" {
		return errors.New("a heat map needs the keys x, y and z, each with one column")
	}
	if s.YLog && isText(t, s.Y[0]) {
		return fmt.Errorf("y_log: column %q holds text", s.Y[0])
	}
	return errors.Join(checkColumns("x", t, false, s.X), checkColumns("y", t, false, s.Y...), checkColumns("z", t, true, s.Z))
}

func (s Spec) checkLayers(sources []Source) error {
	if (s.Kind == kindHistogram || s.Kind == kindCDF) && s.sampled(s.Layer) == nil {
		return fmt.Errorf("a %s shows the values of one column, given as x, or of several, given as y; give just one of these keys", s.Kind)
	}
	for i, layer := range s.layers() {
		t := sources[i].Table
		var err error
		if columns := s.sampled(layer); columns != nil {
			err = layer.checkSamples(t, columns)
		} else {
			err = layer.checkCurves(t, s.kind())
		}
		if err == nil && isText(t, layer.X) != isText(sources[0].Table, s.X) {
			err = errors.New("x: text and numbers cannot share an axis")
		}
		if err != nil && i > 0 {
			return fmt.Errorf("overlay: of %s: %w", s.Overlay[i-1].Experiment, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (l Layer) checkCurves(t *table.Table, kind string) error {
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
		if style == styleBar && kind != kindBar {
			return fmt.Errorf("styles: %q needs kind = %q", styleBar, kindBar)
		}
		if err := checkWord("styles", "style", style, styleLine, stylePoints, styleBoth, styleBand, styleBar); err != nil {
			return err
		}
	}
	if l.Every < 0 {
		return fmt.Errorf("every: %d is below 1", l.Every)
	}
	errorColumns := slices.DeleteFunc(slices.Clone(l.Error), func(name string) bool { return name == "" })
	err := errors.Join(checkColumns("x", t, false, l.X), checkColumns("y", t, true, l.Y...),
		checkColumns("error", t, true, errorColumns...), l.checkGroups(t))
	for k, style := range l.Styles {
		if err == nil && style == styleBand && intervalOf(l, k, t) == nil {
			return fmt.Errorf("styles: a band needs an interval, but there are no columns %s%s and %[1]s%[3]s, and no key error",
				l.Y[k], table.LowSuffix, table.HighSuffix)
		}
	}
	return err
}

func (l Layer) checkSamples(t *table.Table, columns []string) error {
	switch {
	case l.Styles != nil:
		return errors.New("styles: a distribution has no styles")
	case l.Error != nil:
		return errors.New("error: a distribution has no error bars")
	case l.Labels != nil && len(l.Labels) != len(columns):
		return fmt.Errorf("labels: has %d entries, for %d columns", len(l.Labels), len(columns))
	}
	key := "x"
	if l.X == "" {
		key = "y"
	}
	return errors.Join(checkColumns(key, t, true, columns...), l.checkGroups(t))
}

func (l Layer) checkGroups(t *table.Table) error {
	return errors.Join(checkColumns("group", t, false, l.Group...), checkColumns("group_label", t, false, placeholders(l.GroupLabel, t)...))
}

func (s Spec) checkPanels(t *table.Table) error {
	switch {
	case s.Panels != "":
		return errors.Join(checkColumns("panels", t, false, s.Panels), checkColumns("panel_label", t, false, placeholders(s.PanelLabel, t)...))
	case s.PanelLabel != "":
		return errors.New("panel_label: needs the key panels")
	case s.PanelColumns != 0:
		return errors.New("panel_columns: needs the key panels")
	}
	return nil
}

func (s Spec) checkRules(t *table.Table) error {
	if len(s.Rules) > mostRules {
		return fmt.Errorf("rules: %d rules are past the limit of %d", len(s.Rules), mostRules)
	}
	for i, rule := range s.Rules {
		at, log, column := rule.X, s.XLog, s.X
		if rule.X == nil {
			at, log, column = rule.Y, s.YLog, strings.Join(s.Y, "\x00")
		}
		cause := ""
		switch {
		case (rule.X == nil) == (rule.Y == nil):
			cause = "needs either x or y"
		case !(math.Abs(*at) < largest):
			cause = fmt.Sprintf("is at %v, which no axis reaches", *at)
		case log && *at <= 0:
			cause = fmt.Sprintf("is at %v, which a log axis does not reach", *at)
		case isText(t, column):
			cause = fmt.Sprintf("is at a number, but column %q holds text", column)
		default:
			continue
		}
		return fmt.Errorf("rules: rule %d %s", i+1, cause)
	}
	return nil
}

func isText(t *table.Table, name string) bool {
	return t.Index(name) >= 0 && t.Columns[t.Index(name)].Kind == table.Text
}

func checkColumns(key string, t *table.Table, numeric bool, names ...string) error {
	for _, name := range names {
		if t.Index(name) < 0 {
			return fmt.Errorf("%s: no column %q; %s", key, name, fault.Suggest(name, t.Names()))
		}
		if numeric && isText(t, name) {
			return fmt.Errorf("%s: column %q holds text, not numbers", key, name)
		}
	}
	return nil
}
