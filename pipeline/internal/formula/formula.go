// Package formula is the one language of values, claims, report text, derived
// columns, parameters and filters. docs/formulas.md describes it.
//
// A text is parsed once and compiled twice: against the shapes of tables, to
// find mistakes before anything runs, and against the tables themselves, into
// closures that compute. Numbers are numeric.Wide, and NaN stands for an empty
// cell only: an operation that would make a NaN of numbers fails where it stands.
package formula

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

// Tables are results by experiment id. As a shape, a table needs no rows, and
// nil Columns mean that they are not known until the experiment has run.
type Tables map[string]*table.Table

// Constants are values by name.
type Constants map[string]table.Value

// A Scope says what the names in a formula may stand for.
type Scope struct {
	Row       []table.Column // these hide constants of the same name
	OpenRow   bool           // the columns are not known yet: any name passes until Bind
	Constants Constants
	Shapes    Tables

	// Grouped makes the formula a summary of rows that have the columns Group,
	// which only aggregates may read. Row then is the summary so far.
	Grouped bool
	Group   []table.Column
	// Common lists the simulated columns whose error is one and the same in many rows.
	Common []string
	// Scattered lists the columns of Row whose formulas were IsScattered.
	Scattered []string
}

// A Formula has been checked against a scope.
type Formula struct {
	text        string
	source      source // the text, and the definitions of the functions that it calls
	tree        *node
	scope       Scope // with only the constants that are used, and no shapes
	isCondition bool
	names       []string
	experiments []string
	kind        table.Kind
	traits      traits
	mostWork    float64
	cancels     bool
}

// Compile checks a formula whose value is a number or a text.
func Compile(text string, scope Scope) (*Formula, error) { return newFormula(text, scope, false) }

// CompileNumber checks a formula whose value is a number. A condition counts as 1 where it holds, and as 0 elsewhere.
func CompileNumber(text string, scope Scope) (*Formula, error) {
	f, err := Compile(text, scope)
	if err == nil && f.kind == table.Text {
		return nil, errors.New("the formula's value is text, not a number")
	}
	return f, err
}

// CompileCondition checks a formula that is true or false.
func CompileCondition(text string, scope Scope) (*Formula, error) {
	return newFormula(text, scope, true)
}

func newFormula(text string, scope Scope, isCondition bool) (*Formula, error) {
	expanded, tree, err := expand(text, scope)
	if err != nil {
		return nil, err
	}
	f := &Formula{text: text, source: expanded.source, tree: tree, scope: scope, isCondition: isCondition}
	c := newCompiler(context.Background(), f.source, scope)
	root, err := c.root(f)
	if err != nil {
		return nil, err
	}
	maps.Copy(c.usedConstants, expanded.used)
	f.scope.Constants, f.scope.Shapes = c.usedConstants, nil
	f.names, f.kind, f.traits = slices.Sorted(maps.Keys(c.usedNames)), root.kind, root.traits
	f.mostWork, f.cancels = c.m.mostWork, c.cancels
	if root.integrals > 0 {
		f.mostWork *= integralAllowance
	}
	_, f.experiments = tree.uses()
	return f, nil
}

// Uses returns the names and the experiments that a text mentions, both sorted.
// Of the shapes it needs only the ids.
func Uses(text string, shapes Tables) (names, experiments []string, err error) {
	tree, err := parse(source(text), shapes)
	if err != nil {
		return nil, nil, err
	}
	names, experiments = tree.uses()
	return names, experiments, nil
}

func (n *node) uses() (names, experiments []string) {
	n.visitFree(nil, func(leaf *node) {
		if leaf.kind == nameNode {
			names = append(names, leaf.text)
		} else {
			experiments = append(experiments, leaf.reference.id)
		}
	})
	slices.Sort(names)
	slices.Sort(experiments)
	return slices.Compact(names), slices.Compact(experiments)
}

// CheckName returns an error unless a formula can hold the name without backquotes.
func CheckName(name string) error {
	if slices.Contains(keywords, name) {
		return fmt.Errorf("%q is a word of the formula language; choose another name", name)
	}
	if name == "" || nameSyntax().FindString(name) != name {
		return fmt.Errorf("%q cannot be a name in a formula: use letters, digits and _, and start with a letter", name)
	}
	return nil
}

