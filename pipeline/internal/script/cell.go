package script

import (
	"cmp"
	"slices"
	"strings"

	"wsnlab/internal/celltext"
	"wsnlab/pipeline/table"
)

// A cell is a value as a program spelt it. A JSON string is text whatever it
// looks like, and is marked by an apostrophe before it.
type cell string

const mostDigits = 10_000 // of an integer

func quoted(text string) cell {
	if text == "" {
		return ""
	}
	return cell("'" + text)
}

func spelt(field string) cell {
	if strings.HasPrefix(field, "'") {
		return quoted(field)
	}
	return cell(field)
}

// text takes off the mark, and the apostrophe with which our own CSV guards text, since a script may print a result again.
func (c cell) text() string { return celltext.Unguard(strings.TrimPrefix(string(c), "'")) }

// numeral returns the cell, with true and false as 1 and 0.
func (c cell) numeral() string {
	switch c {
	case "true", "True", "TRUE":
		return "1"
	case "false", "False", "FALSE":
		return "0"
	}
	return string(c)
}

func (c cell) form() celltext.Form { return celltext.FormOf(c.numeral()) }

// mayBeLabel reports whether a word for a gap or for infinity is spelt as no
// language prints it, so that it may as well name a choice: 1, 2, none.
func (c cell) mayBeLabel() bool {
	return slices.Contains([]cell{"none", "NONE", "na", "Na", "Nan", "Null", "-", "–", "infinity", "INFINITY"}, c)
}

func (c cell) overflows() bool {
	switch c.form() {
	case celltext.Whole:
		return len(c) > mostDigits
	case celltext.Decimal:
		_, ok := celltext.Float(string(c))
		return !ok
	}
	return false
}

// value returns the cell as a member of a column of the given kind.
func (c cell) value(kind table.Kind) table.Value {
	if kind == table.Text {
		return table.String(strings.Clone(c.text()))
	}
	number, _ := table.ParseNumber(c.numeral())
	if kind == table.Real {
		return table.Float(number.Float())
	}
	return number
}

// kindEvidence is what a column's cells say about its kind.
type kindEvidence struct {
	real, text           witness // the first of each
	hasInteger, hasLabel bool
}

type witness struct {
	cell cell
	call int
}

func (e *kindEvidence) add(c cell, call int) {
	switch form := c.form(); {
	case form == celltext.Whole:
		e.hasInteger = true
	case form == celltext.Word:
		e.text = cmp.Or(e.text, witness{c, call})
	case form != celltext.Decimal && c.mayBeLabel():
		e.hasLabel = true
	case form != celltext.Gap:
		e.real = cmp.Or(e.real, witness{c, call})
	}
}

// kind returns the kind of the column. Integers among text are labels, as in
// 1, 2, sink; but text among reals is a message in the place of a result.
func (e *kindEvidence) kind() (kind table.Kind, ok bool) {
	switch {
	case e.real.cell != "":
		return table.Real, e.text.cell == ""
	case e.text.cell != "" || e.hasLabel:
		return table.Text, true
	case e.hasInteger:
		return table.Integer, true
	}
	return table.Real, true
}
