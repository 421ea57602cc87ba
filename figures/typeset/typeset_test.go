package typeset

import (
	"strings"
	"testing"

	"wsnlab/pipeline/table"
)

func TestRoundingNeverHidesASmallProbability(t *testing.T) {
	for _, c := range []struct {
		x            float64
		format, want string
	}{
		{0.76551, ".3f", "0.766"},
		{0, ".3f", "0.000"},
		{1e-9, ".3f", "1.00×10<sup>−9</sup>"},
		{0.9999992, ".3f", "0.999999"},
		{0.99996, ".1%", "99.996%"},
		{1, ".2f", "1.00"},
		{6.000000000015e-20, "", "6×10<sup>−20</sup>"},
		{-1234.5, ".2e", "−1.23×10<sup>3</sup>"},
	} {
		if got := HTML.Value(table.Float(c.x), c.format); got != c.want {
			t.Errorf("%v by %q is %q, want %q", c.x, c.format, got, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `\input{x} a_b <i>&$ λ^{2}`
	for got, want := range map[string]string{
		HTML.Rich(text):            `\input{x} a_b &lt;i&gt;&amp;$ λ<sup>2</sup>`,
		Markdown.Rich(text):        `\\input{x} a\_b &lt;i&gt;&amp;\$ λ<sup>2</sup>`,
		LaTeX.Rich(`a--b "Wałęsa`): `a-{}-b {\fontencoding{T1}\selectfont "}Wał\ifdefined\Umathchar ę\else{\fontencoding{T1}\selectfont ę}\fi{}sa`,
		LaTeX.Rich("北"):            `\ifdefined\Umathchar 北\else{[}U+5317{]}\fi{}`,
		LaTeX.Rich(text):           `\textbackslash{}input\{x\} a\_b \textless{}i\textgreater{}\&\$ \ensuremath{\lambda}\textsuperscript{2}`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLaTeXJoinsNoTwoCharacters(t *testing.T) {
	for text, want := range map[string]string{
		"a–b—c": "a--b---c", "–-": "--{}-", "-—": "-{}---", "––": "--{}--", "’’": "'{}'", "'”": "'{}''",
		"‘‘": "`{}`", "“‘": "``{}`", "!‘": "!{}`", "?“": "?{}``", ",,,": ",{},{},",
	} {
		if got := LaTeX.Literal(text); got != want {
			t.Errorf("%s is set as %s, want %s", text, got, want)
		}
	}
}

func TestTakenNames(t *testing.T) {
	for name, want := range map[string]bool{
		"beta": true, "Gamma": true, "time": true, "max": true, "P": true, "section": true, "relax": true, "fi": true,
		"endurance": true, "wsnlabvalue": true, "Beta": false, "bet": false, "availability": false,
	} {
		if IsTaken(name) != want {
			t.Errorf("IsTaken(%q) is %t", name, !want)
		}
	}
	if _, err := DefineValue(`x}\input{y`, table.Int(1), ""); err == nil {
		t.Error("a name with markup is accepted")
	}
}

func TestFormulasInText(t *testing.T) {
	for text, want := range map[string][2]string{ // Markdown and LaTeX
		`$5 to $10, \$`:              {`\$5 to \$10, \$`, `\$5 to \$10, \$`},
		`$\lambda_i^2$ (s)`:          {"λ<sub>i</sub><sup>2</sup> (s)", `$\lambda _{i}^{2}$ (s)`},
		`\(P_{\rm tx} \le 5\%\)`:     {"P<sub>tx</sub> ≤ 5%", `$P_{\mathrm{tx}}\leq 5\%$`},
		`$\frac{a+1}{2}x, \sqrt{n}$`: {"((a + 1)/2)x, √n", `$\frac{a+1}{2}x,\sqrt{n}$`},
		`$|\hat p|$`:                 {"\\|p\u0302\\|", `$|\hat{p}|$`},
		`$\text{a_b ^^5c}$`:          {`a\_b ^^5c`, `$\textrm{a\_b \textasciicircum{}\textasciicircum{}5c}$`},
		`$\input{x}$`:                {`\$\\input{x}\$`, `\$\textbackslash{}input\{x\}\$`},
	} {
		if got := [2]string{strings.ReplaceAll(Markdown.Rich(text), "\u00a0", " "), LaTeX.Rich(text)}; got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	spec := TableSpec{Headers: []string{"n", "k", `$\mathrm{k} = {k}$`}, Pivot: "k"}
	rows := &table.Table{Columns: []table.Column{{Name: "n"}, {Name: "k"}, {Name: "y"}}, Rows: [][]table.Value{{table.Int(1), table.Float(1e-9), table.Int(2)}}}
	if got := spec.Grid(rows, Markdown)[0][1].Markup; strings.ReplaceAll(got, "\u00a0", "") != "k=1×10<sup>−9</sup>" || spec.Warnings() != nil {
		t.Errorf("got %s, with the warnings %q", got, spec.Warnings())
	}
	spec.Headers = []string{`$\oops$`, `\lambda`, `$\begin{matrix}a\end{matrix}$`, `C:\in\log`}
	if len(spec.Warnings()) != 3 {
		t.Errorf("the warnings are %q", spec.Warnings())
	}
}
