package slurm

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"wsnlab/internal/lazy"
)

// Settings are the slurm table of a definitions file, which flags override.
type Settings struct {
	Partition  string   `toml:"partition"`
	Account    string   `toml:"account"`
	Time       string   `toml:"time"`
	CPUs       int      `toml:"cpus"`
	Args       []string `toml:"args"`
	TaskLength string   `toml:"task_length"`
	Retries    int      `toml:"retries"`
	Grace      string   `toml:"grace"`
}

// Defaults returns the settings of a project that has none. The grace period
// outlasts the 60 s for which NFS caches a folder by default (acdirmax in nfs(5)).
func Defaults() Settings { return Settings{CPUs: 1, TaskLength: "10m", Retries: 2, Grace: "75s"} }

// Check finds mistakes before anything is submitted. Its errors start with the key.
func (s Settings) Check() error {
	if s.CPUs < 1 || s.CPUs > 4096 {
		return fmt.Errorf("cpus: %d is outside the valid range [1, 4096]", s.CPUs)
	}
	if s.Retries < 0 || s.Retries > 100 {
		return fmt.Errorf("retries: %d is outside the valid range [0, 100]", s.Retries)
	}
	for _, arg := range s.Args {
		if err := checkOption(arg); err != nil {
			return fmt.Errorf("args: %w", err)
		}
	}
	if grace, err := time.ParseDuration(s.Grace); err != nil || grace < 0 || grace > 24*time.Hour {
		return fmt.Errorf("grace: %q is not a length of time from 0s to 24h, such as 90s or 10m", s.Grace)
	}
	_, err := s.taskSeconds()
	return err
}

// grace is how long a finished chunk, or a job that sbatch did not confirm, may take to appear.
func (s Settings) grace() time.Duration {
	grace, _ := time.ParseDuration(s.Grace)
	return grace
}

// taskSeconds is the work for one task. It aims at half the time limit at
// most, because costs are rough and nodes may be slow.
func (s Settings) taskSeconds() (float64, error) {
	length, err := time.ParseDuration(s.TaskLength)
	if err != nil || length <= 0 {
		return 0, fmt.Errorf("task_length: %q is not a length of time such as 90s, 10m or 2h", s.TaskLength)
	}
	limit, err := parseTimeLimit(s.Time)
	if limit > 0 {
		length = min(length, limit/2)
	}
	return length.Seconds() * float64(s.CPUs), err
}

var timeLimit = lazy.Regexp(`^(?:(\d{1,4})-)?(\d{1,6})(?::(\d{1,2}))?(?::(\d{1,2}))?$`)

// parseTimeLimit reads sbatch's forms: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S.
func parseTimeLimit(text string) (limit time.Duration, err error) {
	if text == "" || strings.EqualFold(text, "unlimited") || strings.EqualFold(text, "infinite") {
		return 0, nil
	}
	match := timeLimit().FindStringSubmatch(text)
	if match == nil {
		return 0, fmt.Errorf("time: %q is not a Slurm time limit such as 30, 2:00:00 or 1-12", text)
	}
	units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
	if match[1] == "" && match[4] == "" {
		units = []time.Duration{0, time.Minute, time.Second, 0}
	}
	for i, unit := range units {
		count, _ := strconv.Atoi(match[i+1])
		limit += time.Duration(count) * unit
	}
	return limit, nil
}

func (s Settings) sbatchOptions() []string {
	options := []string{"--nodes=1", "--ntasks=1", fmt.Sprint("--cpus-per-task=", s.CPUs)}
	for _, option := range [][2]string{{"--partition=", s.Partition}, {"--account=", s.Account}, {"--time=", s.Time}} {
		if option[1] != "" {
			options = append(options, option[0]+option[1])
		}
	}
	return append(options, s.Args...)
}
