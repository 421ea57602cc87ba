// Package bibtex reads bibliographies, as reference managers and search engines
// export them, and sets their entries in HTML.
//
// Only the fields that are shown, of the entries that are cited, are interpreted.
// So a large library is not refused for an oddity that nobody would see.
package bibtex

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// The limits of one file.
const mostBytes, mostMistakes = 32 << 20, 100

// A Library holds the entries of several files.
type Library struct {
	entries map[string][]*entry // more than one if a key is repeated
	macros  map[string]field    // from @string

	// Warn receives what may be a mistake, and stops nothing. It must be set.
	Warn func(error)
}

type entry struct {
	kind   string
	key    string
	fields map[string]field
	err    error // why it cannot be read
	place
}

// A field is text and names of macros, joined by #.
type field struct {
	pieces []piece
	place
}

type piece struct {
	text    string
	isMacro bool
}

type place struct {
	file string
	line int
}

func (p place) errorf(format string, args ...any) error {
	return textfile.Errorf(p.file, p.line, format, args...)
}

// Keys returns the keys of all entries, in order.
func (l *Library) Keys() []string { return slices.Sorted(maps.Keys(l.entries)) }

// Has reports whether an entry has the key.
func (l *Library) Has(key string) bool { return l.entries[key] != nil }

var (
	entryStart     = lazy.Regexp(`^@[\s\pZ]*([A-Za-z]+)[\s\pZ]*([{(]?)`)
	entryOnNewLine = lazy.Regexp(`\n[ \t]*@[A-Za-z]+\s*[{(]`)
	entryKey       = lazy.Regexp(`^[^\s\pZ,{}=]*`)
	name           = lazy.Regexp(`^[^\s\pZ"#%'(),={}@]+`)
)

// Add reads a file. As in BibTeX, whatever stands between entries is a comment.
// An entry with a mistake gets a warning, and is an error only when it is cited.
func (l *Library) Add(file, text string) error {
	if len(text) > mostBytes {
		return textfile.Errorf(file, 0, "a bibliography may have %d MB; export only what you cite", mostBytes>>20)
	}
	if l.entries == nil {
		l.entries, l.macros = map[string][]*entry{}, map[string]field{}
	}
	r := &reader{rest: text, place: place{file, 1}}
	mistakes := 0
	for r.skipBlanks(); r.rest != ""; r.skipBlanks() {
		start := entryStart().FindStringSubmatch(r.rest)
		if start == nil || start[2] == "" && strings.EqualFold(start[1], "comment") {
			r.skipProse()
			continue
		}
		e, before := &entry{kind: strings.ToLower(start[1]), place: r.place}, *r
		if e.err = l.readEntry(r, e, start[0], start[2]); e.key != "" {
			l.entries[e.key] = append(l.entries[e.key], e)
		}
		if e.err == nil {
			continue
		}
		if mistakes++; mistakes > mostMistakes {
			return e.errorf("more than %d entries cannot be read; is this BibTeX?", mostMistakes)
		}
		l.Warn(e.err)
		*r = before
		next := entryOnNewLine().FindStringIndex(r.rest)
		if next == nil {
			break
		}
		r.take(next[0])
	}
	return nil
}

func (l *Library) readEntry(r *reader, e *entry, head, opener string) (err error) {
	kind := e.kind
	if opener == "" {
		return r.errorf("@%s needs a { before its key", kind)
	}
	closer := map[string]byte{"{": '}', "(": ')'}[opener]
	r.take(len(head))
	switch kind {
	case "comment", "preamble":
		_, err = r.until(closer)
		return err
	case "string":
		macros, err := r.fields(closer, e.place)
		maps.Copy(l.macros, macros)
		return err
	}
	r.skipBlanks()
	e.key = r.take(len(entryKey().FindString(r.rest)))
	if r.skipBlanks(); !strings.HasPrefix(r.rest, ",") && !strings.HasPrefix(r.rest, string(closer)) {
		return e.errorf("an entry starts with a key without spaces, and a comma: @%s{key,", kind)
	}
	e.fields, err = r.fields(closer, e.place)
	return err
}

type reader struct {
	rest string
	place
}

func (r *reader) take(size int) string {
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	r.line += strings.Count(taken, "\n")
	return taken
}

func (r *reader) accept(sign byte) bool {
	r.skipBlanks()
	found := r.rest != "" && r.rest[0] == sign
	if found {
		r.take(1)
	}
	return found
}

// skipBlanks also skips comments that start with %.
func (r *reader) skipBlanks() {
	for {
		r.take(len(r.rest) - len(strings.TrimLeftFunc(r.rest, unicode.IsSpace)))
		if !strings.HasPrefix(r.rest, "%") {
			return
		}
		comment, _, _ := strings.Cut(r.rest, "\n")
		r.take(len(comment))
	}
}

// skipProse goes to the end of the line, or to an entry on it. The @ of an address starts none.
func (r *reader) skipProse() {
	for i := 1; i < len(r.rest); i++ {
		isEntry := false
		if r.rest[i] == '@' {
			start := entryStart().FindStringSubmatch(r.rest[i:])
			isEntry = start != nil && start[2] == "{"
		}
		if isEntry || r.rest[i] == '\n' {
			r.take(i)
			return
		}
	}
	r.take(len(r.rest))
}

// fields reads to the end of an entry. Of a repeated field the first counts, as in BibTeX.
func (r *reader) fields(closer byte, start place) (map[string]field, error) {
	fields := map[string]field{}
	for {
		for r.accept(',') {
		}
		if r.accept(closer) {
			return fields, nil
		}
		if r.rest == "" || r.rest[0] == '@' {
			return nil, start.errorf("this entry is never closed; count its braces")
		}
		at := r.place
		key := strings.ToLower(r.take(len(name().FindString(r.rest))))
		if key == "" || !r.accept('=') {
			return nil, at.errorf("a field is written name = {value}; count the braces before this line")
		}
		value, err := r.value(key)
		if err != nil {
			return nil, err
		}
		if _, repeated := fields[key]; !repeated {
			fields[key] = value
		}
		if r.rest != "" && r.rest[0] != ',' && r.rest[0] != closer && r.rest[0] != '@' {
			return nil, value.errorf("a comma must follow the field %s", key)
		}
	}
}

func (r *reader) value(key string) (f field, err error) {
	r.skipBlanks()
	f.place = r.place
	for more := true; more; more = r.accept('#') {
		var p piece
		switch {
		case r.accept('{'):
			p.text, err = r.until('}')
		case r.accept('"'):
			p.text, err = r.until('"')
		default:
			p.text = r.take(len(name().FindString(r.rest)))
			if p.text == "" {
				return f, f.errorf("the field %s has no value", key)
			}
			p.isMacro = p.text[0] < '0' || p.text[0] > '9'
		}
		if err != nil {
			return f, err
		}
		f.pieces = append(f.pieces, p)
	}
	return f, nil
}

// until reads up to a closer outside all braces. As in BibTeX, a brace counts even
// after a backslash, which may end a Windows path. The " of an umlaut closes nothing.
func (r *reader) until(closer byte) (string, error) {
	depth := 0
	for i := range len(r.rest) {
		switch sign := r.rest[i]; {
		case sign == '"' && i > 0 && r.rest[i-1] == '\\':
		case sign == closer && depth == 0:
			return r.take(i + 1)[:i], nil
		case sign == '{':
			depth++
		case sign == '}':
			depth--
		}
	}
	return "", r.errorf("the %c that should close this is missing; count the braces", closer)
}
