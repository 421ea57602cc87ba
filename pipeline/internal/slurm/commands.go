package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

// A cluster is the name of the one that commands go to, or empty for the local one.
type cluster string

// chosenCluster returns the cluster to which sbatch would send a job. The other
// commands ignore SBATCH_CLUSTERS, so it is named to each of them.
func chosenCluster() cluster {
	return cluster(cmp.Or(os.Getenv("SLURM_CLUSTERS"), os.Getenv("SBATCH_CLUSTERS")))
}

func (c cluster) check() error {
	if strings.Contains(string(c), ",") || strings.EqualFold(string(c), "all") {
		return fault.Inputf("SLURM_CLUSTERS or SBATCH_CLUSTERS is %q, but wsnlab follows jobs on one cluster; name just one", c)
	}
	return nil
}

// ourVariable matches the defaults of a user that would move our jobs or their
// logs, hide them, or make a command wait.
var ourVariable = lazy.Regexp(`^(SQUEUE_|SCANCEL_|SLURM_CLUSTERS=|SBATCH_(CLUSTERS|WAIT|OUTPUT|ERROR|JOB_NAME|ARRAY_INX|TEST_ONLY)=)`)

// silence matches the errors that say that the controller did not answer.
var silence = lazy.Regexp(`(?i)timed out|unable to contact|zero bytes|communication \w+ failure|standby mode|connection (refused|reset)|unexpected missing socket`)

// A commandError is the failure of one of Slurm's programs.
type commandError struct {
	text       string
	unanswered bool // so the controller may have done what was asked, or not
}

func (e commandError) Error() string { return e.text }

func isUnanswered(err error) bool {
	failure, ok := errors.AsType[commandError](err)
	return ok && failure.unanswered
}

// command runs one of Slurm's programs, without a shell.
func (c cluster) command(ctx context.Context, program string, args ...string) (string, error) {
	if c != "" {
		args = append([]string{"--clusters=" + string(c)}, args...)
	}
	// When the whole queue is full, sbatch keeps trying for some minutes.
	limited, cancel := context.WithTimeout(ctx, 10*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(limited, program, args...)
	cmd.WaitDelay = 100 * time.Millisecond
	cmd.Env = slices.DeleteFunc(os.Environ(), ourVariable().MatchString)
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fault.Inputf("%s is not on the PATH; --executor slurm runs on a cluster's login node", program)
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		killed := cmd.ProcessState != nil && !cmd.ProcessState.Exited()
		text := fmt.Sprintf("%s: %v: %s", program, err, strings.TrimSpace(complaint.String()))
		return "", commandError{text, killed || silence().MatchString(text)}
	}
	return string(out), nil
}

var arrayLimit = lazy.Regexp(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// mostArrayTasks asks the site how many tasks an array may have.
func (c cluster) mostArrayTasks(ctx context.Context) (int, error) {
	config, err := c.command(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	most := 1001 // Slurm's default, and plenty
	for _, match := range arrayLimit().FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		most = min(most, limit)
	}
	if most == 0 {
		return 0, errors.New("this site allows no job arrays (MaxArraySize is 0); use --shard in jobs of your own")
	}
	return most, nil
}

// userHasJobs reports whether this user has anything in the queue, from any program.
func (c cluster) userHasJobs(ctx context.Context) (bool, error) {
	listing, err := c.command(ctx, "squeue", "--all", "--noheader", "--format=%i", fmt.Sprint("--user=", os.Getuid()))
	return len(jobLines(listing)) > 0, err
}

// jobLines leaves out the heading that squeue prints for a named cluster.
func jobLines(listing string) (lines []string) {
	for line := range strings.Lines(listing) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "CLUSTER: ") {
			lines = append(lines, line)
		}
	}
	return lines
}
