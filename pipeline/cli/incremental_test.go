//go:build unix

package cli_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"wsnlab/pipeline/cli"
)

// After any sequence of edits, an incremental run must give the same bytes as a cold run.
//
// Each archive in testdata/edits is a small project whose files hold choices. <<a~b~c>> reads
// a at first, and an edit switches it to b or c. Such an edit must change an output, or else
// it would test nothing; <<?a~b>> need not. The file "command" has wsnlab's arguments, and a
// file that comes out empty does not exist. To cover a new key, give it a choice there.
//
// The test first makes every edit once, alone, so that a setting that is missing from a cache
// key is caught whatever the seed. Then it mixes random edits, which also return to earlier
// states, with things that happen to the results between two runs.
func TestIncrementalRunEqualsColdRun(t *testing.T) {
	archives, _ := filepath.Glob("testdata/edits/*.txtar")
	if len(archives) == 0 {
		t.Fatal("there is no project to edit")
	}
	randomSteps := 150
	if testing.Short() {
		randomSteps = len(mishaps)
	}
	for _, archive := range archives {
		t.Run(strings.TrimSuffix(filepath.Base(archive), ".txtar"), func(t *testing.T) {
			t.Parallel()
			p := openEditedProject(t, archive)
			before := p.compareWithColdRun()
			for _, c := range p.choices {
				for option := 1; option < len(c.options); option++ {
					p.edit(c, option)
					after := p.compareWithColdRun()
					if !c.mayChangeNothing && sameResults(before, after) {
						t.Errorf("%s changes no output, so it tests nothing", p.history[len(p.history)-1])
					}
					before = after
				}
			}
			for step := range randomSteps {
				p.editAtRandom()
				mishap := mishaps[step%len(mishaps)]
				p.history = append(p.history, mishap.name)
				mishap.happen(p)
				p.compareWithColdRun()
			}
		})
	}
}

// mishaps are what may happen to a project's results between two whole runs.
var mishaps = []struct {
	name   string
	happen func(*editedProject)
}{
	{"editing an output", func(p *editedProject) { p.damage(p.anyFileOf("out")) }},
	{"deleting an output", func(p *editedProject) { p.remove(p.anyFileOf("out")) }},
	{"damaging the manifest", func(p *editedProject) { p.damage(filepath.Join(p.dir, "out/manifest.json")) }},
	{"damaging and deleting cache entries", func(p *editedProject) {
		for range min(5, len(p.filesOf(filepath.Join(p.dir, "out/.cache/v1")))) {
			p.damage(p.anyFileOf("out/.cache/v1"))
			p.remove(p.anyFileOf("out/.cache/v1"))
		}
	}},
	{"running only the first experiment", func(p *editedProject) {
		p.wsnlab(p.dir, "run", "first")
		p.editAtRandom()
	}},
	{"pruning", func(p *editedProject) { p.wsnlab(p.dir, "prune") }},
}

var choicePattern = regexp.MustCompile(`(?s)<<(\??)(.*?)>>`)

// A choice is a place in a project's file that can read in several ways.
type choice struct {
	place            string
	options          []string
	chosen           int
	mayChangeNothing bool
}

// An editedProject is a folder that keeps its outputs and its cache from edit to edit.
type editedProject struct {
	t         *testing.T
	app       cli.App
	random    *rand.Rand
	templates []txtar.File
	choices   []*choice // in the order of the templates
	dir       string
	history   []string

	lostManifest bool // since the last comparison
}

func openEditedProject(t *testing.T, path string) *editedProject {
	p := &editedProject{t: t, app: toyApp(t.TempDir()), random: rand.New(rand.NewPCG(18, 1)), dir: t.TempDir()}
	archive, err := txtar.ParseFile(path)
	p.must(err)
	p.templates = archive.Files
	for _, file := range p.templates {
		for _, at := range choicePattern.FindAllSubmatchIndex(file.Data, -1) {
			p.choices = append(p.choices, &choice{
				place:            fmt.Sprintf("%s:%d", file.Name, 1+bytes.Count(file.Data[:at[0]], []byte("\n"))),
				options:          strings.Split(string(file.Data[at[4]:at[5]]), "~"),
				mayChangeNothing: at[3] > at[2],
			})
		}
	}
	p.save(p.dir)
	return p
}

