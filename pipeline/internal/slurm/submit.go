package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
)

// A feeder is what an executor remembers between rounds of submitting.
type feeder struct {
	home, executable, snapshot string
	mostTasks                  int // of an array

	isFull     bool      // the last round ran into a limit on queued jobs
	liveAtFull int       // our tasks in the queue at that time
	aloneSince time.Time // since when the user has been refused though they have no job
	lostJobs   int       // in a row
}

// groupIntoTasks fills each task with about the given seconds of work.
func groupIntoTasks(chunks []kinds.Chunk, seconds float64) (tasks [][]kinds.Chunk) {
	room := 0.0
	for _, c := range chunks {
		if tasks == nil || c.Seconds > room {
			tasks, room = append(tasks, nil), seconds
		}
		tasks[len(tasks)-1] = append(tasks[len(tasks)-1], c)
		room -= c.Seconds
	}
	return tasks
}

// withMeasuredCosts replaces the stated cost of a script's calls by that of the calls that have finished.
func (e *executor) withMeasuredCosts(chunks []kinds.Chunk) []kinds.Chunk {
	chunks, measured := slices.Clone(chunks), map[*plan.Experiment]float64{}
	for i, c := range chunks {
		if _, isKnown := measured[c.Experiment]; !isKnown {
			measured[c.Experiment] = e.walk.Step(c.Experiment).Job.MeasuredSeconds(e.walk.Cache)
		}
		chunks[i].Seconds = cmp.Or(measured[c.Experiment], c.Seconds)
	}
	return chunks
}

