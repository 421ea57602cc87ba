package command

import (
	"fmt"
	"path/filepath"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/model"
	"wsnlab/reliability"
)

// An answer is what "reliability" prints.
type answer struct {
	*problem.Problem
	reliability.Answer
	weakest []problem.WeakLink
	groups  []problem.GroupRow
}

// sizes come first in CSV and in JSON.
type sizes struct {
	Nodes      int `json:"nodes" column:"nodes"`
	Links      int `json:"links" column:"links"`
	SelfLoops  int `json:"self_loops" column:"self_loops"`
	Components int `json:"components" column:"components"`
	Terminals  int `json:"terminals" column:"terminals"`
}

func (a answer) sizes() sizes {
	return sizes{len(a.Graph.Nodes), len(a.Graph.Links), a.File.SelfLoops, a.Components, len(a.Terminals)}
}

func (a answer) csv() []byte {
	type row struct {
		sizes
		problem.Outcome
	}
	return model.Tabulate([]row{{a.sizes(), problem.OutcomeOf(a.Answer)}}).CSV()
}

// ends are those of a value that is not exact.
type ends struct {
	ReliabilityLow    float64 `json:"reliability_low"`
	ReliabilityHigh   float64 `json:"reliability_high"`
	UnreliabilityLow  float64 `json:"unreliability_low"`
	UnreliabilityHigh float64 `json:"unreliability_high"`
}

type answerJSON struct {
	sizes
	Method        string   `json:"method"`
	Reliability   float64  `json:"reliability"`
	Unreliability float64  `json:"unreliability"`
	Stderr        *float64 `json:"stderr,omitempty"`
	*ends
	Samples int                `json:"samples,omitempty"`
	Weakest []problem.WeakLink `json:"weakest_links,omitempty"`
	Groups  []problem.GroupRow `json:"groups,omitempty"`
	Notes   []string           `json:"notes,omitempty"`
}

func (a answer) json(notes []string) any {
	r := problem.OutcomeOf(a.Answer)
	object := answerJSON{a.sizes(), r.Method, r.Reliability, r.Unreliability, present(r.Stderr), nil, r.Samples, a.weakest, a.groups, notes}
	if a.Method != reliability.Exact {
		object.ends = &ends{r.ReliabilityLow, r.ReliabilityHigh, r.UnreliabilityLow, r.UnreliabilityHigh}
	}
	return object
}

func (a answer) text(t *text) {
	t.network(a.Network)
	t.line("components", "%d", a.Components)
	t.line("terminals", "%d", len(a.Terminals))
	if a.Method == reliability.Simulated {
		t.line("method", "%s, %d samples", a.Method, a.Samples)
	} else {
		t.line("method", "%s", a.Method)
	}
	t.line("reliability", "%v", digits.Reliability(a.Answer))
	t.line("unreliability", "%v", digits.Unreliability(a.Answer))
	if a.Method == reliability.Simulated {
		t.line("stderr", "%.2g", a.Stderr)
	}
	for _, group := range problem.Ranks(a.weakest) {
		t.line(fmt.Sprintf("weakest #%d", group[0].Rank), "%s", problem.Describe(group))
	}
	t.groups(a.groups, "reliability")
}

// title heads a picture.
func (a answer) title() string {
	quantity, value := "reliability", digits.Reliability(a.Answer).Brief(6)
	if a.Unreliability < 1e-3 {
		quantity, value = "unreliability", digits.Unreliability(a.Answer).Brief(3)
	}
	return fmt.Sprintf("%s: %s %s (%s)", filepath.Base(a.File.Name), quantity, value, a.Method)
}
