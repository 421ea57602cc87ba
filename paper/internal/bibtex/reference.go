package bibtex

import (
	"cmp"
	"fmt"
	"html"
	"net/url"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

// The limits of one field, with its macros expanded.
const (
	mostFieldBytes = 200_000
	mostPieces     = 1000
)

// Reference returns the entry as HTML: authors, title, where it appeared, and a link.
// The library must have the key. Entries that share it must read the same.
// With an error comes as much as could be set.
func (l *Library) Reference(key string) (string, error) {
	var first string
	for i, e := range l.entries[key] {
		if e.err != nil {
			return html.EscapeString(key), e.err
		}
		s := setter{Library: l, entry: e}
		s.parent = s.crossReference()
		text := s.reference()
		switch {
		case s.err != nil:
			return text, s.err
		case i == 0:
			first = text
		case text != first:
			other := l.entries[key][0]
			return first, e.errorf("the key %s is taken by another entry, at %s:%d", key, other.file, other.line)
		}
	}
	return first, nil
}

// A setter keeps its first error.
type setter struct {
	*Library
	entry  *entry
	parent *entry // the one that crossref names, if any
	err    error
}

func (s *setter) fail(at place, format string, args ...any) {
	if s.err == nil {
		s.err = at.errorf(format, args...)
	}
}

// raw returns the TeX of the first of the fields that is filled, here or in the entry that crossref names.
func (s *setter) raw(names ...string) (string, place) {
	for _, name := range names {
		f, ok := s.entry.fields[name]
		if !ok && s.parent != nil && !slices.Contains([]string{"title", "author", "doi", "url"}, name) {
			f, ok = s.parent.fields[name]
			if !ok && name == "booktitle" {
				f = s.parent.fields["title"]
			}
		}
		if text := s.expand(f); text != "" {
			return text, f.place
		}
	}
	return "", s.entry.place
}

func (s *setter) crossReference() *entry {
	f, ok := s.entry.fields["crossref"]
	if !ok {
		return nil
	}
	key := s.expand(f)
	if s.Has(key) {
		return s.entries[key][0]
	}
	for _, other := range s.Keys() {
		if strings.EqualFold(other, key) { // as BibTeX does
			return s.entries[other][0]
		}
	}
	if _, complete := s.entry.fields["booktitle"]; !complete {
		s.fail(f.place, "crossref: no entry has the key %s", key)
	}
	return nil
}

func (s *setter) expand(f field) string {
	var out strings.Builder
	pending := f.pieces
	for count := 0; len(pending) > 0; count++ {
		p := pending[0]
		pending = pending[1:]
		macro, defined := s.macros[strings.ToLower(p.text)]
		switch {
		case count > mostPieces || out.Len()+len(p.text) > mostFieldBytes:
			s.fail(f.place, "a field may have %d bytes, from %d pieces; does a @string name itself?", mostFieldBytes, mostPieces)
			return ""
		case !p.isMacro:
			out.WriteString(p.text)
		case defined:
			pending = slices.Concat(macro.pieces[:min(len(macro.pieces), mostPieces+1)], pending[:min(len(pending), mostPieces)])
		default:
			s.fail(f.place, "no @string defines %s; put text in braces", p.text)
		}
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func (s *setter) set(tex string, at place) string {
	text, err := toHTML(tex)
	if err != nil {
		s.fail(at, "%v", err)
		return html.EscapeString(tex)
	}
	return text
}

func (s *setter) text(names ...string) string { return s.set(s.raw(names...)) }

var (
	pageRange = lazy.Regexp(`\s*[-–—]+\s*`)
	isoYear   = lazy.Regexp(`^\d{4}`)
	theses    = map[string]string{"phdthesis": "PhD thesis", "mastersthesis": "Master's thesis", "techreport": "Technical report"}
)

func (s *setter) reference() string {
	people := s.people("author")
	if people == "" {
		people = around("", s.people("editor"), " (ed.)")
	}
	title := s.text("title")
	if title == "" {
		s.fail(s.entry.place, "this entry is cited, and has no title")
	}
	title += around(": ", s.text("subtitle"), "")

	journal, book := s.text("journal", "journaltitle"), s.text("booktitle")
	if journal+book == "" {
		book = s.event()
	}
	details := []string{around("<i>", journal, "</i>"), around("In <i>", book, "</i>")}
	if journal+book == "" {
		title = "<i>" + title + "</i>"
	}
	if kind := theses[s.entry.kind]; kind != "" {
		details = append(details, cmp.Or(s.text("type"), kind))
	}
	details = append(details, around("vol.\u00a0", s.text("volume"), ""), around("no.\u00a0", s.text("number", "issue"), ""), s.pages())
	if journal == "" {
		details = append(details, around("edition ", s.text("edition"), ""), s.text("howpublished"), s.text("school", "institution", "publisher", "organization"))
	}
	details = append(details, cmp.Or(s.text("year"), isoYear().FindString(s.text("date"))))

	var sentences []string
	for _, sentence := range []string{people, title, join(details), s.note()} {
		if sentence != "" {
			sentences = append(sentences, withFullStop(sentence))
		}
	}
	return strings.TrimSpace(strings.Join(sentences, " ") + " " + s.link())
}

// event names the conference of an entry that names no proceedings.
func (s *setter) event() string {
	tex, at := s.raw("eventtitle")
	markup, err := toHTML(tex)
	if err != nil {
		s.Warn(at.errorf("%v", err))
		return html.EscapeString(tex)
	}
	return markup
}

// around returns text between two others, or nothing if it is empty.
func around(before, text, after string) string {
	if text == "" {
		return ""
	}
	return before + text + after
}

func join(parts []string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

func withFullStop(sentence string) string {
	if bare := strings.TrimSuffix(sentence, "</i>"); strings.TrimRight(bare, ".?!") != bare {
		return sentence
	}
	return sentence + "."
}

func (s *setter) pages() string {
	pages := pageRange().ReplaceAllString(s.text("pages"), "–")
	if strings.Contains(pages, "–") {
		return "pp.\u00a0" + pages
	}
	return around("p.\u00a0", pages, "")
}

// Zotero exports its Extra field as a note, with lines such as "Publisher: IEEE".
var catalogueNote = lazy.Regexp(`^(Publisher|Conference Name|ISSN|ISBN|Number|Place|Issue|Pages|Volume|Series Title|Google-Books-ID|OCLC|PMID|\\?_eprint): `)

func (s *setter) note() string {
	note, at := s.raw("note")
	if catalogueNote().MatchString(note) {
		return ""
	}
	return s.set(note, at)
}

var doiPrefix = lazy.Regexp(`(?i)^(\\doi|doi:?|(https?://)?(dx\.|www\.)?doi\.org/|\s)*`)

// doiLink takes a DOI with or without its prefixes.
func doiLink(doi string) string {
	if doi = doiPrefix().ReplaceAllString(doi, ""); doi == "" {
		return ""
	}
	return anchor((&url.URL{Scheme: "https", Host: "doi.org", Path: "/" + doi}).String(), "doi:"+doi)
}

// link prefers the address that lasts longest.
func (s *setter) link() string {
	field := func(names ...string) string {
		text, _ := s.raw(names...)
		return verbatim(htmlAmpersand.Replace(text))
	}
	if link := doiLink(field("doi")); link != "" {
		return link
	}
	archive, id := field("archiveprefix", "eprinttype"), field("eprint")
	if id != "" && (strings.EqualFold(archive, "arxiv") || archive == "" && arXivID().MatchString(id)) {
		id, _, _ = strings.Cut(strings.TrimPrefix(id, "arXiv:"), " ") // Zotero adds the subject
		return anchor("https://arxiv.org/abs/"+id, "arXiv:"+id)
	}
	return anchor(field("url"), field("url"))
}

var (
	arXivID       = lazy.Regexp(`^(arXiv:)?(\d{4}\.\d{4,5}|[a-z-]+/\d{7})(v\d+)?$`)
	htmlAmpersand = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">")
	webAddress    = lazy.Regexp(`(?i)^(https?|ftp)://`)
)

// verbatim undoes the escapes that exporters put into addresses.
var verbatim = strings.NewReplacer(`\url`, "", `\_`, "_", `\%`, "%", `\&`, "&", `\#`, "#", `\~`, "~", `\$`, "$",
	`\textunderscore `, "_", `\textunderscore`, "_", `\textasciitilde`, "~", `\textless`, "<", `\textgreater`, ">", "{", "", "}", "").Replace

// anchor links only to the web, so that a bibliography cannot bring a script.
func anchor(address, text string) string {
	if !webAddress().MatchString(address) {
		return html.EscapeString(text)
	}
	return fmt.Sprintf(`<a href="%s">%s</a>`, html.EscapeString(address), html.EscapeString(text))
}
