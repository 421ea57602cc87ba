package paper

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// This file tells the dollars of mathematics from those of prices and shell variables.

// No formula is sought past this many bytes, which is more than one may have.
const farthestDollar = 32 << 10

var (
	looksLikeTeX = lazy.Regexp(`^[_^]|\\[A-Za-z]`)
	startsTeX    = lazy.Regexp(`^\$+ *\\[A-Za-z]`)
	// "$5 (or 4$)" has an amount and then words, and nothing that a formula would.
	priceAndWords = lazy.Regexp(`^(\d|\{\{.*?\}\})[^\\^_=+<>]*[\s(]\pL{2,}[\s,.][^\\^_=+<>]*$`)
	linkAddress   = lazy.Regexp(`\]\((#|\.|[a-z]+://)`)
	quotation     = lazy.Regexp(`\{\{[^{}\\]*\}\}`)
)

// mathematics finds the formula that a run of dollars opens.
func (s *scanner) mathematics(start, end int, at place) (m *mark) {
	switch end - start {
	case 1:
		m = s.inline(start)
	case 2:
		m = s.display(start, at)
	}
	if m == nil && startsTeX().MatchString(s.text[start:]) {
		s.doubt(at, `this $ opens no formula: it needs a closing $, with no space just inside either; write \$ for a dollar`)
	}
	return m
}

// closingDollar returns the first dollar from i on that is no part of a formula's own text, or −1.
func (s *scanner) closingDollar(i int) int {
	depth := 0 // of braces, within \text{…}
	for limit := min(len(s.text), i+farthestDollar); i < limit; i++ {
		switch sign := s.text[i]; {
		case depth == 0 && strings.HasPrefix(s.text[i:], `\text{`):
			depth, i = 1, i+len(`\text`)
		case sign == '\\':
			i++
		case sign == '{' && depth > 0:
			depth++
		case sign == '}' && depth > 0:
			depth--
		case sign == '$' && (depth == 0 || strings.HasPrefix(s.text[i:], "$$")):
			return i
		}
	}
	return -1
}

func (s *scanner) inline(start int) *mark {
	end := s.closingDollar(start + 1)
	if end < 0 {
		return nil
	}
	tex, rest := s.text[start+1:end], s.text[end+1:]
	before, _ := utf8.DecodeLastRuneInString(s.text[:start])
	first, _ := utf8.DecodeRuneInString(tex)
	last, _ := utf8.DecodeLastRuneInString(tex)
	next, _ := utf8.DecodeRuneInString(rest)
	switch {
	case unicode.IsSpace(first) || unicode.IsSpace(last):
		return nil
	case blankLine().MatchString(tex) || strings.Contains(quotation().ReplaceAllString(tex, ""), "`"):
		return nil
	case looksLikeTeX().MatchString(tex): // m$^2$, $\pm$5
	case unicode.IsLetter(before) || unicode.IsDigit(before): // US$, 5$
		return nil
	case unicode.IsDigit(next) || strings.HasPrefix(rest, "{"): // $5–$6, ${A}${B}
		return nil
	case strings.ContainsRune(`"'”’)],;:?/*`, first) || linkAddress().MatchString(tex): // ($), $/GB
		return nil
	case (unicode.IsLetter(next) || next == '(') && strings.ContainsRune(`/\,.:;-–_*"'“‘()[|=`, last): // $HOME/$USER, $(A)$(B)
		return nil
	case priceAndWords().MatchString(tex):
		return nil
	}
	return &mark{kind: inlineMath, source: s.text[start : end+1], content: s.unquoted(start, tex)}
}

func (s *scanner) display(start int, at place) *mark {
	line := s.text[strings.LastIndexByte(s.text[:start], '\n')+1 : start]
	opensLine := strings.Trim(line, " \t>") == ""
	standsAlone := opensLine && strings.HasPrefix(strings.TrimLeft(s.text[start+2:], " \t"), "\n")

	end := s.closingDollar(start + 2)
	for end >= 0 && !strings.HasPrefix(s.text[end:], "$$") && standsAlone { // the formula will name the stray $
		end = s.closingDollar(end + 1)
	}
	if end < 0 || !strings.HasPrefix(s.text[end:], "$$") || strings.HasPrefix(s.text[end:], "$$$") || blankLine().MatchString(s.text[start:end]) {
		if standsAlone {
			s.report(at, "$$ is never closed; a display ends with $$ before the next blank line")
		}
		return nil
	}
	tex := s.text[start+2 : end]
	isWords := strings.TrimSpace(tex) != tex && !strings.ContainsAny(tex, `\^_=+<>`) // rated $$ or $$
	if !opensLine && isWords || s.literal[end] {
		return nil
	}
	return &mark{kind: displayMath, source: s.text[start : end+2], content: s.unquoted(start, tex)}
}

// unquoted takes from the later lines of a formula the > of the block quotes that it starts in.
func (s *scanner) unquoted(start int, tex string) string {
	line := s.text[strings.LastIndexByte(s.text[:start], '\n')+1 : start]
	depth := strings.Count(line[:len(line)-len(strings.TrimLeft(line, " \t>"))], ">")
	lines := strings.Split(tex, "\n")
	for i := 1; i < len(lines); i++ {
		for range depth {
			lines[i] = strings.TrimPrefix(strings.TrimLeft(lines[i], " \t"), ">")
		}
	}
	return strings.Join(lines, "\n")
}
