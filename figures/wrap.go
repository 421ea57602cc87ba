package figures

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"wsnlab/internal/lazy"
)

// mostLines is as many as a title or a label may take.
const mostLines = 5

// wrap fits a title, a label or a legend's entry into a width.
func (s Spec) wrap(text string, width, size vg.Length) string {
	if s.hasFixedLayout() {
		return wrap(text, width, size)
	}
	return confine(text, width, size)
}

// wrap breaks text at spaces into lines of at most the given width. A longer word sticks out.
func wrap(paragraph string, width, size vg.Length) string {
	var lines []string
	for line := range strings.SplitSeq(paragraph, "\n") {
		words := strings.Split(line, " ")
		current := words[0]
		for _, word := range words[1:] {
			if textWidth(current+" "+word, size) > width {
				lines, current = append(lines, current), word
			} else {
				current += " " + word
			}
		}
		lines = append(lines, current)
	}
	return strings.Join(lines, "\n")
}

// An atom is a letter, or a subscript or superscript, whose braces must stay together.
var atom = lazy.Regexp(`(?s)[_^]\{[^{}]*\}|.`)

// fitting returns how many atoms fit into a width, and at least one.
func fitting(atoms []string, width, size vg.Length) int {
	for count := 2; count <= len(atoms); count++ {
		if textWidth(strings.Join(atoms[:count], ""), size) > width {
			return count - 1
		}
	}
	return len(atoms)
}

// confine is wrap, but also breaks a word that is too long, and stops after mostLines.
func confine(text string, width, size vg.Length) string {
	var lines []string
	for line := range strings.SplitSeq(wrap(text, width, size), "\n") {
		atoms := atom().FindAllString(line, -1)
		for first := true; first || len(atoms) > 0; first = false {
			if len(lines) == mostLines {
				return strings.Join(lines, "\n") + "…"
			}
			count := fitting(atoms, width, size)
			lines, atoms = append(lines, strings.Join(atoms[:count], "")), atoms[count:]
		}
	}
	return strings.Join(lines, "\n")
}

// abridge fits the name of a category into some lines, or else into one by
// leaving out its middle: names tend to differ at one end.
func abridge(name string, width vg.Length, lines int) string {
	wrapped := wrap(name, width, smallSize)
	if strings.Count(wrapped, "\n") < lines && (typesetter{}).style(smallSize).Width(wrapped) <= width {
		return wrapped
	}
	atoms := atom().FindAllString(strings.ReplaceAll(name, "\n", " "), -1)
	half := (width - smallSize) / 2
	head := fitting(atoms, half, smallSize)
	rest := slices.Clone(atoms[head:])
	slices.Reverse(rest)
	tail := fitting(rest, half, smallSize)
	if head+tail == len(atoms) {
		return strings.Join(atoms, "")
	}
	return strings.Join(atoms[:head], "") + "…" + strings.Join(atoms[len(atoms)-tail:], "")
}
