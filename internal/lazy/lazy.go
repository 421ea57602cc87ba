// Package lazy puts off work that most runs do not need, so that the program starts quickly.
package lazy

import (
	"regexp"
	"sync"
	"testing"
)

// Regexp returns a function that gives the compiled pattern, which it compiles
// at its first call. Use it for a pattern in a package-level variable.
//
// In a test the pattern is compiled at once, so that a mistake in it cannot go unnoticed.
func Regexp(pattern string) func() *regexp.Regexp {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
	if testing.Testing() {
		compiled()
	}
	return compiled
}
