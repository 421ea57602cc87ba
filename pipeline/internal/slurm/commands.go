package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"wsnlab/internal/fault"
)

// command runs one of Slurm's programs, without a shell.
func command(ctx context.Context, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = 100 * time.Millisecond
	// A user's defaults for these could hide our jobs or make scancel ask questions.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") || strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	var complaint strings.Builder
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fault.Inputf("%s is not on the PATH; --executor slurm runs on a cluster's login node", program)
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("%s: %v: %s", program, err, strings.TrimSpace(complaint.String()))
	}
	return string(out), nil
}

var arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// mostArrayTasks asks the site how many tasks an array may have.
func mostArrayTasks(ctx context.Context) (int, error) {
	config, err := command(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	most := 1001 // Slurm's default, and plenty
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		most = min(most, limit)
	}
	if most == 0 {
		return 0, errors.New("this site allows no job arrays (MaxArraySize is 0); use --shard in jobs of your own")
	}
	return most, nil
}

// A taskID is a job's name and an index in its array.
type taskID struct {
	job   string
	index int
}

// liveTasks returns the tasks of the named jobs that are queued or running. It
// needs no accounting: a task that is not listed has ended, one way or another.
func liveTasks(ctx context.Context, jobs []string) (map[taskID]bool, error) {
	live := map[taskID]bool{}
	for names := range slices.Chunk(jobs, 500) {
		listing, err := command(ctx, "squeue", "--all", "--array", "--noheader", "--format=%j %K", "--name="+strings.Join(names, ","))
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(listing) {
			var id taskID
			if _, err := fmt.Sscan(line, &id.job, &id.index); err != nil {
				return nil, fmt.Errorf("squeue printed %q, which is no job name and array index", line)
			}
			live[id] = true
		}
	}
	return live, nil
}
