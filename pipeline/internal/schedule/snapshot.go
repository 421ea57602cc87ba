package schedule

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/script"
)

// A Snapshot is what another machine needs to make some jobs again, whatever becomes
// of the definitions and inputs meanwhile. It shares the cache and the files of scripts.
type Snapshot struct {
	Request     defs.Request         `json:"request"`
	Files       map[string][]byte    `json:"files"`
	Globs       map[string][]string  `json:"globs,omitempty"`
	Site        *script.Sealed       `json:"site,omitempty"`
	AlsoRead    map[string][]string  `json:"also_read,omitempty"`
	Experiments []string             `json:"experiments,omitempty"`
	Needs       map[string]cache.Key `json:"needs,omitempty"` // the results that those are computed from
}

// Snapshot records the experiments of some chunks.
func (s *Scheduler) Snapshot(chunks []kinds.Chunk) (_ Snapshot, err error) {
	project := s.Maker.Project
	snapshot := Snapshot{Request: project.Request, AlsoRead: project.AlsoRead, Needs: map[string]cache.Key{}}
	snapshot.Files, snapshot.Globs = project.Files.Seen()
	for _, c := range chunks {
		if e := c.Experiment; !slices.Contains(snapshot.Experiments, e.ID) {
			snapshot.Experiments = append(snapshot.Experiments, e.ID)
			for _, need := range e.Needs {
				snapshot.Needs[need.ID] = s.Step(need).Job.Key
			}
		}
	}
	snapshot.Site, err = s.Maker.Site.Seal()
	return snapshot, err
}

// RunTask puts some chunks of a snapshot into the cache. It touches nothing else, so it needs no lock.
// The scheduler's Maker needs only its Program. Before any work, count hears how many chunks are missing.
func (s *Scheduler) RunTask(ctx context.Context, snapshot Snapshot, all []plan.Kind, keys []cache.Key, count func(int)) error {
	jobs, err := s.restore(ctx, snapshot, all)
	if err != nil {
		return err
	}
	wanted := map[cache.Key]bool{}
	for _, key := range keys {
		wanted[key] = true
	}
	w := s.newWalk(Local{})
	s.steps = map[*plan.Experiment]*Step{}
	for _, job := range jobs {
		s.steps[job.Experiment] = &Step{Job: job}
		w.enqueue(w.missing(ctx, job, slices.DeleteFunc(job.Chunks(), func(c kinds.Chunk) bool {
			defer delete(wanted, c.Key())
			return !wanted[c.Key()]
		})))
	}
	if len(wanted) > 0 {
		err = fmt.Errorf("refused: %d of the task's chunks are not in its plan", len(wanted))
	} else {
		count(len(w.queue))
		err = w.executor.Execute(ctx, w)
	}
	return cmp.Or(err, w.end(), ctx.Err(), s.Failures().Err())
}

func (s *Scheduler) restore(ctx context.Context, snapshot Snapshot, all []plan.Kind) (jobs []*kinds.Job, err error) {
	definitions, err := defs.Load(ctx, snapshot.Request, defs.Disk{
		Read: func(name string) ([]byte, error) {
			if data, ok := snapshot.Files[name]; ok {
				return data, nil
			}
			return nil, fs.ErrNotExist
		},
		Glob: func(pattern string) ([]string, error) { return snapshot.Globs[pattern], nil },
	})
	if err != nil {
		return nil, err
	}
	if s.Maker.Project, err = plan.NewPart(ctx, definitions, all, snapshot.AlsoRead, snapshot.Experiments); err != nil {
		return nil, err
	}
	s.Maker.Computed = func(cache.Key) bool { return true } // the points were valid when they were planned
	if s.Maker.Site, err = snapshot.Site.Open(s.Cache); err != nil {
		return nil, err
	}
	needs := kinds.Results{}
	for id, key := range snapshot.Needs {
		result, err := chunk.OpenResult(s.Cache, key)
		if err != nil {
			return nil, fmt.Errorf("the result of %s: %w", id, err)
		}
		needs[id] = &kinds.Result{Result: result}
	}
	for _, id := range snapshot.Experiments {
		job, err := s.Maker.Job(ctx, s.Maker.Project.Find(id), needs)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}
