package mathml

import (
	"cmp"
	"strings"
)

// A Number is what a display, or one of its rows, is known by. The caller counts them.
type Number struct {
	Label, Tag string // from \label and \tag
	InRow      bool   // it goes in the next NumberSlot of the markup, not beside the whole display

	automatic, suppressed bool // by its environment, and by \nonumber
}

// NumberSlot stands in a formula's markup where the cell with a row's number belongs.
const NumberSlot = "\x00"

func (n *Number) isWanted() bool { return n.Label+n.Tag != "" || n.automatic && !n.suppressed }

// numbering reads \label, \tag or \nonumber into the number of the current row.
func (p *parser) numbering() {
	command := p.next()
	target := &p.number.Label
	switch command {
	case `\nonumber`, `\notag`:
		p.number.suppressed = true
		return
	case `\tag`:
		p.star()
		target = &p.number.Tag
	}
	text := strings.TrimSpace(p.rawArgument(command))
	switch {
	case p.mode == Inline:
		p.fail("%s belongs in a display, between $$ and $$", command)
	case *target != "":
		p.fail(`a second %s in one row; start a new row with \\`, command)
	case text == "" || strings.ContainsAny(text, `\{}$`):
		p.fail("%s takes plain text", command)
	}
	*target = text
}

// numbered returns the finished display. If the rows have only one label and one
// tag between them, these name the whole.
func (p *parser) numbered(markup string) Formula {
	var whole Number
	var numbers []Number
	isOne := true
	for _, n := range p.numbers {
		isOne = isOne && !(n.automatic && n.InRow) && (n.Label == "" || whole.Label == "") && (n.Tag == "" || whole.Tag == "")
		whole.Label, whole.Tag = cmp.Or(whole.Label, n.Label), cmp.Or(whole.Tag, n.Tag)
		numbers = append(numbers, *n)
	}
	if isOne && numbers != nil {
		return Formula{strings.ReplaceAll(markup, NumberSlot, ""), []Number{whole}}
	}
	return Formula{markup, numbers}
}
