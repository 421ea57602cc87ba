package paper

import (
	"html/template"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

// A mark is a piece of the text that we set, and Markdown must not touch.
type mark struct {
	kind    markKind
	source  string // as typed
	content string // without its delimiters
	at      place
	pasted  bool   // it is LaTeX's, Quarto's or GitHub's way to write it
	command string // of a pasted citation or reference, without its backslash

	tex     string // of a formula, with its results quoted and its macros expanded
	mode    mathml.Mode
	err     error    // why it has none
	numbers []string // of a display and its rows, or of a caption
	markup  template.HTML
	isSet   bool
}

type markKind int

const (
	directive markKind = iota // {{…}}
	script                    // _{…} and ^{…}
	formula
	citation
	reference    // \ref{…} or @eq-…; its content is the label
	section      // the label that ends a heading; its content is the label, and its command the heading
	subequations // the \begin or \end of that environment, which is its command; its content is the label, if any
	comment
	caption // "Table:", which starts a caption; its content is the label
	hidden  // the label that ends a caption
)

// isBlock reports whether a mark must be a paragraph of its own.
func (m *mark) isBlock() bool {
	verb, _ := m.verb()
	return m.kind == directive && (verb == "findings" || verb == "item" || verb == "claims")
}

// Code comes first, so that what it shows of our syntax is left alone.
var markStart = lazy.Regexp("^(?s:```.*?```|`[^`\n]*`|\\{\\{.*?\\}\\}|\\{\\{|[_^]\\{[^{}\n]*\\}|!\\[[^\\]\n]*\\][(\\[]" +
	`|\$+|\[|Table:[ \n]|\{#[^\s{}]+\})`)

// Each mark starts with one of these.
const firstSigns = "`{_^!$[T" + `\@~<:%`

// A scanner finds the marks of one passage.
type scanner struct {
	*builder
	passage
	outline
	isLine bool // one line of text, not Markdown
	report reporter

	labelAt    int // where the label of the open caption starts
	bracketEnd int // of the latest link or citation, in which an @ is no citation of its own
}

// scan hands on the passage as text and marks, in order.
func (s *scanner) scan(text func(string), found func(*mark)) {
	done, at := 0, s.at
	for from := 0; len(s.mistakes) <= 2*mostMistakes; { // a file that is not our text is refused quickly
		skipped := strings.IndexAny(s.text[from:], firstSigns)
		if skipped < 0 {
			break
		}
		start := from + skipped
		if at = at.after(s.text[from:start]); strings.HasPrefix(s.text[start:], `\\`) {
			from = start + 2
			continue
		}
		end, m := start+1, s.pastedAt(start, at)
		if m != nil {
			m.pasted = true
		} else if size := len(markStart().FindString(s.text[start:])); size > 0 {
			end, m = start+size, s.markAt(start, start+size, at)
		}
		if m != nil {
			m.at, end = at, start+len(m.source)
			text(s.text[done:start])
			found(m)
			done = end
		}
		at, from = at.after(s.text[start:end]), end
	}
	text(s.text[done:])
}

// markAt returns the mark that a match of markStart begins, if it begins one.
func (s *scanner) markAt(start, end int, at place) *mark {
	found := s.text[start:end]
	switch {
	case found[0] == '`':
		return nil
	case found[0] == '!':
		if !s.isLine && !strings.HasPrefix(found, "![^") {
			s.report(at, "the page holds no outside images; give an experiment a figure and place it with {{item ID}}")
		}
		return nil
	case found == "{{":
		s.report(at, "{{ is never closed")
		return nil
	case strings.HasPrefix(found, "{{"):
		return &mark{kind: directive, source: found, content: strings.TrimSpace(found[2 : len(found)-2])}
	case found[0] == '_' || found[0] == '^':
		return &mark{kind: script, source: found}
	case s.isLiteral(start):
		return nil
	case found[0] == '$':
		return s.mathematics(start, end, at)
	case found[0] == '[':
		return s.bracket(start, at)
	case found[0] == 'T':
		return s.caption(start, "Table:")
	case start == s.labelAt && start > 0:
		return &mark{kind: hidden, source: found}
	}
	return nil
}

func isEscaped(text string, i int) bool {
	return (i-len(strings.TrimRight(text[:i], `\`)))%2 == 1
}

var captionLabel = lazy.Regexp(`\{#([^\s{}]+)\}\s*$`)

// caption finds a paragraph "Table: … {#label}".
func (s *scanner) caption(start int, opener string) *mark {
	if s.isLine || start > 0 && s.text[start-1] != '\n' || !strings.Contains(s.ahead(start), "{#") {
		return nil
	}
	label := captionLabel().FindStringSubmatchIndex(paragraph(s.ahead(start)))
	if label == nil {
		return nil
	}
	s.labelAt = start + label[0]
	return &mark{kind: caption, source: opener, content: s.text[start+label[2] : start+label[3]]}
}

var blankLine = lazy.Regexp(`\n[ \t>]*\n`)

// ahead returns the text from start on, as far as a mark may reach.
func (s *scanner) ahead(start int) string {
	return s.text[start:min(len(s.text), start+mathml.Farthest)]
}

// lineBefore returns what stands before start in its line, or the last of that.
func (s *scanner) lineBefore(start int) string {
	before := s.text[max(0, start-1000):start]
	return before[strings.LastIndexByte(before, '\n')+1:]
}

// paragraph returns text up to its first blank line.
func paragraph(text string) string {
	if end := blankLine().FindStringIndex(text); end != nil {
		return text[:end[0]]
	}
	return text
}

var footnoteMark = lazy.Regexp(`^\[\^([\pL\pN][\pL\pN_:.-]*)\]`)

// bracket finds a citation. It leaves footnotes to Markdown, which would not miss a lost one.
func (s *scanner) bracket(start int, at place) *mark {
	size := strings.IndexAny(s.text[start+1:], "[]")
	if size < 0 || s.text[start+1+size] == '[' {
		return nil
	}
	source, rest := s.text[start:start+size+2], s.text[start+size+2:]
	content := source[1 : len(source)-1]
	isLink := strings.HasPrefix(rest, "(") || s.isLinkLabel(content)
	if label, _, ok := strings.Cut(rest, "]"); ok && strings.HasPrefix(label, "[") {
		isLink = isLink || s.isLinkLabel(label[1:])
	}
	switch note := footnoteMark().FindStringSubmatch(source); {
	case isLink:
		s.bracketEnd = start + len(source)
	case note != nil && !s.isLine:
		s.checkFootnote(note[1], at)
	case s.hasQuartoLabel(content):
	case s.isCitation(content, at):
		return &mark{kind: citation, source: source, content: content}
	case cited().MatchString(content):
		s.bracketEnd = start + len(source)
	}
	return nil
}

func (s *scanner) checkFootnote(name string, at place) {
	if !s.footnotes[name] {
		s.doubt(at, `no footnote [^%s]; write its text on a line that starts with "[^%[1]s]: "`, name)
	}
}
