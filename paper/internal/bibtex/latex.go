package bibtex

import (
	"errors"
	"fmt"
	"html"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"wsnlab/internal/lazy"
	"wsnlab/internal/mathml"
)

var (
	// accents holds the combining mark of each command.
	accents = map[string]rune{
		"`": 0x300, "'": 0x301, "^": 0x302, "~": 0x303, "=": 0x304, "u": 0x306, ".": 0x307, `"`: 0x308, "r": 0x30A,
		"H": 0x30B, "v": 0x30C, "d": 0x323, "c": 0x327, "k": 0x328, "b": 0x331, "t": 0x361,
	}
	signs = map[string]string{
		"ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "aa": "å", "AA": "Å", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ",
		"i": "ı", "j": "ȷ", "dh": "ð", "DH": "Ð", "dj": "đ", "DJ": "Đ", "th": "þ", "TH": "Þ", "ng": "ŋ", "NG": "Ŋ",
		"&": "&", "%": "%", "$": "$", "#": "#", "_": "_", "{": "{", "}": "}", " ": " ", `\`: " ", ",": "\u2009", ";": " ",
		"-": "", "/": "", "@": "", "!": "", "relax": "", "protect": "", "xspace": "", "newblock": "", "allowbreak": "",
		"S": "§", "P": "¶", "dag": "†", "pounds": "£", "copyright": "©", "ldots": "…", "dots": "…", "slash": "/",
		"TeX": "TeX", "LaTeX": "LaTeX", "BibTeX": "BibTeX",
		"textendash": "–", "textemdash": "—", "textellipsis": "…", "textless": "<", "textgreater": ">", "textbar": "|",
		"textbackslash": `\`, "textasciitilde": "~", "textasciicircum": "^", "textunderscore": "_", "textdollar": "$",
		"textbraceleft": "{", "textbraceright": "}", "textquotesingle": "'", "textquotedbl": `"`, "textquoteleft": "‘",
		"textquoteright": "’", "textquotedblleft": "“", "textquotedblright": "”", "guillemotleft": "«", "guillemotright": "»",
		"textregistered": "®", "texttrademark": "™", "textcopyright": "©", "textdegree": "°", "texttimes": "×", "textpm": "±",
		"textmu": "µ", "textbullet": "•", "textperiodcentered": "·", "textsection": "§", "texteuro": "€", "textsterling": "£",
		"textexclamdown": "¡", "textquestiondown": "¿",
	}
	// styles holds the element for a command's argument, and switches that for the rest of the group.
	styles = map[string]string{
		"emph": "i", "textit": "i", "textsl": "i", "mkbibemph": "i", "textbf": "b", "texttt": "code",
		"textsuperscript": "sup", "textsubscript": "sub",
		"textsc": "", "textrm": "", "textsf": "", "textup": "", "textnormal": "", "text": "", "mbox": "", "hbox": "", "NoCaseChange": "",
	}
	switches = map[string]string{"em": "i", "it": "i", "itshape": "i", "sl": "i", "bf": "b", "bfseries": "b", "tt": "code", "sc": "", "rm": "", "sf": ""}

	ligatures = [][2]string{{"---", "—"}, {"--", "–"}, {"``", "“"}, {"''", "”"}, {"`", "‘"}, {"'", "’"}, {"~", "\u00a0"}}
	command   = lazy.Regexp(`^\\(?:([A-Za-z]+) *|(.?))`)
)

const mostDepth = 100

// toHTML sets the LaTeX of a field.
func toHTML(tex string) (string, error) {
	l := &latex{rest: fromHTML(tex)}
	text := l.group()
	return norm.NFC.String(strings.TrimSpace(text)), l.err
}

// A latex keeps its first error, and from then on sees the end of the text.
type latex struct {
	rest  string
	depth int
	err   error
}

func (l *latex) fail(err error) string {
	if l.err == nil {
		l.err = err
	}
	l.rest = ""
	return ""
}

func (l *latex) accept(prefix string) (found bool) {
	l.rest, found = strings.CutPrefix(l.rest, prefix)
	return found
}

// group reads up to a closing brace, and leaves it.
func (l *latex) group() string {
	var out strings.Builder
	for l.rest != "" && (l.rest[0] != '}' || l.depth == 0) {
		out.WriteString(l.item())
	}
	return out.String()
}

