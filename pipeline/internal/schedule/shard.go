package schedule

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
)

// A Shard is what one of several processes did of a selection.
type Shard struct {
	Chunks, New int
	// Waiting are the experiments that need a result of which other shards compute a part.
	Waiting []string
}

// A shardExecutor computes every count-th chunk on this machine. It deals out all chunks,
// cached or not, so that shards agree on the split wherever and whenever they run.
type shardExecutor struct {
	Local
	index, count int
	offsets      map[*plan.Experiment]int  // the number of its first chunk in the deal
	feeds        map[*plan.Experiment]bool // chunks need its result
	computed     int
}

// Choose takes all of a cheap result that other chunks need, so that a solved
// parameter does not cost another round of shards.
func (s *shardExecutor) Choose(job *kinds.Job) (own []kinds.Chunk, merges bool) {
	e := job.Experiment
	takesAll := s.feeds[e] && !e.Kind.Traits().Costly
	for i, c := range job.Chunks() {
		if takesAll || (s.offsets[e]+i)%s.count == s.index {
			own = append(own, c)
		}
	}
	return own, s.feeds[e]
}

// Execute also counts the chunks.
func (s *shardExecutor) Execute(ctx context.Context, w *Walk) error {
	defer func() { s.computed = w.progress.done() }()
	return s.Local.Execute(ctx, w)
}

// RunShard computes one of count shares of the chunks, from index 0.
func (s *Scheduler) RunShard(ctx context.Context, experiments []*plan.Experiment, index, count int) (shard Shard, err error) {
	executor := &shardExecutor{index: index, count: count, offsets: map[*plan.Experiment]int{}, feeds: map[*plan.Experiment]bool{}}
	if s.Maker.Site != nil {
		s.Maker.Site.HasNeighbours = true
	}
	dealt := 0
	for position, e := range experiments {
		executor.offsets[e] = position
		if len(e.Needs) == 0 {
			job, _ := s.Maker.Job(ctx, e, nil) // it was made when the project was checked
			executor.offsets[e], dealt = dealt, dealt+len(job.Chunks())
		}
		for _, need := range plan.WithNeeds(e.Needs...) {
			executor.feeds[need] = executor.feeds[need] || e.Sweep != nil
		}
	}
	experiments = slices.DeleteFunc(slices.Clone(experiments), func(e *plan.Experiment) bool { return e.Sweep == nil && !executor.feeds[e] })
	err = s.Run(ctx, experiments, executor, nil)
	for _, e := range experiments {
		if job := s.Step(e).Job; job != nil {
			_, unsettled := job.Settle(ctx, s.Cache) // so that its cache fits those of the other shards
			own, _ := executor.Choose(job)
			err = cmp.Or(err, unsettled)
			shard.Chunks += len(own)
		} else if e.Sweep != nil {
			shard.Waiting = append(shard.Waiting, e.ID)
		}
	}
	shard.New = executor.computed
	return shard, errors.Join(s.Failures().Err(), err)
}
