package bibtex

import (
	"html"
	"strings"

	"wsnlab/internal/lazy"
)

var (
	// Publishers export HTML, which reference managers then escape for TeX, or not.
	htmlTag    = lazy.Regexp(`(?i)(?:<|\\?&lt;|\$<\$|\{\\textless\}|\\textless(?:\{\}| ?))(/?)(i|em|italic|b|strong|bold|sub|inf|sup|tt|sc|scp|span)(?: [^<>\\]*)?(?:>|\\?&gt;|\$>\$|\{\\textgreater\}|\\textgreater(?:\{\})?)`)
	htmlEntity = lazy.Regexp(`(?:\{\\&\}|\\?&)(?:amp;)*(\\?#x?[0-9A-Fa-f]+|[A-Za-z]+\d?);`)
	htmlStyles = map[string]string{
		"i": "textit", "em": "textit", "italic": "textit", "b": "textbf", "strong": "textbf", "bold": "textbf",
		"sub": "textsubscript", "inf": "textsubscript", "sup": "textsuperscript", "tt": "texttt", "sc": "text", "scp": "text", "span": "text",
	}
	signToTeX = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "~", `\textasciitilde{}`)
)

// fromHTML turns entities, and tags that are closed, into TeX. A lone <i> is text.
func fromHTML(tex string) string {
	closers := map[string]int{}
	for _, match := range htmlTag().FindAllStringSubmatch(tex, -1) {
		closers[strings.ToLower(match[2])] += len(match[1])
	}
	open := map[string]int{}
	tex = htmlTag().ReplaceAllStringFunc(tex, func(tag string) string {
		match := htmlTag().FindStringSubmatch(tag)
		switch name := strings.ToLower(match[2]); {
		case match[1] == "" && closers[name] > 0:
			closers[name], open[name] = closers[name]-1, open[name]+1
			return `\` + htmlStyles[name] + "{"
		case match[1] != "" && open[name] > 0:
			open[name]--
			return "}"
		}
		return tag
	})
	return htmlEntity().ReplaceAllStringFunc(tex, func(entity string) string {
		name := "&" + strings.TrimPrefix(htmlEntity().FindStringSubmatch(entity)[1], `\`) + ";"
		if sign := html.UnescapeString(name); !strings.HasSuffix(sign, ";") {
			return signToTeX.Replace(sign)
		}
		return entity
	})
}
