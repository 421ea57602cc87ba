package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/workspace"
)

func (s *session) checkCommand() *cobra.Command {
	var strict, force bool
	var junit string
	command := &cobra.Command{
		Use:               "check [PATTERN...]",
		Short:             "Run, then compare with the goldens and with what the papers print",
		ValidArgsFunction: s.completePattern,
		RunE: func(command *cobra.Command, patterns []string) error {
			if err := s.load(patterns); err != nil {
				return err
			}
			if s.workspace.IsStrict = strict; force {
				s.workspace.Forced = s.workspace.Selected
			}
			return s.workspace.Examine(command.Context(), func(x *workspace.Examination) error {
				tests := s.workspace.Tests(x, strict)
				passed := s.printCheck(x, tests)
				if junit != "" {
					if err := errors.Join(workspace.WriteJUnit(junit, tests), s.workspace.Maker.Site.Owns(junit)); err != nil {
						return err
					}
				}
				if !passed {
					return cmp.Or(x.Outcome.Err(), errReported)
				}
				return nil
			})
		},
	}
	command.Flags().BoolVar(&strict, "strict", false, "fail on drift too, and compute again what is in doubt")
	command.Flags().BoolVar(&force, "force", false, "compute everything anew")
	command.Flags().StringVar(&junit, "junit", "", "also write the results to `FILE` as JUnit XML")
	return command
}

func (s *session) printCheck(x *workspace.Examination, tests []workspace.Test) (passed bool) {
	goldens, failures := map[string]int{}, 0
	for _, t := range tests {
		state, label := "match", "FAIL"
		if t.Failed {
			state, failures = "fail", failures+1
		} else if t.Remarks != nil {
			state, label = "drift", "warning"
		}
		if t.Suite == "goldens" {
			goldens[state]++
		}
		for _, remark := range t.Remarks {
			if t.Suite != "claims" { // a claim's failure names it already
				remark = t.Name + ": " + remark
			}
			fmt.Fprintln(s.stdout, label, remark)
		}
	}
	s.printOutcome(x.Outcome, false)
	fmt.Fprintf(s.stdout, "goldens: %s\n", tally(goldens, "match", "drift", "fail"))
	var papers []string
	verdicts := map[string]map[string]int{}
	for _, c := range x.Claims {
		if verdicts[c.Paper] == nil {
			papers, verdicts[c.Paper] = append(papers, c.Paper), map[string]int{}
		}
		verdicts[c.Paper][c.Verdict]++
	}
	for _, paper := range papers {
		fmt.Fprintf(s.stdout, "claims of %s: %s\n", paper, tally(verdicts[paper], findings.Verdicts...))
	}
	if x.Skipped > 0 {
		fmt.Fprintf(s.stdout, "%s not judged, for want of another experiment's result\n", plural(x.Skipped, "claim"))
	}
	subject := s.workspace.Name()
	if s.workspace.Root.Dir == "" {
		subject = "the built-in project, not one of your own"
	}
	if failures > 0 {
		fmt.Fprintf(s.stdout, "check FAILED: %s in %s\n", plural(failures, "failure"), subject)
	} else {
		fmt.Fprintf(s.stdout, "check passed: %s\n", subject)
	}
	return failures == 0
}

func tally(counts map[string]int, order ...string) string {
	var parts []string
	for _, name := range order {
		if counts[name] > 0 {
			parts = append(parts, fmt.Sprint(counts[name], " ", name))
		}
	}
	if parts == nil {
		return "none"
	}
	return strings.Join(parts, ", ")
}
