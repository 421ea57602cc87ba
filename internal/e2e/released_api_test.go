//go:build integration && unix

package e2e

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// incompatible lists how the API of the module in dir breaks that of a release.
func incompatible(t *testing.T, dir string, r release) (changes []string) {
	export, _ := filepath.Abs(r.path("api.export"))
	apidiff := exec.Command("go", "tool", "apidiff", "-m", "-incompatible", export, "wsnlab")
	apidiff.Dir = filepath.Join(dir, "pipeline") // at the top, a built wsnlab would be taken for a file of export data
	for line := range strings.Lines(succeed(t, apidiff)) {
		// In aea27e6, paper.Build took a type from an internal package, so no outsider could call it.
		excused := r.commit == "aea27e6" && strings.HasPrefix(line, "- ./paper.Build: changed")
		if strings.HasPrefix(line, "- ") && !excused {
			changes = append(changes, line)
		}
	}
	return changes
}

func TestIntegrationReleasedAPIIsKept(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r release) {
		for _, change := range incompatible(t, ".", r) {
			t.Error(change)
		}
	})
}

func TestIntegrationRemovingAnExportedNameIsCaught(t *testing.T) {
	dir := t.TempDir()
	rename := strings.NewReplacer("func Describe[", "func Document[", "model.Describe[", "model.Document[")
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == ".git" || name == "out" || name == "dist"):
			return fs.SkipDir
		case entry.Type().IsRegular() && name != ".git" && name != "wsnlab":
			write(t, dir, name, rename.Replace(read(t, name)))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range releases {
		wantAll(t, strings.Join(incompatible(t, dir, r), ""), "model.Describe: removed")
	}
}
