//go:build unix

package e2e

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const galleryPage = "docs/figures.md"

var redraw = flag.Bool("redraw", false, "write the pictures of docs/figures.md anew")

// The pictures of the gallery stand in for the goldens of its definitions, and so are the goldens of each kind of figure.
func TestGalleryIsCurrent(t *testing.T) {
	t.Parallel()
	const pictures = "docs/figures"
	dir, text := t.TempDir(), read(t, galleryPage)
	shell := exec.Command("sh", "-exc", script(t, galleryPage)+"\nwsnlab accept")
	shell.Dir = dir
	if output := succeed(t, shell); strings.Contains(output, "warning") {
		t.Errorf("an example warns:\n%s", output)
	}
	if table := read(t, dir, "out/sizes.md"); !strings.Contains(text, table) {
		t.Errorf("the page lacks its table:\n%s", table)
	}

	drawn, _ := filepath.Glob(filepath.Join(dir, "data/golden/*.svg"))
	for i, path := range drawn {
		drawn[i] = filepath.Base(path)
		if *redraw {
			write(t, pictures, drawn[i], read(t, path))
		}
		write(t, filepath.Dir(path), drawn[i], read(t, pictures, drawn[i]))
		if !strings.Contains(text, "](figures/"+drawn[i]+")") {
			t.Errorf("the page does not show %s", drawn[i])
		}
	}
	kept, err := os.ReadDir(pictures)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range kept {
		if !slices.Contains(drawn, entry.Name()) {
			t.Errorf("no definition on the page draws %s", entry.Name())
		}
	}
	if output, err := command(dir, "check", "--strict").CombinedOutput(); err != nil {
		t.Errorf("%s\nif the change is meant, run: go test ./internal/e2e -run TestGallery -redraw", output)
	}
}
