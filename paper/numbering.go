package paper

import (
	"fmt"
	"html"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
	"wsnlab/pipeline/findings"
)

// The numbering runs through the whole report, for figures, tables and equations apart.
type numbering struct {
	figures, tables, equations int
	letter                     rune              // of the next equation within subequations, or else 0
	targets                    map[string]target // by what {{ref}} calls them
}

// A target is something that has a number.
type target struct{ noun, number, id string }

const equationNoun = "Equation"

// as returns what a reference by one of LaTeX's commands shows. The command of {{ref}} is "", and that of Quarto "@".
func (t target) as(command string) string {
	switch {
	case t.noun == "" || command == "ref":
		return t.number
	case t.noun == equationNoun && (command == "" || command == "eqref"):
		return "(" + t.number + ")"
	}
	return t.noun + "\u00a0" + t.number
}

const figurePrefix, tablePrefix = "figure:", "table:"

func labelID(label string) string { return "label-" + strings.Join(strings.Fields(label), "_") }

// number goes through the text, and then through the items that follow it.
func (b *builder) number(unplaced []findings.Item) {
	b.targets = map[string]target{}
	shown := map[string]place{}
	for _, m := range b.marks {
		switch verb, id := m.verb(); {
		case m.kind == directive && verb == "item":
			if item, ok := b.itemOf(id); ok {
				b.numberItem(item)
			}
		case m.kind == caption:
			b.tables++
			m.numbers = []string{strconv.Itoa(b.tables)}
			b.label(m, m.content, "Table", m.numbers[0])
		case m.kind == subequations && m.command == "end":
			b.letter = 0
		case m.kind == subequations:
			if b.equations, b.letter = b.equations+1, 'a'; m.content != "" {
				b.label(m, m.content, equationNoun, strconv.Itoa(b.equations))
			}
		case m.kind == section:
			b.label(m, m.content, "", m.command)
		case m.kind == formula && m.mode != mathml.Inline:
			b.numberEquation(m)
			for _, number := range m.numbers {
				if other, taken := shown[number]; taken {
					b.reporterFor(m, b.doubt)(m.at, "the equation at %s:%d has the number (%s) too; give it a tag such as %[3]sa", other.file, other.line, number)
				}
				shown[number] = m.at
			}
		}
	}
	for _, item := range unplaced {
		b.numberItem(item)
	}
}

var labelInTeX = lazy.Regexp(`\\label\{([^{}]*)\}`)

func (b *builder) numberEquation(m *mark) {
	formula, err := m.convert(func(_, _ string) string { return "" })
	if err != nil { // it is reported when it is set; its labels must not add mistakes
		for _, match := range labelInTeX().FindAllStringSubmatch(m.content, -1) {
			b.targets[match[1]] = target{noun: equationNoun, number: "?"}
		}
	}
	for _, n := range formula.Numbers {
		number := n.Tag
		if number == "" && b.letter != 0 {
			number = strconv.Itoa(b.equations) + string(b.letter)
			b.letter++
		} else if number == "" {
			b.equations++
			number = strconv.Itoa(b.equations)
		}
		if m.numbers = append(m.numbers, number); n.Label != "" {
			b.label(m, n.Label, equationNoun, number)
		}
	}
}

func (b *builder) label(m *mark, label, noun, number string) {
	if _, taken := b.targets[label]; taken {
		b.reporterFor(m, b.doubt)(m.at, "the label %s is used twice", label)
	} else if _, taken := b.itemOf(strings.TrimPrefix(strings.TrimPrefix(label, tablePrefix), figurePrefix)); taken {
		b.reporterFor(m, b.doubt)(m.at, "the label %s is taken by an experiment", label)
	} else {
		b.targets[label] = target{noun, number, labelID(label)}
	}
}

// numberItem lets the bare id stand for the figure, if there is one.
func (b *builder) numberItem(item findings.Item) {
	if hasTable(item) {
		b.tables++
		t := target{"Table", strconv.Itoa(b.tables), anchor(item.ID)}
		if item.SVG != "" {
			t.id = "table-of-" + t.id
		}
		b.targets[item.ID], b.targets[tablePrefix+item.ID] = t, t
	}
	if item.SVG != "" {
		b.figures++
		t := target{"Figure", strconv.Itoa(b.figures), anchor(item.ID)}
		b.targets[item.ID], b.targets[figurePrefix+item.ID] = t, t
	}
}

// LaTeX's and Quarto's prefixes may stand before an experiment's id.
var pastedPrefixes = map[string]string{"fig:": figurePrefix, "fig-": figurePrefix, "tab:": tablePrefix, "tbl:": tablePrefix, "tbl-": tablePrefix}

func (b *builder) find(label string) (target, error) {
	t, ok := b.targets[label]
	if prefix := pastedPrefixes[label[:min(4, len(label))]]; !ok && prefix != "" {
		t, ok = b.targets[prefix+label[4:]]
	}
	if !ok {
		return t, fmt.Errorf("no figure, table or equation %q; %s", label, b.suggest(label, sortedKeys(b.targets)))
	}
	return t, nil
}

// reference links to a label. \cref may list several.
func (b *builder) reference(command, labels string) (string, error) {
	list := []string{labels}
	if strings.EqualFold(command, "cref") {
		list = strings.Split(labels, ",")
	}
	for i, label := range list {
		t, err := b.find(strings.TrimSpace(label))
		if err != nil {
			return "", err
		}
		list[i] = fmt.Sprintf(`<a href="#%s">%s</a>`, html.EscapeString(t.id), html.EscapeString(t.as(command)))
	}
	return strings.Join(list, ", "), nil
}
