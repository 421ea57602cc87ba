package codehash

import (
	_ "embed"
	"io/fs"
	"path"
	"runtime/debug"
	"strings"
)

// moduleImports has a line for each of wsnlab's dependencies: its path, its
// checksum, and the packages of other modules that it imports. A program records
// its modules, but not which uses which.
//
//go:embed modules.txt
var moduleImports string

// readModule returns the node of a module whose source is not embedded.
func (g *graph) readModule(module *debug.Module) *node {
	sum := effective(module).Sum
	if sum == "" || module == &g.info.Main {
		return &node{opaque: true}
	}
	n := &node{part: module.Path, digest: sum}
	for line := range strings.Lines(moduleImports) {
		if fields := strings.Fields(line); fields[0] == module.Path && fields[1] == sum {
			n.imports = fields[2:]
			return n
		}
	}
	// An unknown module may use any other, and any package of wsnlab.
	for _, dependency := range g.info.Deps {
		if dependency.Path != wsnlab {
			n.imports = append(n.imports, dependency.Path)
		}
	}
	if g.info.Main.Path != wsnlab && !strings.Contains("\n"+moduleImports, "\n"+module.Path+" ") {
		n.imports = append(n.imports, g.publicPackages()...)
	}
	return n
}

// publicPackages lists the packages of wsnlab that another module can import.
func (g *graph) publicPackages() []string {
	var paths []string
	for top, files := range g.folders {
		if !strings.HasPrefix(top, wsnlab+"/") {
			continue
		}
		fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			switch base := path.Base(path.Join(top, name)); {
			case err != nil:
			case entry.IsDir() && (base == "internal" || base == "testdata" || hidden(base)):
				return fs.SkipDir
			case compiled(base) && path.Ext(base) == ".go":
				paths = append(paths, path.Join(top, path.Dir(name)))
			}
			return nil
		})
	}
	return paths
}
