package codehash

import (
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"wsnlab/experiments"
	"wsnlab/pipeline/internal/datafile"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
)

// A listed package is what "go list" knows of it.
type listed struct {
	ImportPath                        string
	Module                            *struct{ Path, Sum string }
	Deps, GoFiles, SFiles, EmbedFiles []string
}

// A copy of this checkout in memory, with the go command's view of it.
type sourceCopy struct {
	files    map[string]fstest.MapFS // by top folder, with "." for main
	packages map[string]listed
	info     *debug.BuildInfo
}

func copyCheckout(t testing.TB) *sourceCopy {
	c := &sourceCopy{map[string]fstest.MapFS{}, map[string]listed{}, &debug.BuildInfo{Path: wsnlab, Main: debug.Module{Path: wsnlab}}}
	sums := map[string]string{}
	listing := json.NewDecoder(strings.NewReader(goList(t, "-deps", "-json=ImportPath,Module,Deps,GoFiles,SFiles,EmbedFiles", ".")))
	for listing.More() {
		var p listed
		if err := listing.Decode(&p); err != nil {
			t.Fatal(err)
		}
		c.packages[p.ImportPath] = p
		if p.Module != nil && p.Module.Path != wsnlab {
			sums[p.Module.Path] = p.Module.Sum
		}
	}
	for module, sum := range sums {
		c.info.Deps = append(c.info.Deps, &debug.Module{Path: module, Sum: sum})
	}
	// The copy has only what the program embeds, so a folder that is left out shows.
	for _, p := range c.packages {
		top, _ := below(wsnlab, p.ImportPath)
		if top != "." && (strings.Contains(top, "/") || !slices.Contains(p.GoFiles, "source.go")) {
			continue
		}
		c.files[top] = fstest.MapFS{}
		for _, name := range p.EmbedFiles {
			data, err := os.ReadFile(path.Join(checkout, top, name))
			if err != nil {
				t.Fatal(err)
			}
			if top != "." || !strings.Contains(name, "/") {
				c.files[top][name] = &fstest.MapFile{Data: data}
			}
		}
	}
	return c
}

func fixedExecutable() (string, error) { return "executable", nil }

func (c *sourceCopy) folders() map[string]fs.FS {
	folders := map[string]fs.FS{}
	for top, files := range c.files {
		if top != "." {
			folders[wsnlab+"/"+top] = files
		}
	}
	return folders
}

