package mathml

import (
	"slices"
	"strings"
)

// An alphabet is a stretch of Unicode's Mathematical Alphanumeric Symbols: MathML
// Core has no other way to a bold or calligraphic letter. Each field is where a
// run starts, or 0 if there is none.
type alphabet struct {
	latin, greek, digits rune
	older                string // pairs of a letter and its form from an older block, which left a hole in the run
}

var (
	boldItalic = alphabet{latin: 0x1D468, greek: 0x1D71C, digits: 0x1D7CE}
	script     = alphabet{latin: 0x1D49C, older: "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"}

	alphabets = map[string]alphabet{
		`\mathrm`:     {},
		`\mathit`:     {latin: 0x1D434, greek: 0x1D6E2, older: "hℎ"},
		`\mathbf`:     {latin: 0x1D400, greek: 0x1D6A8, digits: 0x1D7CE},
		`\boldsymbol`: boldItalic,
		`\bm`:         boldItalic,
		`\mathcal`:    script,
		`\mathscr`:    script,
		`\mathfrak`:   {latin: 0x1D504, older: "CℭHℌIℑRℜZℨ"},
		`\mathbb`:     {latin: 0x1D538, digits: 0x1D7D8, older: "CℂHℍNℕPℙQℚRℝZℤ"},
		`\mathsf`:     {latin: 0x1D5A0, digits: 0x1D7E2},
		`\mathtt`:     {latin: 0x1D670, digits: 0x1D7F6},
	}
)

// The order of the letters in each run.
var (
	latinRun = []rune("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
	greekRun = []rune("ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ")
)

func restyle(text, command string) string {
	a := alphabets[command]
	older := []rune(a.older)
	return strings.Map(func(r rune) rune {
		if i := slices.Index(older, r); i >= 0 && i%2 == 0 {
			return older[i+1]
		}
		if i := slices.Index(latinRun, r); i >= 0 && a.latin != 0 {
			return a.latin + rune(i)
		}
		if i := slices.Index(greekRun, r); i >= 0 && a.greek != 0 {
			return a.greek + rune(i)
		}
		if '0' <= r && r <= '9' && a.digits != 0 {
			return a.digits + r - '0'
		}
		return r
	}, text)
}
