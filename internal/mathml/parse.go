package mathml

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// A parser keeps its first error, and from then on sees the end of the source.
type parser struct {
	source string
	at     int
	depth  int
	mode   Mode
	err    *Error

	alphabet string // the command, such as \mathbf, that is in force
	inScript bool
	number   *Number   // of the current row
	numbers  []*Number // of the finished rows that want one
}

func (p *parser) fail(format string, args ...any) { p.failAt(p.at, format, args...) }

func (p *parser) failAt(offset int, format string, args ...any) {
	if p.err == nil {
		p.err = &Error{strings.Count(p.source[:max(0, offset)], "\n"), fmt.Sprintf(format, args...)}
	}
	p.at = len(p.source)
}

func isLetter(b byte) bool { return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }
func isDigit(b byte) bool  { return '0' <= b && b <= '9' }

// peek skips spaces and comments, and returns the next command or character, or "" at the end.
func (p *parser) peek() string {
	p.skipBlanks()
	return firstToken(p.source[p.at:])
}

func firstToken(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	if !strings.HasPrefix(text, `\`) {
		return text[:size]
	}
	for size < len(text) && isLetter(text[size]) {
		size++
	}
	if size == 1 {
		_, sign := utf8.DecodeRuneInString(text[1:])
		size += sign
	}
	return text[:size]
}

func (p *parser) skipBlanks() {
	for {
		p.at = len(p.source) - len(strings.TrimLeftFunc(p.source[p.at:], unicode.IsSpace))
		if !strings.HasPrefix(p.source[p.at:], "%") {
			return
		}
		comment, _, endsLine := strings.Cut(p.source[p.at:], "\n")
		before := p.source[:p.at]
		if p.mode != Bare { // which comes from LaTeX, where "5 %" does start a comment
			before = strings.TrimRight(before, " ")
		}
		if !endsLine || before != "" && isDigit(before[len(before)-1]) {
			p.fail(`%% would hide the rest of the line; write \%% for the sign`)
			return
		}
		p.at += len(comment)
	}
}

func (p *parser) next() string {
	next := p.peek()
	p.at += len(next)
	return next
}

// expect takes the token that closes a list.
func (p *parser) expect(closer string) {
	switch found := p.peek(); {
	case found == closer:
		p.next()
	case found == "":
		p.failAt(len(strings.TrimSpace(p.source)), "the formula ends where %s is needed", closer)
	case closer == "":
		p.fail("%s closes nothing", found)
	default:
		p.fail("%s stands where %s is needed", found, closer)
	}
}

// list reads atoms up to a token that ends a list, or up to stop.
func (p *parser) list(stop string) (atoms []atom) {
	defer func(was string) { p.alphabet = was }(p.alphabet)
	for {
		switch next := p.peek(); next {
		case "", "}", "&", `\\`, `\cr`, `\end`, `\right`, `\middle`, stop:
			return atoms
		case "^", "_", "'", `\limits`, `\nolimits`:
			if len(atoms) == 0 || atoms[len(atoms)-1].class == glue {
				atoms = append(atoms, atom{nucleus: element("mrow")})
			}
			p.script(&atoms[len(atoms)-1])
		case `\label`, `\tag`, `\nonumber`, `\notag`:
			p.numbering()
		case `\rm`, `\bf`, `\it`, `\sf`, `\tt`, `\cal`, `\mit`: // these hold to the end of the list
			p.alphabet = synonyms[p.next()]
		case `\over`, `\atop`, `\choose`, `\brace`, `\brack`:
			return []atom{p.infixFraction(atoms, stop)}
		default:
			atoms = append(atoms, p.atom(stop, false))
		}
	}
}

func (p *parser) script(a *atom) {
	switch mark := p.next(); {
	case mark == `\limits` || mark == `\nolimits`:
		if a.class != large && a.class != function {
			p.fail(`%s must follow an operator such as \sum`, mark)
		}
		a.limits = beside
		if mark == `\limits` {
			a.limits = above
		}
	case mark == "_" && a.sub == "":
		a.sub = p.scriptArgument(mark)
	case mark == "^" && a.super == "":
		a.super = p.scriptArgument(mark)
	case mark == "'" && a.super == "":
		a.primes++
	default:
		p.fail("a second %s on one symbol; group them with braces", mark)
	}
}

func (p *parser) scriptArgument(of string) string {
	defer func(was bool) { p.inScript = was }(p.inScript)
	p.inScript = true
	return p.argument(of)
}

// argument reads a group, or a single symbol, as one element.
func (p *parser) argument(of string) string {
	switch p.peek() {
	case "", "}", "&", "^", "_", `\\`, `\end`, `\right`, `\middle`:
		p.fail("%s lacks an argument", of)
		return ""
	}
	return p.row([]atom{p.atom("", true)})
}

// rawArgument returns what stands between braces, unread.
func (p *parser) rawArgument(of string) string {
	if p.next() != "{" {
		p.fail("%s needs an argument in braces", of)
	}
	start := p.at
	for depth := 1; p.at < len(p.source); {
		next := firstToken(p.source[p.at:])
		p.at += len(next)
		if next == "{" {
			depth++
		} else if next == "}" {
			depth--
		}
		if depth == 0 {
			return p.source[start : p.at-1]
		}
	}
	p.failAt(start, "the { after %s is never closed", of)
	return ""
}

// star takes the * that may follow a command.
func (p *parser) star() bool {
	starred := p.peek() == "*"
	if starred {
		p.next()
	}
	return starred
}

var number = lazy.Regexp(`^\d+(\{,\}\d+)*(\.\d+)?`)

// nest counts one more level of depth, until the function that it returns is called.
func (p *parser) nest() func() {
	if p.depth++; p.depth > mostDepth {
		p.fail("the formula is nested more than %d deep", mostDepth)
	}
	return func() { p.depth-- }
}

// atom reads a nucleus. As an argument, it takes only the first digit of a number: \frac12.
func (p *parser) atom(stop string, isArgument bool) atom {
	defer p.nest()()
	next := p.next()
	switch {
	case next == "":
		return atom{}
	case next == "{":
		atoms := p.list("")
		p.expect("}")
		return atom{nucleus: p.row(atoms)}
	case mathStyles[next] != "":
		return atom{nucleus: element("mstyle "+mathStyles[next], p.spaced(p.list(stop))...)}
	case isDigit(next[0]):
		if !isArgument {
			next = number().FindString(p.source[p.at-1:])
			p.at += len(next) - 1
		}
		return atom{nucleus: token("mn", restyle(strings.ReplaceAll(next, "{,}", ","), p.alphabet))}
	case isLetter(next[0]) && p.alphabet == `\mathrm` && !isArgument: // a word keeps its kerning
		for p.at < len(p.source) && isLetter(p.source[p.at]) {
			next += p.source[p.at : p.at+1]
			p.at++
		}
		return p.letter(next)
	case next[0] == '\\':
		return p.command(cmp.Or(synonyms[next], next))
	}
	return p.character(next)
}

func (p *parser) character(text string) atom {
	text = cmp.Or(typed[text], text)
	r, _ := utf8.DecodeRuneInString(text)
	switch {
	case text == "~":
		return atom{class: glue, nucleus: space(spaces[`\ `])}
	case text == "#" || text == "$":
		p.fail(`write \%s for the sign %s`, text, text)
	case text == ":" && strings.HasPrefix(p.source[p.at:], "="):
		p.at++
		return atom{class: relation, sign: ":="}
	case unicode.IsLetter(r):
		return p.letter(text)
	}
	return signAtom(text)
}

// letter is italic, as in TeX, unless it is a Greek capital or an alphabet is in force.
func (p *parser) letter(text string) atom {
	r, _ := utf8.DecodeRuneInString(text)
	styled := restyle(text, p.alphabet)
	if p.alphabet == `\mathrm` || styled == text && 'Α' <= r && r <= 'Ω' {
		return atom{nucleus: token(`mi mathvariant="normal"`, text)}
	}
	return atom{nucleus: token("mi", styled)}
}
