package plan

import (
	"context"
	"fmt"
	"io/fs"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/schema"
)

// A Snapshot is what another machine needs to plan some experiments again,
// whatever becomes of the definitions and inputs meanwhile. It shares the cache
// and the files of scripts.
type Snapshot struct {
	Request     Request              `json:"request"`
	Files       map[string][]byte    `json:"files"`
	Globs       map[string][]string  `json:"globs,omitempty"`
	ScriptFiles map[string]string    `json:"script_files,omitempty"` // their hashes
	Experiments []string             `json:"experiments,omitempty"`
	Needs       map[string]cache.Key `json:"needs,omitempty"` // the results that those are computed from
}

// Snapshot records the experiments of some chunks.
func (p *Project) Snapshot(chunks []Chunk) Snapshot {
	s := Snapshot{Request: p.Request, Files: p.Files, Globs: p.globs, ScriptFiles: p.scriptFiles.all(), Needs: map[string]cache.Key{}}
	for _, c := range chunks {
		if e := c.Experiment; !slices.Contains(s.Experiments, e.ID) {
			s.Experiments = append(s.Experiments, e.ID)
			for _, need := range e.Needs {
				s.Needs[need.ID] = need.Key
			}
		}
	}
	return s
}

// Restore returns a project in which the recorded experiments are bound, and no others.
func (s Snapshot) Restore(ctx context.Context, models []*schema.Model, code func(*schema.Model) string, store cache.Cache) (*Project, error) {
	p, err := declareProject(ctx, s.Request, World{
		Models: models, Code: code,
		Read: func(name string) ([]byte, error) {
			if data, ok := s.Files[name]; ok {
				return data, nil
			}
			return nil, fs.ErrNotExist
		},
		Glob:     func(pattern string) ([]string, error) { return s.Globs[pattern], nil },
		Computed: func(cache.Key) bool { return true }, // the points were valid when they were planned
	})
	if err != nil {
		return nil, err
	}
	for name, digest := range s.ScriptFiles {
		p.scriptFiles.expect(name, digest)
	}
	results := Results{}
	for id, key := range s.Needs {
		if results[id], err = chunk.OpenResult(store, key); err != nil {
			return nil, fmt.Errorf("the result of %s: %w", id, err)
		}
	}
	for _, e := range p.Experiments {
		if s.Experiments == nil || slices.Contains(s.Experiments, e.ID) {
			if err := e.Bind(ctx, results); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}
