// Package chunk is the part of the pipeline that decides the bytes of a result:
// it divides a sweep into chunks, seeds and computes them, and merges them.
//
// Its code is in the key of every result. What a plan decides reaches it only as
// values, which are in the key too, so the planner's code need not be.
package chunk

import (
	"slices"
	"sort"
	"strings"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// CaseColumn stands in Sweep.Columns for the name of the case.
const CaseColumn = -1

// A Sweep is a list of cases. Its points are numbered, with the last axis of a
// case varying fastest, and made on demand.
type Sweep struct {
	Params    []schema.Param
	Columns   []int // the parameter behind each column that starts a row
	Functions map[schema.FunctionName]schema.Function

	cases []Case
	ends  []int // the number of points up to and including each case
}

// A Case is the product of its axes.
type Case struct {
	Name table.Value
	Axes []Axis
}

// An Axis is the values of one parameter.
type Axis struct {
	Param  int
	Values []table.Value
	// A dependent axis takes no part in the product: it has a value for each point of the case.
	Dependent bool
	// Computed values may differ in their last bits between processors.
	Computed bool
}

// Size returns the number of points of a case, which may be far past any limit.
func (c Case) Size() float64 {
	size := 1.0
	for _, axis := range c.Axes {
		if !axis.Dependent {
			size *= float64(len(axis.Values))
		}
	}
	return size
}

// Fill sets the values that a case gives its point with that index.
func (c Case) Fill(values []table.Value, index int) {
	rest := index
	for _, axis := range slices.Backward(c.Axes) {
		if axis.Dependent {
			values[axis.Param] = axis.Values[index]
			continue
		}
		values[axis.Param] = axis.Values[rest%len(axis.Values)]
		rest /= len(axis.Values)
	}
}

// Add appends a case.
func (s *Sweep) Add(c Case) {
	s.ends = append(s.ends, s.Points()+int(c.Size()))
	s.cases = append(s.cases, c)
}

// Points returns the size of the sweep.
func (s *Sweep) Points() int {
	if len(s.ends) == 0 {
		return 0
	}
	return s.ends[len(s.ends)-1]
}

// locate returns the case of a point, and its number within the case.
func (s *Sweep) locate(index int) (*Case, int) {
	i := sort.SearchInts(s.ends, index+1)
	if i > 0 {
		index -= s.ends[i-1]
	}
	return &s.cases[i], index
}

// Point returns a point's case and the values of all its parameters.
func (s *Sweep) Point(index int) schema.Point {
	values := make([]table.Value, len(s.Params))
	for i := range values {
		values[i] = s.Params[i].Default
	}
	c, index := s.locate(index)
	c.Fill(values, index)
	return schema.Point{Case: c.Name, Values: values}
}

// Shape describes the columns that start a row.
func (s *Sweep) Shape() []table.Column {
	columns := make([]table.Column, len(s.Columns))
	for i, param := range s.Columns {
		if param == CaseColumn {
			columns[i] = table.Column{Name: "case", Kind: table.Text, Doc: "name of the case"}
		} else {
			columns[i] = s.Params[param].Column()
		}
	}
	return columns
}

// AppendSwept appends the cells that start each row of a point.
func (s *Sweep) AppendSwept(row []table.Value, point schema.Point) []table.Value {
	for _, param := range s.Columns {
		if param == CaseColumn {
			row = append(row, point.Case)
		} else {
			row = append(row, point.Values[param])
		}
	}
	return row
}

// Name words a point: "nodes=100, degree=5". It is empty if nothing is swept.
func (s *Sweep) Name(index int) string {
	var parts []string
	columns := s.Shape()
	for i, value := range s.AppendSwept(nil, s.Point(index)) {
		parts = append(parts, columns[i].Name+"="+value.String())
	}
	return strings.Join(parts, ", ")
}

// At words a point to start a message: "at nodes=100, degree=5: ".
func (s *Sweep) At(index int) string {
	if name := s.Name(index); name != "" {
		return "at " + name + ": "
	}
	return ""
}
