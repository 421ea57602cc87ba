package chunk

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
)

const (
	// A deterministic model's groups are packed into about this many chunks at most.
	mostFormulaChunks = 256
	// A deterministic model states no cost, so its chunks are guessed at.
	formulaChunkSeconds = 0.02
	// A larger group is split, so that its rows need not all be in memory at once.
	mostGroupPoints = 1 << 16

	mostChunks   = 2_000_000
	mostCPUYears = 10
)

// A Chunk is the unit of work that is cached, resumed and sent to a cluster.
// What it holds follows from the job alone, never from what the cache has.
type Chunk struct {
	Seconds float64 // a rough cost

	job      *Job
	key      cache.Key
	from, to int // its groups; one, unless the model is deterministic
	index    int // among the chunks of a simulated group
	samples  int
}

// Key returns the chunk's key in the cache.
func (c Chunk) Key() cache.Key { return c.key }

func (c Chunk) points() []int32 { return c.job.order[c.job.starts[c.from]:c.job.starts[c.to]] }

func (j *Job) groupPoints(group int) []int32 { return j.order[j.starts[group]:j.starts[group+1]] }

// recordID names what a chunk holds for one of its points.
func (c Chunk) recordID(point int32) pointID {
	id := c.job.ids[point]
	binary.LittleEndian.PutUint32(id[:], binary.LittleEndian.Uint32(id[:])^uint32(c.index))
	return id
}

// group sorts the points into groups: those that differ only in shared parameters.
func (j *Job) group() {
	shares := slices.ContainsFunc(j.Model.Params, func(p schema.Param) bool { return p.Shared })
	groupOf := make([]int32, len(j.ids))
	known := map[pointID]int32{}
	var sizes []int32
	for index := range groupOf {
		group := int32(len(sizes))
		if shares {
			identity := j.groupIdentity(index)
			if earlier, ok := known[identity]; ok && sizes[earlier] < mostGroupPoints {
				group = earlier
			}
			known[identity] = group
		}
		if int(group) == len(sizes) {
			sizes = append(sizes, 0)
		}
		groupOf[index] = group
		sizes[group]++
	}
	j.starts = make([]int32, len(sizes)+1)
	for group, size := range sizes {
		j.starts[group+1] = j.starts[group] + size
	}
	j.order = make([]int32, len(groupOf))
	next := slices.Clone(j.starts)
	for index, group := range groupOf {
		j.order[next[group]] = int32(index)
		next[group]++
	}
}

func (j *Job) groupIdentity(index int) pointID {
	point := j.Sweep.Point(index)
	buffer := make([]byte, 0, 256)
	for i, value := range point.Values {
		if !j.Model.Params[i].Shared {
			buffer = appendValue(buffer, value)
		}
	}
	if j.Model.Simulation != nil {
		buffer = j.appendComputed(buffer, point, index)
	}
	hash := sha256.Sum256(buffer)
	return pointID(hash[:])
}

// cut divides the groups into chunks.
func (j *Job) cut() error {
	if j.Model.Simulation != nil {
		return j.cutSimulation()
	}
	groups := len(j.starts) - 1
	each, seconds := (len(j.ids)+mostFormulaChunks-1)/mostFormulaChunks, formulaChunkSeconds
	if program := j.Model.Program; program != nil {
		each, seconds = 1, program.Cost.Seconds()
	}
	for from := 0; from < groups; {
		to := from + 1
		for to < groups && int(j.starts[to]-j.starts[from]) < each {
			to++
		}
		c := Chunk{Seconds: seconds, job: j, from: from, to: to}
		c.key = c.hashPoints().InFamily(j.family)
		j.chunks = append(j.chunks, c)
		from = to
	}
	return nil
}

func (c Chunk) hashPoints() cache.Key {
	hash := sha256.New()
	for _, point := range c.points() {
		hash.Write(c.job.ids[point][:])
	}
	return cache.Key(hash.Sum(nil))
}

// cutSimulation gives a group of T seconds about 10·√T chunks of √T/10 seconds
// each: a kill loses little, and days of work make only thousands of files.
func (j *Job) cutSimulation() error {
	type size struct {
		samples, chunks int
		seconds         float64
	}
	sizes := make([]size, len(j.starts)-1)
	var total size
	for group := range sizes {
		points := j.groupPoints(group)
		samples, each := j.Model.Simulation.Effort(j.Point(int(points[0])))
		if samples < 1 || each < 0 {
			return errors.New(j.Sweep.At(int(points[0])) + "the simulation has no samples, or its cost is past the limit")
		}
		seconds := float64(samples) * float64(max(each, 1)) / 1e9
		chunks := int(min(math.Ceil(10*math.Sqrt(seconds)), float64(samples)))
		if j.Model.Simulation.PerPoint {
			seconds *= float64(len(points))
		}
		sizes[group] = size{samples, chunks, seconds}
		total.chunks += chunks
		total.seconds += seconds
	}
	if years := total.seconds / (365.25 * 86400); years > mostCPUYears {
		return fmt.Errorf("the simulation would take about %.3g CPU years, past the limit of %d", years, mostCPUYears)
	}
	if total.chunks > mostChunks {
		return fmt.Errorf("the simulation has %d chunks, past the limit of %d; split its sweep", total.chunks, mostChunks)
	}
	j.chunks = make([]Chunk, 0, total.chunks)
	for group, s := range sizes {
		c := Chunk{Seconds: s.seconds / float64(s.chunks), job: j, from: group, to: group + 1}
		points := c.hashPoints()
		for c.index = range s.chunks {
			c.samples = s.samples / s.chunks
			if c.index < s.samples%s.chunks {
				c.samples++
			}
			c.key = cache.KeyOf(string(points[:]), fmt.Sprint(c.index)).InFamily(j.family)
			j.chunks = append(j.chunks, c)
		}
	}
	return nil
}
