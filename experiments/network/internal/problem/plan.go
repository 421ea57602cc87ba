package problem

import (
	"cmp"
	"context"
	"slices"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/internal/fault"
	"wsnlab/reliability"
	"wsnlab/reliability/graph"
)

// A PlanQuestion asks what to add to a network.
type PlanQuestion struct {
	GatewayQuestion
	Budget int `param:"budget" default:"1" range:"[0, inf)" doc:"most candidates to choose"`
}

// A Site is a plan question that has been read and checked.
type Site struct {
	*Mesh
	Candidates  []graph.Set
	SecondLinks bool // the file has no candidates, so they are a second link beside each
	Budget      int
	Existing    int // nodes
}

// LoadSite is [LoadMesh] for a plan question.
func LoadSite(q PlanQuestion, f input.Failures, method reliability.Method, spelling input.Spelling) (*Site, error) {
	m, err := loadMesh(ReachQuestion{GatewayQuestion: q.GatewayQuestion}, f, method, spelling)
	if err != nil {
		return nil, err
	}
	s := &Site{Mesh: m, Candidates: m.candidates, SecondLinks: len(m.candidates) == 0, Budget: q.Budget, Existing: len(m.Graph.Nodes)}
	if s.SecondLinks {
		m.Graph, s.Candidates, m.Groups = reliability.WithSecondLinks(m.Graph, m.Groups)
		m.notef("no node or link is marked as a candidate, so the candidates are a second link beside each, with the same failure and groups")
	}
	for _, candidate := range s.Candidates {
		s.Existing -= len(candidate.Nodes)
	}
	switch count := len(s.Candidates); {
	case count == 0:
		return nil, fault.Inputf("%s leaves nothing to choose from: no candidate, and no link to double", m.File.Name)
	case s.Existing == 0:
		return nil, fault.Inputf("every node of %s is a candidate, so none can gain; leave the nodes to be served unmarked", m.File.Name)
	case count > reliability.MaxCandidates:
		return nil, fault.Inputf("%s has %d candidates, more than the limit of %d", m.File.Name, count, reliability.MaxCandidates)
	case q.Budget < 0 || min(q.Budget, count) > reliability.MaxBudget:
		return nil, fault.Inputf("%s must lie between 0 and %d", spelling.Option("budget"), reliability.MaxBudget)
	}
	return s, nil
}

// Plan answers the question. Unless progress is nil, it sees the highest gain so far.
func (s *Site) Plan(ctx context.Context, options reliability.Options, progress func(reliability.Expected)) (reliability.Choice, error) {
	return reliability.Plan(ctx, s.Graph, s.Gateways, s.Candidates, s.Budget, reliability.PlanOptions{
		Options: s.Within(options), Hops: s.Hops, Groups: s.Groups, Progress: progress,
	})
}

// GroupCosts says what each group costs while nothing is built.
func (s *Site) GroupCosts(ctx context.Context, options reliability.Options) ([]GroupRow, error) {
	if len(s.Groups) == 0 {
		return nil, nil
	}
	if options.Method != reliability.Exact {
		options.Effort /= 4 // they are an aside here
	}
	_, costs, err := reliability.ReachWithGroups(ctx, s.Graph.WithDown(s.Candidates...), s.Gateways, s.Groups,
		reliability.ReachOptions{Options: s.Within(options), Hops: s.Hops, SkipDependants: true})
	return s.groupRows(costs), err
}

// A CandidateRow is the answer for one candidate as a table has it.
type CandidateRow struct {
	Candidate string  `json:"candidate" column:"candidate" doc:"its name"`
	Gain      float64 `json:"gain" column:"gain" doc:"fall in the expected number of existing nodes cut off, if it alone is built"`
	Chosen    bool    `json:"chosen" column:"chosen" doc:"whether it is in the best set that was found"`
	Rank      int     `json:"rank" column:"rank" doc:"by gain, from 1; candidates that cannot be told apart share one"`
	Tied      bool    `json:"tied" column:"tied" doc:"whether it shares its rank"`
	Method    string  `json:"method" column:"method" doc:"of the gain: exact, bounded or simulated"`
	Low       float64 `json:"gain_low" column:"gain_low" doc:"proven bound, or end of the 95% interval"`
	High      float64 `json:"gain_high" column:"gain_high" doc:"likewise"`
}

// A PlanTotal holds for the whole plan.
type PlanTotal struct {
	SetGain      float64 `json:"set_gain" column:"set_gain" doc:"gain of the chosen candidates together; this and the columns after it are the same in every row"`
	SetMethod    string  `json:"set_gain_method" column:"set_gain_method" doc:"exact, bounded or simulated"`
	SetLow       float64 `json:"set_gain_low" column:"set_gain_low" doc:"proven bound, or end of the 95% interval"`
	SetHigh      float64 `json:"set_gain_high" column:"set_gain_high" doc:"likewise"`
	Proven       bool    `json:"proven_best" column:"proven_best" doc:"whether it is proven that no set within the budget gains more"`
	Expected     float64 `json:"expected_cut_off" column:"expected_cut_off" doc:"expected number of existing nodes cut off while nothing is built"`
	ExpectedLow  float64 `json:"expected_cut_off_low" column:"expected_cut_off_low" doc:"proven bound, or end of the 95% interval"`
	ExpectedHigh float64 `json:"expected_cut_off_high" column:"expected_cut_off_high" doc:"likewise"`
}

// A PlanRow has both.
type PlanRow struct {
	CandidateRow
	PlanTotal
}

// Rows returns one for each candidate, the highest gain first.
func (s *Site) Rows(c reliability.Choice) []PlanRow {
	total := PlanTotal{c.Gain.Value, string(c.Gain.Method), c.Gain.Low, c.Gain.High, c.Proven, c.CutOff.Value, c.CutOff.Low, c.CutOff.High}
	rows, sharing := make([]PlanRow, len(c.Candidates)), map[int]int{}
	for _, r := range c.Candidates {
		sharing[r.Rank]++
	}
	for k, r := range c.Candidates {
		rows[k] = PlanRow{CandidateRow{s.Candidates[k].Name, r.Gain.Value, r.Chosen, r.Rank, sharing[r.Rank] > 1, string(r.Gain.Method), r.Gain.Low, r.Gain.High}, total}
	}
	slices.SortStableFunc(rows, func(a, b PlanRow) int { return cmp.Compare(b.Gain, a.Gain) })
	return rows
}
