// Package schema is a model as the pipeline sees it, with the Go types of its
// parameters and rows erased. Package model builds one from typed functions.
package schema

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/table"
)

// A Model has one of Compute, Prepare, Simulation and Program.
type Model struct {
	Name, Doc string
	Params    []Param
	Columns   []table.Column
	// Origin lists the import paths of the packages that the model's code starts from.
	Origin []string
	// Callers names the functions that were running when the model was declared, innermost first.
	Callers []string

	// ColumnsOf replaces Columns for a model whose inputs decide them. Point.Columns then holds its answer.
	ColumnsOf func([]Point) ([]table.Column, error)
	// Notes returns what a user should know about how a point's input was read. It may be nil.
	Notes func(Point) []string
	// Validate checks what the ranges of single parameters cannot.
	Validate func(Point) error

	Compute Compute
	// Prepare returns a Compute for the groups of one chunk, which come one at a time.
	Prepare    func(context.Context) (Compute, error)
	Simulation *Simulation
	Program    *Program

	// ReadsCase says that the rows depend on Point.Case.
	ReadsCase bool
}

// A Compute returns the rows of each point of a group: points that differ in
// shared parameters only.
type Compute = func(context.Context, []Point) ([]Rows, error)

// A Program is called once for each point, and decides its own columns.
type Program struct {
	RunParam int      // the parameter that numbers the runs, or −1
	Common   []string // the parameters that do not enter the seed
	Cost     time.Duration
	// Identify returns all that a call's output depends on.
	Identify func(point Point, seed int) (string, error)
	Call     func(ctx context.Context, point Point, seed int) (output []byte, err error)
	// Combine returns common columns, and the rows of each output. name words a point for errors.
	Combine func(outputs [][]byte, name func(point int) string) ([]table.Column, []Rows, *Calls, error)
}

// A Simulation fills Quantities tallies for each point of a group, chunk by
// chunk, and turns the merged tallies into rows.
type Simulation struct {
	Quantities int
	PerPoint   bool // Effort's time is spent on each point, not once for the group
	Effort     func(Point) (samples int, each time.Duration)
	Fills      func(Point) []string // the columns that a point fills, without their companions; nil means all
	Run        func(ctx context.Context, points []Point, samples int, random *rand.Rand) ([][]Moments, error)
	Rows       func(context.Context, []Point, [][]Moments) ([]Rows, error)
}

// Rows are the results at one point.
type Rows = [][]table.Value

// A Point gives each parameter of a model one value.
type Point struct {
	Case      table.Value       // the name of its case, if that has one
	Values    []table.Value     // in the order of Model.Params
	Files     map[string][]byte // contents, by the value of a file parameter
	Functions map[FunctionName]Function
	// Columns are those that the rows must have, if the model has ColumnsOf.
	Columns []table.Column
}

// ParamIndex returns the position of the named parameter, or −1.
func (m *Model) ParamIndex(name string) int {
	return slices.IndexFunc(m.Params, func(p Param) bool { return p.Name == name })
}

// ParamNames returns the names of the parameters, in order.
func (m *Model) ParamNames() []string {
	names := make([]string, len(m.Params))
	for i, param := range m.Params {
		names[i] = param.Name
	}
	return names
}

// A Handle carries a Model through the public API without exposing it.
type Handle struct{ model *Model }

// Wrap hides m in a Handle.
func Wrap(m *Model) Handle { return Handle{m} }

// Unwrap undoes Wrap.
func Unwrap(h Handle) *Model { return h.model }

// Moments summarise the samples of one quantity.
type Moments = stats.Moments
