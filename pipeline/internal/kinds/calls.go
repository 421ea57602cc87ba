package kinds

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
)

// This file has what can be asked of any job about its calls. Only a script's has any.

// Begin notes that a run uses the job. Unless its result is cached, it takes over the
// calls of a run that was cut short after learning that they write a file.
func (j *Job) Begin(store cache.Cache) error {
	if j.program == nil {
		return nil
	}
	j.program.NoteVersion()
	if model := j.program.BeforeLearning(scriptModel.Name); model != nil && !store.Exists(j.Key) {
		if earlier := j.chunksOf(model); earlier != nil {
			return j.takeOver(store, earlier)
		}
	}
	return nil
}

// Settle returns the job as it is now known to be. That is another one if the calls have
// shown that they write a file that counted. It has all the cached calls of this one.
func (j *Job) Settle(ctx context.Context, store cache.Cache) (*Job, error) {
	if j.program == nil || !j.program.HasLearnt() {
		return j, nil
	}
	settled, err := j.remake(ctx)
	if err != nil {
		return nil, err
	}
	settled.program.NoteVersion()
	return settled, settled.takeOver(store, j.Work.Chunks())
}

// chunksOf returns the job's calls under the keys of an earlier program, or nil if that has none.
func (j *Job) chunksOf(model *schema.Model) []chunk.Chunk {
	earlier := &chunk.Job{Model: model, Sweep: j.Work.Sweep, Code: j.Work.Code, Seed: j.Work.Seed, Stream: j.Work.Stream}
	if earlier.Divide() != nil {
		return nil
	}
	return earlier.Chunks()
}

func (j *Job) takeOver(store cache.Cache, earlier []chunk.Chunk) (err error) {
	for i, c := range j.Work.Chunks() {
		if output := earlier[i].Output(store); output != nil && c.Key() != earlier[i].Key() {
			err = cmp.Or(err, c.PutOutput(store, output), store.Remove(earlier[i].Key()))
		}
	}
	return err
}

// stored returns what the cache has of each of some calls, or nil for one that it lacks.
func stored(store cache.Cache, chunks []chunk.Chunk) [][]byte {
	outputs := make([][]byte, len(chunks))
	for i, c := range chunks {
		outputs[i] = c.Output(store)
	}
	return outputs
}

// Keys returns those of all the cache entries that the job uses.
func (j *Job) Keys(store cache.Cache) []cache.Key {
	keys := []cache.Key{j.Key}
	for _, c := range j.Chunks() {
		keys = append(keys, c.Key())
	}
	if j.program != nil {
		calls := script.Summarise(stored(store, j.Work.Chunks()))
		keys = slices.Concat(keys, calls.Files, calls.Programs)
		if result := j.Cached(store); result != nil {
			keys = slices.Concat(keys, result.Calls.Files, result.Calls.Programs)
		}
	}
	return keys
}

// Doubts says what has changed around the job's cached calls. The result may be nil.
// Without mayRun, no program is started to find out.
func (j *Job) Doubts(store cache.Cache, result *Result, mayRun bool) []string {
	switch {
	case j.program == nil:
		return nil
	case result != nil:
		return j.program.Doubts(result.Calls, mayRun)
	}
	return j.program.Doubts(script.Summarise(stored(store, j.Work.Chunks())), mayRun)
}

// MeasuredSeconds returns the mean time of the job's first cached calls, or 0 if there are none.
func (j *Job) MeasuredSeconds(store cache.Cache) float64 {
	const mostSampled = 200
	if j.program == nil {
		return 0
	}
	var sum, count float64
	for _, c := range j.Work.Chunks() {
		if output := c.Output(store); output != nil {
			if sum, count = sum+script.Seconds(output), count+1; count == mostSampled {
				break
			}
		}
	}
	return sum / max(count, 1)
}

// Keep declares the cached calls good for today's files and surroundings. It takes each
// from the latest version of the files that has it, and returns how many it declared so.
func (j *Job) Keep(store cache.Cache) (kept int, err error) {
	if j.program == nil {
		return 0, nil
	}
	chunks := j.Work.Chunks()
	outputs, isSettled := stored(store, chunks), make([]bool, len(chunks))
	doubts := map[[2]cache.Key]bool{} // by surroundings
	for i, output := range outputs {
		if calls := script.Summarise([][]byte{output}); output != nil {
			around := [2]cache.Key{calls.Files[0], calls.Programs[0]}
			if _, isKnown := doubts[around]; !isKnown {
				doubts[around] = j.program.Doubts(calls, true) != nil
			}
			isSettled[i] = !doubts[around]
		}
	}
	hasTaken := false
	for _, model := range j.program.Earlier(scriptModel.Name) {
		earlier := stored(store, j.chunksOf(model))
		if hasTaken && len(earlier) > 0 && !slices.EqualFunc(outputs, earlier, script.MayAgree) {
			break // an edit since then did change the results
		}
		for i, output := range earlier {
			if outputs[i] == nil && output != nil {
				outputs[i], hasTaken = output, true
			}
		}
	}
	for i, output := range outputs {
		if output == nil || isSettled[i] {
			continue
		}
		if output, err = j.program.Keep(output); err == nil {
			err = errors.Join(store.Remove(j.Key), chunks[i].PutOutput(store, output))
		}
		if kept++; err != nil {
			return 0, err
		}
	}
	return kept, nil
}

// Installed returns the programs that the result's calls were made with.
func (r *Result) Installed() []schema.Installed {
	if r.Calls == nil {
		return nil
	}
	return r.Job.program.Installed(r.Calls)
}
