package fault

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const mostListed = 20

// Suggest words the remedy for an unknown name: the nearest valid name if it
// is close, and otherwise all of them if they are few.
func Suggest(name string, valid []string) string {
	if len(valid) == 0 {
		return "there are none to choose from"
	}
	distanceTo := func(candidate string) int {
		return editDistance([]rune(strings.ToLower(name)), []rune(strings.ToLower(candidate)))
	}
	nearest := slices.MinFunc(valid, func(a, b string) int { return distanceTo(a) - distanceTo(b) })
	length, distance := utf8.RuneCountInString(name), distanceTo(nearest)
	switch {
	case distance <= max(2, length/3) && 2*distance <= max(length, utf8.RuneCountInString(nearest)):
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(valid) <= mostListed:
		return "the choices are: " + strings.Join(valid, ", ")
	}
	// A name that is part of another, such as an id without its folder, is close too.
	for _, candidate := range valid {
		if length > 3 && strings.Contains(strings.ToLower(candidate), strings.ToLower(name)) {
			return fmt.Sprintf("did you mean %q?", candidate)
		}
	}
	return fmt.Sprintf("none of the %d known names is close", len(valid))
}

// editDistance is the Levenshtein distance, kept in one row.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			substitute := diagonal
			if a[i] != b[j] {
				substitute++
			}
			diagonal, row[j+1] = row[j+1], min(substitute, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
