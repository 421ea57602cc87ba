package chunk

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"wsnlab/pipeline/internal/cache"
)

// An edit to a sweep deals its points into other chunks. The chunks of one model
// form a family in the cache, so the points can be found again in the old ones.
// That rests on the models' promise that the result at a point does not depend on
// the rest of its group.

// search calls found with each record that the chunks need and that the cache
// holds in a chunk of another sweep. It reports whether further copies are wanted.
func (j *Job) search(ctx context.Context, store cache.Cache, chunks []Chunk, found func(holder cache.Key, id pointID, body []byte) bool) {
	if len(chunks) == 0 {
		return
	}
	own := map[cache.Key]bool{}
	for _, c := range j.chunks {
		own[c.key] = true
	}
	others := slices.DeleteFunc(store.Family(j.family), func(key cache.Key) bool { return own[key] })
	if len(others) == 0 {
		return
	}
	wanted := map[pointID]struct{}{}
	for _, c := range chunks {
		for _, point := range c.points() {
			wanted[c.recordID(point)] = struct{}{}
		}
	}
	for _, key := range others {
		if len(wanted) == 0 || ctx.Err() != nil {
			return
		}
		payload, _ := store.Get(key) // a damaged entry has nothing to offer
		eachRecord(payload, func(id pointID, body []byte) {
			if _, ok := wanted[id]; ok && !found(key, id, body) {
				delete(wanted, id)
			}
		})
	}
}

// Recall looks for the points of missing chunks in the cache, and remembers them
// for Compute. It must not run beside Compute.
func (j *Job) Recall(ctx context.Context, store cache.Cache, missing []Chunk) {
	j.recalled = map[pointID][]byte{}
	j.search(ctx, store, missing, func(_ cache.Key, id pointID, body []byte) bool {
		j.recalled[id] = bytes.Clone(body)
		return false
	})
}

// Release frees what Recall has found.
func (j *Job) Release() { j.recalled = nil }

// Lacking returns the points of a chunk that Recall has not found.
func (c Chunk) Lacking() (points []int32) {
	for _, point := range c.points() {
		if c.job.recalled[c.recordID(point)] == nil {
			points = append(points, point)
		}
	}
	return points
}

// Forget removes chunks from the cache, and all others that Recall could restore them from.
func (j *Job) Forget(ctx context.Context, store cache.Cache, chunks []Chunk) (err error) {
	doomed := map[cache.Key]bool{}
	for _, c := range chunks {
		doomed[c.key] = true
	}
	j.search(ctx, store, chunks, func(holder cache.Key, _ pointID, _ []byte) bool {
		doomed[holder] = true
		return true
	})
	for key := range doomed {
		err = errors.Join(err, store.Remove(key))
	}
	return err
}
