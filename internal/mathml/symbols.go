package mathml

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// pairs reads a table of names and values.
func pairs(text string) map[string]string {
	table := map[string]string{}
	fields := strings.Fields(text)
	for i := 0; i < len(fields); i += 2 {
		table[fields[i]] = fields[i+1]
	}
	return table
}

var symbols = pairs(`
	\alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \vartheta ϑ \iota ι \kappa κ \varkappa ϰ
	\lambda λ \mu μ \nu ν \xi ξ \omicron ο \pi π \varpi ϖ \rho ρ \varrho ϱ \sigma σ \varsigma ς \tau τ \upsilon υ
	\phi ϕ \varphi φ \chi χ \psi ψ \omega ω
	\Gamma Γ \Delta Δ \Theta Θ \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Upsilon Υ \Phi Φ \Psi Ψ \Omega Ω
	\ell ℓ \hbar ℏ \imath ı \jmath ȷ \Re ℜ \Im ℑ \aleph ℵ \wp ℘

	\infty ∞ \partial ∂ \nabla ∇ \emptyset ∅ \varnothing ∅ \forall ∀ \exists ∃ \nexists ∄ \neg ¬ \lnot ¬ \top ⊤ \bot ⊥
	\angle ∠ \triangle △ \square □ \blacksquare ■ \prime ′ \dagger † \ddagger ‡ \sharp ♯ \therefore ∴ \because ∵ \surd √
	 \degree ° \checkmark ✓ \backslash \
	\dots … \ldots … \dotsc … \cdots ⋯ \dotsb ⋯ \vdots ⋮ \ddots ⋱ \% % \& & \# # \$ $ \_ _

	\pm ± \mp ∓ \times × \div ÷ \cdot ⋅ \ast ∗ \star ⋆ \circ ∘ \bullet ∙ \oplus ⊕ \ominus ⊖ \otimes ⊗ \odot ⊙
	\cup ∪ \cap ∩ \sqcup ⊔ \uplus ⊎ \setminus ∖ \wedge ∧ \land ∧ \vee ∨ \lor ∨ \diamond ⋄ \sqcap ⊓ \oslash ⊘

	\le ≤ \leq ≤ \ge ≥ \geq ≥ \leqslant ⩽ \geqslant ⩾ \lt < \gt > \ne ≠ \neq ≠ \ll ≪ \gg ≫ \lesssim ≲ \gtrsim ≳
	\approx ≈ \sim ∼ \simeq ≃ \cong ≅ \equiv ≡ \propto ∝ \asymp ≍ \doteq ≐ \triangleq ≜ \coloneqq ≔
	\prec ≺ \preceq ⪯ \succ ≻ \succeq ⪰ \in ∈ \notin ∉ \ni ∋ \subset ⊂ \subseteq ⊆ \subsetneq ⊊ \supset ⊃ \supseteq ⊇
	\mid ∣ \nmid ∤ \parallel ∥ \perp ⟂ \vdash ⊢ \models ⊨ \colon ∶
	\to → \rightarrow → \gets ← \leftarrow ← \leftrightarrow ↔ \Rightarrow ⇒ \Leftarrow ⇐ \Leftrightarrow ⇔ \mapsto ↦
	\longrightarrow ⟶ \longleftarrow ⟵ \Longrightarrow ⟹ \Longleftrightarrow ⟺ \implies ⟹ \iff ⟺
	\uparrow ↑ \downarrow ↓ \nearrow ↗ \searrow ↘ \Longleftarrow ⟸ \longleftrightarrow ⟷ \longmapsto ⟼ \hookrightarrow ↪
	\rightleftharpoons ⇌ \Uparrow ⇑ \Downarrow ⇓ \nleq ≰ \ngeq ≱ \gtrless ≷ \lessgtr ≶ \supsetneq ⊋ \sqsubseteq ⊑

	\{ { \} } \lbrace { \rbrace } \lbrack [ \rbrack ] \langle ⟨ \rangle ⟩ \lfloor ⌊ \rfloor ⌋ \lceil ⌈ \rceil ⌉
	\vert | \lvert | \rvert | \| ‖ \Vert ‖ \lVert ‖ \rVert ‖

	\sum ∑ \prod ∏ \coprod ∐ \bigcup ⋃ \bigcap ⋂ \bigvee ⋁ \bigwedge ⋀ \bigoplus ⨁ \bigotimes ⨂ \bigsqcup ⨆
	\int ∫ \iint ∬ \iiint ∭ \oint ∮`)

