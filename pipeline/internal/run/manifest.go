package run

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/internal/build"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/table"
)

const (
	manifestFormat = 1
	// A longer sweep is recorded by its ends, its length and a hash.
	mostListedValues = 1000
)

type parameters map[string]json.RawMessage

// An entry says how one output came about. It holds no time and no absolute
// path, so equal runs write equal manifests.
type entry struct {
	File       string            `json:"file"`
	SHA256     string            `json:"sha256"`
	Experiment string            `json:"experiment"`
	Model      string            `json:"model"`
	Profile    string            `json:"profile"`
	Seed       int64             `json:"seed"`
	Parameters parameters        `json:"parameters"`
	Cases      []parameters      `json:"cases,omitempty"` // what differs between them
	Inputs     map[string]string `json:"inputs"`
	Build      build.Identity    `json:"build"`
	Recipe     string            `json:"recipe"`
}

type manifestFile struct {
	Format  int     `json:"format"`
	Outputs []entry `json:"outputs"`
}

type manifest struct {
	out     string
	mu      sync.Mutex
	entries map[string]entry
}

// readManifest takes a missing or damaged manifest for an empty one: the outputs are then written anew.
func readManifest(out string) *manifest {
	m := &manifest{out: out, entries: map[string]entry{}}
	var file manifestFile
	if data, err := os.ReadFile(filepath.Join(out, "manifest.json")); err == nil && json.Unmarshal(data, &file) == nil && file.Format == manifestFormat {
		for _, e := range file.Outputs {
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

func (m *manifest) save(writer atomicfile.Writer) error {
	file := manifestFile{Format: manifestFormat, Outputs: []entry{}}
	for _, name := range slices.Sorted(maps.Keys(m.entries)) {
		if _, err := os.Stat(filepath.Join(m.out, name)); err == nil {
			file.Outputs = append(file.Outputs, m.entries[name])
		}
	}
	data, err := json.MarshalIndent(file, "", " ")
	if err != nil {
		return err
	}
	return writer.Write(filepath.Join(m.out, "manifest.json"), append(data, '\n'))
}

// provenance fills in what all outputs of an experiment share.
func (r *Runner) provenance(e *plan.Experiment) entry {
	var cases []parameters
	for _, values := range e.Parameters() {
		encoded := parameters{}
		for name, list := range values {
			encoded[name] = encodeValues(list)
		}
		cases = append(cases, encoded)
	}
	common := maps.Clone(cases[0])
	for _, c := range cases {
		maps.DeleteFunc(common, func(name string, value json.RawMessage) bool { return !bytes.Equal(value, c[name]) })
	}
	for _, c := range cases {
		maps.DeleteFunc(c, func(name string, _ json.RawMessage) bool { return common[name] != nil })
	}
	if len(cases) == 1 {
		cases = nil
	}
	return entry{
		Experiment: e.ID, Model: e.Model.Name, Profile: r.Project.Profile, Seed: r.Project.Seed,
		Parameters: common, Cases: cases, Inputs: e.Inputs, Build: r.Build,
	}
}

func encodeValues(values []table.Value) json.RawMessage {
	items := make([]string, len(values))
	for i, value := range values {
		if items[i] = value.String(); !value.IsNumber() {
			quoted, _ := json.Marshal(items[i])
			items[i] = string(quoted)
		}
	}
	switch joined := strings.Join(items, ","); {
	case len(items) == 1:
		return []byte(joined)
	case len(items) <= mostListedValues:
		return []byte("[" + joined + "]")
	default:
		return fmt.Appendf(nil, `{"first":%s,"last":%s,"count":%d,"sha256":%q}`, items[0], items[len(items)-1], len(items), cache.Digest([]byte(joined)))
	}
}
