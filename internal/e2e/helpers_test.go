package e2e

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func command(dir string, args ...string) *exec.Cmd {
	dependOnCheckout()
	cmd := exec.Command("wsnlab", args...)
	cmd.Dir = dir
	return cmd
}

// succeed runs a command that must exit with 0, and returns all that it printed.
func succeed(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	dependOnCheckout()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
	return string(output)
}

func write(t testing.TB, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// project returns a new folder with the given experiments.toml.
func project(t testing.TB, definitions string) string {
	dir := t.TempDir()
	write(t, dir, "experiments.toml", definitions)
	return dir
}

// visibleFiles returns the contents of a folder's files, apart from the cache.
func visibleFiles(t testing.TB, dir string) map[string]string {
	files := map[string]string{}
	fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == ".cache" {
			return fs.SkipDir
		}
		if err == nil && !entry.IsDir() {
			files[name] = read(t, dir, name)
		}
		return nil
	})
	return files
}

func wantSameFiles(t testing.TB, got, want map[string]string) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Errorf("%d files, want %d", len(got), len(want))
	}
	for name, contents := range want {
		if got[name] != contents {
			t.Errorf("%s differs", name)
		}
	}
}

func copyOf(t testing.TB, folder string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func wantAll(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%.3000s", phrase, text)
		}
	}
}
