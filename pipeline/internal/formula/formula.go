// Package formula resolves references to results, such as
//
//	mesh/table1[added=d7].links
//
// and arithmetic over them. Claims, the report and values.tex all quote results
// this way. A reference that matches several rows is a list; operators work
// item by item, and a function must reduce it to one value in the end.
package formula

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// Tables are results by experiment id.
type Tables map[string]*table.Table

// A Formula has been checked against the columns of the tables that it names.
type Formula struct {
	tree       ast.Expr
	references map[string]reference // by the identifier that stands for each in the tree
}

var (
	selection = regexp.MustCompile("\\[([^\\[\\]]*)\\]\\.([\\pL\\pN_]+|`[^`]+`)")
	likelyID  = regexp.MustCompile(`[^\s(),]*$`)
)

// Parse checks text against tables, which need no rows. What is left once the
// references are taken out has Go's expression syntax.
func Parse(text string, shapes Tables) (*Formula, error) {
	f := &Formula{references: map[string]reference{}}
	var code strings.Builder
	done := 0
	for _, match := range selection.FindAllStringSubmatchIndex(text, -1) {
		before := text[done:match[0]]
		id := trailingID(before, shapes)
		if id == "" {
			id = likelyID.FindString(before)
			return nil, fmt.Errorf("no experiment %q; %s", id, fault.Suggest(id, slices.Sorted(maps.Keys(shapes))))
		}
		column := strings.Trim(text[match[4]:match[5]], "`")
		r, err := newReference(id+text[match[0]:match[1]], id, text[match[2]:match[3]], column, shapes[id])
		if err != nil {
			return nil, err
		}
		name := fmt.Sprint("reference", len(f.references))
		f.references[name] = r
		code.WriteString(strings.TrimSuffix(before, id) + name)
		done = match[1]
	}
	if len(f.references) == 0 {
		return nil, fmt.Errorf("%q refers to no result; write experiment[column=value].column", text)
	}
	var err error
	if f.tree, err = parser.ParseExpr(strings.ReplaceAll(code.String()+text[done:], "\n", " ")); err != nil {
		return nil, fmt.Errorf("%q is not a formula of references, numbers, + - * / and functions", text)
	}
	// A dry run finds unknown operators and functions before anything is computed.
	_, err = evaluate(f.tree, func(name string) ([]table.Value, error) {
		if _, ok := f.references[name]; !ok {
			return nil, fmt.Errorf("%q is not a reference; write experiment[column=value].column", name)
		}
		return []table.Value{table.Int(1)}, nil
	})
	return f, err
}

// trailingID returns the longest known id that ends text as a whole word.
func trailingID(text string, shapes Tables) (longest string) {
	for id := range shapes {
		if rest, ok := strings.CutSuffix(text, id); ok && len(id) > len(longest) {
			if last, _ := utf8.DecodeLastRuneInString(rest); !unicode.IsLetter(last) && !unicode.IsDigit(last) {
				longest = id
			}
		}
	}
	return longest
}

// Experiments returns the ids that the formula refers to.
func (f *Formula) Experiments() []string {
	var ids []string
	for _, r := range f.references {
		ids = append(ids, r.id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Resolvable reports whether results has every table that the formula needs.
func (f *Formula) Resolvable(results Tables) bool {
	return !slices.ContainsFunc(f.Experiments(), func(id string) bool { return results[id] == nil })
}

// Value returns the one value of the formula.
func (f *Formula) Value(results Tables) (table.Value, error) {
	values, err := evaluate(f.tree, func(name string) ([]table.Value, error) {
		r := f.references[name]
		return r.values(results[r.id])
	})
	switch {
	case err != nil:
		return table.Value{}, err
	case len(values) != 1:
		return table.Value{}, fmt.Errorf("the formula has %d values, not one; add conditions, or take min, max or sum", len(values))
	case values[0].Kind() == table.Missing:
		return table.Value{}, errors.New("the formula's value is not a number")
	}
	return values[0], nil
}

// A Cell is a place in a result.
type Cell struct {
	Experiment string
	Row        int
	Column     string
}

// Cell returns the cell that the formula names, if it is a bare reference to one.
func (f *Formula) Cell(results Tables) (Cell, bool) {
	if name, ok := f.tree.(*ast.Ident); ok && f.Resolvable(results) {
		r := f.references[name.Name]
		if rows := r.rows(results[r.id]); len(rows) == 1 {
			return Cell{r.id, rows[0], r.column}, true
		}
	}
	return Cell{}, false
}
