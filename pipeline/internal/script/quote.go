package script

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"unicode"

	"wsnlab/internal/lazy"
)

// commandLine returns one line that makes a call again when it is pasted into a
// POSIX shell, or into PowerShell on Windows.
func commandLine(dir string, argv []string) string {
	quote, joint := quotePOSIX, " && "
	if runtime.GOOS == "windows" {
		quote, joint = quotePowerShell, "; & "
	}
	words := make([]string, len(argv))
	for i, word := range argv {
		words[i] = quote(word)
	}
	if words[0] == argv[0] && strings.Contains(argv[0], "=") {
		words[0] = "'" + argv[0] + "'" // or it would set a variable
	}
	return "cd " + quote(dir) + joint + strings.Join(words, " ")
}

var bareWord = lazy.Regexp(`^[-\w./][-\w./=:,+@]*$`)

func quotePOSIX(word string) string {
	if bareWord().MatchString(word) {
		return word
	}
	if !strings.ContainsFunc(word, unicode.IsControl) {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(word) {
		switch {
		case b == '\n':
			escaped.WriteString(`\n`)
		case b < ' ' || b > '~' || b == '\'' || b == '\\':
			fmt.Fprintf(&escaped, `\%03o`, b)
		default:
			escaped.WriteByte(b)
		}
	}
	return "$'" + escaped.String() + "'"
}

func quotePowerShell(word string) string {
	var escaped strings.Builder
	for _, r := range word {
		switch {
		case unicode.IsControl(r):
			fmt.Fprintf(&escaped, "$([char]%d)", r)
		case strings.ContainsRune("`$\"“”„", r):
			escaped.WriteString("`" + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return `"` + escaped.String() + `"`
}

var colours = lazy.Regexp("\x1b\\[[0-9;]*[A-Za-z]")

// printable keeps a program's words from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, colours().ReplaceAllString(text, ""))
}

// excerpt quotes the start of a text for an error.
func excerpt(text string) string {
	const most = 80
	if len(text) > most {
		return strconv.Quote(strings.ToValidUTF8(text[:most], "")) + "…"
	}
	return strconv.Quote(text)
}
