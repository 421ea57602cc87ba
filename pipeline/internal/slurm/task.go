package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"wsnlab/internal/atomicfile"
	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
)

// stageSnapshot carries the definitions and inputs to the compute nodes, so that
// editing them does not disturb queued work. Submissions share the file.
func stageSnapshot(home string, walk *schedule.Walk, chunks []kinds.Chunk) (digest string, err error) {
	snapshot, err := walk.Snapshot(chunks)
	if err != nil {
		return "", err
	}
	data, err := json.Marshal(snapshot)
	if err != nil {
		return "", err
	}
	digest = cache.Digest(data)
	return digest, atomicfile.Writer{Durable: true}.Write(snapshotFile(home, digest), data)
}

// RunTask computes one task of the submission in dir, on a compute node.
func RunTask(ctx context.Context, dir string, index int, all []plan.Kind, program *codehash.Program, log io.Writer) error {
	s, err := readSubmission(filepath.Clean(dir))
	if err != nil {
		return fault.Input(err)
	}
	if index < 0 || index >= len(s.Tasks) {
		return fault.Inputf("%s has no task %d", dir, index)
	}
	if executable, err := codehash.Executable(); err != nil {
		return err
	} else if executable != s.Executable {
		return fmt.Errorf("refused: this work was planned by another binary (%.12s, and this is %.12s)", s.Executable, executable)
	}
	os.Remove(s.receipt(index)) // from before Slurm requeued the task
	// The folder is out/.cache/slurm/JOB.
	scheduler := &schedule.Scheduler{Maker: &kinds.Maker{Program: program}, Cache: cache.In(filepath.Join(dir, "..", "..", "..")), Jobs: max(1, s.CPUs), Log: log}
	err = s.compute(ctx, index, scheduler, all)
	undelivered := []cache.Key{}
	if err != nil {
		undelivered = slices.DeleteFunc(s.Tasks[index], scheduler.Cache.Has)
	}
	return errors.Join(err, writeJSON(s.receipt(index), undelivered))
}

func (s *submission) compute(ctx context.Context, index int, scheduler *schedule.Scheduler, all []plan.Kind) error {
	var planned schedule.Snapshot
	if err := readJSON(snapshotFile(s.home(), s.Snapshot), &planned); err != nil {
		return err
	}
	if scheduler.Maker.Program.Identity.Models != planned.Request.Code {
		return errors.New("refused: this processor rounds differently from the one that planned the work; plan it on a node of this kind")
	}
	return scheduler.RunTask(ctx, planned, all, s.Tasks[index], func(chunks int) {
		fmt.Fprintf(scheduler.Log, "task %d: computing %d chunks\n", index, chunks)
	})
}
