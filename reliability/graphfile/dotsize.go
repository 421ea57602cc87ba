package graphfile

import "strings"

// checkDOTSize applies the limits before the parser builds its tree.
func (b *builder) checkDOTSize(text string) {
	depth, values := 0, 0
	for rest := text; rest != ""; rest = rest[dotTokenLength(rest):] {
		switch c := rest[0]; {
		case c == '{':
			depth++
			values++
		case c == '}':
			depth--
		case c == '"' || c == '<' || isDOTLetter(c):
			values++
		}
		if depth > maxNesting {
			b.refuse(strings.Count(text[:len(text)-len(rest)], "\n")+1, "nested deeper than the limit of %d levels", maxNesting)
		}
		b.limit(0, values, maxValues, "values")
	}
}

func isDOTLetter(c byte) bool {
	return c >= 0x80 || c == '_' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9'
}

// dotTokenLength measures the comment, string, word or mark at the start of a text.
func dotTokenLength(text string) int {
	upTo := func(end string, from int) int {
		if at := strings.Index(text[from:], end); at >= 0 {
			return from + at + len(end)
		}
		return len(text)
	}
	length := 1
	switch c := text[0]; {
	case c == '#' || strings.HasPrefix(text, "//"):
		return upTo("\n", 1)
	case strings.HasPrefix(text, "/*"):
		return upTo("*/", 2)
	case c == '"':
		for ; length < len(text) && text[length] != '"'; length++ {
			if text[length] == '\\' {
				length++
			}
		}
		length++
	case c == '<': // HTML
		for open := 1; length < len(text) && open > 0; length++ {
			open += strings.Count(text[length:length+1], "<") - strings.Count(text[length:length+1], ">")
		}
	case isDOTLetter(c):
		for length < len(text) && isDOTLetter(text[length]) {
			length++
		}
	}
	return min(length, len(text))
}
