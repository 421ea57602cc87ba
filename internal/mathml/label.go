package mathml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"wsnlab/internal/lazy"
)

// A Notation writes a formula on one line, for a figure or a table. It is given
// the parts that Convert has read, so it never passes on TeX that a user typed.
type Notation struct {
	// Token writes letters, digits or signs. A word, such as "max", is upright in TeX.
	Token func(text string, isWord bool) string
	// Script writes a subscript or superscript, whose mark is _ or ^. Its depth is 1, or 2 within another script.
	Script func(mark, text string, depth int) string
	// IsTeX asks for TeX's own fractions, roots, accents and spacing.
	IsTeX bool
}

// A node is an element of MathML.
type node struct {
	XMLName   xml.Name
	Class     string `xml:"class,attr"`
	Variant   string `xml:"mathvariant,attr"`
	Space     string `xml:"rspace,attr"`
	Width     string `xml:"width,attr"`
	Thickness string `xml:"linethickness,attr"`
	Accent    string `xml:"accent,attr"`
	Text      string `xml:",chardata"`
	Children  []node `xml:",any"`
}

// Write sets a formula of letters, signs and scripts. A fraction becomes a/b, and a root √x.
func (n Notation) Write(tex string) (string, error) {
	formula, err := Convert(tex, Inline)
	if err != nil {
		return "", err
	}
	var root node
	if err := xml.Unmarshal([]byte(element("mrow", strings.ReplaceAll(formula.Markup, "<wbr>", ""))), &root); err != nil {
		return "", err
	}
	w := writer{Notation: n}
	return strings.Trim(w.write(root), noBreak), w.err
}

type writer struct {
	Notation
	depth int // of scripts
	err   error
}

const noBreak = "\u00a0"

// combining gives each accent's mark for text, and its command.
var combining = pairs("ˆ \u0302hat ^ \u0302widehat ˇ \u030Ccheck ˜ \u0303tilde ~ \u0303widetilde ¯ \u0304bar ˙ \u0307dot ¨ \u0308ddot " +
	"´ \u0301acute ˋ \u0300grave ˘ \u0306breve → \u20D7vec overline \u0305overline underline \u0332underline")

func (w *writer) refuse(what string) string {
	w.err = cmp.Or(w.err, errors.New(what+" does not fit on one line"))
	return ""
}

func (w *writer) write(n node) string {
	switch name, parts := n.XMLName.Local, n.Children; {
	case name == "mi" || name == "mn" || name == "mo" || name == "mtext":
		return w.token(n)
	case name == "mspace" && n.Width != "":
		return w.choose(`\,`, "\u202F")
	case name == "mphantom":
		return ""
	case name == "mtable" || n.Class == "boxed":
		return w.refuse("a matrix, a stack or a box")
	case n.Accent != "":
		return w.accent(parts[0], parts[1].Text)
	case n.Class == "overline" || n.Class == "underline":
		return w.accent(parts[0], n.Class)
	case name == "msub" || name == "munder":
		return w.base(parts[0]) + w.script("_", parts[1])
	case name == "msup" || name == "mover":
		return w.base(parts[0]) + w.script("^", parts[1])
	case name == "msubsup" || name == "munderover":
		return w.base(parts[0]) + w.script("_", parts[1]) + w.script("^", parts[2])
	case name == "mfrac" && n.Thickness == "":
		return fmt.Sprintf(w.choose(`\frac{%s}{%s}`, "%s/%s"), w.operand(parts[0]), w.operand(parts[1]))
	case name == "mfrac" && w.IsTeX:
		return "{" + w.write(parts[0]) + `\atop ` + w.write(parts[1]) + "}"
	case name == "mfrac":
		return w.write(parts[0]) + noBreak + "choose" + noBreak + w.write(parts[1])
	case name == "msqrt":
		return fmt.Sprintf(w.choose(`\sqrt{%s}`, "√%s"), w.operand(parts[0]))
	case name == "mroot" && w.IsTeX:
		return `\sqrt[{` + w.write(parts[1]) + "}]{" + w.write(parts[0]) + "}"
	case name == "mroot":
		return w.script("^", parts[1]) + "√" + w.operand(parts[0])
	}
	var out strings.Builder
	for i, child := range n.Children {
		text := w.write(child)
		// Beside another factor, a/b and √x would seem to reach over it.
		if !w.IsTeX && reaches(child) && (i+1 < len(n.Children) && isFactor(n.Children[i+1]) || i > 0 && !strings.HasPrefix(text, "√") && isFactor(n.Children[i-1])) {
			text = "(" + text + ")"
		}
		out.WriteString(text)
	}
	return out.String()
}

