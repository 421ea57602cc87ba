package chunk

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// Rows are a table that need not fit in memory.
type Rows struct {
	Shape *table.Table
	// Each calls visit with every row in order. A row is valid only during the call.
	Each func(visit func(row []table.Value) error) error
	// Samples are those of a simulation, and complete once Each has returned.
	Samples simulated.Counts
	Calls   *schema.Calls // nil unless a program made the rows
}

// Merge joins the cached chunks, in their fixed order, into the job's rows.
func (j *Job) Merge(ctx context.Context, store cache.Cache) (Rows, error) {
	m := &merger{Job: j, ctx: ctx, store: store}
	outputs, rowsAt := j.Outputs, m.rowsAt
	var calls *schema.Calls
	if j.Model.Program != nil {
		var printed []schema.Rows
		var err error
		if outputs, printed, calls, err = m.combine(); err != nil {
			return Rows{}, err
		}
		rowsAt = func(index int, _ []table.Value, visit func([]table.Value) error) error {
			for _, cells := range printed[index] {
				if err := visit(cells); err != nil {
					return err
				}
			}
			return nil
		}
	}
	shape := &table.Table{Columns: slices.Concat(j.Sweep.Shape(), outputs), Swept: len(j.Sweep.Columns)}
	var samples simulated.Counts
	if j.Model.Simulation != nil {
		samples, m.countSamples = simulated.Counter(outputs, len(j.ids))
	}
	return Rows{Shape: shape, Samples: samples, Calls: calls, Each: func(visit func([]table.Value) error) (err error) {
		defer RecoverInto(&err)
		var row []table.Value
		cells := make([]table.Value, len(outputs))
		complete := func(cells []table.Value) error {
			row = append(row[:shape.Swept], cells...)
			return visit(row)
		}
		for index := range j.ids {
			row = j.Sweep.AppendSwept(row[:0], j.Sweep.Point(index))
			if err := cmp.Or(ctx.Err(), rowsAt(index, cells, complete)); err != nil {
				return err
			}
		}
		return nil
	}}, nil
}

// A merger reads a chunk when the first of its points is due, and lets go of
// each point once it is written.
type merger struct {
	*Job
	ctx   context.Context
	store cache.Cache

	bodies     [][]byte // by point
	firstChunk []int32  // by point

	countSamples func(point int, row []table.Value, tallies []schema.Moments)
}

func (m *merger) read(c Chunk) ([][]byte, error) {
	if err := m.ctx.Err(); err != nil {
		return nil, err
	}
	payload, err := m.store.Get(c.key)
	if err != nil {
		return nil, err
	}
	return c.bodies(payload)
}

func (m *merger) rowsAt(index int, cells []table.Value, visit func([]table.Value) error) error {
	if m.bodies == nil {
		m.bodies, m.firstChunk = make([][]byte, len(m.ids)), make([]int32, len(m.ids))
		for i, c := range m.chunks {
			if c.index == 0 {
				for _, point := range c.points() {
					m.firstChunk[point] = int32(i)
				}
			}
		}
	}
	if m.bodies[index] == nil {
		if err := m.load(m.chunks[m.firstChunk[index]:]); err != nil {
			return err
		}
	}
	body := m.bodies[index]
	m.bodies[index] = nil
	return decodeRows(body, cells, visit)
}

// load makes the rows of the first chunk's points.
func (m *merger) load(chunks []Chunk) (err error) {
	var bodies [][]byte
	if m.Model.Simulation == nil {
		bodies, err = m.read(chunks[0])
	} else {
		bodies, err = m.estimate(chunks)
	}
	for i, body := range bodies {
		m.bodies[chunks[0].points()[i]] = body
	}
	return err
}

// estimate adds up the chunks of the first chunk's group, and turns the totals into rows.
func (m *merger) estimate(chunks []Chunk) ([][]byte, error) {
	points, quantities := chunks[0].points(), m.Model.Simulation.Quantities
	totals := slices.Collect(slices.Chunk(make([]schema.Moments, len(points)*quantities), quantities))
	part := make([]schema.Moments, quantities)
	for _, c := range chunks {
		if c.from != chunks[0].from {
			break
		}
		bodies, err := m.read(c)
		if err != nil {
			return nil, err
		}
		for i, body := range bodies {
			if _, err := binary.Decode(body, binary.LittleEndian, part); err != nil {
				return nil, errMalformed
			}
			for quantity := range part {
				totals[i][quantity].Merge(part[quantity])
			}
		}
	}
	all, err := m.Model.Simulation.Rows(m.ctx, m.points(points), totals)
	if err := m.checked(m.ctx, points, len(all), err); err != nil {
		return nil, err
	}
	bodies := make([][]byte, len(all))
	for i, rows := range all {
		bodies[i] = encodeRows(rows)
		m.countSamples(int(points[i]), rows[0], totals[i])
	}
	return bodies, nil
}

// combine gives the outputs of a program's calls common columns.
func (m *merger) combine() ([]table.Column, []schema.Rows, *schema.Calls, error) {
	outputs := make([][]byte, len(m.chunks))
	for i, c := range m.chunks {
		bodies, err := m.read(c)
		if err != nil {
			return nil, nil, nil, err
		}
		outputs[i] = bodies[0]
	}
	return m.Model.Program.Combine(outputs, m.Sweep.Name)
}
