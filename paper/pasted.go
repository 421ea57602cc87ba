package paper

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

// This file finds what people paste from LaTeX, Quarto and GitHub. All of it may
// also be plain text, so a mistake in it is only ever a warning.

var (
	citeCommand      = lazy.Regexp(`^~?\\((?i:cite|citep|citet|citealp|citeauthor|parencite|autocite|textcite|footcite|nocite))\*?(?:\[[^\[\]]*\]){0,2} ?\{([^{}]+)\}`)
	refCommand       = lazy.Regexp(`^~?\\(ref|eqref|autoref|[cC]ref)\*? ?\{([^{}]+)\}`)
	beginning        = lazy.Regexp(`^\\begin\{([a-z]+\*?)\}`)
	definition       = lazy.Regexp(`^` + mathml.Definers)
	otherCommand     = lazy.Regexp(`^(\\(?:begin|end)\{\w+\*?\}|\\[a-zA-Z]{2,})(\*?\{)?`)
	pathEnd          = lazy.Regexp(`[\pL\pN:.%$~\\]$`) // as before \in and \log in C:\in\log
	atKey            = lazy.Regexp(`^@([\pL\pN_](?:[:./+-]?[\pL\pN_])*)`)
	quartoKey        = lazy.Regexp(`^(?i:eq|fig|tbl|sec)[-:]`)
	loneLabel        = lazy.Regexp(`^\[(-?)@((?i:eq|fig|tbl|sec)[-:][^\s;,\[\]]+)\]`)
	sectionLabel     = lazy.Regexp(`^(?:\{#(sec[-:][^\s{}]+)\}|\\label\{([^{}]+)\})[ \t]*(?:\n|$)`)
	bracketedText    = lazy.Regexp(`^[@^]|^[^\\_^]*\p{Ll}{4}[^\\_^]*$`) // a citation, a footnote, or words as in "n = 5 nodes"
	subequationsEdge = lazy.Regexp(`^\\(begin|end)\{subequations\}(?:\s*\\label\{([^{}]+)\})?`)
)

// pastedAt returns the pasted mark that starts at an offset, if one does.
func (s *scanner) pastedAt(start int, at place) *mark {
	ahead := s.ahead(start)
	if end := s.comments[start]; end > 0 {
		if strings.HasSuffix(s.text[:start], "|\n") && strings.HasPrefix(s.text[end:], "\n|") {
			end++ // a blank line would end the table
		}
		return &mark{kind: comment, source: s.text[start:end]}
	}
	if end := s.mathFences[start]; end > 0 {
		block := s.text[start:end]
		return s.formulaAt(start, end, block[strings.Index(block, "\n"):strings.LastIndex(block, "\n")], mathml.Display)
	}
	if s.plainly || s.isLiteral(start) {
		return nil
	}
	opensLine := !s.isLine && (start == 0 || s.text[start-1] == '\n')
	switch {
	case strings.HasPrefix(ahead, "$`") || strings.HasPrefix(ahead, `\(`):
		if tex, end := mathml.InlineAt(s.text, start); end > 0 {
			return s.formulaAt(start, end, tex, mathml.Inline)
		}
	case strings.HasPrefix(ahead, `\[`):
		return s.bracketDisplay(start, at)
	case ahead[0] == '{' || strings.HasPrefix(ahead, `\label`) && s.sectionLabel(start) != nil:
		return s.sectionLabel(start)
	case ahead[0] == '\\' || ahead[0] == '~':
		return s.command(start, at)
	case ahead[0] == '@':
		return s.atSign(start, at)
	case ahead[0] == '[':
		if match := loneLabel().FindStringSubmatch(ahead); match != nil && s.hasQuartoLabel("@"+match[2]) {
			return quartoReference(match[0], match[2], match[1] == "-")
		}
	case opensLine && strings.HasPrefix(ahead, ": "):
		return s.caption(start, ":")
	case opensLine && strings.HasPrefix(ahead, ":::"):
		s.warn(at, "a line of ::: is shown as typed")
	case opensLine && ahead[0] == '%':
		s.warn(at, "a line that starts with %% is shown; to hide it, put it between <!-- and -->")
	}
	return nil
}

