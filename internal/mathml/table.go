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
	counts      int // what LaTeX numbers: nothing, theWhole or eachRow
}

const theWhole, eachRow = 1, 2

var (
	aligned  = environment{class: "aligned", columns: "rl", repeats: true, display: true}
	gathered = environment{class: "gathered", columns: "c", display: true}

	substack = environment{class: "substack", columns: "c"}

	// An environment that counts has a twin with a star, which does not.
	environments = map[string]environment{
		"aligned": aligned, "alignedat": aligned, "split": aligned, "gathered": gathered, "displaymath": gathered,
		"align": aligned.counting(eachRow), "alignat": aligned.counting(eachRow), "flalign": aligned.counting(eachRow),
		"gather": gathered.counting(eachRow), "equation": gathered.counting(theWhole), "multline": gathered.counting(theWhole),
		"eqnarray": {class: "eqnarray", columns: "rcl", display: true, counts: eachRow},
		"subarray": substack, "smallmatrix": {class: "matrix small", columns: "c", repeats: true},
		"rcases": {class: "cases", columns: "ll", right: "}"},
		"cases":  {class: "cases", columns: "ll", left: "{"},
		"dcases": {class: "cases", columns: "ll", left: "{", display: true},
		"array":  {class: "matrix"},
		"matrix": matrix("", ""), "pmatrix": matrix("(", ")"), "bmatrix": matrix("[", "]"),
		"Bmatrix": matrix("{", "}"), "vmatrix": matrix("|", "|"), "Vmatrix": matrix("‖", "‖"),
	}

	alignments = map[byte]string{'l': "left", 'c': "center", 'r': "right"}
	columnSpec = lazy.Regexp(`\|*[lcr]\|*`) // with the rules beside it
	position   = lazy.Regexp(`^\[[tcb]\]`)  // of the whole beside its neighbours, which is not followed
	rowSpacing = lazy.Regexp(`^\[-?[\d.]+ ?(pt|em|ex|mm|cm|in)\]`)
)

func matrix(left, right string) environment {
	return environment{class: "matrix", columns: "c", repeats: true, left: left, right: right}
}

func (e environment) counting(what int) environment {
	e.counts = what
	return e
}

// IsDisplay reports whether an environment starts mathematics in LaTeX's text.
func IsDisplay(name string) bool {
	return environments[strings.TrimSuffix(name, "*")].counts != 0 || name == "displaymath"
}

// A line is one row of a table.
type line struct {
	cells  [][]atom
	number *Number
	ruled  bool // above
}

// rows reads cells between & and \\. A \\ at the end starts no row, unless a rule follows it.
func (p *parser) rows(e environment) (rows []line) {
	outer := p.number
	defer func() { p.number = outer }()
	hasOwnNumbers := e.display && e.class != "cases" && e.counts != theWhole && !outer.automatic
	for more := true; more; {
		l := line{number: new(Number)}
		if hasOwnNumbers {
			*l.number, p.number = Number{InRow: true, automatic: e.counts == eachRow && p.mode == Bare}, l.number
		}
		for ; p.peek() == `\hline`; p.next() {
			l.ruled = true
		}
		for l.cells = append(l.cells, p.list("")); p.peek() == "&"; l.cells = append(l.cells, p.list("")) {
			p.next()
		}
		if more = p.peek() == `\\` || p.peek() == `\cr`; more {
			p.next()
			p.at += len(rowSpacing().FindString(p.source[p.at:]))
		} else if len(l.cells) == 1 && len(l.cells[0]) == 0 && !l.ruled {
			if l.number.Label+l.number.Tag == "" {
				break
			} else if len(rows) > 0 && !rows[len(rows)-1].number.isWanted() { // a label after the last \\
				rows[len(rows)-1].number, p.numbers = l.number, append(p.numbers, l.number)
				break
			}
		}
		if rows = append(rows, l); l.number.isWanted() {
			p.numbers = append(p.numbers, l.number)
		}
	}
	return rows
}

func widest(rows []line) (columns int) {
	for _, l := range rows {
		columns = max(columns, len(l.cells))
	}
	return columns
}

func (p *parser) environment() atom {
	name := p.rawArgument(`\begin`)
	e, known := environments[strings.TrimSuffix(name, "*")]
	if !known {
		p.fail("unknown environment %q; %s", name, fault.Suggest(name, slices.Sorted(maps.Keys(environments))))
	}
	if name == "array" || strings.HasPrefix(name, "aligned") || name == "gathered" {
		p.at += len(position().FindString(p.source[p.at:]))
	}
	switch strings.TrimSuffix(name, "*") {
	case "array", "subarray":
		e.columns = strings.ReplaceAll(p.rawArgument(name), " ", "")
		if letters := strings.ReplaceAll(e.columns, "|", ""); letters == "" || strings.Trim(letters, "lcr") != "" {
			p.fail("the columns of an array are l, c and r, with | between them, not %q", e.columns)
		}
	case "alignat", "alignedat":
		p.rawArgument(name) // the number of columns
	}
	if strings.HasSuffix(name, "*") {
		e.counts = 0
	}
	p.number.automatic = p.number.automatic || e.counts == theWhole && p.mode == Bare
	rows := p.rows(e)
	p.expect(`\end`)
	if end := p.rawArgument(`\end`); end != name {
		p.fail(`\begin{%s} is closed by \end{%s}`, name, end)
	}
	return atom{nucleus: fenced(e.left, p.table(rows, e), e.right)}
}

func (p *parser) table(rows []line, e environment) string {
	columns := columnSpec().FindAllString(e.columns, -1)
	width := widest(rows)
	if !e.repeats && width > len(columns) {
		p.fail("a row has %d cells, where there is room for %d", width, len(columns))
	}
	if p.err != nil {
		return ""
	}
	var lines []string
	for _, l := range rows {
		var cells []string
		for i, atoms := range l.cells {
			if e.class == "aligned" && i%2 == 1 { // the left side of an operator is in the cell before
				atoms = append([]atom{{nucleus: element("mrow")}}, atoms...)
			}
			column := columns[i%len(columns)]
			tag := `mtd columnalign="` + alignments[strings.Trim(column, "|")[0]] + `"`
			if len(column) > 1 {
				tag += ` data-column="` + column + `"`
			}
			cells = append(cells, element(tag, p.row(atoms)))
		}
		if l.number.isWanted() {
			cells = append(cells, strings.Repeat(element("mtd"), width-len(cells)), NumberSlot)
		}
		tag := "mtr"
		if l.ruled {
			tag += ` class="ruled"`
		}
		lines = append(lines, element(tag, cells...))
	}
	tag := `mtable class="` + e.class + `"`
	if e.display {
		tag += ` displaystyle="true"`
	}
	return element(tag, lines...)
}
