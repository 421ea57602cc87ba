package slurm

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/internal/build"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/plan"
)

const (
	submissionFormat = 1
	openFile         = "tasks.json"
	closedFile       = "tasks.closed.json"
)

// jobScript is the same for every job. All else reaches it as arguments, so no
// user's text is ever read by a shell.
const jobScript = `#!/bin/sh
exec "$1" task "$2" "$SLURM_ARRAY_TASK_ID"
`

// A submission is one job array. It has a folder, named like the job, with this
// record and the tasks' logs. The record carries the definitions and inputs, so
// that editing them does not disturb queued work.
type submission struct {
	Format     int               `json:"format"`
	Executable string            `json:"executable"` // SHA-256
	Request    plan.Request      `json:"request"`
	Files      map[string][]byte `json:"files"`
	CPUs       int               `json:"cpus"`
	Submitted  time.Time         `json:"submitted"`
	Tasks      [][]cache.Key     `json:"tasks"` // the keys of each task's chunks

	dir string
}

func home(c cache.Cache) string { return filepath.Join(c.Dir, "slurm") }

func (s *submission) name() string { return filepath.Base(s.dir) }

func (s *submission) log(task int) string {
	return filepath.Join(s.dir, fmt.Sprintf("task-%d.log", task))
}

// close keeps the logs, but stops the tasks from counting as attempts.
func (s *submission) close() error {
	return os.Rename(filepath.Join(s.dir, openFile), filepath.Join(s.dir, closedFile))
}

func readSubmission(dir string) (*submission, error) {
	s := &submission{dir: dir}
	data, err := os.ReadFile(filepath.Join(dir, openFile))
	if err == nil {
		err = json.Unmarshal(data, s)
	}
	if err == nil && s.Format != submissionFormat {
		err = fmt.Errorf("format %d is unknown", s.Format)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, openFile), err)
	}
	return s, nil
}

func openSubmissions(c cache.Cache, warn func(string)) (open []*submission) {
	folders, _ := os.ReadDir(home(c))
	for _, folder := range folders {
		s, err := readSubmission(filepath.Join(home(c), folder.Name()))
		if err == nil {
			open = append(open, s)
		} else if !errors.Is(err, fs.ErrNotExist) {
			warn("warning: ignoring " + err.Error())
		}
	}
	return open
}

// stageProgram copies this binary into the shared folder, since compute nodes may
// not see the original and an upgrade may replace it while jobs wait.
func stageProgram(c cache.Cache) (path, digest string, err error) {
	file, err := build.OpenExecutable()
	if err != nil {
		return "", "", err
	}
	defer file.Close()
	program, err := io.ReadAll(file)
	if err != nil {
		return "", "", err
	}
	digest = cache.Digest(program)
	if path, err = filepath.Abs(filepath.Join(home(c), "bin-"+digest[:16], "wsnlab")); err != nil {
		return "", "", err
	}
	return path, digest, atomicfile.Writer{Executable: true}.Write(path, program)
}

// record writes a submission down before sbatch hears of it. Jobs are found by
// their random name, so a kill at any moment leaves none unknown.
func record(c cache.Cache, project *plan.Project, executable string, cpus int, tasks [][]cache.Key) (*submission, error) {
	dir, err := filepath.Abs(filepath.Join(home(c), "wsnlab-"+strings.ToLower(rand.Text()[:12])))
	if err != nil {
		return nil, err
	}
	s := &submission{submissionFormat, executable, project.Request, project.Files, cpus, time.Now(), tasks, dir}
	data, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	writer := atomicfile.Writer{Durable: true}
	return s, errors.Join(writer.Write(filepath.Join(dir, "job.sh"), []byte(jobScript)), writer.Write(filepath.Join(dir, openFile), data))
}

func (s *submission) submit(ctx context.Context, settings Settings, program string) (jobID string, err error) {
	args := append(settings.sbatchOptions(), "--parsable", "--job-name="+s.name(), fmt.Sprint("--array=0-", len(s.Tasks)-1),
		"--output="+filepath.Join(strings.ReplaceAll(s.dir, "%", "%%"), "task-%a.log"),
		filepath.Join(s.dir, "job.sh"), program, s.dir)
	jobID, err = command(ctx, "sbatch", args...)
	return strings.TrimSpace(jobID), err
}

// Prune deletes the logs and staged binaries of past submissions. It leaves
// them alone while any submission is open.
func Prune(c cache.Cache) error {
	if len(openSubmissions(c, func(string) {})) > 0 {
		return nil
	}
	return os.RemoveAll(home(c))
}
