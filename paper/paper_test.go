package paper

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"wsnlab/figures/typeset"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/table"
)

const (
	library = "@book{one, title = {First}}\n@book{DBLP:conf/x/Two24, title = {Second}}\n@book{unused, title = {\\unknown}}"
	strict  = "+++\n+++\n"
)

func squares(rows int) *table.Table {
	t := &table.Table{Columns: []table.Column{{Name: "x", Kind: table.Integer}, {Name: "y", Kind: table.Integer}}}
	for x := range rows {
		t.Rows = append(t.Rows, []table.Value{table.Int(x), table.Int(x * x)})
	}
	return t
}

// project has a figure, a table, and an item with both.
func project(pages ...string) findings.Project {
	const svg = `<svg width="200pt"></svg>`
	p := findings.Project{
		Items: []findings.Item{
			{ID: "p/fig", SVG: svg}, {ID: "p/tab", Result: squares(2)},
			{ID: "p/both", SVG: svg, Result: squares(2), Table: new(typeset.TableSpec)},
		},
		Bibliographies: []findings.Page{{Name: "refs.bib", Text: library}},
		Quote: func(text string) (table.Value, string, error) {
			formula, format, _ := strings.Cut(text, " | ")
			if formula != "p/tab[].y" {
				return table.Value{}, "", fmt.Errorf("no result %s", formula)
			}
			return table.Float(0.000125), format, nil
		},
		Exists: func(path string) bool { return path == "../p/tab.csv" },
	}
	for i, text := range pages {
		p.Pages = append(p.Pages, findings.Page{Name: fmt.Sprintf("%d.md", i+1), Text: text})
	}
	return p
}

// build returns the page without its style sheet.
func build(t *testing.T, p findings.Project) string {
	t.Helper()
	page, err := Build(p)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(strings.Replace(string(page), style, "", 1), "\u00a0", " ")
}

// wantInOrder looks for pieces of markup or, where they have no tag, of the text as it reads.
func wantInOrder(t *testing.T, page string, pieces ...string) {
	t.Helper()
	rest := page
	if !strings.Contains(strings.Join(pieces, ""), "<") {
		rest = anyTag().ReplaceAllString(page, "")
	}
	for _, piece := range pieces {
		var found bool
		if _, rest, found = strings.Cut(rest, piece); !found {
			t.Fatalf("no %q, after what comes before it, in\n%s", piece, page)
		}
	}
}

func TestDollarsThatStayText(t *testing.T) {
	for _, text := range []string{
		"$5 or $6", "$5-$6", "$5/$6", "$5, or US$6", "5$ or 6$", "5$/6$", "US$ and AU$", "$5 (or 4$)", "from $1k to $2k",
		"$HOME/$USER", "$a,$b", "${A}${B}", "$(CC)$(FLAGS)", "cost ($) and price ($)", "($/GB) and ($/h)", "[$] and [$]",
		"rated $$ or $$$", "rated $$ or $$ here", "$ x $", "one $ only", "$x\n\ny$", "$5 and `a$`", "**$5** or **$x**",
		"${{p/tab[].y}}–${{p/tab[].y}}", "`$x$`", "`` $x$ ` ``", "~~~\n$x$ $$\n$$\n~~~", "    $x$", "<http://a.org/$x$>",
		"http://a.org/?$x$", "[a](http://a.org/$x) and [b](http://b.org/y$)",
	} {
		page := build(t, project(strict+text))
		if strings.Contains(page, "<math") || strings.Count(page, "$") < strings.Count(text, "$") {
			t.Errorf("%q lost a dollar", text)
		}
	}
	wantInOrder(t, build(t, project(`\$x\$ and \$y$`)), "$x$ and $y$")
}

