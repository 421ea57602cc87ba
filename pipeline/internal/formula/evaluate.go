package formula

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

type resolver func(name string) ([]table.Value, error)

var operators = map[token.Token]func(a, b float64) float64{
	token.ADD: func(a, b float64) float64 { return a + b },
	token.SUB: func(a, b float64) float64 { return a - b },
	token.MUL: func(a, b float64) float64 { return a * b },
	token.QUO: func(a, b float64) float64 { return a / b },
}

var functions = map[string]func([]float64) []float64{
	"min":   reducing(slices.Min),
	"max":   reducing(slices.Max),
	"sum":   reducing(floats.Sum),
	"count": reducing(func(list []float64) float64 { return float64(len(list)) }),
	"abs":   mapping(math.Abs),
	"sqrt":  mapping(math.Sqrt),
	"log10": mapping(math.Log10),
	"diff": func(list []float64) []float64 { // each item less the one before
		if len(list) < 2 {
			return []float64{math.NaN()}
		}
		return floats.SubTo(make([]float64, len(list)-1), list[1:], list[:len(list)-1])
	},
}

func reducing(reduce func([]float64) float64) func([]float64) []float64 {
	return func(list []float64) []float64 { return []float64{reduce(list)} }
}

func mapping(each func(float64) float64) func([]float64) []float64 {
	return func(list []float64) []float64 {
		for i, x := range list {
			list[i] = each(x)
		}
		return list
	}
}

// evaluate keeps text and large integers as they are if the tree is a bare reference.
func evaluate(tree ast.Expr, resolve resolver) ([]table.Value, error) {
	if name, ok := tree.(*ast.Ident); ok {
		return resolve(name.Name)
	}
	numbers, err := calculate(tree, resolve)
	values := make([]table.Value, len(numbers))
	for i, x := range numbers {
		values[i] = table.Float(x)
	}
	return values, err
}

func calculate(tree ast.Expr, resolve resolver) ([]float64, error) {
	switch node := tree.(type) {
	case *ast.ParenExpr:
		return calculate(node.X, resolve)
	case *ast.BasicLit:
		if x, err := strconv.ParseFloat(node.Value, 64); err == nil {
			return []float64{x}, nil
		}
	case *ast.Ident:
		values, err := resolve(node.Name)
		numbers := make([]float64, len(values))
		for i, value := range values {
			if numbers[i] = value.Float(); !value.IsNumber() {
				return nil, fmt.Errorf("cannot calculate with the text %q", value)
			}
		}
		return numbers, err
	case *ast.UnaryExpr:
		if node.Op == token.SUB {
			return calculate(&ast.BinaryExpr{X: &ast.BasicLit{Value: "0"}, Op: token.SUB, Y: node.X}, resolve)
		}
	case *ast.BinaryExpr:
		if operator := operators[node.Op]; operator != nil {
			return combine(operator, node.X, node.Y, resolve)
		}
	case *ast.CallExpr:
		if name, ok := node.Fun.(*ast.Ident); ok && len(node.Args) > 0 {
			return call(name.Name, node.Args, resolve)
		}
	}
	return nil, errors.New("a formula has only references, numbers, + - * / and functions")
}

func combine(operator func(a, b float64) float64, left, right ast.Expr, resolve resolver) ([]float64, error) {
	a, errLeft := calculate(left, resolve)
	b, errRight := calculate(right, resolve)
	if err := errors.Join(errLeft, errRight); err != nil {
		return nil, err
	}
	if len(a) != len(b) && min(len(a), len(b)) != 1 {
		return nil, fmt.Errorf("cannot combine a list of %d values with one of %d", len(a), len(b))
	}
	result := make([]float64, max(len(a), len(b)))
	for i := range result {
		result[i] = operator(a[i%len(a)], b[i%len(b)])
	}
	return result, nil
}

// call applies a function to its arguments, joined into one list.
func call(name string, arguments []ast.Expr, resolve resolver) ([]float64, error) {
	function := functions[name]
	if function == nil {
		return nil, fmt.Errorf("no function %q; %s", name, fault.Suggest(name, slices.Sorted(maps.Keys(functions))))
	}
	var list []float64
	for _, argument := range arguments {
		numbers, err := calculate(argument, resolve)
		if err != nil {
			return nil, err
		}
		list = append(list, numbers...)
	}
	return function(list), nil
}
