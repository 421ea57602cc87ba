package mathml

import (
	"encoding/xml"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var arity = map[string]int{"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "msubsup": 3, "munder": 2, "mover": 2, "munderover": 3}

// shape writes a tree as name(children), without rows and spaces. It fails on a wrong number of children.
func (n node) shape(t *testing.T) string {
	name := n.XMLName.Local
	if want, fixed := arity[name]; fixed && len(n.Children) != want {
		t.Errorf("%s has %d children", name, len(n.Children))
	}
	var parts []string
	for _, child := range n.Children {
		if part := child.shape(t); part != "" {
			parts = append(parts, part)
		}
	}
	switch {
	case len(n.Children) == 0:
		return strings.NewReplacer("\u2061", "", "\u00a0", "_").Replace(n.Text)
	case name == "mrow" || name == "math" || name == "mstyle" || name == "all":
		return strings.Join(parts, " ")
	case name == "mtd" || name == "mtr":
		return "[" + strings.Join(parts, " ") + "]"
	}
	return name + "(" + strings.Join(parts, "; ") + ")"
}

func shapeOf(t *testing.T, markup string) string {
	var n node
	if err := xml.Unmarshal([]byte("<all>"+strings.NewReplacer("<wbr>", "", NumberSlot, "").Replace(markup)+"</all>"), &n); err != nil {
		t.Fatalf("%s: %v", markup, err)
	}
	return n.shape(t)
}

func TestShapes(t *testing.T) {
	for tex, want := range map[string]string{
		`\frac{a+1}{b} \frac12 3.5`:               "mfrac(a + 1; b) mfrac(1; 2) 3.5",
		`x^23 x_i^{-1} x^a_b`:                     "msup(x; 2) 3 msubsup(x; i; − 1) msubsup(x; b; a)",
		`\sqrt{x} \sqrt[n+1]y`:                    "msqrt(x) mroot(y; n + 1)",
		`\sum_{i=0}^n \prod_j \int_0^\infty`:      "munderover(∑; i = 0; n) munder(∏; j) msubsup(∫; 0; ∞)",
		`\int\limits_a \sum\nolimits_b`:           "munder(∫; a) msub(∑; b)",
		`\binom nk^2`:                             "msup(( mfrac(n; k) ); 2)",
		`\lim_{n\to0} \log_2 x \operatorname{er}`: "munder(lim; n → 0) msub(log; 2) x er",
		`\hat p_i \overline{AB} f''_k {}^2`:       "msub(mover(p; ˆ); i) A B msubsup(f; k; ′′) msup(2)",
		`\epsilon\varepsilon\phi\varphi\Gamma ρ≤`: "ϵ ε ϕ φ Γ ρ ≤",
		`\mathbb{R1E} \mathcal{LN} \mathbf x y`:   "ℝ 𝟙 𝔼 ℒ 𝒩 𝐱 y",
		`\boldsymbol\mu \mathrm{max} \mathit h`:   "𝝁 max ℎ",
		`\left\{ a \middle| b \right. \not\in`:    "{ a | b ∉",
		`a <b> \text{ <i> 5\% $x$ }`:              "a < b > _<i>_5%_ x _",
		`\overset{d}= \underbrace{a}_{n} 1{,}000`: "mover(=; d) munder(munder(a; ⏟); n) 1,000",
		`\sum_{\substack{i\\j}}`:                  "munder(∑; mtable([[i]]; [[j]]))",
		"a % remark\n\\\\ b \\pmod n":             "mtable([[a]]; [[b ( mod n )]])",

		`a\kern-2pt b\mkern3mu c\hspace*{1 em}`:                 "a b c",
		`\begin{aligned}[t] a \cr b \end{aligned}`:              "mtable([[a]]; [[b]])",
		`P_{\rm tx} {\bf x} y {\cal N}`:                         "msub(P; tx) 𝐱 y 𝒩",
		`\mbox{\bf a} \mbox{\boldmath $x$} y`:                   "a 𝒙 y",
		`{n+1 \choose k} {a \over b}`:                           "( mfrac(n + 1; k) ) mfrac(a; b)",
		`\begin{eqnarray*} a &=& b \end{eqnarray*}`:             "mtable([[a] [=] [b]])",
		`\begin{array}{c|c} a & b \\ \hline c \end{array}`:      "mtable([[a] [b]]; [[c]])",
		`\begin{cases} 1 & x \\ 0 & y \\ \end{cases}`:           "{ mtable([[1] [x]]; [[0] [y]])",
		`\begin{aligned} a &= b \\[2pt] &+ c \end{aligned}`:     "mtable([[a] [= b]]; [[] [+ c]])",
		`\begin{pmatrix} a & b \\ [c] & d \end{pmatrix}^{\top}`: "msup(( mtable([[a] [b]]; [[[ c ]] [d]]) ); ⊤)",
	} {
		formula, err := Convert(tex, Display)
		if err != nil {
			t.Errorf("%s: %v", tex, err)
		} else if got := shapeOf(t, formula.Markup); got != want {
			t.Errorf("%s:\n got %s\nwant %s", tex, got, want)
		}
	}
}

func TestOnlyBinaryOperatorsAreSpaced(t *testing.T) {
	formula, _ := Convert(`-a - b = -c \cdot (-d) - e_{i-1}`, Inline)
	var spaced []string
	for _, match := range regexp.MustCompile(`rspace="([^"]*)">−`).FindAllStringSubmatch(formula.Markup, -1) {
		spaced = append(spaced, match[1])
	}
	if got := strings.Join(spaced, " "); got != "0 0.2222em 0 0 0.2222em 0" {
		t.Error(got)
	}
}

func TestALongInlineFormulaCanBreak(t *testing.T) {
	tex := strings.Repeat("a_1 + ", 12) + "b"
	inline, _ := Convert(tex, Inline)
	display, _ := Convert(tex, Display)
	if strings.Count(inline.Markup, "<wbr>") != 12 || shapeOf(t, inline.Markup) != shapeOf(t, display.Markup) {
		t.Error(inline.Markup)
	}
}

func TestMistakes(t *testing.T) {
	for tex, want := range map[string]string{
		`\lamda`:                          `unknown command \lamda; did you mean "\lambda"?`,
		`\newcommand{\a}{b}`:              "unknown command",
		`\frac{a}`:                        `\frac lacks an argument`,
		`{a`:                              "ends where } is needed",
		"\beta":                           "put TeX in single quotes",
		`a}`:                              "} closes nothing",
		`a^b^c`:                           "a second ^",
		`\left( a`:                        `ends where \right is needed`,
		`\left a \right)`:                 "needs a delimiter",
		`a & b`:                           "needs an environment",
		`a \\ b`:                          "only in a display",
		`5% + a`:                          `write \%`,
		`a\label{b}`:                      "belongs in a display",
		`\text{\oops}`:                    `\oops is not read in text`,
		`\begin{case}a\end{case}`:         `did you mean "cases"`,
		`\begin{cases}a\end{matrix}`:      `is closed by \end{matrix}`,
		`\begin{cases}a&b&c\end{cases}`:   "a row has 3 cells",
		strings.Repeat(`a\over `, 2000):   "nested more than 100 deep",
		strings.Repeat("{", 5000):         "nested more than 100 deep",
		strings.Repeat(`\sqrt[`, 3000):    "nested more than 100 deep",
		strings.Repeat("a", mostBytes+10): "the limit is",
	} {
		if _, err := Convert(tex, Inline); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", tex, err, want)
		}
	}
	_, err := Convert("a\n+ b\n+ \\oops\n", Display)
	if mistake, ok := errors.AsType[*Error](err); !ok || mistake.Line != 2 {
		t.Errorf("got %#v, want line 2", err)
	}
}

func FuzzConvert(f *testing.F) {
	for _, name := range commands() {
		f.Add(name + "{a}{b}^c")
	}
	f.Fuzz(func(t *testing.T, tex string) {
		if formula, err := Convert(tex, Display); err == nil {
			shapeOf(t, formula.Markup)
		}
	})
}

func TestTheManualsCommandsExist(t *testing.T) {
	manual, err := os.ReadFile("../../docs/report.md")
	if err != nil {
		t.Fatal(err)
	}
	_, subset, _ := strings.Cut(string(manual), "| kind | commands |")
	subset, _, _ = strings.Cut(subset, "\n\n")
	stated := regexp.MustCompile(`\\([A-Za-z]+|.)`).FindAllString(subset, -1)
	for _, name := range stated {
		if !slices.Contains(commands(), name) {
			t.Errorf("the manual has %s, which is unknown", name)
		}
	}
	if len(stated) < 50 {
		t.Errorf("the manual has only %q", stated)
	}
}

func TestMacros(t *testing.T) {
	var macros Macros
	rest, err := macros.Expand(`\newcommand{\E}{\mathbb{E}} \newcommand*\norm[2][2]{\|#2\|_#1} \def\pair#1#2{#1#2}` + "\n" +
		`\DeclareMathOperator*{\opt}{opt} \providecommand{\alpha}{a} \def\loop{x\loop} \def\two#1{#1#1} \def\g{\gamma}` +
		`\let\old\phi \let\phi=\varphi \let\varphi\old \let\EE\E`)
	if err != nil || strings.Trim(rest, " ") != "\n" {
		t.Fatalf("%q, %v", rest, err)
	}
	for tex, want := range map[string]string{
		`\E[X] \Eta`: `\mathbb{E}[X] \Eta`, `\norm x \norm[p]{\E}`: `\|x\|_2 \|\mathbb{E}\|_p`, `\pair\alpha b`: `\alpha b`,
		`\phi\varphi x\EE`: `\varphi\phi x\mathbb{E}`,
		`\opt_x`:           `\operatorname*{opt}_x`, `\mu\pair xy`: `\mu xy`, `\pair\g{x}`: `\gamma x`, "a % \\loop\n": "a % \\loop\n",
	} {
		if got, err := macros.Expand(tex); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %s", tex, got, err, want)
		}
	}
	for _, tex := range []string{`\loop`, strings.Repeat(`\two{`, 40) + "x" + strings.Repeat("}", 40)} {
		if _, err := macros.Expand(tex); err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%s: got %v", tex, err)
		}
	}
}
