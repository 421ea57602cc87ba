// Package model declares models: typed functions from parameters to rows.
//
// A model writes no file and draws nothing. Sweeps, seeds, the cache, goldens,
// figures and the report all follow from two structs, P and R.
//
// # Parameters
//
// Each field of P is one parameter, of type int, float64, string, bool,
// [File] or [Formula]; a pointer to one of these is optional and nil when not given.
// Embedded structs are flattened. The field's tags are its one declaration:
//
//	param:"energy"    its key in the TOML
//	doc:"…"           a short phrase
//	unit:"J"          optional
//	symbol:"E_{i}"    optional: its symbol in the paper
//	default:"0.011"   without one, the parameter is required
//	range:"(0, inf)"  for numbers; brackets include an end
//	choices:"a,b"     for text
//	of:"d"            for a formula: its variables
//	shared:"true"     one computation serves a whole sweep of it
//
// If P has a method Validate() error, it is called for every sweep point before
// anything is computed. It should name the keys and limits concerned.
//
// If P has a method Notes() []string, the run shows what it returns: what a user
// should know about how the point's input was read.
//
// # Rows
//
// Each field of R is one column, with the tags column, doc and unit. Its type
// is int, float64, string, bool, *big.Int or [Estimate]. NaN, "" and nil leave
// the cell empty. Embedded structs are flattened here too.
//
// # Groups
//
// Sweep points that differ only in shared parameters form a group, which
// [Batch] and [Simulate] hand over in one call. The result at a point must not
// depend on which other points are in its group.
//
// # The cache
//
// A result is kept until the code behind it changes: the package that declares
// the model, and all that this imports. Declare models in a package-level variable
// or in a function without parameters. Otherwise the caller's package counts too,
// since it may have passed code in. A result must not depend on anything else,
// such as the environment, the clock, or a file that is not a parameter.
//
// The constructors panic if a declaration is malformed.
package model

import (
	"context"
	"reflect"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/shape"
)

// A Model is ready to be registered.
type Model = schema.Handle

// A File is a parameter that names an input file. The pipeline reads it, and
// recomputes when its contents change.
type File struct {
	Name string // as the definition writes it
	Data []byte // shared between points: do not modify
}

// New declares a deterministic model that is computed point by point.
func New[P, R any](name, doc string, rows func(context.Context, P) ([]R, error)) Model {
	return Batch(name, doc, func(ctx context.Context, points []P) ([][]R, error) {
		all := make([][]R, len(points))
		for i, point := range points {
			err := ctx.Err()
			if err == nil {
				all[i], err = rows(ctx, point)
			}
			if err != nil {
				return nil, err
			}
		}
		return all, nil
	})
}

// Batch declares a deterministic model that is computed a group at a time.
// The function returns the rows of each point, in order.
func Batch[P, R any](name, doc string, rows func(context.Context, []P) ([][]R, error)) Model {
	m, params, columns := declare[P, R](name, doc)
	m.Compute = func(ctx context.Context, points []schema.Point) ([]schema.Rows, error) {
		typed, err := rows(ctx, params.decodeAll(points))
		if err != nil {
			return nil, err
		}
		encoded := make([]schema.Rows, len(typed))
		for i := range typed {
			encoded[i] = columns.encode(typed[i])
		}
		return encoded, nil
	}
	return schema.Wrap(m)
}

func declare[P, R any](name, doc string) (*schema.Model, paramCodec[P], rowCodec[R]) {
	params, columns := newParamCodec[P](), newRowCodec[R]()
	m := &schema.Model{Name: name, Doc: doc, Params: params.params, Columns: columns.columns}
	m.Origin, m.Callers = origin[P, R](), callers()
	taken := map[string]bool{"case": true}
	claim := func(word string) {
		if taken[word] {
			panic("model " + name + ": the name " + word + " is reserved or used twice among parameters and columns")
		}
		taken[word] = true
	}
	for _, param := range m.Params {
		claim(param.Name)
	}
	if reflect.TypeFor[R]() == reflect.TypeFor[shape.Shape]() {
		clear(taken) // a diagram's columns are not the model's choice, so it may have a parameter such as size, if that is not swept
	}
	for _, column := range m.Columns {
		claim(column.Name)
	}
	m.Validate = func(point schema.Point) error {
		typed := params.decode(point)
		if validator, ok := any(&typed).(interface{ Validate() error }); ok {
			return validator.Validate()
		}
		return nil
	}
	type noter interface{ Notes() []string }
	if _, ok := any(new(P)).(noter); ok {
		m.Notes = func(point schema.Point) []string {
			typed := params.decode(point)
			return any(&typed).(noter).Notes()
		}
	}
	return m, params, columns
}
