// Package script calls a user's program as a model: it fills in the command,
// finds the files that a call depends on, runs it and reads what it prints.
//
// No shell takes part, and no process outlives its call. A result must never be
// stale, and never another call's. Three mechanisms see to that:
//
//   - The files that count for a call are in its key (files.go).
//   - Each call records its surroundings: all other files, and the installed programs.
//     If those change, its result is in doubt (surroundings.go).
//   - A monitor sees which files change while calls run. From that it learns
//     which files the calls write, and whether they share one (sharing.go).
package script

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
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
	Command []string `toml:"command" doc:"the program and its arguments"`
	Inputs  []string `toml:"inputs" doc:"further files, folders and globs that the program reads"`
	Outputs []string `toml:"outputs" doc:"those that it writes, which are never inputs"`
	Result  string   `toml:"result" doc:"the file that the rows come from, in place of stdout"`
	Isolate *bool    `toml:"isolate" doc:"true gives each call a working folder of its own; false says that sharing one is meant"`
	Common  []string `toml:"common" doc:"parameters that do not enter the seed"`
	Runs    *int     `toml:"runs" doc:"the calls for each point"`
	Timeout string   `toml:"timeout" doc:"for one call, such as 90s or 2h"`
	Cost    string   `toml:"cost" doc:"the rough time of one call"`
}

// A Script is a checked Spec. It never changes.
type Script struct {
	dir                              string
	command, inputs, outputs, result []template // result has one or none
	isolate, shares                  bool       // the key isolate is true, or is false
	common                           []string
	timeout, cost                    time.Duration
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
	if real, err := filepath.EvalSymlinks(dir); err == nil {
		dir = real // so that .. leads where it does for the program
	}
	s := &Script{dir: dir, common: spec.Common}
	if spec.Isolate != nil {
		s.isolate, s.shares = *spec.Isolate, !*spec.Isolate
	}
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
	if spec.Result != "" {
		if s.result, err = parseTemplates([]string{spec.Result}, names); err != nil {
			return nil, fmt.Errorf("result: %w", err)
		}
	}
	if spec.Runs != nil {
		if err := CheckRuns(*spec.Runs); err != nil {
			return nil, err
		}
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

// Cost returns the rough time of one call.
func (s *Script) Cost() time.Duration { return s.cost }

// Uses reports whether the command has the placeholder of that name.
func (s *Script) Uses(name string) bool {
	return slices.ContainsFunc(s.command, func(t template) bool { return t.uses(name) })
}

// Gives reports whether any of its keys has the placeholder of that name.
func (s *Script) Gives(name string) bool {
	return slices.ContainsFunc(slices.Concat(s.command, s.inputs, s.outputs, s.result), func(t template) bool { return t.uses(name) })
}

// Argv returns the program and the arguments of a call.
func (s *Script) Argv(c Call) []string {
	argv := make([]string, len(s.command))
	for i, t := range s.command {
		argv[i] = t.expand(c.value)
	}
	return argv
}