// synonyms are set as another command is. Among them are the old font switches.
var synonyms = pairs(`\rm \mathrm \bf \mathbf \it \mathit \mit \mathit \sf \mathsf \tt \mathtt \cal \mathcal
	\Bbb \mathbb \mathbbm \mathbb \mathds \mathbb \pmb \bm \hbox \text \textup \text \textsf \text \emph \textit
	\ensuremath \mathord \lefteqn \mathord \smash \mathord \hphantom \phantom \dag \dagger \Box \square \intercal \top
	\dotsm \cdots \dotsi \cdots \impliedby \Longleftarrow \thinspace \, \> \: \enspace \; \medspace \: \thickspace \;
	\negthinspace \! \kern \hspace \mkern \hspace \hskip \hspace \mskip \hspace \mspace \hspace \nicefrac \tfrac`)

var mathStyles = map[string]string{
	`\displaystyle`: `displaystyle="true" scriptlevel="0"`, `\textstyle`: `displaystyle="false" scriptlevel="0"`,
	`\scriptstyle`: `displaystyle="false" scriptlevel="1"`, `\scriptscriptstyle`: `displaystyle="false" scriptlevel="2"`,
}

// A sign has its class whether it is typed or named.
const (
	binaries   = "+−±∓×÷⋅∗⋆∘∙⊕⊖⊗⊙∪∩⊔⊎∖∧∨⋄⊓⊘"
	relations  = "=<>:≤≥⩽⩾≠≪≫≲≳≈∼≃≅≡∝≍≐≜≔≺⪯≻⪰∈∉∋⊂⊆⊊⊃⊇∣∤∥⟂⊢⊨→←↔⇒⇐⇔↦⟶⟵⟹⟺↑↓↗↘⟸⟷⟼↪⇌⇑⇓≰≱≷≶⊋⊑"
	openers    = "([{⟨⌊⌈"
	closers    = ")]}⟩⌋⌉!?"
	sums       = "∑∏∐⋃⋂⋁⋀⨁⨂⨆"
	integrals  = "∫∬∭∮"
	delimiters = `()[]{}⟨⟩⌊⌋⌈⌉|‖/\↑↓`
)

// typed are the keys that stand for another sign.
var typed = map[string]string{"-": "−", "*": "∗", "·": "⋅"}

func signAtom(sign string) atom {
	among := func(signs string) bool { return sign != "" && strings.Contains(signs, sign) }
	a := atom{sign: sign}
	switch {
	case among(binaries):
		a.class = binary
	case among(relations):
		a.class = relation
	case among(openers):
		a.class = opening
	case among(closers):
		a.class = closing
	case among(",;∶"):
		a.class = punctuation
	case among(sums):
		a.class, a.limits = large, aboveInDisplay
	case among(integrals):
		a.class = large
	case among("′"):
		a.nucleus = token(`mo class="prime"`+tight, sign)
	}
	return a
}

func (p *parser) symbol(text string) atom {
	if r, _ := utf8.DecodeRuneInString(text); unicode.IsLetter(r) {
		return p.letter(text)
	}
	return signAtom(text)
}

var (
	functions = func() map[string]placement {
		table := map[string]placement{}
		for _, name := range strings.Fields("exp log ln lg sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth arg deg dim ker hom") {
			table[`\`+name] = beside
		}
		for _, name := range strings.Fields("min max inf sup lim liminf limsup argmin argmax det gcd Pr") {
			table[`\`+name] = aboveInDisplay
		}
		return table
	}()
	twoWords = map[string]string{`\liminf`: "lim\u2009inf", `\limsup`: "lim\u2009sup", `\argmin`: "arg\u2009min", `\argmax`: "arg\u2009max"}

	accents = pairs(`\hat ˆ \check ˇ \tilde ˜ \bar ¯ \dot ˙ \ddot ¨ \acute ´ \grave ˋ \breve ˘ \vec → \overrightarrow → \widehat ^ \widetilde ~`)

	spaces = map[string]string{
		`\,`: thinSpace, `\:`: "0.2222em", `\;`: "0.2778em", `\ `: "0.3333em", `\!`: "-" + thinSpace, `\quad`: "1em", `\qquad`: "2em",
	}

	sizes = func() map[string]string {
		table := map[string]string{}
		for name, size := range pairs(`\big 1.2em \Big 1.8em \bigg 2.4em \Bigg 3em`) {
			for _, side := range []string{"", "l", "m", "r"} {
				table[name+side] = size
			}
		}
		return table
	}()
)