// bracketDisplay finds \[…\]. In Markdown these are also plain brackets, as in \[1\],
// so a formula must have its lines to itself, be set off by spaces, or show a sign of mathematics.
func (s *scanner) bracketDisplay(start int, at place) *mark {
	tex, rest, closed := strings.Cut(s.ahead(start)[2:], `\]`)
	rest, _, _ = strings.Cut(rest, "\n")
	opensLine := strings.Trim(s.lineBefore(start), " \t>") == ""
	if !closed || blankLine().MatchString(tex) {
		if opensLine && strings.TrimLeft(tex, " \n") != tex {
			s.warn(at, `\[ is never closed; a display ends with \] before the next blank line`)
		}
		return nil
	}
	isSpaced := strings.TrimSpace(tex) != tex && strings.TrimSpace(tex) != ""
	isAlone := opensLine && strings.TrimSpace(rest) == "" && hasName().MatchString(tex)
	if isAlone && isSpaced || (isAlone || isSpaced || mathml.HasSigns(tex)) && !bracketedText().MatchString(tex) {
		return s.formulaAt(start, start+len(tex)+4, tex, mathml.Display)
	}
	return nil
}

// command finds a citation, a reference, an environment of mathematics or the definition of a macro.
func (s *scanner) command(start int, at place) *mark {
	ahead := s.ahead(start)
	if match := citeCommand().FindStringSubmatch(ahead); match != nil {
		return &mark{kind: citation, source: match[0], command: match[1], content: match[2]}
	}
	if match := refCommand().FindStringSubmatch(ahead); match != nil {
		return &mark{kind: reference, source: match[0], command: match[1], content: match[2]}
	}
	if match := subequationsEdge().FindStringSubmatch(ahead); match != nil {
		return &mark{kind: subequations, source: match[0], command: match[1], content: match[2]}
	}
	if match := beginning().FindStringSubmatch(ahead); match != nil && mathml.IsDisplay(match[1]) {
		closer := `\end{` + match[1] + "}"
		if size := strings.Index(ahead, closer) + len(closer); size >= len(closer) {
			return s.formulaAt(start, start+size, ahead[:size], mathml.Bare)
		}
		s.warn(at, "%s is never closed by %s", match[0], closer)
	} else if definition().MatchString(ahead) && mathml.DefinitionLength(ahead) > 0 {
		size := mathml.DefinitionLength(ahead)
		return s.formulaAt(start, start+size, ahead[:size], mathml.Inline)
	} else if match := otherCommand().FindStringSubmatch(ahead); match != nil && (match[2] != "" || !pathEnd().MatchString(s.text[max(0, start-utf8.UTFMax):start])) {
		s.warn(at, "%s is shown as typed; write Markdown in its place, or mathematics between two $", match[1])
	}
	return nil
}

// sectionLabel finds the {#sec-name} or \label{name} that ends a heading.
func (s *scanner) sectionLabel(start int) *mark {
	match := sectionLabel().FindStringSubmatch(s.ahead(start))
	if match == nil || s.isLine || !strings.HasPrefix(s.lineBefore(start), "#") {
		return nil
	}
	words := strings.Trim(s.lineBefore(start), "# \t")
	return &mark{kind: section, source: strings.TrimSpace(match[0]), content: match[1] + match[2], command: "“" + words + "”"}
}

// atSign finds a bare @key or @eq-name. The @ of an address follows a letter.
func (s *scanner) atSign(start int, at place) *mark {
	before, _ := utf8.DecodeLastRuneInString(s.text[:start])
	match := atKey().FindStringSubmatch(s.ahead(start))
	switch {
	case match == nil || start < s.bracketEnd || unicode.IsLetter(before) || unicode.IsDigit(before) || strings.ContainsRune(`/.@+`, before):
	case strings.HasSuffix(s.text[:start], `\[`):
	case s.hasQuartoLabel(match[0]):
		return quartoReference(match[0], match[1], false)
	case s.bibliography().Has(match[1]) || !unicode.IsDigit(rune(match[1][0])) && (s.front.present || len(s.Bibliographies) > 0):
		return &mark{kind: citation, source: match[0], command: "@", content: match[1]}
	}
	return nil
}

// hasQuartoLabel reports whether the first @ of a text names an equation, a figure, a table or a section.
func (s *scanner) hasQuartoLabel(text string) bool {
	_, rest, _ := strings.Cut(text, "@")
	match := atKey().FindStringSubmatch("@" + rest)
	return !s.plainly && match != nil && quartoKey().MatchString(match[1]) && !s.bibliography().Has(match[1])
}

func quartoReference(source, label string, numberOnly bool) *mark {
	m := &mark{kind: reference, source: source, command: "@", content: strings.ToLower(label[:1]) + label[1:]}
	if numberOnly {
		m.command = "ref"
	}
	return m
}