// SplitEquation returns the texts on both sides of an equation's = or ==.
func SplitEquation(text string, shapes Tables) (left, right string, _ error) {
	tree, err := parse(source(text), shapes)
	if err != nil || tree.kind != symbolNode || strings.Trim(tree.text, "=") != "" || tree.end < len(strings.TrimRight(text, " \t\r\n")) {
		return "", "", cmp.Or(err, errors.New(`an equation is text with one = between its sides, as in "a = 1 - b^2"`))
	}
	sign := tree.args[0].end + strings.Index(text[tree.args[0].end:], "=")
	return strings.TrimSpace(text[:sign]), strings.TrimSpace(text[sign+len(tree.text):]), nil
}

// SplitFormat splits "formula | .3f". A bar inside an id, a condition or quotes is left alone.
func SplitFormat(text string) (formula, format string) {
	if bar := strings.LastIndexByte(text, '|'); bar > strings.LastIndexAny(text, "]`\"')") && !strings.HasSuffix(text[:bar], "|") {
		return text[:bar], strings.TrimSpace(text[bar+1:])
	}
	return text, ""
}

func (f *Formula) String() string { return f.text }

// Names returns the columns of the row, or of the group, that the formula reads.
func (f *Formula) Names() []string { return f.names }

// Constants returns the constants that the formula reads, and the functions that it calls.
func (f *Formula) Constants() Constants { return f.scope.Constants }

// Experiments returns the ids that the formula refers to.
func (f *Formula) Experiments() []string { return f.experiments }

// Kind returns the type of the formula's value, or table.Missing if it is not known yet.
func (f *Formula) Kind() table.Kind { return f.kind }

// Unit returns the unit of a formula that is a column, or an aggregate of one other than its count.
func (f *Formula) Unit() string {
	n, columns := f.tree, f.scope.Row
	if n.summarises() && n.text != "count" {
		n, columns = n.args[0], f.scope.Group
	}
	if i := columnIndex(columns, n.text); n.kind == nameNode && i >= 0 {
		return columns[i].Unit
	}
	return ""
}

// HasInterval reports whether the value rests on simulated cells or on the mean of a group.
// A formula such as sd(x) / mean(x) has none, since that of the mean alone would be too narrow.
func (f *Formula) HasInterval() bool {
	return f.traits.uncertain && (f.traits.common || !f.traits.scattered)
}

// IsScattered reports whether the value rests on a statistic of a group that has no interval.
func (f *Formula) IsScattered() bool { return f.traits.scattered }

// IsLikeSlope reports whether a summary subtracts products of means, as a slope or a covariance
// does. Their errors mostly cancel, which the worst-case interval does not know.
func (f *Formula) IsLikeSlope() bool { return f.cancels && f.scope.Grouped && f.HasInterval() }

// HasCommonError reports whether some of the value's error may be the same in every row.
func (f *Formula) HasCommonError() bool { return f.traits.common }

// Resolvable reports whether results has every table that the formula needs.
func (f *Formula) Resolvable(results Tables) bool {
	return !slices.ContainsFunc(f.experiments, func(id string) bool { return results[id] == nil })
}

var errNotANumber = errors.New("the formula's value is not a number")

// Value returns the one value of a formula that reads no row. It may be infinite.
func (f *Formula) Value(results Tables) (table.Value, error) {
	return f.ValueContext(context.Background(), results)
}

// ValueContext is Value for a computation that can be interrupted.
func (f *Formula) ValueContext(ctx context.Context, results Tables) (table.Value, error) {
	e, err := f.Bind(ctx, nil, results)
	if err != nil {
		return table.Value{}, err
	}
	e.allowsPoles = true
	value, err := e.Value(nil)
	if err == nil && value.Kind() == table.Missing {
		return value, errNotANumber
	}
	return value, err
}

// IsQuote reports whether the formula is one reference, and computes nothing.
func (f *Formula) IsQuote() bool { return f.tree.kind == referenceNode }

// A Cell is a place in a result.
type Cell struct {
	Experiment string
	Row        int
	Column     string
}

// Cell returns the cell that the formula names, if it is a bare reference to one.
func (f *Formula) Cell(results Tables) (Cell, bool) {
	if !f.IsQuote() {
		return Cell{}, false
	}
	c, err := f.compilerFor(context.Background(), nil, results)
	if err != nil {
		return Cell{}, false
	}
	s, err := c.selector(f.tree)
	if err != nil {
		return Cell{}, false
	}
	if rows := s.rows(); len(rows) == 1 {
		return Cell{f.tree.reference.id, rows[0], f.tree.reference.column}, true
	}
	return Cell{}, false
}
