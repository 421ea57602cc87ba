package mathml

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

// structures are the commands that take arguments and have no table of their own.
var structures = strings.Fields(`\frac \dfrac \tfrac \cfrac \binom \dbinom \tbinom \sqrt \left \begin \substack
	\overset \stackrel \underset \overbrace \underbrace \overline \underline \boxed \phantom \vphantom \xrightarrow \xleftarrow
	\operatorname \mathop \mathbin \mathrel \mathord \hspace \not \bmod \pmod \mod`)

// commands lists the subset, in order.
var commands = sync.OnceValue(func() []string {
	names := strings.Fields(`\right \middle \end \limits \nolimits \label \tag \nonumber \notag \over \atop \choose \brace \brack \hline \cr`)
	names = append(names, structures...)
	for _, table := range []map[string]string{symbols, accents, spaces, textStyles, sizes, mathStyles, synonyms} {
		names = slices.AppendSeq(names, maps.Keys(table))
	}
	names = slices.AppendSeq(names, maps.Keys(functions))
	names = slices.AppendSeq(names, maps.Keys(alphabets))
	slices.Sort(names)
	return names
})

// IsCommand reports whether the subset has a command, such as \alpha.
func IsCommand(name string) bool { return slices.Contains(commands(), name) }

func (p *parser) command(name string) atom {
	if name == "\\\n" || name == "\\\t" {
		name = `\ `
	}
	if limits, ok := functions[name]; ok {
		return functionAtom(cmp.Or(twoWords[name], name[1:]), limits)
	}
	if _, ok := alphabets[name]; ok {
		defer func(was string) { p.alphabet = was }(p.alphabet)
		p.alphabet = name
		return atom{nucleus: p.argument(name)}
	}
	switch {
	case symbols[name] != "":
		return p.symbol(symbols[name])
	case spaces[name] != "":
		return atom{class: glue, nucleus: skip(spaces[name])}
	case accents[name] != "":
		return p.accent(name)
	case textStyles[name] != "":
		return p.text(name)
	case sizes[name] != "":
		return p.sizedDelimiter(name)
	case slices.Contains(structures, name):
		return p.structure(name)
	}
	if p.err != nil {
		return atom{}
	}
	known := slices.Clone(commands())
	if name == strings.ToLower(name) {
		slices.Reverse(known) // so that \lambda is offered before \Lambda
	}
	p.fail("unknown command %s; %s", name, strings.ReplaceAll(fault.Suggest(name, known), `\\`, `\`))
	return atom{}
}

var length = lazy.Regexp(`^\*?\s*(?:\{\s*(-?[\d.]+) ?(pt|em|ex|mm|cm|in|mu)\s*\}|(-?[\d.]+) ?(pt|em|ex|mm|cm|in|mu))`)

// length reads what follows \hspace or \kern, with or without braces.
func (p *parser) length() string {
	match := length().FindStringSubmatch(p.source[p.at:])
	if match == nil {
		p.fail(`a space takes a length such as 2em`)
		return ""
	}
	p.at += len(match[0])
	size, unit := match[1]+match[3], match[2]+match[4]
	if number, _ := strconv.ParseFloat(size, 64); unit == "mu" {
		return fmt.Sprintf("%.4fem", number/18)
	}
	return size + unit
}

// skip is space, or a step back: MathML Core has no negative widths.
func skip(width string) string {
	if strings.HasPrefix(width, "-") {
		return element(`mspace style="margin-left:` + width + `"`)
	}
	return space(width)
}

func functionAtom(name string, limits placement) atom {
	if limits != beside {
		return atom{class: function, sign: name, limits: limits}
	}
	return atom{class: function, nucleus: token(`mi mathvariant="normal"`, name)}
}

func (p *parser) structure(name string) atom {
	switch name {
	case `\frac`, `\dfrac`, `\tfrac`, `\cfrac`:
		return atom{nucleus: styled(name, element("mfrac", p.argument(name), p.argument(name)))}
	case `\binom`, `\dbinom`, `\tbinom`:
		return atom{nucleus: styled(name, fenced("(", element(`mfrac linethickness="0"`, p.argument(name), p.argument(name)), ")"))}
	case `\sqrt`:
		if index := p.optionalScript(); index != "" {
			return atom{nucleus: element("mroot", p.argument(name), index)}
		}
		return atom{nucleus: element("msqrt", p.argument(name))}
	case `\left`:
		return p.leftRight()
	case `\begin`:
		return p.environment()
	case `\substack`:
		p.expect("{")
		rows := p.rows(substack)
		p.expect("}")
		return atom{nucleus: p.table(rows, substack)}
	case `\overset`, `\stackrel`, `\underset`:
		return p.stacked(name)
	case `\overbrace`:
		return atom{limits: above, nucleus: element("mover", p.argument(name), token(`mo stretchy="true"`, "⏞"))}
	case `\underbrace`:
		return atom{limits: above, nucleus: element("munder", p.argument(name), token(`mo stretchy="true"`, "⏟"))}
	case `\overline`, `\underline`, `\boxed`: // MathML Core leaves rules to the style sheet
		return atom{nucleus: element(`mrow class="`+name[1:]+`"`, p.argument(name))}
	case `\phantom`:
		return atom{nucleus: element("mphantom", p.argument(name))}
	case `\vphantom`:
		return atom{nucleus: element(`mpadded width="0"`, element("mphantom", p.argument(name)))}
	case `\hspace`:
		return atom{class: glue, nucleus: skip(p.length())}
	case `\mathord`:
		return atom{nucleus: p.argument(name)}
	case `\xrightarrow`, `\xleftarrow`:
		under := cmp.Or(p.optionalScript(), element("mrow"))
		return atom{class: relation, nucleus: element("munderover", token(`mo stretchy="true"`, symbols[`\`+name[2:]]), under, p.scriptArgument(name))}
	case `\operatorname`:
		limits := beside
		if p.star() {
			limits = aboveInDisplay
		}
		return functionAtom(p.plainText(p.rawArgument(name)), limits)
	case `\mathop`:
		return atom{class: function, nucleus: p.argument(name)}
	case `\mathbin`:
		return atom{class: binary, nucleus: element("mrow", space(spaces[`\:`]), p.argument(name), space(spaces[`\:`]))}
	case `\mathrel`:
		return atom{class: relation, nucleus: element("mrow", space(spaces[`\;`]), p.argument(name), space(spaces[`\;`]))}
	case `\not`:
		return p.negated()
	case `\bmod`:
		return atom{class: binary, sign: "mod"}
	case `\mod`:
		return atom{nucleus: element("mrow", space("0.667em"), token("mi", "mod"), space("0.333em"))}
	}
	modulus := element("mrow", token("mi", "mod"), space("0.333em"), p.argument(name))
	return atom{nucleus: element("mrow", space("0.444em"), fenced("(", modulus, ")"))}
}

// infixFraction reads the rest of a list such as {n \choose k}.
func (p *parser) infixFraction(above []atom, stop string) atom {
	defer p.nest()()
	name, tag := p.next(), `mfrac linethickness="0"`
	if name == `\over` {
		tag = "mfrac"
	}
	left, right, _ := strings.Cut(pairs(`\choose (,) \brace {,} \brack [,]`)[name], ",")
	return atom{nucleus: fenced(left, element(tag, p.row(above), p.row(p.list(stop))), right)}
}

// styled applies the d or t that starts a command such as \dfrac.
func styled(command, markup string) string {
	switch command[1] {
	case 'd', 'c':
		return element(`mstyle displaystyle="true" scriptlevel="0"`, markup)
	case 't':
		return element(`mstyle displaystyle="false" scriptlevel="0"`, markup)
	}
	return markup
}

func (p *parser) optionalScript() string {
	if p.peek() != "[" {
		return ""
	}
	p.next()
	defer func(was bool) { p.inScript = was }(p.inScript)
	p.inScript = true
	atoms := p.list("]")
	p.expect("]")
	return p.row(atoms)
}

// stacked keeps the class of its base, so that a marked = is still a relation.
func (p *parser) stacked(name string) atom {
	mark := p.scriptArgument(name)
	var base []atom
	if p.peek() == "{" {
		p.next()
		base = p.list("")
		p.expect("}")
	} else {
		base = []atom{p.atom("", true)}
	}
	if len(base) != 1 || base[0].sub+base[0].super != "" {
		base = []atom{{nucleus: p.row(base)}}
	}
	a := base[0]
	if a.nucleus+a.sign == "" {
		p.fail("%s lacks an argument", name)
	}
	a.limits = above
	if name == `\underset` {
		a.sub = mark
	} else {
		a.super = mark
	}
	if a.class == ordinary { // later scripts go beside the whole
		return atom{nucleus: p.row([]atom{a})}
	}
	return a
}

func (p *parser) negated() atom {
	a := p.atom("", true)
	if a.class != relation || a.sign == "" {
		p.fail(`\not must stand before a relation`)
	}
	a.sign = norm.NFC.String(a.sign + "\u0338")
	return a
}

func (p *parser) accent(name string) atom {
	tag := `mo stretchy="false"`
	if strings.HasPrefix(name, `\wide`) || strings.HasPrefix(name, `\over`) {
		tag = `mo stretchy="true"`
	} else if name == `\vec` {
		tag += ` class="vec"`
	}
	return atom{nucleus: element(`mover accent="true"`, p.argument(name), token(tag+tight, accents[name]))}
}

// delimiter reads what follows \left and its like. A full stop stands for none.
func (p *parser) delimiter(of string) string {
	next := p.next()
	sign := cmp.Or(symbols[next], strings.NewReplacer("<", "⟨", ">", "⟩").Replace(next))
	if sign == "." {
		return ""
	}
	if sign == "" || next == "{" || next == "}" || !strings.Contains(delimiters, sign) {
		p.fail(`%s needs a delimiter such as (, [, \{ or a full stop for none`, of)
	}
	return sign
}

func fence(sign, form string) string {
	if sign == "" {
		return ""
	}
	sides := tight
	if sign == "|" || sign == "‖" { // or it would touch the rule of a fraction
		sides = ` lspace="0.1em" rspace="0.1em"`
	}
	return token(`mo stretchy="true" symmetric="true" form="`+form+`"`+sides, sign)
}

func fenced(left, markup, right string) string {
	return element("mrow", fence(left, "prefix"), markup, fence(right, "postfix"))
}

func (p *parser) leftRight() atom {
	left := p.delimiter(`\left`)
	inside := p.row(p.list(""))
	for p.peek() == `\middle` {
		inside += space(thinSpace) + fence(p.delimiter(p.next()), "infix") + space(thinSpace) + p.row(p.list(""))
	}
	p.expect(`\right`)
	return atom{nucleus: fenced(left, inside, p.delimiter(`\right`))}
}

func (p *parser) sizedDelimiter(name string) atom {
	sign := p.delimiter(name)
	tag := fmt.Sprintf(`mo stretchy="true" symmetric="true" minsize="%s" maxsize="%[1]s"`, sizes[name])
	return atom{class: signAtom(sign).class, nucleus: element("mrow", token(tag+tight, sign))}
}
