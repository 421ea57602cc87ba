package problem

import (
	"context"
	"math"
	"slices"
	"strings"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/reliability"
)

// A Question asks whether some nodes of a network stay connected.
type Question struct {
	Source
	Terminals string `param:"terminals" default:"all" doc:"ids or labels of the nodes that must stay connected, with commas between"`
}

// AllTerminals makes a terminal of every node.
const AllTerminals = "all"

// A Problem is a question that has been read and checked.
type Problem struct {
	*Network
	Terminals  []int
	Components int
	Connected  bool // the terminals are, while nothing fails
}

// Load reads a question. Its errors and notes name options in the given spelling.
func Load(q Question, f input.Failures, risks input.Risks, spelling input.Spelling) (*Problem, error) {
	n, err := load(q.Source, f, risks, spelling)
	if err != nil {
		return nil, err
	}
	n.noteCandidates()
	p := &Problem{Network: n, Terminals: n.Graph.AllNodes()}
	if !strings.EqualFold(q.Terminals, AllTerminals) {
		if p.Terminals, err = p.Find("terminal", q.Terminals); err != nil {
			return nil, err
		}
		if len(p.Terminals) == 1 {
			p.notef("there is one terminal, which only has to work; name two or more to ask whether they are connected")
		}
	}
	components := n.Graph.Components()
	p.Components = len(components)
	p.Connected = slices.ContainsFunc(components, func(component []int) bool {
		return !slices.ContainsFunc(p.Terminals, func(v int) bool { return !has(component, v) })
	})
	return p, n.checkFailures(f)
}

// Solve answers the question, and says what each group costs.
func (p *Problem) Solve(ctx context.Context, options reliability.Options) (reliability.Answer, []GroupRow, error) {
	if !p.Connected {
		options.Method = reliability.Exact
	}
	answer, costs, err := reliability.SolveWithGroups(ctx, p.Graph, p.Terminals, p.Groups, p.Within(options))
	return answer, p.groupRows(costs), err
}

// An Outcome is an answer as a table has it. It has the same columns whatever the method, so that rows line up.
type Outcome struct {
	Method            string  `column:"method" doc:"exact, bounded or simulated"`
	Reliability       float64 `column:"reliability" doc:"probability that the terminals work and are connected"`
	Unreliability     float64 `column:"unreliability" doc:"probability that they are not, summed directly"`
	Stderr            float64 `column:"stderr" doc:"standard error, if simulated"`
	ReliabilityLow    float64 `column:"reliability_low" doc:"proven bound, or end of the 95% interval; empty if exact"`
	ReliabilityHigh   float64 `column:"reliability_high" doc:"likewise"`
	UnreliabilityLow  float64 `column:"unreliability_low" doc:"likewise"`
	UnreliabilityHigh float64 `column:"unreliability_high" doc:"likewise"`
	Samples           int     `column:"samples" doc:"number of samples; 0 unless simulated"`
}

// OutcomeOf returns that of an answer.
func OutcomeOf(a reliability.Answer) Outcome {
	row := Outcome{
		Method: string(a.Method), Reliability: a.Reliability, Unreliability: a.Unreliability,
		Stderr: math.NaN(), Samples: a.Samples,
	}
	row.ReliabilityLow, row.ReliabilityHigh = ends(a.Method, a.Worst.Reliability, a.Best.Reliability)
	row.UnreliabilityLow, row.UnreliabilityHigh = ends(a.Method, a.Best.Unreliability, a.Worst.Unreliability)
	if a.Method == reliability.Simulated {
		row.Stderr = a.Stderr
	}
	return row
}

// ends leaves those of an exact value empty.
func ends(method reliability.Method, low, high float64) (float64, float64) {
	if method == reliability.Exact {
		return math.NaN(), math.NaN()
	}
	return low, high
}
