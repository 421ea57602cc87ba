package pointwise

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A Dependent is a parameter that a formula of the others gives.
type Dependent struct {
	Param   int
	Formula *formula.Formula
}

// ParameterRow describes what a parameter's formula can see of a point: the
// parameters, and then the name of the case.
func ParameterRow(params []schema.Param) []table.Column {
	var columns []table.Column
	for _, param := range params {
		columns = append(columns, param.Column())
	}
	return append(columns, table.Column{Name: "case", Kind: table.Text})
}

// BindToParameters makes a formula ready to evaluate on a ParameterRow.
func BindToParameters(ctx context.Context, f *formula.Formula, params []schema.Param, results formula.Tables) (*formula.Evaluator, error) {
	return bindToRow(ctx, f, ParameterRow(params), results)
}

// bindToRow blanks the names of the columns that the formula does not read, since it may have been compiled without them.
func bindToRow(ctx context.Context, f *formula.Formula, columns []table.Column, results formula.Tables) (*formula.Evaluator, error) {
	used := map[string]bool{}
	for _, name := range f.Names() {
		used[name] = true
	}
	for i := range columns {
		if !used[columns[i].Name] {
			columns[i].Name = ""
		}
	}
	return f.Bind(ctx, columns, results)
}

// Bind returns a function that sets the parameter in a ParameterRow.
func (d Dependent) Bind(ctx context.Context, params []schema.Param, results formula.Tables) (func(row []table.Value) error, error) {
	evaluator, err := BindToParameters(ctx, d.Formula, params, results)
	if err != nil {
		return nil, err
	}
	return func(row []table.Value) error {
		value, err := evaluator.Value(row)
		if err == nil {
			row[d.Param], err = Convert(value, d.Formula, &params[d.Param])
		}
		return err
	}, nil
}

// Convert makes a formula's value one of a parameter, if it is a valid one.
func Convert(value table.Value, f *formula.Formula, param *schema.Param) (table.Value, error) {
	switch text := value.String(); {
	case value.Kind() == table.Missing:
		return value, errors.New("the formula has no value, since a cell that it needs is empty")
	case param.Type == schema.Boolean && (text == "true" || text == "1"):
		return param.Truth(true)
	case param.Type == schema.Boolean && (text == "false" || text == "0"):
		return param.Truth(false)
	case value.Kind() == table.Text:
		return param.Word(text)
	}
	x := value.Float()
	if !f.IsQuote() { // a solved value may lie one bit from where its condition fails
		x = shorten(x)
	}
	if param.Type == schema.Integer && x != math.Trunc(x) {
		return value, fmt.Errorf("%v is not a whole number; use round, floor or ceil", x)
	}
	return param.Number(x)
}

// shorten makes 0.1 × 3 the 0.3 that a list would give: it takes a decimal of up
// to ten digits if one is within two units in the last place. 1 − 1e-16 stays below 1.
func shorten(x float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
	if math.Abs(short-x) <= 0x1p-51*math.Abs(x) && !(x < 1 && short == 1) {
		return short
	}
	return x
}
