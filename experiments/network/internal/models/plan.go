package models

import (
	"context"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fault"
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

type costParams struct {
	problem.GatewayQuestion
	input.Failures
	problem.Accuracy
}

func (q costParams) Validate() error { return validate(q) }
func (q costParams) Notes() []string { return notes(q) }

func (q costParams) load() (*problem.Mesh, error) {
	if q.Groups == nil {
		return nil, fault.Inputf("give groups, the file that lists the shared risks")
	}
	return reachParams{problem.ReachQuestion{GatewayQuestion: q.GatewayQuestion}, q.Failures, q.Accuracy}.load()
}

func groupCost(ctx context.Context, q costParams, m *problem.Mesh) ([]problem.GroupRow, error) {
	_, rows, err := m.Reach(ctx, q.Options(), nil)
	return rows, problem.WithRemedy(err, "max_memory or effort", "drop solver")
}