// prepare puts what all submissions share into the shared folder.
func (e *executor) prepare(ctx context.Context) (err error) {
	if e.mostTasks == 0 {
		if e.mostTasks, err = chosenCluster().mostArrayTasks(ctx); err != nil {
			return err
		}
	}
	if e.home, err = filepath.Abs(home(e.walk.Cache)); err != nil {
		return err
	}
	if strings.Contains(e.home, `\`) {
		return fault.Inputf("sbatch cannot name logs in %s, because of the backslash; choose another --out", e.home)
	}
	if e.executable == "" {
		if e.executable, err = stageProgram(e.home); err != nil {
			return err
		}
	}
	if e.snapshot == "" {
		e.snapshot, err = stageSnapshot(e.home, e.walk, e.missing)
	}
	return err
}

// submit submits as many of the chunks as the site takes, given that live tasks
// of ours are in the queue. Each task of an array counts against MaxSubmitJobs,
// which only the accounting database knows, so a refused array is halved.
func (e *executor) submit(ctx context.Context, chunks []kinds.Chunk, live int) error {
	if len(chunks) == 0 {
		return nil
	}
	if err := e.prepare(ctx); err != nil {
		return err
	}
	seconds, _ := e.taskSeconds()
	tasks, size, wasRefused := groupIntoTasks(e.withMeasuredCosts(chunks), seconds), e.mostTasks, false
	if e.isFull {
		size = max(1, e.liveAtFull-live)
	}
	e.isFull = false
	for len(tasks) > 0 {
		size = min(size, len(tasks), e.mostTasks)
		err := e.submitArray(ctx, tasks[:size])
		switch {
		case err == nil:
			tasks, live, e.aloneSince = tasks[size:], live+size, time.Time{}
			if !wasRefused {
				size *= 2
			}
		case isUnanswered(err):
			e.walk.Say(fmt.Sprintf("warning: %v\nthe job may have been accepted, so its work is not submitted again unless it stays out of the queue for %v", err, e.grace()))
			e.sayLeftOver(len(tasks) - size)
			return nil
		case limitOnJobs(err) == "":
			return err
		case size > 1:
			size, wasRefused = size/2, true
		default:
			e.isFull, e.liveAtFull = true, live
			e.sayOnce(fmt.Sprintf("the site takes no more jobs for now (%s); the other tasks follow as the queue drains", limitOnJobs(err)))
			e.sayLeftOver(len(tasks))
			return e.checkThatRoomCanCome(ctx, live, err)
		}
	}
	return nil
}

func (e *executor) sayLeftOver(tasks int) {
	if e.detach && tasks > 0 {
		e.walk.Say(fmt.Sprintf("%d tasks are not submitted yet; run this command again to submit them", tasks))
	}
}

func (e *executor) submitArray(ctx context.Context, tasks [][]kinds.Chunk) error {
	s := &submission{Executable: e.executable, Snapshot: e.snapshot, Cluster: chosenCluster(), CPUs: e.CPUs}
	for _, chunks := range tasks {
		keys := make([]cache.Key, len(chunks))
		for i, c := range chunks {
			keys[i] = c.Key()
			if !slices.Contains(s.Experiments, c.Experiment.ID) {
				s.Experiments = append(s.Experiments, c.Experiment.ID)
			}
		}
		s.Tasks = append(s.Tasks, keys)
	}
	if err := s.record(e.home); err != nil {
		return err
	}
	jobID, err := s.sbatch(ctx, e.Settings)
	if err != nil && !isUnanswered(err) && ctx.Err() == nil {
		if limitOnJobs(err) != "" || !isListed(ctx, s) {
			return errors.Join(err, s.discard())
		}
		err = nil // a site's wrapper of sbatch failed after the controller took the job
	}
	e.own, e.open = append(e.own, s), append(e.open, s)
	if err != nil {
		return err
	}
	e.lostJobs = 0
	e.walk.Say(fmt.Sprintf("submitted job %s with %d tasks; logs in %s", jobID, len(tasks), s.dir))
	return s.confirm()
}

func isListed(ctx context.Context, s *submission) bool {
	q, err := readQueue(ctx, []*submission{s})
	return err == nil && q.any(s, isKnown)
}

// resolveUnconfirmed finds out what became of the submissions for which sbatch
// gave no answer, or was killed. A busy controller may take a job some time after
// sbatch has given up, so one counts as lost only after the grace period.
func (e *executor) resolveUnconfirmed(ctx context.Context, q queue, now time.Time) (err error) {
	for _, s := range e.open {
		switch {
		case !s.notes.Unconfirmed:
		case q.any(s, isKnown) || s.hasLogs():
			e.lostJobs = 0
			e.walk.Say(fmt.Sprintf("job %s was accepted after all; logs in %s", s.name(), s.dir))
			err = errors.Join(err, s.confirm())
		case s.notes.Unlisted.IsZero():
			s.notes.Unlisted = now
			err = errors.Join(err, s.saveNotes())
			fallthrough
		case now.Sub(s.notes.Unlisted) < e.grace():
			e.sayOnce(fmt.Sprintf("job %s is not in the queue yet; allowing %v for it to appear", s.name(), e.grace()))
		default:
			e.walk.Say(fmt.Sprintf("job %s never reached the queue", s.name()))
			err = errors.Join(err, s.discard())
			s.cancel(ctx) // should it have come this instant; without its folder it could compute nothing anyway
			e.lostJobs++
			if e.lostJobs > mostCommandErrors {
				return fmt.Errorf("sbatch got no answer for %d jobs in a row, and none reached the queue", e.lostJobs)
			}
		}
	}
	return err
}

func (s *submission) hasLogs() bool {
	entries, _ := os.ReadDir(s.dir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return strings.HasPrefix(entry.Name(), "task-") })
}

var (
	// The limits of a user, an account or a QOS, and the site's MaxJobCount.
	jobLimit = lazy.Regexp(`\w*SubmitJob\w*|job queue full|Unable to create job record|Resource temporarily unavailable`)
	// Slurm words every breach of a policy alike, and mostly names the limit on the line before.
	anyPolicy   = lazy.Regexp(`job submit limit`)
	namedPolicy = lazy.Regexp(`\b(QOS|Assoc)(Max|Min|Grp)\w+|\bMax\w+PerAccount`)
	sharedLimit = lazy.Regexp(`Grp|Account|queue full|job record|temporarily`)
)

// limitOnJobs returns the limit on queued jobs that made sbatch fail, if one did.
func limitOnJobs(err error) string {
	if limit := jobLimit().FindString(err.Error()); limit != "" || namedPolicy().MatchString(err.Error()) {
		return limit
	}
	return anyPolicy().FindString(err.Error())
}

// checkThatRoomCanCome returns the refusal of a single task if the limit is the
// user's own and yet they have had no job for the whole grace period.
func (e *executor) checkThatRoomCanCome(ctx context.Context, live int, refusal error) error {
	if live > 0 || sharedLimit().MatchString(limitOnJobs(refusal)) {
		return nil
	}
	hasJobs, err := chosenCluster().userHasJobs(ctx)
	switch {
	case err != nil || hasJobs:
		e.aloneSince = time.Time{}
	case e.detach || !e.aloneSince.IsZero() && time.Since(e.aloneSince) > e.grace():
		return fmt.Errorf("%w\nthe site refuses a single task although you have no jobs, so waiting will not help", refusal)
	case e.aloneSince.IsZero():
		e.aloneSince = time.Now()
	}
	return nil
}
