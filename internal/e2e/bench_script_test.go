//go:build linux

package e2e

import (
	"fmt"
	"os/exec"
	"testing"
	"time"
)

// BenchmarkScriptCalls has a budget of 2 ms for what a run adds to each call of a
// script, with planning, the cache and the output: a run of echo against echo alone.
func BenchmarkScriptCalls(b *testing.B) {
	const calls = 2000
	definition := fmt.Sprintf(`
[[experiment]]
id = "calls"
model = "script"
script = { command = ["echo", '{{"x": {seed}}}'], runs = %d }
`, calls)
	binary := buildBinary(b)
	var added float64
	for b.Loop() {
		added += measure(b, binary, project(b, definition), "run", "--jobs", "1").seconds
		started := time.Now()
		for range calls {
			if err := exec.Command("echo").Run(); err != nil {
				b.Fatal(err)
			}
		}
		added -= time.Since(started).Seconds()
	}
	b.ReportMetric(1000*added/calls/float64(b.N), "own-ms/call")
}
