package paper

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/table"
)

// A claimView is a claim in sentences.
type claimView struct {
	Verdict         string
	Item            string // where the paper makes it, if the page does not show that
	Claim, Evidence template.HTML
	Wrong, Note     template.HTML
}

var (
	relationWords = strings.NewReplacer("<=", "at most ", ">=", "at least ", "<", "less than ", ">", "more than ")
	printedNumber = lazy.Regexp(`[-−]?\d*\.?\d+([eE][-+]?\d+)?\s*%?`)
	resultMark    = lazy.Regexp(`^result\s*(?:\|\s*(.*))?$`)
)

// claimViews shows a note only if the next claim does not repeat it.
func (b *builder) claimViews(claims []findings.Claim) []claimView {
	views := make([]claimView, len(claims))
	for i, c := range claims {
		if i+1 < len(claims) && claims[i+1].Note == c.Note {
			c.Note = ""
		}
		views[i] = b.claimView(c)
	}
	return views
}

func (b *builder) claimView(c findings.Claim) claimView {
	at := place{c.File, c.Line}
	view := claimView{Verdict: c.Verdict, Claim: b.line(fullStop(c.Claim), at, b.doubt)}
	if c.Says != "" {
		view.Claim += " " + b.line(fullStop(c.Says), at, b.fail)
	}
	evidence, format := b.evidence(c, at)
	published := "<strong>" + template.HTML(html.EscapeString(c.Published)) + "</strong>"
	switch {
	case c.Verdict == "":
		view.Evidence = "It could not be tested."
	case c.IsRelation:
		test := strings.Join(strings.Fields(relationWords.Replace(c.Published)), " ")
		view.Evidence = evidence + "; the test asks for " + template.HTML(html.EscapeString(strings.ReplaceAll(test, " -", " −"))) + "."
	default:
		view.Evidence = evidence + "; the paper has " + published + "."
	}
	if c.WrongModel != "" {
		model := b.line(strings.TrimSuffix(strings.TrimSpace(c.WrongModel), "."), at, b.fail)
		switch value := boldValue(c, c.WrongValue, format, ""); {
		case c.WrongValue.Kind() == table.Missing:
			view.Wrong = "It should fail under a wrong model (" + model + "), which we have not computed."
		case c.Failure != "":
			view.Wrong = "Under a wrong model (" + model + ") it is " + value + "."
		default:
			view.Wrong = "Under a wrong model (" + model + ") it is " + value + ", which fails the test."
		}
	}
	view.Note = b.line(c.Note, at, b.doubt)
	return view
}

// evidence is a clause that holds the computed value, with the format that it was given.
func (b *builder) evidence(c findings.Claim, at place) (clause template.HTML, format string) {
	shown := false
	clause = b.lineWith(strings.TrimSuffix(strings.TrimSpace(c.Evidence), "."), at, b.fail, func(m *mark) template.HTML {
		match := resultMark().FindStringSubmatch(m.content)
		if m.kind != directive || match == nil {
			return b.set(m, b.fail)
		}
		if err := typeset.CheckFormat(match[1]); err != nil {
			b.fail(m.at, "evidence: %v", err)
			return ""
		}
		shown, format = true, match[1]
		return boldValue(c, c.Computed, format, c.Result)
	})
	if !shown {
		if clause != "" {
			clause += ". "
		}
		clause += "We find " + boldValue(c, c.Computed, "", c.Result)
	}
	return clause, format
}

func boldValue(c findings.Claim, value table.Value, format, formula string) template.HTML {
	if value.Kind() == table.Real && value.Float() == 0 {
		format = ""
	} else if value.Kind() == table.Real {
		format = tellingFormat(c, value.Float(), format)
	}
	markup := typeset.HTML.Value(value, format)
	if formula != "" {
		markup = quoted(formula, markup)
	}
	return template.HTML("<strong>" + markup + "</strong>")
}

// tellingFormat adds digits until the value shows on which side of each printed
// number it lies. By default a test gets three digits, and a printed number six.
func tellingFormat(c findings.Claim, x float64, format string) string {
	switch {
	case format != "":
	case strings.Contains(c.Published, "%"):
		format = ".1%"
	case !c.IsRelation:
		return ""
	case math.Abs(x) >= 999.5 && math.Abs(x) < 1e9:
		format = ".0f"
	default:
		format = ".3g"
	}
	digits, _ := strconv.Atoi(format[1 : len(format)-1])
	verb := format[len(format)-1:]
	rounded := func() float64 {
		if verb == "%" {
			return parseFloat(fmt.Sprintf("%.*fe-2", digits, 100*x))
		}
		return parseFloat(strconv.FormatFloat(x, verb[0], digits, 64))
	}
	for _, printed := range printedNumber().FindAllString(c.Published, -1) {
		limit := parseFloat(strings.NewReplacer("−", "-", " ", "", "%", "e-2").Replace(printed))
		// Rounding to 0 is left to typeset, and a difference past the 12th digit is noise.
		for digits < 12 && rounded() != 0 && cmp.Compare(rounded(), limit) != cmp.Compare(x, limit) && math.Abs(x-limit) > 1e-12*math.Abs(limit) {
			if c.Verdict == findings.Reproduced && !c.IsRelation && rounded() == limit {
				break
			}
			digits++
		}
	}
	return fmt.Sprintf(".%d%s", digits, verb)
}

func parseFloat(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

func fullStop(sentence string) string {
	if sentence = strings.TrimSpace(sentence); strings.TrimRight(sentence, ".?!:") != sentence {
		return sentence
	}
	return sentence + "."
}
