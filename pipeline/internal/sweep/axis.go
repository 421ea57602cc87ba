package sweep

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// An axis is what a definition gives one parameter: a list, a range, or a formula
// that may use the other parameters. Its Values are nil while they are unknown.
type axis struct {
	chunk.Axis
	node  tomlfile.Node
	swept bool // written as a list or a range, even of one value, or following one that is

	list    []entry
	span    *spanEntries
	text    string           // of { formula = … }
	formula *formula.Formula // that text, compiled for one case
}

// An entry is one item of a list, or one number of a range. It has values, or a
// formula of constants and results that gives some. If it is absent, it has neither.
type entry struct {
	node    tomlfile.Node
	values  []table.Value
	formula *formula.Formula
}

type spanEntries struct {
	from, to, step entry
	points         *int
	log            bool
}

// varies reports whether a formula's value may differ from point to point.
func (a axis) varies() bool { return a.swept && len(a.formula.Names()) > 0 }

// known returns the axis's values, or those of them that need no result.
func (a axis) known() []table.Value {
	if a.Values != nil {
		return a.Values
	}
	var values []table.Value
	for _, item := range a.list {
		values = append(values, item.values...)
	}
	return values
}

// An axisReader reads the values of one parameter.
type axisReader struct {
	reader
	param int
	given []string // the experiment's parameters, which a list or a range cannot use
	idle  bool     // the values are another profile's, and are only checked
}

func (r axisReader) read(node tomlfile.Node) (a axis, err error) {
	a = axis{Axis: chunk.Axis{Param: r.param}, node: node}
	if r.Params[r.param].Type == schema.Formula {
		err = r.readFunctions(&a)
		return a, err
	}
	text, isFormula, err := defs.FormulaIn(node)
	items, isList := node.Items()
	_, isTable := node.Entries()
	switch {
	case err != nil:
	case isFormula && strings.TrimSpace(text) == "":
		err = node.Errorf("the formula is empty")
	case isFormula && r.idle:
		_, err = r.compile(text, node, r.parameterRow(r.param, func(int) bool { return false }), true)
		return a, err
	case isFormula:
		a.text = text
		return a, nil
	case isTable:
		a.swept, err = true, r.readRange(&a)
	case !isList:
		err = r.readList(&a, []tomlfile.Node{node})
	case len(items) == 0:
		err = node.Errorf("the list is empty; expected %s", r.Params[r.param].Expected())
	default:
		a.swept = true
		err = r.readList(&a, items)
	}
	if err != nil {
		return a, err
	}
	return a, r.fillAxis(&a)
}

func (r axisReader) readList(a *axis, items []tomlfile.Node) error {
	for _, node := range items {
		item, err := r.readFormula(a, node, &r.Params[r.param])
		if err == nil && item.formula == nil {
			item.values, err = r.readLiteral(a, node)
		}
		if err != nil {
			return err
		}
		a.list = append(a.list, item)
	}
	return nil
}

// readLiteral returns one value, or the files that a glob matches.
func (r axisReader) readLiteral(a *axis, node tomlfile.Node) ([]table.Value, error) {
	param := &r.Params[r.param]
	value, err := literal(node, param)
	if text, isText := node.Text(); err != nil && isText && param.Column().Kind != table.Text && strings.ContainsFunc(text, unicode.IsLetter) {
		return nil, node.Errorf("%v; a formula is written { formula = %q }", err, text)
	}
	if err != nil || param.Type != schema.File || value.Kind() == table.Missing || r.idle {
		return []table.Value{value}, node.Place(err)
	}
	names, isGlob, err := r.Project.Files.Expand(r.experiment.Source, value.String())
	if err != nil {
		return nil, node.Place(err)
	}
	var files []table.Value
	for _, name := range names {
		if !isGlob || r.Project.Files.Producer(name) != r.experiment {
			files = append(files, table.String(name))
		}
	}
	if files == nil && a.list == nil {
		return nil, node.Errorf("%s matches only the experiment's own result", value)
	}
	a.swept = a.swept || isGlob
	return files, nil
}

func literal(node tomlfile.Node, param *schema.Param) (table.Value, error) {
	if x, ok := node.Number(); ok {
		return param.Number(x)
	}
	if text, ok := node.Text(); ok {
		return param.Word(text)
	}
	if b, ok := node.Bool(); ok {
		return param.Truth(b)
	}
	return table.Value{}, fmt.Errorf("expected %s, found %s", param.Expected(), node.Describe())
}

// readFormula returns an entry without a formula if the node is none. It evaluates one that quotes no result.
func (r axisReader) readFormula(a *axis, node tomlfile.Node, param *schema.Param) (item entry, err error) {
	item.node = node
	text, isFormula, err := defs.FormulaIn(node)
	if err != nil || !isFormula {
		return item, err
	}
	names, _, _ := formula.Uses(text, r.Shapes)
	for _, name := range names {
		if name != r.Params[r.param].Name && slices.Contains(r.given, name) {
			return item, node.Errorf("a list or a range cannot use the parameter %s; use a constant, or give each value of %[1]s a case", name)
		}
	}
	if item.formula, err = r.compile(text, node, nil, r.idle); err != nil {
		return item, err
	}
	a.Computed = a.Computed || r.Project.Constants.Literal(item.formula) == nil
	if !r.idle && len(item.formula.Experiments()) == 0 {
		item.values, err = r.evaluate(item, param)
	}
	return item, err
}

// readNumber reads an end or the step of a range.
func (r axisReader) readNumber(a *axis, node tomlfile.Node) (entry, error) {
	item, err := r.readFormula(a, node, &schema.Param{Type: schema.Real})
	if err == nil && item.formula == nil && node.Present() {
		var x float64
		err = node.Decode(&x)
		item.values = []table.Value{table.Float(x)}
	}
	return item, err
}

func (r axisReader) readRange(a *axis) (err error) {
	var keys defs.RangeKeys
	if err := a.node.Decode(&keys); err != nil {
		return err
	}
	a.span = &spanEntries{points: keys.Points, log: keys.Log}
	if a.span.from, err = r.readNumber(a, keys.From); err != nil {
		return err
	}
	if a.span.to, err = r.readNumber(a, keys.To); err != nil {
		return err
	}
	a.span.step, err = r.readNumber(a, keys.Step)
	return err
}
