//go:build integration

package e2e

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"wsnlab/figures/typeset"
	"wsnlab/pipeline/table"
)

func pdfText(t *testing.T, path ...string) string {
	return succeed(t, exec.Command("pdftotext", filepath.Join(path...), "-"))
}

func TestIntegrationStarterPaperCompiles(t *testing.T) {
	dir := t.TempDir()
	succeed(t, command(dir, "init", "."))
	succeed(t, command(dir, "accept"))
	succeed(t, exec.Command(filepath.Join(dir, "ci.sh")))
	text := pdfText(t, dir, "out/paper.pdf")
	for what, want := range map[string]string{"value": "0.9785", "table": "0.97848", "figure": "example measurements"} {
		if !strings.Contains(text, want) {
			t.Errorf("the paper lacks its %s:\n%s", what, text)
		}
	}
}

// latinLetterRows spreads the letters over CSV rows that fit on a page.
func latinLetterRows() (rows string) {
	for r := '¡'; r <= 'ſ'; r++ {
		if rows += string(r); r%8 == 7 {
			rows += `,"a ""quote"""` + "\n"
		}
	}
	return rows
}

func TestIntegrationEveryTableCompiles(t *testing.T) {
	succeed(t, command(".", "run"))
	dir := project(t, "[[experiment]]\nid = \"odd\"\nmodel = \"data.csv\"\nparams.file = \"odd.csv\"\ntable = {}")
	write(t, dir, "odd.csv", "a_b,50% & more\n[x],\\undefined{y} $#^~\n*star,Zürich Łódź λ 北 <|>\n"+latinLetterRows())
	succeed(t, command(dir, "run"))
	out, _ := filepath.Abs("out")
	tables, _ := filepath.Glob(out + "/*/*.tex")
	document := read(t, out, "values.tex") + `\documentclass{article}\usepackage{booktabs}\begin{document}\regularExact\par\input{out/odd.tex}`
	for _, file := range tables {
		document += fmt.Sprintf("\n\n%s", read(t, file))
	}
	write(t, dir, "all.tex", document+`\end{document}`)
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex")
	latex.Dir = dir
	succeed(t, latex)
	if text := pdfText(t, dir, "all.pdf"); len(tables) < 6 || !strings.Contains(text, "50% & more") || !strings.Contains(text, "373106") {
		t.Errorf("%d tables:\n%s", len(tables), text)
	}
	if text := pdfText(t, out, "regular/fig4.pdf"); !strings.Contains(strings.ReplaceAll(text, " ", ""), "ε=0.1") || !strings.Contains(text, "10−6") {
		t.Errorf("Greek or powers of ten are garbled in a PDF figure:\n%s", text)
	}
}

// typesetText returns the text of a compiled document, and LaTeX's log without its line breaks.
func typesetText(t *testing.T, document string) (text, log string) {
	dir := t.TempDir()
	write(t, dir, "test.tex", document)
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "test.tex")
	latex.Dir = dir
	log = strings.ReplaceAll(succeed(t, latex), "\n", "")
	return pdfText(t, dir, "test.pdf"), log
}

func TestIntegrationValuesOfAnyNameCompile(t *testing.T) {
	// LaTeX has the first five, the packages the next two, and the document takes "later".
	names := []string{"beta", "fi", "relax", "endurance", "section", "mod", "ifpdf", "later", "free"}
	values, uses := typeset.ValuesPreamble, ""
	for i, name := range names {
		lines, err := typeset.DefineValue(name, table.Int(100+i), "")
		if err != nil {
			t.Fatal(err)
		}
		values, uses = values+lines, uses+`\wsnlabvalue{`+name+`} `
	}
	const start = `\documentclass{article}\usepackage{amsmath,iftex}`
	body := `\def\later{mine}\section{Is \wsnlabvalue{beta} kept}` + uses + `\par $\beta$ \later{} \free{} $\free$\end{document}`
	for place, document := range map[string]string{
		"preamble": start + values + `\begin{document}` + body,
		"twice":    start + values + values + `\begin{document}` + body,
		"body":     start + `\begin{document}` + values + body,
	} {
		text, log := typesetText(t, document)
		for _, want := range []string{"Is 100 kept", "100 101 102 103 104 105 106 107 108", "β mine 108 108"} {
			if !strings.Contains(text, want) {
				t.Errorf("%s: no %q in:\n%s", place, want, text)
			}
		}
		for _, name := range names {
			if warned := strings.Contains(log, `write \wsnlabvalue{`+name+`}`); warned != (name != "free") && name != "relax" && name != "endurance" {
				t.Errorf("%s: a warning for %s: %t", place, name, warned)
			}
		}
	}
}

func TestIntegrationLaTeXJoinsNoCharacters(t *testing.T) {
	const pairs = "a–-b c––d e’’f g‘‘h i!‘j k?“l m--n"
	text, _ := typesetText(t, `\documentclass{article}\begin{document}`+typeset.LaTeX.Literal(pairs)+`\end{document}`)
	if !strings.Contains(text, pairs) {
		t.Errorf("%s is printed as %s", pairs, text)
	}
}
