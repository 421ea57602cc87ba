package mathml

import (
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
)

// The limits of expansion, which a macro that names itself would never end.
const (
	mostExpansions    = 1000    // in one formula
	mostExpandedBytes = 2 << 20 // in all formulas together
)

// Macros holds what the formulas so far have defined. Its zero value is empty.
type Macros struct {
	defined  map[string]macro
	expanded int // bytes
}

type macro struct {
	body       string
	parameters int
	optional   *string // the default of the first parameter, if it has one
	isBuiltIn  bool    // the body is a command that \let has copied, so no later macro of that name applies
}

// Definers matches the commands that define a macro.
const Definers = `\\(?:(?:new|renew|provide)command|DeclareMathOperator|def|let)\b`

var (
	definer       = lazy.Regexp(`^` + Definers)
	commandName   = lazy.Regexp(`^\\([A-Za-z]+|.)$`)
	defParameters = lazy.Regexp(`^(#\d)*`)
	comment       = lazy.Regexp(`(^|[^\\])%.*\n`)
)

// Expand takes the definitions out of a formula, and replaces each macro by its body.
// What is left keeps its lines. The error is an *Error.
func (m *Macros) Expand(tex string) (string, error) {
	if len(tex) > mostBytes {
		return tex, nil // Convert refuses it
	}
	var done strings.Builder
	p := &parser{source: tex}
	for count := 0; p.at < len(p.source) && p.err == nil; {
		start, next := p.at, firstToken(p.source[p.at:])
		p.at += len(next)
		switch used, isMacro := m.defined[next]; {
		case next == "%":
			rest, _, _ := strings.Cut(p.source[p.at:], "\n")
			p.at += len(rest)
			done.WriteString(next + rest)
		case isMacro:
			body := used.call(p, next)
			count, m.expanded = count+1, m.expanded+len(body)+1
			if count > mostExpansions || done.Len()+len(body)+len(p.source)-p.at > mostBytes {
				p.fail("%s expands past the limit of %d steps or %d bytes; does a macro name itself?", next, mostExpansions, mostBytes)
			} else if m.expanded > mostExpandedBytes {
				p.fail("the macros of all formulas expand past the limit of %d MB", mostExpandedBytes>>20)
			}
			done.WriteString(separator(done.String(), body+p.source[p.at:]))
			p.source, p.at = body+separator(body, p.source[p.at:])+p.source[p.at:], 0
			if used.isBuiltIn {
				done.WriteString(body)
				p.at = len(body)
			}
		case next[0] == '\\' && definer().MatchString(next):
			m.define(p, next)
			done.WriteString(strings.Repeat("\n", strings.Count(p.source[start:p.at], "\n")))
		default:
			done.WriteString(next)
		}
	}
	if p.err != nil {
		return "", &Error{strings.Count(done.String(), "\n"), p.err.Cause}
	}
	return done.String(), nil
}

// DefinitionLength returns how many bytes the definition takes that text starts with, or 0 if it is unsound.
func DefinitionLength(text string) int {
	p := &parser{source: text[:min(len(text), mostBytes)]}
	if new(Macros).define(p, p.next()); p.err != nil {
		return 0
	}
	return p.at
}

func (m *Macros) define(p *parser, command string) {
	starred := p.star()
	name := strings.TrimSpace(p.groupOrToken(command))
	if !commandName().MatchString(name) {
		p.fail(`%s needs a name such as \E`, command)
	}
	var d macro
	if command == `\let` && p.peek() == "=" {
		p.next()
	} else if command == `\def` {
		parameters := defParameters().FindString(p.source[p.at:])
		d.parameters, p.at = len(parameters)/2, p.at+len(parameters)
	} else if count := p.rawOption(); count != nil {
		if d.parameters, _ = strconv.Atoi(strings.TrimSpace(*count)); d.parameters > 9 || d.parameters < 0 {
			p.fail("a macro has up to 9 parameters")
		}
		d.optional = p.rawOption()
	}
	d.body = strings.ReplaceAll(comment().ReplaceAllString(p.groupOrToken(command), "$1"), "\n", " ")
	if copied, isMacro := m.defined[d.body]; command == `\let` && isMacro {
		d = copied
	} else if command == `\let` {
		d.isBuiltIn = true
	} else if command == `\DeclareMathOperator` && starred {
		d.body = `\operatorname*{` + d.body + "}"
	} else if command == `\DeclareMathOperator` {
		d.body = `\operatorname{` + d.body + "}"
	}
	_, exists := m.defined[name]
	if p.err != nil || command == `\providecommand` && (exists || IsCommand(name)) {
		return
	}
	if m.defined == nil {
		m.defined = map[string]macro{}
	}
	m.defined[name] = d
}

// call reads a macro's arguments, and returns its body with them in place.
func (d macro) call(p *parser, name string) string {
	arguments := make([]string, d.parameters)
	for i := range arguments {
		if i > 0 || d.optional == nil {
			arguments[i] = p.groupOrToken(name)
		} else if given := p.rawOption(); given != nil {
			arguments[i] = *given
		} else {
			arguments[i] = *d.optional
		}
	}
	var out strings.Builder
	for rest := d.body; rest != "" && out.Len() <= mostBytes; {
		next := firstToken(rest)
		rest = rest[len(next):]
		if next == "#" && rest != "" && '1' <= rest[0] && int(rest[0]-'0') <= len(arguments) {
			next, rest = arguments[rest[0]-'1'], rest[1:]
		}
		out.WriteString(separator(out.String(), next) + next)
	}
	return out.String()
}

// separator returns a space if the command that ends left would run into a letter of right.
func separator(left, right string) string {
	if right == "" || !isLetter(right[0]) {
		return ""
	}
	word := strings.TrimRightFunc(left, func(r rune) bool { return r < 128 && isLetter(byte(r)) })
	if word != left && strings.HasSuffix(word, `\`) {
		return " "
	}
	return ""
}

// groupOrToken returns an argument unread, without its braces.
func (p *parser) groupOrToken(of string) string {
	switch p.peek() {
	case "{":
		return p.rawArgument(of)
	case "", "}":
		p.fail("%s lacks an argument", of)
	}
	return p.next()
}

// rawOption returns what stands between square brackets, or nil if none follow.
func (p *parser) rawOption() *string {
	if p.peek() != "[" {
		return nil
	}
	option, _, closed := strings.Cut(p.source[p.at+1:], "]")
	if p.at += len(option) + 2; !closed {
		p.failAt(0, "a [ is never closed")
	}
	return &option
}
