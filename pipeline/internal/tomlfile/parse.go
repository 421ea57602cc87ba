// Package tomlfile reads TOML strictly, and places every mistake.
//
// The TOML library keeps one position for each dotted key, so in a list of
// tables it would blame the last one. This package finds lines itself.
package tomlfile

import (
	"errors"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

const (
	mostBytes   = 16 << 20
	mostNesting = 32
)

type file struct {
	name string
	text string
	code string // the text with strings and comments blanked out
}

var (
	stringOrComment = lazy.Regexp(`(?s)"""(?:\\.|[^\\])*?"""|'''.*?'''|"(?:\\[^\n]|[^"\\\n])*"|'[^'\n]*'|#[^\n]*`)
	// [0,2, 0,3] is valid TOML for four whole numbers, and never meant so.
	decimalCommaList = lazy.Regexp(`\[\s*-?\d+,\d+(,\s+-?\d+(,\d+)?)+,?\s*\]`)
	deepKey          = lazy.Regexp(`(\.[^.\n,=]*){33}`)

	hints = []struct {
		sign func() *regexp.Regexp
		hint string
	}{
		{lazy.Regexp(`[“”„‘’«»]`), `curly quotes are not TOML; use straight quotes (")`},
		{lazy.Regexp(`\d,\d`), decimalCommaHint},
		{lazy.Regexp(`[\x{A0}\x{202F}\x{200B}]`), "the line has a non-breaking or invisible space; retype it"},
		{lazy.Regexp(`[−–—]`), "the line has a typographic dash; use a plain minus (-)"},
		{lazy.Regexp(`\d\s*%`), "write a percentage as a fraction, such as 0.1"},
	}
)

const decimalCommaHint = "a decimal comma is not TOML; write 0.5, not 0,5"

// Parse reads a file in any common encoding, and returns its top level.
func Parse(name string, data []byte) (Node, error) {
	if len(data) > mostBytes {
		return Node{}, textfile.Errorf(name, 0, "the file is past the limit of %d MB", mostBytes>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return Node{}, textfile.Errorf(name, 0, "%v", err)
	}
	f := &file{name, text, stringOrComment().ReplaceAllStringFunc(text, blank)}
	if at := f.tooDeep(); at >= 0 {
		return Node{}, textfile.Errorf(name, f.line(at), "nesting is past the limit of %d levels", mostNesting)
	}
	if span := decimalCommaList().FindStringIndex(f.code); span != nil {
		return Node{}, textfile.Errorf(name, f.line(span[0]), "%s (or, in a list of whole numbers, space all commas alike)", decimalCommaHint)
	}
	var top map[string]any
	if _, err := toml.Decode(text, &top); err != nil {
		return Node{}, f.explain(err)
	}
	return Node{file: f, value: top, place: findPlaces(text)}, nil
}

func blank(text string) string {
	blanked := []byte(text)
	for i, b := range blanked {
		if b != '\n' {
			blanked[i] = ' '
		}
	}
	return string(blanked)
}

func (f *file) line(offset int) int { return 1 + strings.Count(f.text[:offset], "\n") }

func (f *file) tooDeep() int {
	depth := 0
	for i, character := range f.code {
		switch character {
		case '[', '{':
			if depth++; depth > mostNesting {
				return i
			}
		case ']', '}':
			depth = max(0, depth-1)
		}
	}
	if span := deepKey().FindStringIndex(f.code); span != nil {
		return span[0]
	}
	return -1
}

// explain adds the likely cause to a syntax error.
func (f *file) explain(err error) error {
	var syntax toml.ParseError
	if !errors.As(err, &syntax) {
		return textfile.Errorf(f.name, 0, "%v", err)
	}
	lines := strings.Split(f.code, "\n")
	line := min(max(syntax.Position.Line, 1), len(lines))
	message := syntax.Message
	for _, h := range hints {
		if h.sign().MatchString(lines[line-1]) {
			return textfile.Errorf(f.name, line, "%s (%s)", h.hint, message)
		}
	}
	if strings.Contains(message, "escape") || strings.Contains(message, "hexadecimal digits after") {
		message += "; write a path with / or in single quotes"
	}
	return textfile.Errorf(f.name, line, "%s", message)
}
