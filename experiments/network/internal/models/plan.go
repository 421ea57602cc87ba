package models

import (
	"context"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/problem"
)

type planParams struct {
	problem.PlanQuestion
	input.Failures
	problem.Accuracy
}

func (q planParams) Validate() error { return validate(q) }
func (q planParams) Notes() []string { return notes(q) }

func (q planParams) load() (*problem.Site, error) {
	s, err := problem.LoadSite(q.PlanQuestion, q.Failures, q.Options().Method, input.Keys)
	if err != nil {
		return nil, err
	}
	return s, checkEffect(q.Failures, s.Network)
}

func plan(ctx context.Context, q planParams, s *problem.Site) ([]problem.PlanRow, error) {
	choice, err := s.Plan(ctx, q.Options(), nil)
	return s.Rows(choice), problem.WithRemedy(err, "max_memory or effort", "drop solver")
}
