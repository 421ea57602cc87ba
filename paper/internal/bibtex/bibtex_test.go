package bibtex

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"
)

var tag = regexp.MustCompile(`<[^>]*>`)

func exports(t testing.TB) string {
	data, err := os.ReadFile("testdata/exports.bib")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestExports(t *testing.T) {
	l := Library{Warn: func(error) {}}
	if err := l.Add("exports.bib", exports(t)+exports(t)); err != nil { // an entry may be repeated
		t.Fatal(err)
	}
	want := map[string]string{
		"zotero_layout_2020": "Ann Müller, Bo van der Berg, Jr. and Sensors and Co., Ltd. A Study of IEEE 802.11 & <Friends>: 100% Reliable? " +
			"Journal of Examples, vol. 12, no. 3, pp. 1–10, 2020. doi:10.0000/X_1.2020 https://doi.org/10.0000/X_1.2020",
		"zotero_biblatex": "Notes on Meshes. 2019. arXiv:1905.00000 https://arxiv.org/abs/1905.00000",
		"DBLP:conf/example/ErdosN08": "Pál Erdős-Example, François Martín and Łukasz Groß. On λ-regular graphs in R2. " +
			"In Proceedings of EXAMPLE 2008, pp. 5–9, ACM, 2008. doi:10.0000/978-3_7 https://doi.org/10.0000/978-3_7",
		"DBLP:conf/example/2008": "Cy Editor (ed.). Proceedings of EXAMPLE 2008. ACM, 2008.",
		"scholar2011layout":      "Di Nuñez, E O’Neil et al. The k-connectivity of Sensor networks—a “survey”. arXiv preprint arXiv:1101.0000, 2011.",
		"typed":                  `F. Gödel and H. Two. By "hand". PhD thesis, Example University Press, 1999. javascript:alert(1)`,
	}
	if len(l.Keys()) != len(want) {
		t.Errorf("the keys are %q", l.Keys())
	}
	for key, want := range want {
		markup, err := l.Reference(key)
		got := strings.ReplaceAll(html.UnescapeString(tag.ReplaceAllString(markup, "")), "\u00a0", " ")
		if link := regexp.MustCompile(`href="([^"]*)"`).FindStringSubmatch(markup); link != nil {
			got += " " + link[1]
		}
		if err != nil || got != want {
			t.Errorf("%s: %v\n got %s\nwant %s", key, err, got, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"@book{a,\n title = {A}\n year = 1}":                     "x.bib:2: a comma must follow the field title",
		"\n@book{a, title = {A},\n@book{b, title = {B}}":         "x.bib:2: this entry is never closed",
		"@book{a,\n title = {A {B,\n year = 1}":                  "x.bib:2: the } that should close this is missing",
		"@book{title = {A}}":                                     "x.bib:1: an entry starts with a key",
		"@book a, title = {A}}":                                  "x.bib:1: @book needs a {",
		"@book{a,\n title {A}}":                                  "x.bib:2: a field is written",
		"@book{a, year = 1}":                                     "x.bib:1: this entry is cited, and has no title",
		"@book{a, title = {A},\n journal = jex}":                 "x.bib:2: no @string defines jex",
		"@book{a,\n\n title = {$\\oops$}}":                       `x.bib:3: unknown command \oops`,
		"@book{a, title = {A}, crossref = {b}}":                  "x.bib:1: crossref: no entry has the key b",
		"@book{a, title = {A}}\n@book{a, title = {B}}":           "x.bib:2: the key a is taken by another entry, at x.bib:1",
		"@string{s = s # s}\n@book{a, title = s}":                "x.bib:2: a field may have",
		"@book{a, title = {" + strings.Repeat(`\"`, 500) + "a}}": "nested more than",
	} {
		var err error
		l := Library{Warn: func(warning error) { err = warning }}
		if l.Add("x.bib", text); l.Has("a") {
			_, err = l.Reference("a")
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzAdd(f *testing.F) {
	f.Add(exports(f))
	f.Add(`@a{k, title = {<script>\'<script> \url{<script>}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		l := Library{Warn: func(error) {}}
		l.Add("x.bib", text)
		for _, key := range l.Keys() {
			if markup, _ := l.Reference(key); strings.Contains(markup, "<script") {
				t.Error(markup)
			}
		}
	})
}

func TestOrdinaryOddities(t *testing.T) {
	for fields, want := range map[string][2]string{ // a part of the reference, and of the warning
		"author\u00a0=\u00a0{Last, First}":                                                   {"First Last."},
		"author = {family=Berg, given=Bo, prefix=van, useprefix=true and Li, A}":             {"Bo van Berg and A Li."},
		"author = {Al One, Bo Two, Cy Three}":                                                {"Al One, Bo Two, Cy Three.", "as one person"},
		"author = {Al One, Bo Two}":                                                          {"", "as one person"},
		"author = {van der Berg, Bo Jan}":                                                    {"Bo Jan van der Berg."},
		`note = {<i>k</i>, {\textless}sub{\textgreater}2{\textless}/sub{\textgreater}, <b>}`: {"<i>k</i>, <sub>2</sub>, &lt;b&gt;."},
		`journal = {A \&amp; B &amp;amp; C&#8211;D, R\&D; &lt;script&gt;}`:                   {"A &amp; B &amp; C–D, R&amp;D; &lt;script&gt;"},
		`doi = {\doi{10.1/a\_b}}`:                                                            {`<a href="https://doi.org/10.1/a_b">doi:10.1/a_b</a>`},
		`note = {\doi{10.1/c}}`:                                                              {`href="https://doi.org/10.1/c"`},
		"eventtitle = {A Meeting}":                                                           {"T. In <i>A Meeting</i>."},
		`eventtitle = {\oops}`:                                                               {"", `unknown command \oops`},
		"}\n@book{b, title = {B} year = 1":                                                   {"T</i>.", "x.bib:4: a comma must follow"},
	} {
		warnings := ""
		l := Library{Warn: func(err error) { warnings += err.Error() }}
		l.Add("x.bib", "@book{first, title = {F}}\n\n@book{a, title = {T}, "+fields+"}\n@book{last, title = {L}}")
		markup, err := l.Reference("a")
		if err != nil || !l.Has("last") || !strings.Contains(markup, want[0]) || !strings.Contains(warnings, want[1]) || want[1] == "" && warnings != "" {
			t.Errorf("%s: got %s, %v and the warnings %q", fields, markup, err, warnings)
		}
	}
}