// item reads a group, a command with its argument, a formula or a character.
func (l *latex) item() string {
	l.depth++
	defer func() { l.depth-- }()
	switch {
	case l.depth > mostDepth:
		return l.fail(fmt.Errorf("the field is nested more than %d deep", mostDepth))
	case l.accept("{"):
		defer l.accept("}")
		return l.group()
	case l.accept("}"):
		return ""
	case l.accept(`\(`):
		return l.formula(`\)`)
	case strings.HasPrefix(l.rest, "$") && strings.Contains(l.rest[1:], "$"):
		l.accept("$")
		return l.formula("$")
	case strings.HasPrefix(l.rest, `\`):
		match := command().FindStringSubmatch(l.rest)
		l.accept(match[0])
		return l.command(match[1] + match[2])
	}
	for _, ligature := range ligatures {
		if l.accept(ligature[0]) {
			return ligature[1]
		}
	}
	_, size := utf8.DecodeRuneInString(l.rest)
	character := l.rest[:size]
	l.accept(character)
	return html.EscapeString(character)
}

func (l *latex) command(name string) string {
	if sign, ok := signs[name]; ok {
		return html.EscapeString(sign)
	}
	if mark, ok := accents[name]; ok {
		return l.accent(name, mark)
	}
	if tag, ok := styles[name]; ok {
		return inElement(tag, l.item())
	}
	if tag, ok := switches[name]; ok {
		return inElement(tag, l.group())
	}
	switch name {
	case "url":
		address := verbatim(l.rawArgument())
		return anchor(address, address)
	case "doi":
		return doiLink(verbatim(l.rawArgument()))
	case "href":
		l.rawArgument()
		return l.item()
	case "enquote", "mkbibquote":
		return "“" + l.item() + "”"
	case "vphantom", "noopsort":
		l.rawArgument()
		return ""
	case "ensuremath":
		return l.mathematics(l.rawArgument())
	}
	// Exporters write Greek letters as \textalpha, or as a bare \alpha.
	if symbol := `\` + strings.TrimPrefix(name, "text"); mathml.IsCommand(symbol) {
		if formula, err := mathml.Convert(symbol, mathml.Inline); err == nil {
			return formula.Markup
		}
	}
	return l.fail(fmt.Errorf(`unknown command \%s; type the text that it stands for`, name))
}

func inElement(tag, markup string) string {
	if tag == "" {
		return markup
	}
	return "<" + tag + ">" + markup + "</" + tag + ">"
}

func (l *latex) accent(name string, mark rune) string {
	l.rest = strings.TrimLeft(l.rest, " ")
	letters := ""
	if !strings.HasPrefix(l.rest, "}") {
		letters = strings.NewReplacer("ı", "i", "ȷ", "j").Replace(l.item())
	}
	first, size := utf8.DecodeRuneInString(letters)
	if !unicode.IsLetter(first) { // \~{} is the sign itself
		return html.EscapeString(name) + letters
	}
	for r, width := utf8.DecodeRuneInString(letters[size:]); unicode.IsMark(r); r, width = utf8.DecodeRuneInString(letters[size:]) {
		size += width // a second accent goes over the first
	}
	return letters[:size] + string(mark) + letters[size:]
}

func (l *latex) rawArgument() string {
	if !l.accept("{") {
		return l.fail(errors.New("a command lacks its argument in braces"))
	}
	r := reader{rest: l.rest}
	text, _ := r.until('}') // the field's braces are balanced
	l.rest = r.rest
	return text
}

func (l *latex) formula(closer string) string {
	tex, rest, closed := strings.Cut(l.rest, closer)
	if !closed {
		return l.fail(fmt.Errorf("a formula lacks its closing %s", closer))
	}
	l.rest = rest
	return l.mathematics(tex)
}

func (l *latex) mathematics(tex string) string {
	// Google Scholar protects capitals with $\{$ and $\}$.
	if strings.TrimSpace(tex) == "" || tex == `\{` || tex == `\}` {
		return ""
	}
	formula, err := mathml.Convert(tex, mathml.Inline)
	if err != nil {
		return l.fail(err)
	}
	return formula.Markup
}