// reaches reports whether a node is a fraction or a root, whose end does not show on one line.
func reaches(n node) bool {
	if len(n.Children) == 1 && (n.XMLName.Local == "mrow" || n.XMLName.Local == "mstyle") {
		return reaches(n.Children[0])
	}
	return n.XMLName.Local == "mfrac" && n.Thickness == "" || n.XMLName.Local == "msqrt" || n.XMLName.Local == "mroot"
}

func isFactor(n node) bool { return n.XMLName.Local != "mo" || n.Text == "/" || n.Text == "!" }

func (w *writer) choose(tex, text string) string {
	if w.IsTeX {
		return tex
	}
	return text
}

func (w *writer) token(n node) string {
	first, _ := utf8.DecodeRuneInString(n.Text)
	isWord := n.XMLName.Local == "mtext" || n.Variant != "" || n.XMLName.Local != "mn" && unicode.IsLetter(first) && n.Text != string(first)
	switch text := w.Token(n.Text, isWord); {
	case n.Text == "\u2061": // invisible
		return ""
	case w.IsTeX && n.Text == "mod":
		return `\bmod `
	case w.IsTeX || n.Space == "" || n.Space == "0" || n.Space == "0.1em":
		return text
	case n.Space == thinSpace: // after punctuation
		return text + noBreak
	default:
		return noBreak + text + noBreak
	}
}

func (w *writer) base(n node) string {
	switch text := w.write(n); {
	case w.IsTeX && (text == "" || n.Children != nil):
		return "{" + text + "}"
	case !w.IsTeX && (reaches(n) || strings.HasPrefix(n.XMLName.Local, "msup")):
		return "(" + text + ")"
	default:
		return text
	}
}

func (w *writer) script(mark string, n node) string {
	w.depth++
	defer func() { w.depth-- }()
	switch text := w.write(n); {
	case w.IsTeX:
		return mark + "{" + text + "}"
	case mark == "^" && strings.Trim(text, "′∘") == "": // these are raised already
		return strings.ReplaceAll(text, "∘", "°")
	case w.depth > 2:
		return w.refuse("a third level of scripts")
	default:
		return w.Script(mark, text, w.depth)
	}
}

var oneTerm = lazy.Regexp(`^(\pL\pM*|[\d.]+)$`)

// operand puts brackets around all but one letter or number, with its scripts.
func (w *writer) operand(n node) string {
	nucleus := n
	for len(nucleus.Children) == 1 && nucleus.XMLName.Local == "mrow" || strings.HasPrefix(nucleus.XMLName.Local, "msu") || nucleus.Accent != "" {
		nucleus = nucleus.Children[0]
	}
	if w.IsTeX || nucleus.Variant != "" || oneTerm().MatchString(nucleus.Text) {
		return w.write(n)
	}
	return "(" + w.write(n) + ")"
}

func (w *writer) accent(base node, sign string) string {
	mark, size := utf8.DecodeRuneInString(combining[sign])
	if w.IsTeX {
		return `\` + combining[sign][size:] + "{" + w.write(base) + "}"
	}
	var out strings.Builder
	text := w.write(base)
	isWide := mark == '\u0305' || mark == '\u0332'
	if !isWide && !oneTerm().MatchString(text) || strings.ContainsAny(text, `<{&\`) {
		return w.refuse("an accent over more than a letter")
	}
	if !isWide {
		return text + string(mark)
	}
	for _, r := range text {
		out.WriteString(string(r) + string(mark))
	}
	return out.String()
}

// Names returns the commands for a sign or a Greek letter, the longest first.
func Names(sign rune) (names []string) {
	for name, other := range symbols {
		if other == string(sign) {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) })
	return names
}

// Unstyle returns the command and the letter that make a letter such as ℝ, or "" for any other.
func Unstyle(r rune) (command, letter string) {
	letter = norm.NFKC.String(string(r))
	for _, name := range strings.Fields(`\mathit \mathbf \boldsymbol \mathcal \mathfrak \mathbb \mathsf \mathtt`) {
		if letter != string(r) && restyle(letter, name) == string(r) {
			return name, letter
		}
	}
	return "", letter
}
