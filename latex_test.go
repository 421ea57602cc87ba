//go:build integration && !mage

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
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
	for _, table := range tables {
		document += fmt.Sprintf("\n\n%s", read(t, table))
	}
	write(t, dir, "all.tex", document+`\end{document}`)
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex")
	latex.Dir = dir
	succeed(t, latex)
	if text := pdfText(t, dir, "all.pdf"); len(tables) < 6 || !strings.Contains(text, "50% & more") || !strings.Contains(text, "373106") {
		t.Errorf("%d tables:\n%s", len(tables), text)
	}
	if text := pdfText(t, out, "regular/fig4.pdf"); !strings.Contains(strings.ReplaceAll(text, " ", ""), "λ=5") || !strings.Contains(text, "10−6") {
		t.Errorf("Greek or powers of ten are garbled in a PDF figure:\n%s", text)
	}
}
