package paper

import (
	"errors"
	"strings"
	"testing"
)

// buildWarned returns the page and its warnings, one in each line.
func buildWarned(t *testing.T, text string) (page, warnings string) {
	t.Helper()
	var all []error
	p := project(text)
	p.Bibliographies[0].Text += "\n@book{pair, author = {Erdős, Pál and Alfréd van Rényi}, title = {Third}}"
	p.Items[0].Caption = `From $5 to $10, at $\lambda_1$ and p_{d}.`
	p.Warn = func(err error) { all = append(all, err) }
	if page = build(t, p); all != nil {
		warnings = errors.Join(all...).Error()
	}
	return page, warnings
}

func TestPastedText(t *testing.T) {
	for text, want := range map[string]string{
		`a \(\rho_1\), \(n\) and $` + "`x^2`$.":                                    "a ρ1, n and x2.",
		"\\[ L \\] \n\nso \\[a=b\\] and\n\n```math\nc\n```\nend":                   "L so a=b and c end",
		"\\[f(x)\\]\n\na \\[ y \\] \\[ \\] \\[x\\]":                                "f(x) a y [ ] [x]",
		"|a|\n|-|\n<!-- |b| -->\n|c|\n\n\\begin{equation*}1 % d\n\\end{equation*}": "a c 1",
		"> ~~~math\n> a\n> ~~~":                                                    "a",
		`\[1\] \[see p\_1\] \[n = 5 nodes\] \(see below\) \[@one]`:                 "[1] [see p_1] [n = 5 nodes] (see below) [@one]",
		"`\\cite{one}` `<!-- a -->` a@one.org\n\n    \\(x\\) @one":                 `\cite{one} &lt;!-- a --&gt; a@one.org \(x\) @one`,

		"\\begin{equation}\na\n\\end{equation} \\begin{equation*}b\\end{equation*} $$c$$ {#eq-c} @eq-c, [-@eq-c], Eq.~\\eqref{eq-c}.": "a(1) b c(2) Equation 2, 2, Eq. (2).",
		`\begin{align}a&=b\label{x}\\&=c\nonumber\\&=d\\&=e\tag{7}\\\end{align} \ref{x} $\eqref{x}$`:                                  "a=b(1)=c=d(2)=e(7) 1 (1)",
		`$$\begin{aligned}a\label{x}\\b\\c\label{y}\end{aligned}$$ {{ref y}}`:                                                         "a(1)bc(2) (2)",
		`\begin{equation}\begin{split}a\\b\label{x}\end{split}\end{equation} \begin{eqnarray}c&=&d\end{eqnarray}`:                     "ab(1) c=d(2)",
		`\ref{fig:p/fig} @fig-p/both \autoref{tab:p/tab} \cref{p/fig,p/tab}`:                                                          "1 Figure 2 Table 1 Figure 1, Table 1",
		"|a|\n|-|\n\n: Own. {#tbl-own}\n\n## Method {#sec-m}\n\n@tbl-own in @sec-m.":                                                  "Table 1 in “Method”.",
		`\begin{subequations}\label{s}\begin{align}a\\b\label{t}\end{align}\end{subequations} $$c\label{u}$$ \eqref{s} \eqref{t}`:     "a(1a)b(1b) c(2) (1) (1b)",
		`\(O(n log n)\) \(snr\) \(if any\), C:\in\log, $5 for a_b or $6`:                                                              `O(nlogn) snr (if any), C:\in\log, $5 for a_b or $6`,

		`a~\cite{pair, one} \citep[see][p.~3]{one} \citet{pair}; @pair. [-@one] \nocite{DBLP:conf/x/Two24}`: "a [1, 2] [see 2, p. 3] Erdős and van Rényi [1]; Erdős and van Rényi [1]. [2]",

		"a<!-- {{none}} $\\oops$\n\n# b [^1] -->c\n\n<!--\n[^1]: d\n-->\n\ne":              "ac e",
		"\\newcommand{\\E}[1]{\\mathbb{E}[#1]}\n\n$\\E{X}$ $$\\renewcommand\\E{e}$$ $\\E$": "𝔼[X] e",
		"text": "From $5 to $10, at λ1 and pd.",
	} {
		page, warnings := buildWarned(t, strict+text)
		if read := strings.Join(strings.Fields(anyTag().ReplaceAllString(page, "")), " "); !strings.Contains(read, want) || warnings != "" {
			t.Errorf("%q warns %q, and reads\n%s\nwithout %s", text, warnings, read, want)
		}
	}
}

// All of these built when the pasted forms were plain text.
func TestPastedTextNeverFailsAReport(t *testing.T) {
	for text, want := range map[string]string{
		`\cite{onee}`:                    `1.md:3: no entry of the bibliography has the key "onee"`,
		"ask @someone":                   `the key "someone"`,
		`\cite{unused}`:                  `refs.bib:3: unknown command \unknown`,
		`\eqref{eq:s} @eq-none`:          `1.md:3: no figure, table or equation "eq:s"`,
		"\\[\na\n\\oops\n\\]":            `1.md:5: unknown command \oops`,
		`\begin{align} a`:                "is never closed",
		`\emph{a}`:                       `\emph is shown as typed`,
		`a rate \lambda`:                 `\lambda is shown as typed`,
		`\def\sys{Net} we call it \sys.`: `\sys is shown as typed`,
		`\begin{figure}`:                 `\begin{figure} is shown as typed`,
		"so $ x_1 + y $ is":              "this $ opens no formula",
		"so $x^2 $.":                     "this $ opens no formula",
		"<!-- open":                      "no --> closes it",
		"% remark":                       "starts with % is shown",
		`\def\a{\a\a} \(\a\)`:            "expands past the limit",

		`<!-- $$a\label{x}$$ --> {{ref x}}`:            `no figure, table or equation "x"`,
		"<!--\n# Gone\n-->\n[a](#gone)":                "leads nowhere",
		`\begin{equation}a\end{equation} $$b\tag{1}$$`: "has the number (1) too",
	} {
		if _, warnings := buildWarned(t, strict+text); !strings.Contains(warnings, want) {
			t.Errorf("%q warns %q, want %s", text, warnings, want)
		}
	}
}

func TestTanglesAreRefused(t *testing.T) {
	const size = 200_000
	many := func(unit string) string { return strings.Repeat(unit, size/len(unit)) }
	for _, text := range []string{
		many(">"), many("- "), many("> 1. "), many("[^a]: "), many("[a]("), many("!["), many("[") + many("]"), many(`$\text{`), many("*a ") + many("a_ "),
		many("# a\n"), many("|a") + "\n" + many("|-") + "\n" + many("a\n"), strings.Repeat("- ", 500) + "a" + many("\n"),
	} {
		if _, err := Build(project(text)); err == nil || !strings.Contains(err.Error(), "to be read in good time") {
			t.Errorf("%.20q: got %v", text, err)
		}
	}
	for _, text := range []string{strings.Repeat(">", 1000), "```\n" + many("[a](") + "\n```", many("*a*, **b** [c](#) x_1 (0, 1) "), many("- [0, 1)\n")} {
		if _, cause := tangle(text); cause != "" {
			t.Errorf("%.20q: %s", text, cause)
		}
	}
}
