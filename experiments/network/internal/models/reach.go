package models

import (
	"context"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/problem"
)

type reachParams struct {
	problem.ReachQuestion
	input.Failures
	problem.Accuracy
}

func (q reachParams) Validate() error { return validate(q) }
func (q reachParams) Notes() []string { return notes(q) }

func (q reachParams) load() (*problem.Mesh, error) {
	m, err := problem.LoadMesh(q.ReachQuestion, q.Failures, q.Options().Method, input.Keys)
	if err != nil {
		return nil, err
	}
	return m, checkEffect(q.Failures, m.Network)
}

func reach(ctx context.Context, q reachParams, m *problem.Mesh) ([]problem.ReachRow, error) {
	reaches, _, err := m.Reach(ctx, q.Options(), nil)
	return m.Rows(reaches), problem.WithRemedy(err, "max_memory or effort", "drop solver")
}
