package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/build"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/run"
	"wsnlab/pipeline/internal/schema"
)

// RunTask computes one task of the submission in dir, on a compute node.
func RunTask(ctx context.Context, dir string, index int, models []*schema.Model, identity build.Identity, log io.Writer) error {
	s, err := readSubmission(dir)
	if err != nil {
		return fault.Input(err)
	}
	if index < 0 || index >= len(s.Tasks) {
		return fault.Inputf("%s has no task %d", dir, index)
	}
	if executable, err := build.Executable(); err != nil {
		return err
	} else if executable != s.Executable {
		return fmt.Errorf("refused: this work was planned by another binary (%.12s, and this is %.12s)", s.Executable, executable)
	}
	if identity.Models != s.Request.Code {
		return errors.New("refused: this processor rounds differently from the one that planned the work; plan it on a node of this kind")
	}
	project, err := plan.Load(s.Request, plan.World{Models: models, Read: func(name string) ([]byte, error) {
		if data, ok := s.Files[name]; ok {
			return data, nil
		}
		return nil, fs.ErrNotExist
	}})
	if err != nil {
		return err
	}
	wanted := map[cache.Key]bool{}
	for _, key := range s.Tasks[index] {
		wanted[key] = true
	}
	chunks := slices.DeleteFunc(plan.ChunksOf(project.Experiments), func(c plan.Chunk) bool {
		key := c.Key()
		defer delete(wanted, key)
		return !wanted[key]
	})
	if len(wanted) > 0 {
		return fmt.Errorf("refused: %d of the task's chunks are not in its plan", len(wanted))
	}
	// The folder is out/.cache/slurm/JOB.
	runner := run.Runner{Project: project, Out: filepath.Join(dir, "..", "..", ".."), Jobs: max(1, s.CPUs), Log: log}
	chunks = runner.Missing(ctx, chunks)
	fmt.Fprintf(log, "task %d: computing %d chunks\n", index, len(chunks))
	return runner.ComputeOnly(ctx, chunks)
}
