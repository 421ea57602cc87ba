package mathml

import (
	"maps"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

// An environment sets rows and columns.
type environment struct {
	class       string // for the style sheet, which spaces the cells
	columns     string // l, c or r for each
	repeats     bool   // the columns, as often as needed
	display     bool   // the cells are set in display style
	left, right string
}

var (
	aligned  = environment{class: "aligned", columns: "rl", repeats: true, display: true}
	gathered = environment{class: "gathered", columns: "c", display: true}

	environments = map[string]environment{
		"aligned": aligned, "align": aligned, "align*": aligned, "split": aligned,
		"gathered": gathered, "gather": gathered, "gather*": gathered, "equation": gathered, "equation*": gathered,
		"cases":  {class: "cases", columns: "ll", left: "{"},
		"dcases": {class: "cases", columns: "ll", left: "{", display: true},
		"array":  {class: "matrix"},
		"matrix": matrix("", ""), "pmatrix": matrix("(", ")"), "bmatrix": matrix("[", "]"),
		"Bmatrix": matrix("{", "}"), "vmatrix": matrix("|", "|"), "Vmatrix": matrix("‖", "‖"),
	}

	alignments = map[byte]string{'l': "left", 'c': "center", 'r': "right"}
	rowSpacing = lazy.Regexp(`^\[-?[\d.]+ ?(pt|em|ex|mm|cm)\]`)
)

func matrix(left, right string) environment {
	return environment{class: "matrix", columns: "c", repeats: true, left: left, right: right}
}

// rows reads cells between & and \\. A \\ at the end starts no row.
func (p *parser) rows() (rows [][][]atom) {
	var cells [][]atom
	for {
		cells = append(cells, p.list(""))
		switch p.peek() {
		case "&":
			p.next()
		case `\\`:
			p.next()
			p.at += len(rowSpacing().FindString(p.source[p.at:]))
			rows, cells = append(rows, cells), nil
		default:
			if len(cells) > 1 || len(cells[0]) > 0 {
				rows = append(rows, cells)
			}
			return rows
		}
	}
}

func widest(rows [][][]atom) (columns int) {
	for _, cells := range rows {
		columns = max(columns, len(cells))
	}
	return columns
}

func (p *parser) environment() atom {
	name := p.rawArgument(`\begin`)
	e, known := environments[name]
	if !known {
		p.fail("unknown environment %q; %s", name, fault.Suggest(name, slices.Sorted(maps.Keys(environments))))
	}
	if name == "array" {
		e.columns = strings.ReplaceAll(p.rawArgument(`\begin{array}`), " ", "")
		if e.columns == "" || strings.Trim(e.columns, "lcr") != "" {
			p.fail("the columns of an array are l, c and r, not %q", e.columns)
		}
	}
	rows := p.rows()
	p.expect(`\end`)
	if end := p.rawArgument(`\end`); end != name {
		p.fail(`\begin{%s} is closed by \end{%s}`, name, end)
	}
	return atom{nucleus: fenced(e.left, p.table(rows, e), e.right)}
}

func (p *parser) table(rows [][][]atom, e environment) string {
	if !e.repeats && widest(rows) > len(e.columns) {
		p.fail("a row has %d cells, where there is room for %d", widest(rows), len(e.columns))
	}
	if p.err != nil {
		return ""
	}
	var lines []string
	for _, cells := range rows {
		var line []string
		for i, atoms := range cells {
			if e == aligned && i%2 == 1 { // the left side of an operator is in the cell before
				atoms = append([]atom{{nucleus: element("mrow")}}, atoms...)
			}
			line = append(line, element(`mtd columnalign="`+alignments[e.columns[i%len(e.columns)]]+`"`, p.row(atoms)))
		}
		lines = append(lines, element("mtr", line...))
	}
	tag := `mtable class="` + e.class + `"`
	if e.display {
		tag += ` displaystyle="true"`
	}
	return element(tag, lines...)
}
