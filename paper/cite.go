package paper

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/paper/internal/bibtex"
)

// The citations are numbered in the order in which the page shows them.
type citations struct {
	library *bibtex.Library // read at the first citation, since a file may be there for LaTeX alone
	cited   []string
}

// A cited is "see @key, Theorem 1". The words before and after are optional.
var cited = lazy.Regexp(`^(?s)(|.*?\s)-?@([^\s,;@]+),?\s*(.*)$`)

func (b *builder) bibliography() *bibtex.Library {
	if b.library == nil {
		b.library = &bibtex.Library{Warn: func(err error) { b.warnings = append(b.warnings, err) }}
		for _, file := range b.Bibliographies {
			if err := b.library.Add(file.Name, file.Text); err != nil {
				b.doubtful(err)
			}
		}
	}
	return b.library
}

// isCitation tells [@key] from text in brackets that happens to have an @.
func (b *builder) isCitation(content string, at place) bool {
	first, _, _ := strings.Cut(content, ";")
	match := cited().FindStringSubmatch(strings.TrimSpace(first))
	report := b.doubt
	if strings.Contains(first, "-@") { // Pandoc's way to leave out the authors
		report = b.warn
	}
	switch {
	case match == nil || blankLine().MatchString(content):
		return false
	case len(b.Bibliographies) == 0:
		report(at, `@%s cites nothing, since there is no paper/*.bib; write \[ if it is text`, match[2])
		return false
	case (match[1] != "" || strings.Contains(first, "-@")) && !b.bibliography().Has(match[2]):
		report(at, `no entry has the key %q; write \[ if this is text`, match[2])
		return false
	}
	return true
}

// A citedWork is one key of a citation, with the words around it.
type citedWork struct{ before, key, after string }

// works reads [see @one, page 3; @two], \cite[see][page 3]{one,two} or a bare @one.
func (m *mark) works() (works []citedWork, err error) {
	if m.command != "" {
		for key := range strings.SplitSeq(m.content, ",") {
			works = append(works, citedWork{key: strings.TrimSpace(key)})
		}
		notes := citeNote().FindAllStringSubmatch(m.source, 2)
		if len(notes) > 0 {
			works[len(works)-1].after = noteToText.Replace(notes[len(notes)-1][1])
		}
		if len(notes) == 2 && notes[0][1] != "" {
			works[0].before = noteToText.Replace(notes[0][1]) + " "
		}
		return works, nil
	}
	for one := range strings.SplitSeq(m.content, ";") {
		match := cited().FindStringSubmatch(strings.TrimSpace(one))
		if match == nil || strings.HasPrefix(match[3], "@") {
			return nil, fmt.Errorf("write citations as [@key], [@key, page 3] or [@one; @another], not [%s]", m.content)
		}
		works = append(works, citedWork{match[1], match[2], match[3]})
	}
	return works, nil
}

var (
	citeNote   = lazy.Regexp(`\[([^\[\]]*)\]`)
	noteToText = strings.NewReplacer("~", "\u00a0", `\ `, " ", `\,`, "\u2009", "--", "–", `\S`, "§")
	// These stand in the sentence, so they name the authors before the number.
	namingCommands = []string{"@", "citet", "textcite", "citeauthor"}
)

func (b *builder) cite(m *mark) (string, error) {
	works, err := m.works()
	if err != nil {
		return "", err
	}
	for _, work := range works {
		if len(b.Bibliographies) == 0 {
			return "", fmt.Errorf("%s cites nothing, since there is no paper/*.bib", work.key)
		} else if !b.bibliography().Has(work.key) {
			return "", fmt.Errorf("no entry of the bibliography has the key %q; %s", work.key, b.suggest(work.key, b.library.Keys))
		}
	}
	var parts, named []string
	separator, command := ", ", strings.ToLower(m.command)
	for _, work := range works {
		if !slices.Contains(b.cited, work.key) {
			b.cited = append(b.cited, work.key)
		}
		text := typeset.HTML.Rich(work.before) + fmt.Sprintf(`<a href="#cite:%d">%[1]d</a>`, 1+slices.Index(b.cited, work.key))
		if work.after != "" {
			text, separator = text+", "+typeset.HTML.Rich(work.after), "; "
		}
		if parts = append(parts, text); slices.Contains(namingCommands, command) {
			named = append(named, strings.TrimSpace(b.library.Authors(work.key)+` <span class="citation">[`+text+"]</span>"))
		}
	}
	switch {
	case command == "nocite":
		return "", nil
	case named != nil:
		return strings.Join(named, ", "), nil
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
			b.doubtful(err)
		}
		entries = append(entries, entry{i + 1, template.HTML(markup)})
	}
	return part("references", entries)
}
