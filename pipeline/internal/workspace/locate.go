package workspace

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"wsnlab/pipeline/internal/defs"
)

const definitionsFile = "experiments.toml"

// locate chooses the definitions, and says which unless they were named.
func (w *Workspace) locate() {
	w.Root, w.definitions = defs.Root{Dir: ".", Builtin: w.options.Builtin}, definitionsFile
	if config := w.options.Config; config != "" {
		w.Root.Dir, w.definitions = filepath.Dir(config), filepath.Base(config)
		return
	}
	switch dir := findProject(); {
	case dir == ".":
		fmt.Fprintf(w.options.Log, "using ./%s\n", definitionsFile)
	case dir != "":
		w.Root.Dir = dir
		fmt.Fprintf(w.options.Log, "using %s\n", w.Name())
	case w.Root.Builtin != nil:
		w.Root.Dir = ""
		fmt.Fprintf(w.options.Log, "using the built-in %s, since this folder has none, nor has any above it\n", definitionsFile)
	}
}

// findProject returns the nearest folder with definitions, from the current one
// upwards, or "". Definitions that others further up include are part of those.
func findProject() (found string) {
	for dir := "."; ; dir = filepath.Join(dir, "..") {
		// A file that cannot be read still marks a project, whose error is then reported.
		_, err := os.Lstat(filepath.Join(dir, definitionsFile))
		if !errors.Is(err, fs.ErrNotExist) && !isBarred(dir) && (found == "" || includes(dir, found)) {
			found = dir
		}
		here, err := os.Stat(dir)
		above, aboveErr := os.Stat(filepath.Join(dir, ".."))
		if err != nil || aboveErr != nil || os.SameFile(here, above) {
			return found
		}
	}
}

// isBarred reports whether we may not even look into a folder.
func isBarred(dir string) bool {
	_, err := os.Stat(dir + string(filepath.Separator) + ".")
	return err != nil
}

// includes reports whether the definitions in one folder include those in another.
func includes(outer, inner string) bool {
	root := defs.Root{Dir: outer}
	definition, err := root.Read(definitionsFile)
	wanted, statErr := os.Stat(filepath.Join(inner, definitionsFile))
	if err != nil || statErr != nil {
		return false
	}
	names := defs.Includes(defs.Request{Name: definitionsFile, Definition: definition}, defs.Disk{Read: root.Read, Glob: root.Glob})
	return slices.ContainsFunc(names, func(name string) bool {
		path, _ := root.Path(name)
		info, err := os.Stat(path)
		return err == nil && os.SameFile(info, wanted)
	})
}

// absolute is filepath.Abs, except that .. leads where it does for the system,
// also from a current folder that was reached through a link.
func absolute(name string) (string, error) {
	if filepath.IsAbs(name) {
		return filepath.Clean(name), nil
	}
	dir, err := os.Getwd()
	if err == nil && !filepath.IsLocal(name) {
		dir, err = filepath.EvalSymlinks(dir)
	}
	return filepath.Join(dir, name), err
}