func (p *editedProject) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// save writes the project's files as they now read.
func (p *editedProject) save(dir string) {
	remaining := p.choices
	for _, file := range p.templates {
		text := choicePattern.ReplaceAllStringFunc(string(file.Data), func(string) string {
			c := remaining[0]
			remaining = remaining[1:]
			return c.options[c.chosen]
		})
		path := filepath.Join(dir, file.Name)
		if strings.TrimSpace(text) == "" {
			p.must(os.RemoveAll(path))
		} else if saved, _ := os.ReadFile(path); string(saved) != text {
			p.must(os.MkdirAll(filepath.Dir(path), 0o777))
			p.must(os.WriteFile(path, []byte(text), 0o666))
		}
	}
}

func (p *editedProject) edit(c *choice, option int) {
	p.history = append(p.history, fmt.Sprintf("%s: %q → %q", c.place, c.options[c.chosen], c.options[option]))
	c.chosen = option
	p.save(p.dir)
}

func (p *editedProject) editAtRandom() {
	for range 1 + p.random.IntN(3) {
		c := p.choices[p.random.IntN(len(p.choices))]
		p.edit(c, (c.chosen+1+p.random.IntN(len(c.options)-1))%len(c.options))
	}
}

func (p *editedProject) anyFileOf(folder string) string {
	folder = filepath.Join(p.dir, folder)
	names := slices.Sorted(maps.Keys(p.filesOf(folder)))
	return filepath.Join(folder, names[p.random.IntN(len(names))])
}

// damage changes one byte near the end of a file.
func (p *editedProject) damage(path string) {
	data, err := os.ReadFile(path)
	p.must(err)
	data[len(data)-2] ^= 1
	p.must(os.WriteFile(path, data, 0o666))
	p.lostManifest = p.lostManifest || filepath.Base(path) == "manifest.json"
}

func (p *editedProject) remove(path string) {
	p.must(os.Remove(path))
	p.lostManifest = p.lostManifest || filepath.Base(path) == "manifest.json"
}

// filesOf returns the contents of a folder's files, apart from a cache in it.
func (p *editedProject) filesOf(folder string) map[string]string {
	files := map[string]string{}
	p.must(fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == ".cache" {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(folder, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func (p *editedProject) wsnlab(dir string, args ...string) {
	p.t.Helper()
	var output lockedBuffer
	args = append(args, "--config", filepath.Join(dir, "experiments.toml"))
	if status := cli.Run(p.t.Context(), p.app, args, &output, &output); status != 0 {
		p.t.Fatalf("wsnlab %q exits with %d:\n%s\n%s", args, status, &output.buffer, p.lastSteps())
	}
}

// outputs runs the project's command in a folder, and returns all that is then in out/.
func (p *editedProject) outputs(dir string) map[string]string {
	command, err := os.ReadFile(filepath.Join(dir, "command"))
	p.must(err)
	p.wsnlab(dir, strings.Fields(string(command))...)
	return p.filesOf(filepath.Join(dir, "out"))
}

// compareWithColdRun runs the project in its own folder and in a new one, and returns the outputs.
func (p *editedProject) compareWithColdRun() map[string]string {
	fresh := p.t.TempDir()
	defer os.RemoveAll(fresh)
	p.save(fresh)
	cold, incremental := p.outputs(fresh), p.outputs(p.dir)
	for name := range incremental {
		if _, ok := cold[name]; ok {
			continue
		}
		if p.lostManifest { // only the manifest tells an obsolete output from a file of the user's
			p.remove(filepath.Join(p.dir, "out", name))
			delete(incremental, name)
		} else {
			p.t.Errorf("%s is left over", name)
		}
	}
	p.lostManifest = false
	if maps.Equal(cold, incremental) {
		return cold
	}
	for name, want := range cold {
		if got := incremental[name]; got != want {
			p.t.Errorf("%s differs from that of a cold run: %s", name, firstDifference(got, want))
		}
	}
	p.t.Fatal(p.lastSteps())
	return nil
}

func (p *editedProject) lastSteps() string {
	return "the last steps were:\n" + strings.Join(p.history[max(0, len(p.history)-8):], "\n")
}

// sameResults leaves out the manifest, which records even an edit that has no effect.
func sameResults(a, b map[string]string) bool {
	a, b = maps.Clone(a), maps.Clone(b)
	delete(a, "manifest.json")
	delete(b, "manifest.json")
	return maps.Equal(a, b)
}

func firstDifference(got, want string) string {
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			return fmt.Sprintf("line %d is %.120q, want %.120q", i+1, gotLines[i], wantLines[i])
		}
	}
	return fmt.Sprintf("%d lines, want %d", len(gotLines), len(wantLines))
}

// A lockedBuffer takes the output of several jobs at once.
type lockedBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(data)
}
