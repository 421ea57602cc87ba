//go:build unix

package slurm_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"wsnlab/internal/atomicfile"
)

// A site stands in for Slurm, for the faults that the real cluster of the
// integration tests cannot stage. It lives in a file between commands. Each
// look at its queue runs one task.
type site struct {
	MostJobs      int      // MaxSubmitJobs; 0 for no limit
	OthersJobs    int      // the user's other jobs; one ends each time that they are listed
	Timeouts      []string // what becomes of the next jobs while sbatch times out: taken, late or dropped
	Lag           bool     // finished chunks stay in the folder "hidden"
	Forgets       bool     // ended tasks are not listed
	Held          bool     // no task runs
	Program       string   // runs in place of the staged binary
	SilentQueries int      // the next scontrol and squeue commands time out

	Tasks []*task
}

type task struct {
	Job, Cluster, State, Log string
	Index                    int
	Script                   []string
	Unseen                   int // looks at the queue before the controller knows it
}

const timedOut = "error: Batch job submission failed: Socket timed out on send/recv operation"

func loadSite(dir string) *site {
	s := new(site)
	data, _ := os.ReadFile(filepath.Join(dir, "site.json"))
	json.Unmarshal(data, s)
	return s
}

func (s *site) save(dir string) {
	data, _ := json.Marshal(s)
	atomicfile.Writer{}.Write(filepath.Join(dir, "site.json"), data) // a signal may kill the command
}

// standIn makes a command of a method that returns its complaint, if it has one.
func standIn(method func(s *site, options map[string]string, operands []string) string) func() {
	return func() {
		options := map[string]string{"--clusters": os.Getenv("SLURM_CLUSTERS")}
		if far := os.Getenv("SBATCH_CLUSTERS"); far != "" && filepath.Base(os.Args[0]) == "sbatch" {
			options["--clusters"] = far
		}
		operands := os.Args[1:]
		for len(operands) > 0 && strings.HasPrefix(operands[0], "--") {
			name, value, _ := strings.Cut(operands[0], "=")
			options[name], operands = value, operands[1:]
		}
		s := loadSite(".")
		complaint := method(s, options, operands)
		s.save(".")
		if complaint != "" {
			fmt.Fprintln(os.Stderr, complaint)
			os.Exit(1)
		}
	}
}

func (s *site) sbatch(options map[string]string, script []string) string {
	last, _ := strconv.Atoi(strings.TrimPrefix(options["--array"], "0-"))
	queued := s.OthersJobs
	for _, t := range s.Tasks {
		if t.State == "PENDING" {
			queued++
		}
	}
	if s.MostJobs != 0 && queued+last+1 > s.MostJobs {
		return "sbatch: error: QOSMaxSubmitJobPerUserLimit\n" +
			"sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	}
	var fate string
	if len(s.Timeouts) > 0 {
		fate, s.Timeouts = s.Timeouts[0], s.Timeouts[1:]
	}
	for index := 0; index <= last && fate != "dropped"; index++ {
		log := strings.ReplaceAll(options["--output"], "%a", strconv.Itoa(index))
		t := &task{Job: options["--job-name"], Cluster: options["--clusters"], State: "PENDING", Log: log, Index: index, Script: script}
		if fate == "late" {
			t.Unseen = 4
		}
		s.Tasks = append(s.Tasks, t)
	}
	if fate != "" {
		return timedOut
	}
	fmt.Println(len(s.Tasks))
	return ""
}

func (s *site) squeue(options map[string]string, _ []string) string {
	if s.SilentQueries > 0 {
		s.SilentQueries--
		return timedOut
	}
	if options["--clusters"] != "" {
		fmt.Println("CLUSTER:", options["--clusters"])
	}
	if options["--user"] != "" {
		fmt.Print(strings.Repeat("7\n", s.OthersJobs))
		s.OthersJobs = max(0, s.OthersJobs-1)
		return ""
	}
	if next := slices.IndexFunc(s.Tasks, func(t *task) bool { return t.State == "PENDING" && t.Unseen == 0 }); next >= 0 && !s.Held {
		s.run(s.Tasks[next])
	}
	for _, t := range s.Tasks {
		isAsked := t.Cluster == options["--clusters"] && strings.Contains(options["--name"], t.Job)
		if isAsked && t.Unseen == 0 && (t.State == "PENDING" || !s.Forgets) {
			fmt.Println(t.Job, t.Index, t.State, "Priority")
		}
		t.Unseen = max(0, t.Unseen-1)
	}
	return ""
}

func (s *site) run(t *task) {
	if s.Program != "" {
		t.Script[1] = s.Program
	}
	log, _ := os.Create(t.Log)
	defer log.Close()
	cmd := exec.Command("/bin/sh", t.Script...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), fmt.Sprint("SLURM_ARRAY_TASK_ID=", t.Index)), log, log
	t.State = "COMPLETED"
	if cmd.Run() != nil {
		t.State = "FAILED"
	}
	if os.Remove(".time-is-up") == nil { // a call of the test's script has said so
		t.State = "TIMEOUT"
	}
	if s.Lag {
		os.Rename("out/.cache/v1", filepath.Join("hidden", fmt.Sprint(time.Now().UnixNano())))
	}
}

func (s *site) scancel(options map[string]string, _ []string) string {
	for _, t := range s.Tasks {
		if t.Job == options["--name"] && t.Cluster == options["--clusters"] && t.State == "PENDING" {
			t.State = "CANCELLED"
		}
	}
	return ""
}

func (s *site) scontrol(map[string]string, []string) string {
	if s.SilentQueries > 0 {
		s.SilentQueries--
		return timedOut
	}
	fmt.Println("MaxArraySize = 1001")
	return ""
}