func TestDollarsOfMathematics(t *testing.T) {
	for text, want := range map[string]int{
		"$x$": 1, "the $n$th": 1, "$5 for $x$, $6 for $y$.": 2, "m$^2$ and $\\pm$5": 2, "$2 + 3$": 1, "$a *b* c$": 1, "$5$": 1,
		"$|x|$": 1, "$a +\nb$": 1, "$x\\text{ if $y$}$": 1, "so $$x = 1$$ holds": 1, "$$ x $$": 1, "$$\nx\n- y\n=\n$$": 1,
		"- item\n\n  $$\n  x\n  $$": 1, "| a |\n|---|\n| $|x|$ |": 1, `$\frac{{a}}{b} x^{{2}}$`: 1, "$[0, 1]$ and $f[x](y)$": 2,
	} {
		if page := build(t, project(strict+text)); strings.Count(page, "<math") != want || strings.Contains(page, "$x") {
			t.Errorf("%q has %d formulas, want %d", text, strings.Count(page, "<math"), want)
		}
	}
	wantInOrder(t, build(t, project("> So\n> $$\n> a\n> > b\n> $$\n> holds.")), "So", "a&gt;b", "holds.")
	wantInOrder(t, build(t, project("a ($x$), b")), `a <span class="unbroken">(<math><mi>x</mi></math>),</span> b`)
	wantInOrder(t, build(t, project(`$p = {{p/tab[].y | .2e}}$`)), "<mn>1.25</mn>", "<msup><mn>10</mn>", "<mn>4</mn>")
}

func TestNumbersAndReferences(t *testing.T) {
	page := build(t, project(
		"See {{ref p/fig}}, {{ref p/both}}, {{ref table:p/both}}, {{ref p/tab}}, {{ref tab:own}}, {{ref eq:b}}, {{ref eq:tagged}}.\n\n"+
			"$$a \\label{eq:a}$$ $$u$$ $$t \\tag{44} \\label{eq:tagged}$$\n\n{{item p/both}}",
		"| h |\n|---|\n| cell |\n\nTable: Our *own*. {#tab:own}\n\n$$b \\label{eq:b}$$\n\n{{item p/fig}}"))
	wantInOrder(t, page, "See Figure 2, Figure 1, Table 1, Table 3, Table 2, (2), (44).", "a(1) u t(44)",
		"Figure 1.", "Table 1.", "Table 2. Our own.", "cell", "b(2)", "Figure 2.", "Further results", "Table 3.")
	for _, link := range regexp.MustCompile(`href="#([^"]*)"`).FindAllStringSubmatch(page, -1) {
		if strings.Count(page, ` id="`+link[1]+`"`) != 1 {
			t.Errorf("#%s does not lead to one place", link[1])
		}
	}
}

