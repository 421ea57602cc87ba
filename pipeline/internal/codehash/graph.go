package codehash

import (
	"io/fs"
	"path"
	"runtime/debug"
	"strings"
	"sync"
)

// A graph is the program's import graph. A package whose source the program
// embeds is a node, and any other package is known only by its module.
type graph struct {
	info    *debug.BuildInfo
	main    string           // the import path of the main package
	folders map[string]fs.FS // embedded source, by the import path of its top

	nodes sync.Map // of func() *node, by import path
}

// A node is a package or a module. One of the standard library is empty.
type node struct {
	part, digest string
	imports      []string
	opaque       bool // the digest does not cover it

	// Only a package with source has the rest.
	name         string
	takesNothing map[string]bool // its functions without parameters
	files        []*goFile
}

// newGraph returns nil unless own has the main package: at its top, or where it
// would be if own were the whole module.
func newGraph(info *debug.BuildInfo, own fs.FS, folders map[string]fs.FS) *graph {
	g := &graph{info: info, main: strings.TrimSuffix(info.Path, ".test"), folders: map[string]fs.FS{}}
	mainDir, inModule := below(info.Main.Path, g.main)
	switch {
	case own == nil || !inModule:
		return nil
	case holdsMain(own, mainDir):
		g.folders[info.Main.Path] = own
	case holdsMain(own, "."):
		g.folders[g.main] = own
	default:
		return nil
	}
	for top, files := range folders {
		g.folders[top] = files
	}
	return g
}

// below returns the folder of an import path within top.
func below(top, importPath string) (dir string, ok bool) {
	if importPath == top {
		return ".", top != ""
	}
	return strings.CutPrefix(importPath, top+"/")
}

func (g *graph) node(importPath string) *node {
	if importPath == "main" {
		importPath = g.main
	}
	load, _ := g.nodes.LoadOrStore(importPath, sync.OnceValue(func() *node { return g.load(importPath) }))
	return load.(func() *node)()
}

func (g *graph) load(importPath string) *node {
	module := g.moduleOf(importPath)
	if module == nil {
		return &node{opaque: strings.HasSuffix(importPath, "_test")}
	}
	for top := importPath; len(top) >= len(module.Path) && top != "."; top = path.Dir(top) {
		if files := g.folders[top]; files != nil {
			dir, _ := below(top, importPath)
			if n := g.readPackage(importPath, files, dir); n != nil {
				return n
			}
		}
	}
	return g.readModule(module)
}

// moduleOf returns nil for the standard library, and for a module that only
// the files of another platform import.
func (g *graph) moduleOf(importPath string) *debug.Module {
	for top := importPath; top != "." && top != "/"; top = path.Dir(top) {
		if top == g.info.Main.Path {
			return &g.info.Main
		}
		for _, dependency := range g.info.Deps {
			if top == dependency.Path {
				return dependency
			}
		}
	}
	return nil
}

// reach returns the nodes of these packages and of all that they import.
func (g *graph) reach(paths ...string) map[string]*node {
	reached, queued := map[string]*node{}, map[string]bool{}
	type arrival struct {
		path string
		node *node
	}
	arrivals := make(chan arrival)
	visit := func(paths []string) {
		for _, importPath := range paths {
			if !queued[importPath] {
				queued[importPath] = true
				go func() { arrivals <- arrival{importPath, g.node(importPath)} }()
			}
		}
	}
	visit(paths)
	for len(reached) < len(queued) {
		next := <-arrivals
		reached[next.path] = next.node
		visit(next.node.imports)
	}
	return reached
}

// parts returns the digests of all that these packages reach. If it needs the
// executable, that part is left for the caller to fill.
func (g *graph) parts(paths ...string) map[string]string {
	parts := map[string]string{}
	for _, n := range g.reach(paths...) {
		if n.part != "" {
			parts[n.part] = n.digest
		}
		if n.opaque {
			parts[executablePart] = ""
		}
	}
	return parts
}
