package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/codehash"
)

const (
	submissionFormat = 1
	openFile         = "tasks.json"
	closedFile       = "tasks.closed.json"
	notesFile        = "notes.json"
)

// cannotStart is the line that ends the log of a task whose binary did not run.
const cannotStart = "wsnlab cannot start on this node"

// jobScript is the same for every job. All else reaches it as arguments, so no
// user's text is ever read by a shell. It tries the binary first, to tell one
// that cannot run from a task that fails; 130, 137 and 143 are kills from outside.
const jobScript = `#!/bin/sh
"$1" task --help >/dev/null
status=$?
case $status in
0) exec "$1" task "$2" "$SLURM_ARRAY_TASK_ID" ;;
130 | 137 | 143) ;;
*) echo "` + cannotStart + ` ($(uname -n), $(uname -m)): exit status $status" ;;
esac
exit $status
`

// A submission is one job array. It has a folder, named like the job, with this
// record, which never changes, and the tasks' logs and receipts.
type submission struct {
	Format      int           `json:"format"`
	Executable  string        `json:"executable"`         // SHA-256
	Snapshot    string        `json:"snapshot,omitempty"` // SHA-256; older records hold the project themselves
	Cluster     cluster       `json:"cluster,omitempty"`
	CPUs        int           `json:"cpus"`
	Submitted   time.Time     `json:"submitted"`
	Experiments []string      `json:"experiments,omitempty"`
	Tasks       [][]cache.Key `json:"tasks"` // the keys of each task's chunks

	dir    string
	notes  notes
	closed bool
}

// Notes are what runs have learnt about a submission since it was recorded.
type notes struct {
	Unconfirmed bool              `json:"unconfirmed,omitempty"` // the controller may not have the job
	Unlisted    time.Time         `json:"unlisted,omitzero"`     // when squeue first answered without it
	Ended       map[int]time.Time `json:"ended,omitempty"`       // when a task was first found ended without its chunks
	Dismissed   map[int]bool      `json:"dismissed,omitempty"`   // the task no longer counts as an attempt
}

func home(c cache.Cache) string { return filepath.Join(c.Dir, "slurm") }

func programFolder(home, digest string) string {
	return filepath.Join(home, fmt.Sprintf("bin-%.16s", digest))
}

func snapshotFile(home, digest string) string {
	return filepath.Join(home, fmt.Sprintf("project-%.16s.json", digest))
}

func (s *submission) name() string { return filepath.Base(s.dir) }

func (s *submission) home() string { return filepath.Dir(s.dir) }

func (s *submission) program() string {
	return filepath.Join(programFolder(s.home(), s.Executable), "wsnlab")
}

func (s *submission) log(task int) string {
	return filepath.Join(s.dir, fmt.Sprintf("task-%d.log", task))
}

// A task's last act is its receipt: the list of the chunks that it did not deliver.
func (s *submission) receipt(task int) string {
	return filepath.Join(s.dir, fmt.Sprintf("task-%d.json", task))
}

// close keeps the logs, but stops the tasks from counting as attempts. One that
// starts after this finds no work.
func (s *submission) close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	return os.Rename(filepath.Join(s.dir, openFile), filepath.Join(s.dir, closedFile))
}

// discard deletes a submission that the controller did not take.
func (s *submission) discard() error {
	s.closed = true
	return os.RemoveAll(s.dir)
}

func (s *submission) cancel(ctx context.Context) error {
	if _, err := s.Cluster.command(ctx, "scancel", "--name="+s.name()); err != nil {
		return fmt.Errorf("the job %s may still be queued: %w", s.name(), err)
	}
	return nil
}

// cancelCommand is cancel for a user to type.
func (s *submission) cancelCommand() string {
	if s.Cluster != "" {
		return fmt.Sprintf("scancel --clusters=%s --name=%s", s.Cluster, s.name())
	}
	return "scancel --name=" + s.name()
}

func readJSON[T any](path string, into *T) error {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	return err
}