func (c *sourceCopy) inspect(t testing.TB) *Program {
	p, err := inspect(c.info, c.files["."], c.folders(), fixedExecutable)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// edit appends text to a file of a package, and returns how to undo that.
func (c *sourceCopy) edit(t testing.TB, importPath, name, text string) (undo func()) {
	dir, _ := below(wsnlab, importPath)
	top, inside, _ := strings.Cut(dir, "/")
	file := c.files[top][path.Join(inside, name)]
	if file == nil {
		t.Fatalf("the program does not embed %s/%s", importPath, name)
	}
	before := file.Data
	file.Data = slices.Concat(before, []byte(text))
	return func() { file.Data = before }
}

func (c *sourceCopy) ours() []string {
	paths := slices.Sorted(maps.Keys(c.packages))
	return slices.DeleteFunc(paths, func(path string) bool { _, ok := below(wsnlab, path); return !ok })
}

// imports reports whether any of the packages is target, or depends on it or on its module.
func (c *sourceCopy) imports(target string, paths ...string) bool {
	for _, from := range paths {
		for _, dependency := range append([]string{from}, c.packages[from].Deps...) {
			if module := c.packages[dependency].Module; dependency == target || module != nil && module.Path == target && target != wsnlab {
				return true
			}
		}
	}
	return false
}

func declaringPackage(m *schema.Model) string {
	for _, caller := range m.Callers {
		if importPath, _ := splitSymbol(caller); importPath != modelPackage {
			return importPath
		}
	}
	return append(m.Origin, wsnlab)[0]
}

// allModels returns the papers' models and those that the pipeline brings.
func allModels() []*schema.Model {
	var models []*schema.Model
	for _, handle := range experiments.Models() {
		models = append(models, schema.Unwrap(handle))
	}
	return append(models, datafile.Model(), &schema.Model{Name: "formula", Origin: pointwise.Origin}, &schema.Model{Name: "script", Origin: script.Origin})
}

func TestEachEditRecomputesWhatImportsIt(t *testing.T) {
	t.Parallel()
	c := copyCheckout(t)
	before, models := c.inspect(t), allModels()
	for _, edited := range c.ours() {
		undo := c.edit(t, edited, c.packages[edited].GoFiles[0], "\nvar edited int\n")
		after := c.inspect(t)
		undo()
		expect := func(what string, before, after Code, want bool) {
			changed := Changed(before, after)
			if (before.Key != after.Key) != want || want && !slices.Equal(changed, []string{edited}) {
				t.Errorf("an edit of %s changes %q of %s", edited, changed, what)
			}
		}
		for _, m := range models {
			expect(m.Name, before.Model(m), after.Model(m), c.imports(edited, declaringPackage(m), chunkPackage))
		}
		expect("the drawing", before.Drawing(), after.Drawing(), c.imports(edited, drawingPackages...))
		if after.Identity.Models == before.Identity.Models {
			t.Errorf("an edit of %s leaves the identity as it was", edited)
		}
	}
}

func TestModelsReachNothingThatOnlyPresents(t *testing.T) {
	t.Parallel()
	c := copyCheckout(t)
	program := c.inspect(t)
	for _, m := range allModels() {
		parts := program.Model(m).Parts
		for _, part := range []string{
			executablePart, wsnlab, cliPackage, "wsnlab/experiments", "wsnlab/paper", "wsnlab/figures", "wsnlab/internal/starter",
			pipelineFolder + "internal/plan", pipelineFolder + "internal/output", pipelineFolder + "internal/kinds", pipelineFolder + "internal/slurm",
			"github.com/spf13/cobra", "github.com/yuin/goldmark", "gonum.org/v1/plot",
		} {
			if _, reached := parts[part]; reached {
				t.Errorf("a change to %s would recompute %s", part, m.Name)
			}
		}
		for _, module := range c.info.Deps {
			if c.imports(module.Path, declaringPackage(m), chunkPackage) && parts[module.Path] != module.Sum {
				t.Errorf("the key of %s lacks %s", m.Name, module.Path)
			}
		}
	}
}

func TestEveryCompiledOrEmbeddedFileCounts(t *testing.T) {
	t.Parallel()
	c := copyCheckout(t)
	g := c.inspect(t).graph
	for _, importPath := range c.ours() {
		p := c.packages[importPath]
		names := slices.Concat(p.GoFiles, p.SFiles)
		if importPath != wsnlab && !slices.Contains(p.GoFiles, "source.go") {
			names = append(names, p.EmbedFiles...)
		}
		for _, name := range names {
			undo := c.edit(t, importPath, name, "\nvar edited int\n")
			if after := g.load(importPath); after.opaque || after.digest == g.node(importPath).digest {
				t.Errorf("the digest of %s does not cover %s", importPath, name)
			}
			undo()
		}
	}
}

func TestCommentsTestsAndBackupsChangeNothing(t *testing.T) {
	t.Parallel()
	c := copyCheckout(t)
	before := c.inspect(t).Identity
	for _, importPath := range c.ours() {
		dir, _ := below(wsnlab, importPath)
		top, inside, _ := strings.Cut(dir, "/")
		for _, name := range slices.Concat(c.packages[importPath].GoFiles, c.packages[importPath].SFiles) {
			c.edit(t, importPath, name, "\n\n// A comment.\n")
			for _, stray := range []string{name + "~", "#" + name + "#", ".#" + name, name + ".orig", "new_test.go", "notes.md", "experiments.toml"} {
				c.files[top][path.Join(inside, stray)] = &fstest.MapFile{Data: []byte("package other\n")}
			}
		}
	}
	if after := c.inspect(t).Identity; after != before {
		t.Errorf("%v became %v", before, after)
	}
}

// BenchmarkKeys times what each start of wsnlab spends on the keys of all models.
func BenchmarkKeys(b *testing.B) {
	c := copyCheckout(b)
	models := allModels()
	for b.Loop() {
		program := c.inspect(b)
		for _, m := range models {
			program.Model(m)
		}
	}
}
