package paper

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

// The frontMatter is TOML between two lines of +++, at the top of one page.
type frontMatter struct {
	Title, Date, Abstract string
	Authors               []string

	present bool
	source  string
	start   place
}

// A passage is Markdown, with the place of its first line.
type passage struct {
	text string
	at   place
}

var (
	frontStart = lazy.Regexp(`^\s*\+\+\+[ \t]*\n`)
	frontEnd   = lazy.Regexp(`(?m)^\+\+\+[ \t]*$`)
	yamlStart  = lazy.Regexp(`^---\n(title|authors?|abstract|date):`)
	frontKeys  = []string{"title", "authors", "date", "abstract"}
)

// readFrontMatter returns the pages without it.
func (b *builder) readFrontMatter() (pages []passage) {
	for _, page := range b.Pages {
		p := passage{page.Text, place{page.Name, 1}}
		if len(p.text) > mostPageBytes {
			b.fail(place{file: page.Name}, "a file of the text may have %d MB", mostPageBytes>>20)
			continue
		}
		if line, cause := tangle(p.text); cause != "" {
			b.fail(place{page.Name, line}, "%s; if this is not Markdown, put it between lines of ```", cause)
			continue
		}
		if yamlStart().MatchString(p.text) {
			b.doubt(p.at, `front matter is TOML between lines of +++, as in title = "…"`)
		}
		opening := frontStart().FindString(p.text)
		source := p.text[len(opening):]
		switch end := frontEnd().FindStringIndex(source); {
		case opening == "":
		case end == nil:
			b.doubt(p.at, "the front matter is never closed by a line of +++")
		case b.front.present:
			b.fail(p.at, "%s has the report's front matter already", b.front.start.file)
		default:
			b.front = frontMatter{present: true, source: source[:end[0]], start: p.at.after(opening)}
			b.decodeFrontMatter()
			p = passage{source[end[1]:], b.front.start.after(source[:end[1]])}
		}
		pages = append(pages, p)
	}
	return pages
}

func (b *builder) decodeFrontMatter() {
	f := &b.front
	var values map[string]any
	if _, err := toml.Decode(f.source, &values); err != nil {
		at, cause := f.start, err.Error()
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			at.line, cause = at.line+syntax.Position.Line-1, syntax.Message
		}
		if strings.Contains(cause, "escape") {
			cause += "; put text with backslashes in single quotes"
		}
		b.fail(at, "front matter: %s", cause)
		return
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		text := func(value any) string {
			if day, isDate := value.(time.Time); isDate && key == "date" {
				return day.Format(time.DateOnly)
			}
			text, isText := value.(string)
			if !isText {
				b.fail(f.placeOf(key), "%s: write text in quotes", key)
			} else if strings.ContainsAny(text, "\b\f") || key == "title" && strings.Contains(text, "\t") {
				b.fail(f.placeOf(key), `%s: in double quotes, TOML reads \b, \f and \t as control characters; use single quotes`, key)
			}
			return text
		}
		switch value := values[key]; key {
		case "title":
			f.Title = text(value)
		case "date":
			f.Date = text(value)
		case "abstract":
			f.Abstract = text(value)
			if _, cause := tangle(f.Abstract); cause != "" {
				f.Abstract = ""
				b.fail(f.placeOf(key), "abstract: %s", cause)
			}
		case "authors":
			names, isList := value.([]any)
			if !isList {
				names = []any{value}
			}
			for _, name := range names {
				f.Authors = append(f.Authors, text(name))
			}
		default:
			b.fail(f.placeOf(key), "front matter: unknown key %q; %s", key, fault.Suggest(key, frontKeys))
		}
	}
}

// placeOf returns where the text of a key starts.
func (f frontMatter) placeOf(key string) place {
	line := regexp.MustCompile(`(?m)^[ \t\["]*` + regexp.QuoteMeta(key) + `"?[ \t]*[=\].][ \t]*(('''|""")\n)?`)
	if at := line.FindStringIndex(f.source); at != nil {
		return f.start.after(f.source[:at[1]])
	}
	return f.start
}
