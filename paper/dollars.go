package paper

import (
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

var (
	startsTeX     = lazy.Regexp(`^\$+ *\\[A-Za-z]`)
	missedFormula = lazy.Regexp(`^` + mathml.MissedFormula)
)

// mathematics finds the formula that a run of dollars opens.
func (s *scanner) mathematics(start, end int, at place) (m *mark) {
	switch end - start {
	case 1:
		if tex, end := mathml.InlineAt(s.text, start); end > 0 && s.text[start+1] != '`' {
			m = s.formulaAt(start, end, tex, mathml.Inline)
		}
	case 2:
		m = s.display(start, at)
	}
	const advice = `this $ opens no formula: it needs a closing $, with no space just inside either; write \$ for a dollar`
	if m == nil && startsTeX().MatchString(s.text[start:]) {
		s.doubt(at, advice)
	} else if m == nil && missedFormula().MatchString(s.ahead(start)) {
		s.warn(at, advice)
	}
	return m
}

var quartoLabel = lazy.Regexp(`^[ \t]*\n?[ \t]*\{#(eq[-:][^\s{}\\$]+)\}`)

// formulaAt makes the mark of a formula. Quarto's {#eq-name} may follow a display.
func (s *scanner) formulaAt(start, end int, tex string, mode mathml.Mode) *mark {
	m := &mark{kind: formula, mode: mode, source: s.text[start:end], content: s.unquoted(start, tex)}
	if label := quartoLabel().FindStringSubmatch(s.ahead(end)); label != nil && mode != mathml.Inline && !s.plainly {
		m.source, m.content = m.source+label[0], `\label{`+label[1]+"}"+m.content
	}
	return m
}

func (s *scanner) display(start int, at place) *mark {
	opensLine := strings.Trim(s.lineBefore(start), " \t>") == ""
	standsAlone := opensLine && strings.HasPrefix(strings.TrimLeft(s.text[start+2:], " \t"), "\n")

	end := mathml.ClosingDollar(s.text, start+2)
	for end >= 0 && !strings.HasPrefix(s.text[end:], "$$") && standsAlone { // the formula will name the stray $
		end = mathml.ClosingDollar(s.text[:start+len(s.ahead(start))], end+1)
	}
	if end < 0 || !strings.HasPrefix(s.text[end:], "$$") || strings.HasPrefix(s.text[end:], "$$$") || blankLine().MatchString(s.text[start:end]) {
		if standsAlone {
			s.doubt(at, "$$ is never closed; a display ends with $$ before the next blank line")
		}
		return nil
	}
	tex := s.text[start+2 : end]
	isWords := strings.TrimSpace(tex) != tex && !strings.ContainsAny(tex, `\^_=+<>`) // rated $$ or $$
	if !opensLine && isWords || s.literal[end] {
		return nil
	}
	return s.formulaAt(start, end+2, tex, mathml.Display)
}

// unquoted takes from the later lines of a formula the > of the block quotes that it starts in.
func (s *scanner) unquoted(start int, tex string) string {
	line := s.lineBefore(start)
	depth := strings.Count(line[:len(line)-len(strings.TrimLeft(line, " \t>"))], ">")
	lines := strings.Split(tex, "\n")
	for i := 1; i < len(lines); i++ {
		for range depth {
			lines[i] = strings.TrimPrefix(strings.TrimLeft(lines[i], " \t"), ">")
		}
	}
	return strings.Join(lines, "\n")
}
