//go:build linux

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkMarkov has the budgets 1 s for 10,000 states in two dimensions, and 5 s for a million in one.
func BenchmarkMarkov(b *testing.B) {
	const (
		chain = `[[experiment]]
id = "x"
model = "markov"
[experiment.chain]
start = { i = 0, j = 0 }
moves = [%s]
means = { length = "i + j" }
times_to = { full = "i == %d" }
`
		queue = `{ when = "X < %d", rate = 1, to = { X = "X + 1" } }, { when = "X > 0", rate = 1.0001, to = { X = "X - 1" } },`
	)
	binary := buildBinary(b)
	for _, c := range []struct {
		name      string
		variables []string
		last      int
	}{{"plane", []string{"i", "j"}, 99}, {"line", []string{"i"}, 999_999}} {
		moves := ""
		for _, variable := range c.variables {
			moves += strings.ReplaceAll(fmt.Sprintf(queue, c.last), "X", variable)
		}
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				m := measure(b, binary, project(b, fmt.Sprintf(chain, moves, c.last)), "run")
				b.ReportMetric(m.seconds, "s")
				b.ReportMetric(m.megabytes, "MB")
			}
		})
	}
}
