package paper

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/paper/internal/bibtex"
)

// The citations are numbered in the order in which the page shows them.
type citations struct {
	library    *bibtex.Library // read at the first citation, since a file may be there for LaTeX alone
	unreadable bool
	cited      []string
}

// A cited is "see @key, Theorem 1". The words before and after are optional.
var cited = lazy.Regexp(`^(?s)(|.*?\s)@([^\s,;@]+),?\s*(.*)$`)

func (b *builder) bibliography() *bibtex.Library {
	if b.library == nil {
		b.library = new(bibtex.Library)
		for _, file := range b.Bibliographies {
			if err := b.library.Add(file.Name, file.Text); err != nil {
				b.mistakes, b.unreadable = append(b.mistakes, err), true
			}
		}
	}
	return b.library
}

// isCitation tells [@key] from text in brackets that happens to have an @.
func (b *builder) isCitation(content string, at place) bool {
	first, _, _ := strings.Cut(content, ";")
	match := cited().FindStringSubmatch(strings.TrimSpace(first))
	switch {
	case match == nil || blankLine().MatchString(content):
		return false
	case len(b.Bibliographies) == 0:
		b.doubt(at, `@%s cites nothing, since there is no paper/*.bib; write \[ if it is text`, match[2])
		return false
	case match[1] != "" && !b.bibliography().Has(match[2]):
		b.doubt(at, `no entry has the key %q; write \[ if this is text`, match[2])
		return false
	}
	return true
}

func (b *builder) cite(content string) (string, error) {
	var parts []string
	separator := ", "
	for one := range strings.SplitSeq(content, ";") {
		match := cited().FindStringSubmatch(strings.TrimSpace(one))
		if match == nil || strings.HasPrefix(match[3], "@") {
			return "", fmt.Errorf("write citations as [@key], [@key, page 3] or [@one; @another], not [%s]", content)
		}
		before, key, after := match[1], match[2], match[3]
		if !b.bibliography().Has(key) {
			if b.unreadable { // that is the mistake to mend
				return "", nil
			}
			return "", fmt.Errorf("no entry of the bibliography has the key %q; %s", key, fault.Suggest(key, b.library.Keys()))
		}
		if !slices.Contains(b.cited, key) {
			b.cited = append(b.cited, key)
		}
		text := typeset.HTML.Rich(before) + fmt.Sprintf(`<a href="#cite:%d">%[1]d</a>`, 1+slices.Index(b.cited, key))
		if after != "" {
			text, separator = text+", "+typeset.HTML.Rich(after), "; "
		}
		parts = append(parts, text)
	}
	return `<span class="citation">[` + strings.Join(parts, separator) + "]</span>", nil
}

func (b *builder) referenceList() template.HTML {
	type entry struct {
		Number int
		Markup template.HTML
	}
	var entries []entry
	for i, key := range b.cited {
		markup, err := b.library.Reference(key)
		if err != nil {
			b.mistakes = append(b.mistakes, err)
		}
		entries = append(entries, entry{i + 1, template.HTML(markup)})
	}
	return part("references", entries)
}