func writeJSON[T any](path string, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return atomicfile.Writer{Durable: true}.Write(path, data)
}

func (s *submission) saveNotes() error { return writeJSON(filepath.Join(s.dir, notesFile), s.notes) }

func newNotes() notes { return notes{Ended: map[int]time.Time{}, Dismissed: map[int]bool{}} }

func readSubmission(dir string) (*submission, error) {
	s := &submission{dir: dir, notes: newNotes()}
	err := readJSON(filepath.Join(dir, openFile), s)
	if err == nil && s.Format != submissionFormat {
		err = fmt.Errorf("format %d is unknown", s.Format)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Join(dir, openFile), err)
	}
	if s.Snapshot == "" { // an older record, which does not name its cluster
		s.Cluster = chosenCluster()
	}
	var saved notes
	if readJSON(filepath.Join(dir, notesFile), &saved) == nil { // without them, a grace period starts again
		s.notes.Unconfirmed, s.notes.Unlisted = saved.Unconfirmed, saved.Unlisted
		maps.Copy(s.notes.Ended, saved.Ended)
		maps.Copy(s.notes.Dismissed, saved.Dismissed)
	}
	return s, nil
}

// openSubmissions returns them oldest first, and an error for each that cannot be read.
func openSubmissions(c cache.Cache) (open []*submission, unreadable []error) {
	entries, _ := os.ReadDir(home(c))
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		s, err := readSubmission(filepath.Join(home(c), entry.Name()))
		if err == nil {
			open = append(open, s)
		} else if !errors.Is(err, fs.ErrNotExist) {
			unreadable = append(unreadable, err)
		}
	}
	slices.SortFunc(open, func(a, b *submission) int { return a.Submitted.Compare(b.Submitted) })
	return open, unreadable
}

// stageProgram copies this binary into the shared folder, since compute nodes may
// not see the original and an upgrade may replace it while jobs wait.
func stageProgram(home string) (digest string, err error) {
	file, err := codehash.OpenExecutable()
	if err != nil {
		return "", err
	}
	defer file.Close()
	program, err := io.ReadAll(file)
	if err != nil {
		return "", err
	}
	digest = cache.Digest(program)
	return digest, atomicfile.Writer{Executable: true}.Write(filepath.Join(programFolder(home, digest), "wsnlab"), program)
}

// record writes a submission down before sbatch hears of it. Jobs are found by
// their random name, so a kill at any moment leaves none unknown.
func (s *submission) record(home string) error {
	s.dir = filepath.Join(home, "wsnlab-"+strings.ToLower(rand.Text()[:12]))
	s.Format, s.Submitted, s.notes = submissionFormat, time.Now(), newNotes()
	s.notes.Unconfirmed = true
	if err := errors.Join(s.saveNotes(), atomicfile.Writer{}.Write(filepath.Join(s.dir, "job.sh"), []byte(jobScript))); err != nil {
		return err
	}
	return writeJSON(filepath.Join(s.dir, openFile), s)
}

func (s *submission) confirm() error {
	s.notes.Unconfirmed = false
	return s.saveNotes()
}

func (s *submission) sbatch(ctx context.Context, settings Settings) (jobID string, err error) {
	log := filepath.Join(strings.ReplaceAll(s.dir, "%", "%%"), "task-%a.log")
	// Ours come first, where no option of the user's can take one of them for its
	// value. One that lacks a value takes the second --parsable, and not the script.
	ours := []string{"--parsable", "--job-name=" + s.name(), fmt.Sprint("--array=0-", len(s.Tasks)-1), "--output=" + log, "--error=" + log}
	script := []string{"--parsable", filepath.Join(s.dir, "job.sh"), s.program(), s.dir}
	printed, err := s.Cluster.command(ctx, "sbatch", slices.Concat(ours, settings.sbatchOptions(), script)...)
	jobID, _, _ = strings.Cut(strings.TrimSpace(printed), ";")
	return cmp.Or(jobID, s.name()), err
}
