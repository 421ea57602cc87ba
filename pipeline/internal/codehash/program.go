package codehash

import (
	"io/fs"
	"maps"
	"net/url"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"wsnlab/internal/source"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
)

const (
	pipelineFolder = wsnlab + "/pipeline/"
	modelPackage   = pipelineFolder + "model"
	cliPackage     = pipelineFolder + "cli"
	// chunkPackage is the part of the pipeline that decides a result's bytes.
	chunkPackage = pipelineFolder + "internal/chunk"
)

// drawingPackages turn results into figures and typeset tables.
var drawingPackages = []string{wsnlab + "/figures", wsnlab + "/figures/typeset", pipelineFolder + "internal/output"}

// A Program is the running program's code. It is safe for concurrent use.
type Program struct {
	Identity Identity

	graph      *graph // nil if the source does not show the program's packages
	common     map[string]string
	executable func() (string, error)
	setups     []setup

	mu    sync.Mutex
	codes map[string]Code
}

// Inspect reads the source of the running program's own module, which may be nil.
func Inspect(own fs.FS) (*Program, error) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	return inspect(info, own, source.Folders, Executable)
}

func inspect(info *debug.BuildInfo, own fs.FS, folders map[string]fs.FS, executable func() (string, error)) (*Program, error) {
	p := &Program{
		graph:      newGraph(info, own, folders),
		common:     map[string]string{toolchainPart: toolchain(info), arithmeticPart: arithmetic()},
		executable: executable,
		codes:      map[string]Code{},
	}
	var whole []string
	if p.graph != nil {
		whole = []string{p.graph.main}
		p.setups = p.graph.setups()
	} else if own != nil {
		digest, err := digestFiles(own)
		if err != nil {
			return nil, err
		}
		p.common[sourcePart] = digest
	}
	all := p.Code(whole...)
	if _, needed := all.Parts[executablePart]; needed {
		if _, err := executable(); err != nil {
			return nil, err
		}
	}
	p.Identity = Identity{Models: all.Key, Drawing: p.Drawing().Key, Go: runtime.Version(), Platform: platform}
	return p, nil
}

// Model identifies the code that decides the bytes of a model's results.
func (p *Program) Model(m *schema.Model) Code {
	paths := slices.Concat(m.Origin, p.declarers(m.Callers))
	if len(paths) == 0 {
		paths = []string{"main"} // it does not say where its code is
	}
	return p.Code(append(paths, chunkPackage)...)
}

// Drawing identifies the code that turns results into figures and typeset tables.
func (p *Program) Drawing() Code { return p.Code(drawingPackages...) }

// Code identifies the packages with these import paths, and all that they reach.
func (p *Program) Code(paths ...string) Code {
	paths = slices.Compact(slices.Sorted(slices.Values(paths)))
	name := strings.Join(paths, " ")
	p.mu.Lock()
	defer p.mu.Unlock()
	if code, known := p.codes[name]; known {
		return code
	}
	parts := map[string]string{executablePart: ""}
	if p.graph != nil {
		parts = p.graph.partsWithSetups(paths, p.setups)
	}
	if _, needed := parts[executablePart]; needed {
		// Inspect has failed if a program that needs its hash cannot be read.
		parts[executablePart], _ = p.executable()
	}
	maps.Copy(parts, p.common)
	p.codes[name] = codeOf(parts)
	return p.codes[name]
}

// declarers returns the packages that can have handed code or values to a model,
// given the functions that were running when it was declared. A helper may get
// its closure from its caller, so the list goes outwards until it meets a
// function that takes nothing.
func (p *Program) declarers(callers []string) []string {
	if p.graph == nil || len(callers) == 0 {
		return nil
	}
	var paths []string
	for _, caller := range callers {
		path, function := splitSymbol(caller)
		paths = append(paths, path)
		if initializer(function) || p.graph.node(path).takesNothing[function] {
			return paths
		}
	}
	return append(paths, p.graph.main)
}

// splitSymbol splits a function's name, as the runtime gives it, after its package.
func splitSymbol(symbol string) (path, function string) {
	last := strings.LastIndexByte(symbol, '/') + 1
	element, function, _ := strings.Cut(symbol[last:], ".")
	if plain, err := url.PathUnescape(element); err == nil {
		element = plain
	}
	return symbol[:last] + element, function
}

// initializer recognises "init", which sets a package's variables, and "init.0" and so on.
func initializer(function string) bool {
	return strings.TrimRight(function, ".0123456789") == "init"
}

func digestFiles(files fs.FS) (string, error) {
	var listing []string
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(files, name)
		listing = append(listing, name, cache.Digest(data))
		return err
	})
	return cache.KeyOf(listing...).String(), err
}
