package golden

import (
	"crypto/sha256"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
)

// checkFigures draws each figure from the golden numbers, so that only a change of
// drawing shows. It skips a figure whose table has changed its columns: that
// has failed already, and its golden may lack a column that the figure needs.
func (s *Store) checkFigures(reports []Report, goldens formula.Tables, reshaped map[*plan.Experiment]bool) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range reports {
		report, e := &reports[i], reports[i].Experiment
		if e.Figure == nil || goldens[e.ID] == nil {
			continue
		}
		group.Go(func() error {
			golden, err := s.read(figureFile(e))
			report.Figure = golden
			if slices.ContainsFunc(e.Layers(), func(layer *plan.Experiment) bool { return reshaped[layer] }) {
				return nil
			}
			var differences []findings.Difference
			if err == nil {
				differences, err = s.compareFigure(e, golden, goldens)
			}
			if err != nil {
				differences = []findings.Difference{{Figure: true, Cause: "figure: " + err.Error()}}
			}
			report.Differences = append(report.Differences, differences...)
			return nil
		})
	}
	group.Wait()
}

// compareFigure returns how a figure differs from its golden SVG. Older releases
// drew some figures otherwise, so the golden is compared with both drawings, and
// the closer one counts.
func (s *Store) compareFigure(e *plan.Experiment, golden string, tables formula.Tables) ([]findings.Difference, error) {
	drawn, err := s.drawSVG(e, tables)
	if err != nil {
		return nil, err
	}
	differences := compareSVG(golden, string(drawn))
	if differences == nil {
		return nil, nil
	}
	if old, _ := s.drawInLayout(e, tables, true); old != nil {
		if fewer := compareSVG(golden, string(old)); len(fewer) < len(differences) {
			return fewer, nil
		}
	}
	return differences, nil
}

// drawings keeps the latest drawing of each experiment in each layout, since a
// watch checks them all at every save.
var drawings sync.Map

type drawingName struct {
	id  string
	old bool
}

type drawing struct {
	key string // the hash of all that it was drawn from
	svg []byte
}

func (s *Store) drawSVG(e *plan.Experiment, tables formula.Tables) ([]byte, error) {
	return s.drawInLayout(e, tables, false)
}

// drawInLayout draws the figure as defined, or as older releases drew it. It
// returns nil if they could not draw it.
func (s *Store) drawInLayout(e *plan.Experiment, tables formula.Tables, old bool) ([]byte, error) {
	hash := sha256.New()
	fmt.Fprint(hash, s.made.FigureRules(e).Key())
	for _, layer := range e.Layers() {
		fmt.Fprintf(hash, "\x00%q", layer.ID)
		if t := tables[layer.ID]; t != nil {
			fmt.Fprint(hash, t.Columns)
			io.Copy(hash, newCSVReader(t))
		}
	}
	name, key := drawingName{e.ID, old}, string(hash.Sum(nil))
	if kept, ok := drawings.Load(name); ok && kept.(drawing).key == key {
		return kept.(drawing).svg, nil
	}
	figure, err := s.made.Draw(e, tables)
	if err == nil && old {
		figure = figure.AsReleased()
	}
	if figure == nil || err != nil {
		return nil, err
	}
	svg, err := figure.Render("svg")
	if err == nil {
		drawings.Store(name, drawing{key, svg})
	}
	return svg, err
}
