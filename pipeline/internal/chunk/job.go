package chunk

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A Job is one model over one sweep. Divide makes it ready to compute.
type Job struct {
	Model   *schema.Model
	Sweep   *Sweep
	Outputs []table.Column // the model's own columns; a program's are known only from its output

	Code   string // identifies the model's code, and any settings beside its parameters
	Seed   int64
	Stream string // the name that random streams derive from

	Files   map[string][]byte // the contents of each file that a parameter names
	Digests map[string]string // and their hashes

	family   cache.Key
	key      cache.Key
	ids      []pointID // by point
	order    []int32   // the points, group after group
	starts   []int32   // where each group starts in order, and where the last one ends
	chunks   []Chunk
	recalled map[pointID][]byte
}

// A pointID is the hash of all that the result at one point depends on.
type pointID [16]byte

// Point returns what the model gets to see of a point.
func (j *Job) Point(index int) schema.Point {
	point := j.Sweep.Point(index)
	point.Files, point.Functions, point.Columns = j.Files, j.Sweep.Functions, j.Outputs
	return point
}

func (j *Job) points(indices []int32) []schema.Point {
	points := make([]schema.Point, len(indices))
	for i, index := range indices {
		points[i] = j.Point(int(index))
	}
	return points
}

// Key covers all that the job's rows depend on.
func (j *Job) Key() cache.Key { return j.key }

// Chunks lists the work, always in the same order.
func (j *Job) Chunks() []Chunk { return j.chunks }

// Divide identifies every point, sorts the points into groups and those into chunks.
func (j *Job) Divide() (err error) {
	defer RecoverInto(&err)
	// Only a simulation depends on the seed and the stream. A program's seed is among its arguments.
	parts := []string{j.Code, j.Model.Name}
	if j.Model.Simulation != nil {
		parts = append(parts, fmt.Sprint(j.Seed), j.Stream)
	}
	for _, param := range j.Model.Params {
		if j.Model.Program == nil {
			parts = append(parts, param.Name)
		}
	}
	for _, column := range j.Outputs {
		parts = append(parts, column.Name, column.Kind.String())
	}
	j.family = cache.KeyOf(parts...)

	whole := sha256.New()
	var buffer []byte
	var swept []table.Value
	j.ids = make([]pointID, j.Sweep.Points())
	for index := range j.ids {
		point := j.Point(index)
		if buffer, err = j.appendPoint(append(buffer[:0], j.family[:]...), point, index); err != nil {
			return fmt.Errorf("%s%w", j.Sweep.At(index), err)
		}
		hash := sha256.Sum256(buffer)
		j.ids[index] = pointID(hash[:])
		buffer = append(buffer[:0], hash[:]...)
		swept = j.Sweep.AppendSwept(swept[:0], point)
		for _, value := range swept {
			buffer = appendValue(buffer, value)
		}
		whole.Write(buffer)
	}
	shape, _ := json.Marshal(j.Sweep.Shape())
	j.key = cache.KeyOf("rows", string(shape), string(whole.Sum(nil)))
	j.group()
	return j.cut()
}

func (j *Job) appendPoint(buffer []byte, point schema.Point, index int) ([]byte, error) {
	if program := j.Model.Program; program != nil { // it sees only its arguments and files
		call, err := program.Identify(point, j.programSeed(index))
		return append(buffer, call...), err
	}
	for i, value := range point.Values {
		buffer = appendValue(buffer, value)
		switch j.Model.Params[i].Type {
		case schema.File:
			buffer = append(buffer, j.Digests[value.String()]...)
		case schema.Formula:
			buffer = append(buffer, point.Function(i).Digest...)
		}
	}
	if j.Model.ReadsCase {
		buffer = appendValue(buffer, point.Case)
	}
	if j.Model.Simulation != nil {
		buffer = j.appendComputed(buffer, point, index)
	}
	return buffer, nil
}

// appendComputed records which parameters enter the stream rounded, if that makes a difference.
func (j *Job) appendComputed(buffer []byte, point schema.Point, index int) []byte {
	c, _ := j.Sweep.locate(index)
	for _, axis := range c.Axes {
		if value := point.Values[axis.Param]; axis.Computed && rounded(value) != value {
			buffer = strconv.AppendQuote(buffer, j.Model.Params[axis.Param].Name)
		}
	}
	return buffer
}

// RecoverInto turns a model's panic into an error that says where it happened.
// It must be deferred directly.
func RecoverInto(err *error) {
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
