package model

import (
	"context"
	"math/rand/v2"
	"time"

	"wsnlab/pipeline/internal/schema"
)

// A Simulation is a model that draws independent samples. The pipeline splits
// them into chunks, gives each chunk its own random stream, and merges the
// tallies in a fixed order.
type Simulation[P, R any] struct {
	// Quantities is the number of tallies that each point has; 0 means 1.
	Quantities int

	// Effort gives the number of samples, and a rough time for one sample of
	// a group. It must ignore shared parameters. The time sizes the chunks, so
	// changing it changes the random streams.
	Effort func(P) (samples int, each time.Duration)

	// PerPoint says that each point of a group adds Effort's time again. It only
	// improves the estimates of the time left and of a cluster task's length.
	PerPoint bool

	// Columns, if set, names the fields of R that a point fills, by their column tags.
	// An experiment then has only those that one of its points fills.
	Columns func(P) []string

	// Run draws the chunk's samples for a group and adds them to its tallies.
	// It should return soon after ctx is cancelled.
	Run func(ctx context.Context, points []P, chunk *Chunk) error

	// Rows returns one row for each point, from tallies[point][quantity].
	Rows func(ctx context.Context, points []P, tallies [][]Tally) ([]R, error)
}

// A Chunk is a share of the samples of a group.
type Chunk struct {
	Samples int
	Rand    *rand.Rand // the only source of randomness that Run may use
	Tallies [][]Tally  // by point, then by quantity
}

// Simulate declares a simulation.
func Simulate[P, R any](name, doc string, simulation Simulation[P, R]) Model {
	m, params, columns := declare[P, R](name, doc)
	quantities := max(1, simulation.Quantities)
	m.Simulation = &schema.Simulation{
		Quantities: quantities,
		PerPoint:   simulation.PerPoint,
		Effort: func(point schema.Point) (int, time.Duration) {
			return simulation.Effort(params.decode(point))
		},
		Run: func(ctx context.Context, points []schema.Point, samples int, random *rand.Rand) ([][]schema.Moments, error) {
			chunk := &Chunk{Samples: samples, Rand: random, Tallies: make([][]Tally, len(points))}
			for i := range points {
				chunk.Tallies[i] = make([]Tally, quantities)
			}
			err := simulation.Run(ctx, params.decodeAll(points), chunk)
			return convert(chunk.Tallies, func(t Tally) schema.Moments { return t.moments }), err
		},
		Rows: func(ctx context.Context, points []schema.Point, moments [][]schema.Moments) ([]schema.Rows, error) {
			tallies := convert(moments, func(m schema.Moments) Tally { return Tally{m} })
			typed, err := simulation.Rows(ctx, params.decodeAll(points), tallies)
			encoded := make([]schema.Rows, len(typed))
			for i := range typed {
				encoded[i] = columns.encode(typed[i : i+1])
				if simulation.Columns != nil {
					encoded[i][0] = columns.only(points[i].Columns, encoded[i][0])
				}
			}
			return encoded, err
		},
	}
	if simulation.Columns != nil {
		m.Simulation.Fills = func(point schema.Point) []string { return simulation.Columns(params.decode(point)) }
	}
	return schema.Wrap(m)
}

func convert[A, B any](grid [][]A, each func(A) B) [][]B {
	converted := make([][]B, len(grid))
	for i, row := range grid {
		converted[i] = make([]B, len(row))
		for j, cell := range row {
			converted[i][j] = each(cell)
		}
	}
	return converted
}
