package catalog

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDetailsFitTheWidthAndLoseNoWord(t *testing.T) {
	models, err := Choose(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, width := range []int{50, 80, 120} {
		t.Setenv("COLUMNS", fmt.Sprint(width))
		for _, m := range models {
			var out strings.Builder
			if err := WriteDetails(&out, m); err != nil {
				t.Fatal(err)
			}
			for line := range strings.Lines(out.String()) {
				if utf8.RuneCountInString(line) > width+len("\n") {
					t.Errorf("%s is wider than %d: %s", m.Name, width, line)
				}
			}
			unwrapped := strings.Join(strings.Fields(out.String()), " ")
			for _, p := range m.Params {
				if !strings.Contains(unwrapped, p.Doc) {
					t.Errorf("%s at width %d lacks %q", m.Name, width, p.Doc)
				}
			}
		}
	}
}
