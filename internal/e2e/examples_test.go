//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestExamplesMatchTheirGoldens(t *testing.T) {
	projects, _ := filepath.Glob("examples/*/experiments.toml")
	if len(projects) == 0 {
		t.Fatal("there is no example")
	}
	for _, definitions := range projects {
		folder := filepath.Dir(definitions)
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			if sources, _ := filepath.Glob(filepath.Join(folder, "*.cc")); sources != nil {
				t.Skip("the example needs a compiler")
			}
			if testing.Short() && strings.Contains(read(t, definitions), "python3") {
				t.Skip("the example starts Python, and the quick tests need only Go")
			}
			dir := copyOf(t, folder)
			if err := os.RemoveAll(filepath.Join(dir, "out")); err != nil { // someone may have tried it in place
				t.Fatal(err)
			}
			if output := succeed(t, command(dir, "check", "--strict")); strings.Contains(output, "warning") {
				t.Error(output)
			}
		})
	}
}
