// Package catalog describes models to their users.
package catalog

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

const manualIntroduction = "# Models\n\n" +
	"`wsnlab models --markdown` writes this page from the models' declarations.\n" +
	"A parameter marked *shared* costs little to sweep, because one computation serves all its values.\n" +
	"[The papers](papers.md) gives the methods and assumptions.\n"

// Choose returns the models with the given names, or else all in the order of their names.
func Choose(registered []schema.Handle, names []string) (chosen []*schema.Model, err error) {
	all, err := kindsByName(registered)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		for _, kind := range all {
			chosen = append(chosen, kind.Model())
		}
	}
	for _, name := range names {
		kind, err := plan.FindKind(all, name)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, kind.Model())
	}
	return chosen, nil
}

func kindsByName(registered []schema.Handle) ([]plan.Kind, error) {
	all, err := kinds.All(registered)
	slices.SortFunc(all, func(a, b plan.Kind) int { return strings.Compare(a.Model().Name, b.Model().Name) })
	return all, err
}

// sentenceEnd is a full stop before a capital or a bracket. A number follows most
// abbreviations, as in "Eq. 8", and the others are listed.
var (
	sentenceEnd  = lazy.Regexp(`\. +[\p{Lu}(]`)
	abbreviation = lazy.Regexp(`(?i)(^|[^\pL])(eqs?|figs?|secs?|tab|alg|app|thm|cor|refs?|al|cf|vs|e\.g|i\.e|approx)$`)
)

// Summary returns the first sentence of a model's description, without its full stop.
func Summary(m *schema.Model) string {
	doc := m.Doc
	for _, end := range sentenceEnd().FindAllStringIndex(doc, -1) {
		if !abbreviation().MatchString(doc[:end[0]]) {
			return doc[:end[0]]
		}
	}
	return strings.TrimSuffix(doc, ".")
}

// WriteManual writes the manual's page of models.
func WriteManual(w io.Writer, models []*schema.Model) {
	io.WriteString(w, manualIntroduction)
	for i, m := range models {
		fmt.Fprintf(w, "\n## %s\n\n%s\n", m.Name, typeset.Markdown.Literal(m.Doc))
		own := *m
		if other, names := sharedParams(m, models[:i]); other != nil {
			fmt.Fprintf(w, "\nIt takes these parameters as %s does: `%s`.\n", other.Name, strings.Join(names, "`, `"))
			own.Params = slices.DeleteFunc(slices.Clone(m.Params), func(p schema.Param) bool { return slices.Contains(names, p.Name) })
		}
		for _, t := range describe(&own) {
			fmt.Fprintf(w, "\n%s", typeset.TableSpec{}.Markdown(t))
		}
	}
}

// sharedParams returns the first of the earlier models that has many parameters in common with m, and their names.
func sharedParams(m *schema.Model, earlier []*schema.Model) (*schema.Model, []string) {
	const many = 12
	for _, other := range earlier {
		var names []string
		for _, p := range m.Params {
			if slices.ContainsFunc(other.Params, func(q schema.Param) bool { return reflect.DeepEqual(p, q) }) {
				names = append(names, p.Name)
			}
		}
		if len(names) >= many {
			return other, names
		}
	}
	return nil, nil
}

// describe tabulates a model's parameters and its columns, if it has any.
func describe(m *schema.Model) []*table.Table {
	params, columns := textTable("parameter", "values", "unit", "default", "meaning"), textTable("column", "type", "unit", "meaning")
	for _, p := range m.Params {
		values, fallback, doc := string(p.Type), cmp.Or(p.Default.String(), "none"), p.Doc
		if p.Range != nil {
			values += " in " + p.Range.String()
		}
		if p.Choices != nil {
			values = strings.Join(p.Choices, ", ")
		}
		if p.Required {
			fallback = "required"
		}
		if p.Shared {
			doc += " (shared)"
		}
		addRow(params, p.Name, values, p.Unit, fallback, doc)
	}
	for _, c := range m.Columns {
		addRow(columns, c.Name, c.Kind.String(), c.Unit, c.Doc)
	}
	return slices.DeleteFunc([]*table.Table{params, columns}, func(t *table.Table) bool { return t.Rows == nil })
}

func textTable(names ...string) *table.Table {
	t := new(table.Table)
	for _, name := range names {
		t.Columns = append(t.Columns, table.Column{Name: name, Kind: table.Text})
	}
	return t
}

func addRow(t *table.Table, cells ...string) {
	row := make([]table.Value, len(cells))
	for i, cell := range cells {
		row[i] = table.String(cell)
	}
	t.Rows = append(t.Rows, row)
}
