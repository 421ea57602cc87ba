// Package e2e tests the whole program. The tests run in the top folder of the
// checkout, with a fresh build of wsnlab first on the PATH.
package e2e

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	// With these, "go test" compiles the program's packages before it starts this
	// test. Otherwise it and the build below would both compile them, side by side.
	_ "wsnlab/experiments"
	_ "wsnlab/internal/starter"
	_ "wsnlab/pipeline/cli"
)

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "wsnlab-e2e-")
	if err == nil {
		defer os.RemoveAll(folder)
		err = install(folder)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.RemoveAll(folder)
		os.Exit(1)
	}
	m.Run()
}

// install goes to the top of the checkout, builds wsnlab in a folder, and puts that on the PATH.
func install(folder string) error {
	if err := os.Chdir("../.."); err != nil {
		return err
	}
	// Linking is quicker without debugging information.
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", folder, ".").CombinedOutput(); err != nil {
		return fmt.Errorf("building wsnlab: %v\n%s", err, output)
	}
	return os.Setenv("PATH", folder+string(filepath.ListSeparator)+os.Getenv("PATH"))
}

// dependOnCheckout keeps "go test" from repeating an old verdict after an edit. It notices
// only what a running test opens, and not what a child process reads, so this opens every folder.
var dependOnCheckout = sync.OnceFunc(func() {
	checkout, _ := os.Getwd()
	filepath.WalkDir(checkout, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "out", "dist"}, entry.Name()) {
			return fs.SkipDir
		}
		return nil
	})
})
