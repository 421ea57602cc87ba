package workspace

import (
	"io"
	"math/rand/v2"
	"reflect"
	"testing"

	"wsnlab/experiments"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/schema"
)

// firstGroup returns the first few points that differ from the first one in shared parameters only.
func firstGroup(job *chunk.Job) (points []schema.Point) {
	const most = 3
	first := job.Point(0)
	for index := 0; index < job.Sweep.Points() && len(points) < most; index++ {
		point, belongs := job.Point(index), true
		for i, param := range job.Model.Params {
			belongs = belongs && (param.Shared || point.Values[i] == first.Values[i])
		}
		if belongs {
			points = append(points, point)
		}
	}
	return points
}

// Adding a point to a sweep computes that point alone, so it must come out as it would among the others.
func TestNoPointOfThePapersDependsOnItsGroup(t *testing.T) {
	options := Options{Models: experiments.Models(), Config: "../../../experiments.toml", Out: t.TempDir(), Profile: defs.DefaultProfile, Log: io.Discard}
	w, err := Open(t.Context(), options, nil)
	if err != nil {
		t.Fatal(err)
	}
	tested := 0
	for _, e := range w.Selected {
		job := w.Look(t.Context(), e).Job
		if job == nil || job.Work == nil || len(firstGroup(job.Work)) < 2 {
			continue
		}
		tested++
		m, points := job.Work.Model, firstGroup(job.Work)
		// atLast returns what the model finds at the last of some points.
		atLast := func(points []schema.Point) (rows schema.Rows, moments []schema.Moments) {
			if m.Simulation == nil {
				all, err := m.Compute(t.Context(), points)
				if err != nil {
					t.Fatalf("%s: %v", e.ID, err)
				}
				return all[len(all)-1], nil
			}
			all, err := m.Simulation.Run(t.Context(), points, 3, rand.New(rand.NewPCG(1, 2)))
			if err != nil {
				t.Fatalf("%s: %v", e.ID, err)
			}
			return nil, all[len(all)-1]
		}
		rows, moments := atLast(points)
		ownRows, ownMoments := atLast(points[len(points)-1:])
		if !reflect.DeepEqual(rows, ownRows) || !reflect.DeepEqual(moments, ownMoments) {
			t.Errorf("%s: a point gives %v %v in its group, and %v %v alone", e.ID, rows, moments, ownRows, ownMoments)
		}
	}
	if tested < 10 {
		t.Errorf("only %d experiments sweep a shared parameter", tested)
	}
}
