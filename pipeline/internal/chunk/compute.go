package chunk

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"wsnlab/pipeline/internal/schema"
)

// Compute does the chunk's work and returns its payload for the cache. It leaves
// out the points that Recall has found.
func (c Chunk) Compute(ctx context.Context) (payload []byte, err error) {
	defer RecoverInto(&err)
	j, compute := c.job, c.job.Model.Compute
	if j.Model.Prepare != nil {
		if compute, err = j.Model.Prepare(ctx); err != nil {
			return nil, err
		}
	}
	for group := c.from; group < c.to; group++ {
		var lacking []int32
		for _, point := range j.groupPoints(group) {
			if j.recalled[c.recordID(point)] == nil {
				lacking = append(lacking, point)
			}
		}
		var computed [][]byte
		if lacking != nil {
			computed, err = c.computeGroup(ctx, compute, lacking)
			if err := j.checked(ctx, lacking, len(computed), err); err != nil {
				return nil, err
			}
		}
		for _, point := range j.groupPoints(group) {
			id := c.recordID(point)
			body := j.recalled[id]
			if body == nil {
				body, computed = computed[0], computed[1:]
			}
			payload = appendRecord(payload, id, body)
		}
	}
	return payload, nil
}

// computeGroup returns the record's body for each of some points of a group.
func (c Chunk) computeGroup(ctx context.Context, compute schema.Compute, indices []int32) (bodies [][]byte, err error) {
	j := c.job
	points, first := j.points(indices), int(indices[0])
	switch {
	case j.Model.Program != nil:
		output, err := j.Model.Program.Call(ctx, points[0], j.programSeed(first))
		return [][]byte{output}, err
	case j.Model.Simulation != nil:
		all, err := j.Model.Simulation.Run(ctx, points, c.samples, j.random(first, c.index))
		for _, moments := range all {
			body, _ := binary.Append(nil, binary.LittleEndian, moments)
			bodies = append(bodies, body)
		}
		return bodies, err
	}
	all, err := compute(ctx, points)
	for _, rows := range all {
		bodies = append(bodies, encodeRows(rows))
	}
	return bodies, err
}

// A Placed is a model's error that names its point itself.
type Placed struct{ Err error }

func (p Placed) Error() string { return p.Err.Error() }
func (p Placed) Unwrap() error { return p.Err }

// checked completes the error of a call for some points of a group.
func (j *Job) checked(ctx context.Context, points []int32, results int, err error) error {
	switch {
	case ctx.Err() != nil: // whatever the model returned may be cut short
		return ctx.Err()
	case errors.As(err, new(Placed)):
		return err
	case err != nil:
		return fmt.Errorf("%s%w", j.Sweep.At(int(points[0])), err)
	case results != len(points):
		return fmt.Errorf("the model returned results for %d points, not %d", results, len(points))
	}
	return nil
}
