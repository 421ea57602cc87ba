package chunk

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/table"
)

// streamIdentity is what a random stream takes from the parameters. It leaves
// out those at their defaults, so that a model can gain a parameter without
// moving its old results, and has a file's name but not its bytes, which a
// checkout with other line ends would change.
func (j *Job) streamIdentity(index int) string {
	values := j.Sweep.Point(index).Values
	c, _ := j.Sweep.locate(index)
	for _, axis := range c.Axes {
		if axis.Computed {
			values[axis.Param] = rounded(values[axis.Param])
		}
	}
	var parts []string
	for i, value := range values {
		param := &j.Model.Params[i]
		program := j.Model.Program
		isLeftOut := program != nil && (i == program.RunParam || slices.Contains(program.Common, param.Name))
		if !param.Shared && value != param.Default && !isLeftOut {
			parts = append(parts, param.Name+"="+strconv.Quote(value.String()))
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, ",")
}

// rounded keeps twelve digits, on which all processors agree.
func rounded(value table.Value) table.Value {
	if value.Kind() != table.Real {
		return value
	}
	x, _ := strconv.ParseFloat(strconv.FormatFloat(value.Float(), 'e', 11, 64), 64)
	return table.Float(x)
}

// streamSeed returns two words of the hash that starts a stream.
func (j *Job) streamSeed(index, chunk int) (uint64, uint64) {
	seed := cache.KeyOf(fmt.Sprint(j.Seed), j.Stream, j.streamIdentity(index), fmt.Sprint(chunk))
	return binary.LittleEndian.Uint64(seed[:]), binary.LittleEndian.Uint64(seed[8:])
}

func (j *Job) random(index, chunk int) *rand.Rand {
	return rand.New(rand.NewPCG(j.streamSeed(index, chunk)))
}

// programSeed returns a seed from 1 to 2³¹ − 1. That number is prime, so
// start + run·stride is never the same for two runs of a point.
func (j *Job) programSeed(index int) int {
	const prime = 1<<31 - 1
	run := uint64(1)
	if param := j.Model.Program.RunParam; param >= 0 {
		run = uint64(j.Sweep.Point(index).Values[param].Float())
	}
	start, stride := j.streamSeed(index, 0)
	return int(1 + (start%prime+run*(1+stride%(prime-1)))%prime)
}
