package catalog

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"wsnlab/pipeline/internal/schema"
)

func TestDetailsFitTheWidthAndLoseNoWord(t *testing.T) {
	models, err := Choose(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	path := schema.Param{Name: "file", Type: schema.File, Doc: "such as " + strings.Repeat("folder/", 6)}
	models = append(models, &schema.Model{Name: "long word", Params: []schema.Param{path}})
	for _, width := range []int{50, 70, 120} {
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
