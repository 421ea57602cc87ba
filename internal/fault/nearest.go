package fault

import (
	"fmt"
	"slices"
	"strings"
)

// Suggest words the remedy for an unknown name: the nearest valid name, and
// all of them when they are few and none is close.
func Suggest(name string, valid []string) string {
	if len(valid) == 0 {
		return "there are none to choose from"
	}
	distanceTo := func(candidate string) int {
		return editDistance([]rune(strings.ToLower(name)), []rune(strings.ToLower(candidate)))
	}
	nearest := slices.MinFunc(valid, func(a, b string) int { return distanceTo(a) - distanceTo(b) })
	if distanceTo(nearest) <= max(2, len(name)/3) || len(valid) > 20 {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return fmt.Sprintf("the nearest is %q, of: %s", nearest, strings.Join(valid, ", "))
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
