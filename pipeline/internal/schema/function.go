package schema

import (
	"context"

	"wsnlab/pipeline/table"
)

// A Function is the compiled value of a parameter of type Formula. It holds the
// formula language only as a function value, so that the language stays out of
// the code keys of the models that have no such parameter.
type Function struct {
	Digest string // of the constants, functions and results that it reads
	Reads  []int  // the other parameters that it reads
	// Open makes it ready for one goroutine. Values are those of the point's parameters.
	Open func(ctx context.Context, values []table.Value) (func(variables ...float64) (float64, error), error)
}

// A FunctionName is a parameter, by its position, and one of its texts.
type FunctionName struct {
	Param int
	Text  string
}

// Function returns the compiled formula of a parameter. It is zero if the point has none.
func (p Point) Function(param int) Function {
	return p.Functions[FunctionName{param, p.Values[param].String()}]
}
