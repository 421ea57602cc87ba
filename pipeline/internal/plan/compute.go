package plan

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A deterministic chunk is stored as CSV, whose first column numbers the points
// of the chunk. A simulated one is its moments, as little-endian float64, by
// point and then by quantity.
var pointColumn = table.Column{Name: " point", Kind: table.Integer}

// recoverInto turns a model's panic into an error that says where it happened.
func recoverInto(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	frame, more := frames.Next()
	for more && strings.HasPrefix(frame.Function, "runtime.") {
		frame, more = frames.Next()
	}
	*err = fmt.Errorf("the model panicked at %s:%d: %v", frame.File, frame.Line, cause)
}

func (e *Experiment) pointsOf(g group) []schema.Point {
	points := make([]schema.Point, len(g.points))
	for i, index := range g.points {
		points[i] = e.point(int(index))
	}
	return points
}

// checked completes the error of a call for one group.
func (e *Experiment) checked(ctx context.Context, g group, results int, err error) error {
	switch {
	case ctx.Err() != nil: // whatever the model returned may be cut short
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%s%w", e.at(int(g.points[0])), err)
	case results != len(g.points):
		return fmt.Errorf("the model returned results for %d points, not %d", results, len(g.points))
	}
	return nil
}

// Compute does the chunk's work and returns its payload for the cache.
func (c Chunk) Compute(ctx context.Context) (payload []byte, err error) {
	defer recoverInto(&err)
	e := c.Experiment
	if e.Model.Simulation != nil {
		return c.simulate(ctx)
	}
	result := &table.Table{Columns: append([]table.Column{pointColumn}, e.Outputs...)}
	number := 0
	for _, g := range c.groups {
		all, err := e.Model.Compute(ctx, e.pointsOf(g))
		if err := e.checked(ctx, g, len(all), err); err != nil {
			return nil, err
		}
		for _, rows := range all {
			for _, row := range rows {
				result.Rows = append(result.Rows, append([]table.Value{table.Int(number)}, row...))
			}
			number++
		}
	}
	return result.CSV(), nil
}

func (c Chunk) simulate(ctx context.Context) ([]byte, error) {
	e, g := c.Experiment, c.groups[0]
	points := e.pointsOf(g)
	samples := g.samples / g.chunks
	if c.index < g.samples%g.chunks {
		samples++
	}
	seed := cache.KeyOf(fmt.Sprint(e.project.Seed), e.ID, e.streamIdentity(points[0]), fmt.Sprint(c.index))
	random := rand.New(rand.NewPCG(binary.LittleEndian.Uint64(seed[:]), binary.LittleEndian.Uint64(seed[8:])))
	moments, err := e.Model.Simulation.Run(ctx, points, samples, random)
	if err := e.checked(ctx, g, len(moments), err); err != nil {
		return nil, err
	}
	return binary.Append(nil, binary.LittleEndian, slices.Concat(moments...))
}

// Assemble merges the payloads of all chunks, in their fixed order, into the
// experiment's CSV.
func (e *Experiment) Assemble(ctx context.Context, payloadOf func(Chunk) ([]byte, error)) (csv []byte, err error) {
	defer recoverInto(&err)
	byPoint := make([]schema.Rows, e.sweep.points)
	for chunks := e.Chunks(); len(chunks) > 0 && err == nil; {
		if e.Model.Simulation == nil {
			err = e.unpack(chunks[0], payloadOf, byPoint)
			chunks = chunks[1:]
		} else {
			count := chunks[0].groups[0].chunks
			err = e.merge(ctx, chunks[:count], payloadOf, byPoint)
			chunks = chunks[count:]
		}
	}
	if err != nil {
		return nil, err
	}
	result := e.Shape()
	for index, rows := range byPoint {
		for _, row := range rows {
			result.Rows = append(result.Rows, append(e.sweptValues(index), row...))
		}
	}
	return result.CSV(), nil
}

func (e *Experiment) unpack(c Chunk, payloadOf func(Chunk) ([]byte, error), byPoint []schema.Rows) error {
	payload, err := payloadOf(c)
	if err != nil {
		return err
	}
	stored, err := table.ParseCSV(payload, append([]table.Column{pointColumn}, e.Outputs...))
	if err != nil {
		return err
	}
	var points []int32
	for _, g := range c.groups {
		points = append(points, g.points...)
	}
	for _, row := range stored.Rows {
		index := points[int(row[0].Float())]
		byPoint[index] = append(byPoint[index], row[1:])
	}
	return nil
}

func (e *Experiment) merge(ctx context.Context, chunks []Chunk, payloadOf func(Chunk) ([]byte, error), byPoint []schema.Rows) error {
	g, quantities := chunks[0].groups[0], e.Model.Simulation.Quantities
	total, part := make([]schema.Moments, len(g.points)*quantities), make([]schema.Moments, len(g.points)*quantities)
	for _, c := range chunks {
		payload, err := payloadOf(c)
		if err == nil {
			err = binary.Read(bytes.NewReader(payload), binary.LittleEndian, part)
		}
		if err != nil {
			return err
		}
		for i := range total {
			total[i].Merge(part[i])
		}
	}
	all, err := e.Model.Simulation.Rows(ctx, e.pointsOf(g), slices.Collect(slices.Chunk(total, quantities)))
	if err := e.checked(ctx, g, len(all), err); err != nil {
		return err
	}
	for i, rows := range all {
		byPoint[g.points[i]] = rows
	}
	return nil
}
