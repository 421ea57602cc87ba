package output

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/schema"
)

const (
	manifestFormat = 1
	manifestName   = "manifest.json"
)

// An entry says how one output came about. It holds no time and no absolute
// path, so equal runs write equal manifests.
type entry struct {
	File        string `json:"file"`
	SHA256      string `json:"sha256"`
	Definitions string `json:"definitions,omitempty"`
	Experiment  string `json:"experiment"` // empty for a file of the whole project
	Profile     string `json:"profile"`
	recipe.Entry
	// Programs are those that a script's calls were made with. Kept says that wsnlab keep has vouched for some calls.
	Programs []schema.Installed `json:"programs,omitempty"`
	Kept     bool               `json:"kept,omitempty"`
	Build    codehash.Identity  `json:"build"`
	Key      string             `json:"recipe"` // of all that the file's bytes depend on
}

// definitions names the project's file without its folder.
func (f *Folder) definitions() string { return filepath.Base(f.Project.Name) }

// projectEntry fills in what all outputs share.
func (f *Folder) projectEntry() entry {
	shared := recipe.Entry{Seed: f.Project.Seed, Parameters: recipe.Parameters{}, Inputs: map[string]string{}}
	return entry{Definitions: f.definitions(), Profile: f.Project.Profile, Entry: shared, Build: f.Build}
}

type manifestFile struct {
	Format        int              `json:"format"`
	Wsnlab        codehash.Version `json:"wsnlab"`
	ProjectCommit string           `json:"project_commit,omitempty"`
	Outputs       []entry          `json:"outputs"`
	// Code has the digest of each package and dependency behind a model.
	Code map[string]map[string]string `json:"code"`
}

type manifest struct {
	mu      sync.Mutex
	entries map[string]entry
	code    map[string]map[string]string
	commit  *string // of the project, once it was asked for
}

// readManifest takes a missing or damaged manifest for an empty one: the outputs are then written anew.
func readManifest(out string) *manifest {
	m := &manifest{entries: map[string]entry{}, code: map[string]map[string]string{}}
	var file manifestFile
	data, err := atomicfile.Read(filepath.Join(out, manifestName))
	if err != nil || json.Unmarshal(data, &file) != nil || file.Format != manifestFormat {
		return m
	}
	maps.Copy(m.code, file.Code)
	for _, e := range file.Outputs {
		if filepath.IsLocal(e.File) {
			m.entries[e.File] = e
		}
	}
	return m
}

func (m *manifest) get(file string) entry {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.entries[file]
}

func (m *manifest) put(e entry) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.entries[e.File] = e
}

func (m *manifest) putCode(code codehash.Code) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.code[code.Key] = code.Parts
}

func (m *manifest) remove(file string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.entries, file)
}

// all returns the entries in the order of their files.
func (m *manifest) all() []entry {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.SortedFunc(maps.Values(m.entries), func(a, b entry) int { return strings.Compare(a.File, b.File) })
}

// OutputFiles names the project's files in the folder, with the manifest. It follows an Update.
func (f *Folder) OutputFiles() []string {
	names := []string{manifestName}
	for _, e := range f.manifest.all() {
		if _, err := os.Stat(filepath.Join(f.Out, e.File)); err == nil && (e.Experiment == "" || f.isOurs(e)) {
			names = append(names, e.File)
		}
	}
	return names
}

func (f *Folder) saveManifest() error {
	m := f.manifest
	if m.commit == nil {
		m.commit = new(codehash.ProjectCommit(f.Project.Dir))
	}
	file := manifestFile{Format: manifestFormat, Wsnlab: codehash.Running(), ProjectCommit: *m.commit, Outputs: []entry{}, Code: map[string]map[string]string{}}
	for _, e := range m.all() {
		if _, err := os.Stat(filepath.Join(f.Out, e.File)); err != nil {
			continue
		}
		file.Outputs = append(file.Outputs, e)
		if parts := m.code[e.Code]; parts != nil {
			file.Code[e.Code] = parts
		}
	}
	data, err := json.MarshalIndent(file, "", " ")
	if err != nil {
		return err
	}
	return f.Cache.Writer().Write(filepath.Join(f.Out, manifestName), append(data, '\n'))
}
