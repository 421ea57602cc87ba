package model

import (
	"context"
	"fmt"
	"strconv"

	"wsnlab/pipeline/internal/schema"
)

// A Formula is a parameter that the model calls, such as a radio law. The tag
// of:"d" names its variables, with commas between. Beside them it may read the
// point's unshared parameters, and the project's constants, functions and results.
//
// The model is recomputed when any of these changes. A simulation's random stream
// depends only on the text and the parameters, so a new constant keeps the draws.
// Package [wsnlab/pipeline/model/formulas] makes a Formula outside an experiment.
type Formula struct {
	Text string // as the user wrote it
	// Key is equal for formulas that are sure to give the same values. A model may keep work under it.
	Key string
	// Open returns a function for one goroutine, which takes the variables in the tag's order.
	// A call takes about a microsecond, so tabulate a formula that an inner loop needs.
	Open func(ctx context.Context) (func(variables ...float64) (float64, error), error)
}

func formulaAt(point schema.Point, param int) Formula {
	function, text := point.Function(param), point.Values[param].String()
	key := fmt.Sprintf("%q %s", text, function.Digest)
	for _, read := range function.Reads {
		key += strconv.Quote(point.Values[read].String())
	}
	return Formula{text, key, func(ctx context.Context) (func(...float64) (float64, error), error) {
		return function.Open(ctx, point.Values)
	}}
}
