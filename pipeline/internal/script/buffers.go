package script

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
)

type limitedBuffer struct {
	discards bool
	data     []byte
	size     atomic.Int64 // may be read during a Write
}

func (b *limitedBuffer) Write(p []byte) (int, error) {
	if b.discards {
		return len(p), nil
	}
	if b.size.Add(int64(len(p))) > MostOutput {
		return 0, errTooMuch
	}
	b.data = append(b.data, p...)
	return len(p), nil
}

// A tail keeps the end of what is written to it, and the first lines before that which sound like trouble.
type tail struct {
	data     []byte
	troubles []string
	isCut    bool
}

const (
	tailBytes    = 4000
	tailLines    = 20
	mostTroubles = 10
)

func (t *tail) Write(p []byte) (int, error) {
	t.data = append(t.data, p...)
	if extra := len(t.data) - tailBytes; extra > tailBytes {
		extra += max(0, bytes.IndexAny(t.data[extra:extra+tailBytes/2], "\n\r")) // cut between lines
		for _, line := range splitLines(string(t.data[:extra])) {
			if len(t.troubles) < mostTroubles && soundsLikeTrouble(line) {
				t.troubles = append(t.troubles, strings.Clone(line[:min(len(line), 300)]))
			}
		}
		t.data, t.isCut = t.data[:copy(t.data, t.data[extra:])], true
	}
	return len(p), nil
}

func splitLines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

func soundsLikeTrouble(line string) bool {
	line = strings.ToLower(line)
	return slices.ContainsFunc([]string{"warn", "error", "fail", "converge", "invalid", "overflow", "unstable"}, func(word string) bool { return strings.Contains(line, word) })
}

// text returns what is kept of a successful call's stderr.
func (t *tail) text() string {
	lines := t.troubles
	if t.isCut {
		lines = append(lines, "…")
	}
	return strings.TrimSpace(strings.ToValidUTF8(strings.Join(append(lines, splitLines(string(t.data))...), "\n"), "\uFFFD"))
}

func (t *tail) report() string {
	lines := splitLines(string(t.data[max(0, len(t.data)-tailBytes):]))
	if len(lines) == 0 {
		return ""
	}
	var report strings.Builder
	report.WriteString("the end of its stderr:\n")
	for _, line := range lines[max(0, len(lines)-tailLines):] {
		fmt.Fprintf(&report, "  | %s\n", printable(line))
	}
	return report.String()
}
