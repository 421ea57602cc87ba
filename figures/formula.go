package figures

import (
	"strings"

	"wsnlab/internal/mathml"
)

// Within _{…} and ^{…}, these noncharacters enclose a script of the script, and stand for braces.
const (
	innerSub, innerSuper, innerEnd = '\uFDD0', '\uFDD1', '\uFDD2'
	leftBrace, rightBrace          = "\uFDD3", "\uFDD4"
)

var (
	// The font has these signs in a text form, which suits its letters better.
	toTextForms = strings.NewReplacer("⋅", "·", "∣", "|", "∼", "~", "∗", "*", "∶", ":", "∖", `\`, "⋯", "···", "{", leftBrace, "}", rightBrace)
	toBraces    = strings.NewReplacer(leftBrace, "{", rightBrace, "}")

	// labelNotation writes a formula as the text that a typesetter draws.
	labelNotation = mathml.Notation{
		Token: func(text string, _ bool) string { return toTextForms.Replace(strings.Map(upright, text)) },
		Script: func(mark, text string, depth int) string {
			if depth == 1 {
				return mark + "{" + text + "}"
			}
			return string(map[string]rune{"_": innerSub, "^": innerSuper}[mark]) + text + string(innerEnd)
		},
	}
)

// upright gives the font's own letter for one that \mathit, \mathsf or \mathtt has styled.
func upright(r rune) rune {
	if font, letter := mathml.Unstyle(r); font == `\mathit` || font == `\mathsf` || font == `\mathtt` {
		return []rune(letter)[0]
	}
	return r
}