func TestFrontMatterCitationsAndFootnotes(t *testing.T) {
	page := build(t, project(
		"+++\ntitle = 'On $k$ <b>'\nauthors = ['A & B', 'C']\ndate = 2026-12-01\nabstract = '''\nIn *short* [@DBLP:conf/x/Two24].\n'''\n+++\n"+
			"## Start[^n]\n\n[@one; @DBLP:conf/x/Two24], [see @one, Theorem 1][@one].",
		"[^n]: A note on $x$.\n\n## Bibliography"))
	wantInOrder(t, page, "<title>On k &lt;b&gt;</title>", `<a href="#startn">Start</a>`, "<em>short</em>")
	wantInOrder(t, page, "A &amp; B, C", "2026-12-01", "Contents", "Abstract", "In short [1].", "[2, 1], [see 2, Theorem 1][2].",
		"Notes", "A note on x.", "Bibliography", "Second.", "First.")
	if strings.Count(page, "Bibliography<") != 2 || strings.Contains(page, "References") {
		t.Error("the text's own heading should stand over the references, and in the contents")
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"a\n$\\frak x$":                             `2.md:2: unknown command \frak; did you mean "\frac"?`,
		"$$\na \\\\\nb \\oops\n$$":                  `2.md:3: unknown command \oops`,
		"$$\na\n\nb\n$$":                            "2.md:1: $$ is never closed",
		"$$\na\n= {{p/tab[].z}}\n$$":                "2.md:3: no result p/tab[].z",
		"{{item p/fig}}\n$a +\nb$ [x](#p-fig)":      `2.md:3: the link #p-fig leads nowhere`,
		"\n[x][y]\n\n[y]: #gone":                    "2.md:2: the link #gone leads nowhere",
		"\n\n[@onee]":                               `2.md:3: no entry of the bibliography has the key "onee"; did you mean "one"?`,
		"[@one, @unused]":                           "2.md:1: write citations as",
		"[@unused]":                                 `refs.bib:3: unknown command \unknown`,
		strings.Repeat("{{\n", 500):                 "and more",
		strings.Repeat(" ", mostPageBytes+1):        "2.md: a file of the text may have 10 MB",
		"word[^1]":                                  "2.md:1: no footnote [^1]",
		"a[^1]\n\n[^1]: b\n\n[^1]: c":               "2.md:5: the footnote [^1] is written twice",
		"{{ref p/figg}}":                            `2.md:1: no figure, table or equation "p/figg"; did you mean "p/fig"?`,
		"{{ref table:p/fig}}":                       "2.md:1: no figure, table or equation",
		"$$a\\label{x}$$\n$$b\\label{x}$$":          "2.md:2: the label x is used twice",
		"$$a\\label{x}$$\n$$b\\tag{1}$$":            "2.md:2: the equation at 2.md:1 has the number (1) too",
		"$$a\\label{p/fig}$$":                       "2.md:1: the label p/fig is taken by an experiment",
		"Table: Alone. {#t}":                        "2.md:1: a caption stands next to its table",
		"+++\ntitle = 'a'\nauthor = 'b'\n+++":       `2.md:3: front matter: unknown key "author"; did you mean "authors"?`,
		"+++\n\ntitle = \"$\\lambda$\"\n+++":        "2.md:3: front matter:",
		"+++\ntitle = \"$\\beta$\"\n+++":            "2.md:2: title: in double quotes",
		"+++\nabstract = '''\na\n[@none]\n'''\n+++": "2.md:4: no entry",
		"+++\ntitle = 'a'\n+++\n\n{{ref none}}":     "2.md:5: no figure",
	} {
		first := "# First\n\npage {{p/tab[].y}}\n"
		if !strings.HasPrefix(text, "+++") {
			first = strict + first
		}
		if _, err := Build(project(first, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

// What had no meaning in the first release stays text with a warning, until the text has front matter.
func TestDoubts(t *testing.T) {
	for _, text := range []string{
		"ask [@someone]", "the class [^abc]", "[file](gone.pdf)", `an open $\alpha`, "[^1]: unused",
		"[dead](#link)", `$x \foo$`, "$$\nopen", "word[^1]", "Table: Alone. {#t}", `$$a\label{x}$$ $$b\label{x}$$`, `$$a\label{p/fig}$$`,
	} {
		p := project(text)
		var warnings []error
		p.Bibliographies, p.Warn = nil, func(err error) { warnings = append(warnings, err) }
		build(t, p)
		p.Pages[0].Text = strict + text
		if _, err := Build(p); len(warnings) != 1 || err == nil || !strings.HasPrefix(err.Error(), "1.md:3: ") {
			t.Errorf("%q: warnings %v, and with front matter %v", text, warnings, err)
		}
	}
}

func TestTextOfTheFirstReleaseMeansTheSame(t *testing.T) {
	p := project("# Title\n\n---\n\n## Cost of $n$ nodes\n\n## Effect of p_{d}\n\n## Same\n\n## Same\n\n" +
		"Mail a@b.org or [@me](https://a.org), [@you] and [me@b.org]. Table: none. {#x} [0, 1] a[i][j]\n\n" +
		"[1](#cost-of-n-nodes) [2](#effect-of-p0) [3](#same-1) [4](#item-p--fig) [5](../p/tab.csv) [6](#) [7](mailto:a@b.org)\n\n" +
		"[@you]: https://b.org\n")
	p.Bibliographies[0].Text = "@book{never closed"
	p.Warn = func(err error) { t.Error(err) }
	wantInOrder(t, build(t, p), "<title>Title</title>", "<hr>", `<h2 id="effect-of-p-d">Effect of p<sub>d</sub>`,
		`a@b.org or <a href="https://a.org">@me</a>, <a href="https://b.org">@you</a> and [me@b.org]. Table: none. {#x} [0, 1] a[i][j]`,
		`<a href="#effect-of-p-d">2</a>`)
}

func TestClaimsReadAsSentences(t *testing.T) {
	relation := func(published string, value float64) findings.Claim {
		return findings.Claim{Paper: "p", Item: "Lemma 1", Claim: "It holds", Published: published, IsRelation: true, Computed: table.Float(value), Verdict: findings.Reproduced}
	}
	full := relation("<= 2%", 0.01234)
	full.Says, full.Evidence = "The paper calls it small [@one]", "The gap in $x$ is {{result | .1%}}."
	full.WrongModel, full.WrongValue, full.Note = "no noise", table.Float(0.5), "It costs $5 or $6."
	printed := relation("0.25", 0.2512345678)
	printed.IsRelation = false
	for want, c := range map[string]findings.Claim{
		"Lemma 1: It holds. We find 0.371; the test asks for more than 0.": relation("> 0", 0.371038),
		"We find 0.04999; the test asks for less than 0.05.":               relation("< 0.05", 0.0499912),
		"We find 1.0004; the test asks for 1 to 2.":                        relation("1 to 2", 1.00041),
		"We find 0.251235; the paper has 0.25.":                            printed,
		"It holds. The paper calls it small [1]. The gap in x is 1.2%; the test asks for at most 2%. " +
			"Under a wrong model (no noise) it is 50.0%, which fails the test. It costs $5 or $6.": full,
	} {
		p := project()
		p.Claims = []findings.Claim{c}
		wantInOrder(t, build(t, p), want)
	}
	p := project()
	full.File, full.Line, full.Evidence = "p.toml", 7, `$\oops$`
	p.Claims = []findings.Claim{full}
	if _, err := Build(p); err == nil || !strings.HasPrefix(err.Error(), `p.toml:7: unknown command \oops`) {
		t.Errorf("got %v", err)
	}
}

func TestLongTablesFoldAndKeepTheirMarks(t *testing.T) {
	result := squares(400)
	p := findings.Project{
		Items: []findings.Item{{ID: "p/t", Result: result, TableRows: &table.Table{Columns: result.Columns, Rows: result.Rows[100:]}}},
		Claims: []findings.Claim{
			{Paper: "p", Item: "t", Experiment: "p/t", Row: 120, Column: "y", Published: "14000", Verdict: findings.Differs},
			{Paper: "p", Item: "t", Claim: "Filtered out", Experiment: "p/t", Row: 3, Column: "y", Published: "9", Verdict: findings.Reproduced},
		},
	}
	wantInOrder(t, build(t, p), "14400≠ 14000", "Show all 200 rows, with 1 more marked cell", "The CSV has 100 more rows.", "Filtered out")
}

func FuzzBuild(f *testing.F) {
	f.Add("# a $b$ [@one]\n\n> $$\n> x \\label{y}\n> $$ {{ref y}}[^1]\n\n[^1]: <script> [z](#a \"$q$\")\n\n|a|\n|-|\n\nTable: c {#d}")
	f.Add("+++\ntitle = '<script>'\nabstract = '```'\n+++\n&#xE010;0&#xE011; &#xE012;")
	f.Fuzz(func(t *testing.T, text string) {
		if page, _ := Build(project(text)); strings.Contains(string(page), "<script") {
			t.Error("text became a script")
		}
	})
}
