package slurm

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
)

// A taskID is a job's name and an index in its array.
type taskID struct {
	job   string
	index int
}

// A listing is what squeue says of a task. The zero listing is that of a task
// that it does not know: the controller forgets one some minutes after its end.
type listing struct {
	live   bool // queued or running
	state  string
	reason string // why it waits
}

// A queue holds the listings of our tasks. It needs no accounting.
type queue map[taskID]listing

// abortedStates are those of a task that has ended before it was done.
var abortedStates = []string{"FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "DEADLINE"}

func readQueue(ctx context.Context, submissions []*submission) (queue, error) {
	names := map[cluster][]string{}
	for _, s := range submissions {
		names[s.Cluster] = append(names[s.Cluster], s.name())
	}
	q := queue{}
	for c, all := range names {
		for some := range slices.Chunk(all, 500) {
			printed, err := c.command(ctx, "squeue", "--all", "--array", "--noheader", "--states=all",
				"--format=%j %K %T %r", "--name="+strings.Join(some, ","))
			if err == nil {
				err = q.add(printed)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return q, nil
}

func (q queue) add(printed string) error {
	for _, line := range jobLines(printed) {
		var fields [4]string
		copy(fields[:], strings.SplitN(line, " ", len(fields)))
		l := listing{state: fields[2]}
		l.live = l.state != "COMPLETED" && l.state != "REVOKED" && !slices.Contains(abortedStates, l.state)
		if l.state != "RUNNING" && l.live && fields[3] != "None" {
			l.reason = fields[3]
		}
		index, err := strconv.Atoi(fields[1])
		if err != nil && l.live {
			return fmt.Errorf("squeue printed %q, which is no job name and array index", line)
		}
		if err != nil {
			index = unstarted
		}
		if id := (taskID{fields[0], index}); !q[id].live {
			q[id] = l
		}
	}
	return nil
}

// unstarted is the index of the one line that squeue prints for the tasks of an
// array that were cancelled before they started.
const unstarted = -1

func (q queue) of(s *submission, task int) listing {
	return cmp.Or(q[taskID{s.name(), task}], q[taskID{s.name(), unstarted}])
}

// any reports whether the listing of any of a submission's tasks passes a test.
func (q queue) any(s *submission, test func(listing) bool) bool {
	for task := range s.Tasks {
		if test(q.of(s, task)) {
			return true
		}
	}
	return false
}

func isLive(l listing) bool  { return l.live }
func isKnown(l listing) bool { return l != listing{} }

func (q queue) countLive() (count int) {
	for _, l := range q {
		if l.live {
			count++
		}
	}
	return count
}

// summary counts the live tasks and gives the reasons of those that wait.
func (q queue) summary() string {
	counts := map[string]int{}
	for _, l := range q {
		if l.reason != "" {
			counts[l.reason]++
		}
	}
	var reasons []string
	for _, reason := range slices.Sorted(maps.Keys(counts)) {
		reasons = append(reasons, fmt.Sprintf("%d for %s", counts[reason], reason))
	}
	summary := fmt.Sprintf("%d tasks are queued or running", q.countLive())
	if reasons != nil {
		summary += " (waiting: " + strings.Join(reasons, ", ") + ")"
	}
	return summary
}

// lastingReason matches the reasons that other jobs' ending does not remove.
// See https://slurm.schedmd.com/job_reason_codes.html.
var lastingReason = lazy.Regexp(`^(Partition(TimeLimit|NodeLimit|Config|Inactive|Down)|BadConstraints|DependencyNeverSatisfied|` +
	`Invalid(Account|QOS)|(Account|QOS)NotAllowed|JobHeld\w+|(Assoc|QOS)Max\w*Per(Job|Node)\w*|QOSMin\w+|.*requeued.held)`)
