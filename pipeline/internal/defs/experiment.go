package defs

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"

	"wsnlab/figures"
	"wsnlab/figures/typeset"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/tomlfile"
)

// DefaultTolerance is the relative tolerance of goldens.
const DefaultTolerance = 1e-9

// An Experiment is one [[experiment]], as it is written.
type Experiment struct {
	ID, Caption string
	Tolerance   float64
	Keys        Keys
	Node        tomlfile.Node
	Source      *Source

	// Runs says that it is a script whose rows have the column run.
	Runs bool

	Columns []query.Column // derived, in the order of the file
	Fit     *query.Fit     // nil without one
	// Formulas are all that make its rows or work on them, apart from those of parameters.
	Formulas []Formula

	Table        *typeset.TableSpec // nil without one
	Figure       *figures.Spec      // nil without one
	LayerFilters []tomlfile.Node    // the where of the figure, and then of each overlay
}

// A Formula is the text of one, with its place.
type Formula struct {
	Text string
	Node tomlfile.Node
}

func (p *Project) declare(from *Source, node tomlfile.Node, index int) error {
	owner := fmt.Sprint("experiment ", index+1)
	if id, ok := node.Get("id").Text(); ok {
		owner = fmt.Sprintf("experiment %q", id)
	}
	node = node.Owned(owner)
	keys := Keys{Tolerance: DefaultTolerance}
	if err := node.Decode(&keys); err != nil {
		return err
	}
	for _, key := range []string{"id", "model"} {
		if !node.Get(key).Present() {
			return node.Errorf("the key %s is missing", key)
		}
	}
	if err := p.checkID(keys.ID); err != nil {
		return node.Get("id").Errorf("%v", err)
	}
	if !(keys.Tolerance >= 0 && keys.Tolerance < 1) {
		return node.Get("tolerance").Errorf("%v is outside the valid range [0, 1)", keys.Tolerance)
	}
	if keys.Absolute < 0 {
		return node.Get("absolute_tolerance").Errorf("%v is outside the valid range [0, inf)", keys.Absolute)
	}
	e := &Experiment{
		ID: keys.ID, Caption: keys.Caption, Tolerance: keys.Tolerance, Keys: keys, Node: node, Source: from,
		Runs: keys.Script != nil && keys.Script.Runs != nil,
	}
	if keys.Table != nil {
		e.Table = &keys.Table.TableSpec
	}
	if keys.Figure != nil {
		e.Figure, e.LayerFilters = &keys.Figure.Spec, []tomlfile.Node{keys.Figure.Where}
		for _, overlay := range keys.Figure.Overlay {
			e.Figure.Overlay, e.LayerFilters = append(e.Figure.Overlay, overlay.Overlay), append(e.LayerFilters, overlay.Where)
		}
	}
	p.Experiments, p.byID[strings.ToLower(e.ID)] = append(p.Experiments, e), e
	return cmp.Or(e.checkProfileNames(), e.readFormulas(), e.readFit())
}

func (e *Experiment) readFormulas() error {
	if e.Keys.Where != "" {
		e.Formulas = append(e.Formulas, Formula{e.Keys.Where, e.Node.Get("where")})
	}
	for _, key := range []string{"unknowns", "equations", "chain"} {
		e.addTexts(e.Node.Get(key))
	}
	entries, err := e.Keys.Columns.Table()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		column := query.Column{Name: entry.Key()}
		if err := entry.Decode(&column.Formula); err != nil {
			return err
		}
		e.Columns, e.Formulas = append(e.Columns, column), append(e.Formulas, Formula{column.Formula, entry})
	}
	if e.Keys.Solve != nil {
		end, text := e.Keys.Solve.Condition()
		e.Formulas = append(e.Formulas, Formula{text, e.Node.Get("solve").Get(end)})
	}
	return nil
}

// checkID keeps every output inside the output folder and apart from the others.
func (p *Project) checkID(id string) error {
	if strings.ContainsFunc(id, unicode.IsControl) || strings.ContainsAny(id, `\:@[]`) {
		return errors.New(`an id is a path inside the output folder, with / between its parts and none of \ : @ [ ]`)
	}
	for part := range strings.SplitSeq(id, "/") {
		switch {
		case part == "" || part[0] == '.':
			return errors.New("an id must stay inside the output folder: no part of it may be empty or start with a dot")
		case len(part) > 200:
			return errors.New("a part of the id is past the limit of 200 bytes")
		case slices.Contains([]string{".csv", ".svg", ".png", ".pdf", ".md", ".tex", ".json", ".html", ".toml"}, strings.ToLower(path.Ext(part))):
			return fmt.Errorf("leave out the ending %s; each output adds its own", path.Ext(part))
		}
	}
	if lower := strings.ToLower(id); lower == "claims" || lower == "values" {
		return errors.New("this id is reserved for claims.csv or values.tex")
	}
	if other := p.byID[strings.ToLower(id)]; other != nil { // some file systems ignore case
		return fmt.Errorf("duplicate id: an earlier experiment, in %s, is called %q", other.Source.shown, other.ID)
	}
	return nil
}

// Place returns the node of a key, or the experiment's if it lacks the key.
func (e *Experiment) Place(key string) tomlfile.Node {
	if node := e.Node.Get(key); node.Present() {
		return node
	}
	return e.Node
}

// IsDiagram reports whether the experiment is a drawing and no more.
func (e *Experiment) IsDiagram() bool { return e.Figure != nil && e.Figure.IsDiagram() }
