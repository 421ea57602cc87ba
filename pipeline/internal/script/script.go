// Package script calls a user's program as a model: it fills in the command,
// finds the files that a call depends on, runs it and reads what it prints.
//
// No shell takes part, and no process outlives its call. Keys, seeds and the
// cache are the plan's business.
package script

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"
)

// The placeholders that every command may use beside the parameters.
const (
	Seed = "seed"
	Run  = "run"
)

// MostRuns is the limit on the runs of one point.
const MostRuns = 1_000_000

// A Spec is the script table of an experiment.
type Spec struct {
	Command []string `toml:"command"`
	Inputs  []string `toml:"inputs"`  // files, folders and globs that the program reads
	Outputs []string `toml:"outputs"` // those that it writes, which are never inputs
	Runs    *int     `toml:"runs"`
	Timeout string   `toml:"timeout"`
	Cost    string   `toml:"cost"` // the rough time of one call
}

// A Script is a checked Spec. Its methods may be called concurrently.
type Script struct {
	dir                      string
	command, inputs, outputs []template
	runs                     int
	timeout, cost            time.Duration

	named, declared sync.Map // the files that an argument or an input stands for
}

// A Call is one run at one point.
type Call struct {
	Values    map[string]string // of the parameters
	Seed, Run int
}

func (c Call) value(name string) string {
	switch name {
	case Seed:
		return strconv.Itoa(c.Seed)
	case Run:
		return strconv.Itoa(c.Run)
	}
	return c.Values[name]
}

// New checks the Spec of a program that runs in dir and has parameters with the
// given names. Its errors start with the key at fault.
func New(spec Spec, dir string, names []string) (*Script, error) {
	for _, name := range []string{Seed, Run} {
		if slices.Contains(names, name) {
			return nil, fmt.Errorf("a script cannot have a parameter called %s, because wsnlab fills in {%[1]s}; rename it", name)
		}
	}
	if len(spec.Command) == 0 || spec.Command[0] == "" {
		return nil, errors.New(`command: give the program and its arguments, such as ["python3", "sim.py", "--seed={seed}"]`)
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	s := &Script{dir: dir, runs: 1}
	names = append(slices.Clone(names), Seed, Run)
	if s.command, err = parseTemplates(spec.Command, names); err != nil {
		return nil, fmt.Errorf("command: %w", err)
	}
	if s.inputs, err = parsePatterns(spec.Inputs, names); err != nil {
		return nil, fmt.Errorf("inputs: %w", err)
	}
	if s.outputs, err = parsePatterns(spec.Outputs, names); err != nil {
		return nil, fmt.Errorf("outputs: %w", err)
	}
	if spec.Runs != nil {
		s.runs = *spec.Runs
	}
	if err := CheckRuns(s.runs); err != nil {
		return nil, err
	}
	if s.timeout, err = parseLength(spec.Timeout, 0); err != nil {
		return nil, fmt.Errorf("timeout: %w", err)
	}
	if s.cost, err = parseLength(spec.Cost, time.Second); err != nil {
		return nil, fmt.Errorf("cost: %w", err)
	}
	return s, nil
}

// CheckRuns refuses a number of runs that is out of range.
func CheckRuns(runs int) error {
	if runs < 1 || runs > MostRuns {
		return fmt.Errorf("runs: %d is outside the valid range [1, %d]", runs, MostRuns)
	}
	return nil
}

func parseLength(text string, otherwise time.Duration) (time.Duration, error) {
	if text == "" {
		return otherwise, nil
	}
	length, err := time.ParseDuration(text)
	if err != nil || length <= 0 {
		return 0, fmt.Errorf("%q is not a length of time such as 90s, 10m or 2h", text)
	}
	return length, nil
}

// Runs returns the number of calls for each point.
func (s *Script) Runs() int { return s.runs }

// Cost returns the rough time of one call.
func (s *Script) Cost() time.Duration { return s.cost }

// Uses reports whether the command has the placeholder of that name.
func (s *Script) Uses(name string) bool {
	return slices.ContainsFunc(s.command, func(t template) bool { return t.uses(name) })
}

// Argv returns the program and the arguments of a call.
func (s *Script) Argv(c Call) []string {
	argv := make([]string, len(s.command))
	for i, t := range s.command {
		argv[i] = t.expand(c.value)
	}
	return argv
}
