package plan

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// An axis is the values that a definition gives one parameter.
type axis struct {
	chunk.Axis
	node    tomlfile.Node
	swept   bool             // written as a list or a range, even of one value, or following one that is
	text    string           // of { formula = … }, which may use the other parameters
	formula *formula.Formula // that text, compiled for one case
	unknown bool             // its values hang on a result that is not there
}

// An axisReader reads the values of one parameter.
type axisReader struct {
	*reading
	axis
	param *schema.Param
	given []string // the experiment's parameters, which a list or a range cannot use
	idle  bool     // the values are another profile's, and are only checked
}

func (a *axisReader) read() (err error) {
	var isFormula bool
	a.text, isFormula, err = formulaIn(a.axis.node)
	items, isList := a.axis.node.Items()
	_, isTable := a.axis.node.Entries()
	switch {
	case err != nil:
		return err
	case isFormula && strings.TrimSpace(a.text) == "":
		return a.axis.node.Errorf("the formula is empty")
	case isFormula:
		return nil
	case isTable:
		a.swept = true
		return a.readRange()
	case !isList:
		items = []tomlfile.Node{a.axis.node}
	case len(items) == 0:
		return a.axis.node.Errorf("the list is empty; expected %s", a.param.Expected())
	}
	a.swept = isList
	for _, item := range items {
		if err := a.readItem(item); err != nil {
			return err
		}
	}
	return nil
}

// readItem adds a literal, or all the values of a formula or a glob.
func (a *axisReader) readItem(node tomlfile.Node) error {
	text, isFormula, err := formulaIn(node)
	if err != nil {
		return err
	}
	if isFormula {
		values, err := a.evaluate(text, node, a.param)
		a.Values = append(a.Values, values...)
		return err
	}
	value, err := readLiteral(node, a.param)
	if text, isText := node.Text(); err != nil && isText && a.param.Column().Kind != table.Text && strings.ContainsFunc(text, unicode.IsLetter) {
		return node.Errorf("%v; a formula is written { formula = %q }", err, text)
	}
	if err != nil {
		return node.Errorf("%v", err)
	}
	if a.param.Type != schema.File || value.Kind() == table.Missing || a.idle {
		a.Values = append(a.Values, value)
		return nil
	}
	names, isGlob, err := a.project.expand(a.source, value.String())
	if err != nil {
		return node.Errorf("%v", err)
	}
	for _, name := range names {
		if !isGlob || a.project.producerOf(name) != a.Experiment {
			a.Values = append(a.Values, table.String(name))
		}
	}
	if len(a.Values) == 0 {
		return node.Errorf("%s matches only the experiment's own result", value)
	}
	a.swept = a.swept || isGlob
	return nil
}

func readLiteral(node tomlfile.Node, param *schema.Param) (table.Value, error) {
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

// evaluate returns the values of a formula of constants and results, or none if they are unknown.
func (a *axisReader) evaluate(text string, node tomlfile.Node, param *schema.Param) ([]table.Value, error) {
	names, _, _ := formula.Uses(text, a.project.shapes)
	for _, name := range names {
		if name != a.param.Name && slices.Contains(a.given, name) {
			return nil, node.Errorf("a list or a range cannot use the parameter %s; use a constant, or give each value of %[1]s a case", name)
		}
	}
	if !a.idle {
		if _, err := a.uses(text, node); err != nil {
			return nil, err
		}
	}
	compiled, err := formula.Compile(text, formula.Scope{Constants: a.project.constantValues(), Shapes: a.project.shapes})
	if err != nil {
		return nil, node.Errorf("%v", err)
	}
	if a.idle || a.results == nil && len(compiled.Experiments()) > 0 {
		a.unknown = true
		return nil, nil
	}
	a.noteConstants(compiled.Constants())
	a.Computed = a.Computed || a.project.literalNamed(text) == nil
	results, err := a.loader(compiled.Experiments())()
	if err != nil {
		return nil, err
	}
	values, err := compiled.Values(a.ctx, results)
	if err != nil {
		return nil, node.Errorf("%v", err)
	}
	if len(values) == 0 {
		return nil, node.Errorf("the formula has no values")
	}
	converted := make([]table.Value, len(values))
	for i, value := range values {
		if converted[i], err = a.convert(value, compiled, param); err != nil {
			return nil, node.Errorf("%v", err)
		}
	}
	return converted, nil
}

// literalNamed returns the constant that a formula consists of, if that is written out.
func (p *Project) literalNamed(text string) *constant {
	if c := p.constants[strings.TrimSpace(text)]; c != nil && !c.computed {
		return c
	}
	return nil
}

// convert makes a formula's value one of a parameter. A constant that is written
// out stays as it is, and as a path it is relative to its own file.
func (r *reading) convert(value table.Value, f *formula.Formula, param *schema.Param) (table.Value, error) {
	from, literal := r.source, r.project.literalNamed(f.String())
	if literal != nil && literal.value == value {
		from = literal.source
		if value.IsNumber() && param.Type != schema.Boolean {
			return param.Number(value.Float())
		}
	}
	value, err := pointwise.Convert(value, f, param)
	if err == nil && param.Type == schema.File {
		value = table.String(from.resolve(value.String()))
	}
	return value, err
}

// readNumber reads an end or the step of a range. It is nil if absent or unknown.
func (a *axisReader) readNumber(node tomlfile.Node) (*float64, error) {
	if !node.Present() {
		return nil, nil
	}
	text, isFormula, err := formulaIn(node)
	if err != nil {
		return nil, err
	}
	if !isFormula {
		x := new(float64)
		return x, node.Decode(x)
	}
	values, err := a.evaluate(text, node, &schema.Param{Type: schema.Real})
	if err != nil || values == nil {
		return nil, err
	}
	if len(values) > 1 {
		return nil, node.Errorf("the formula has %d values, not one; add conditions, or take min or max", len(values))
	}
	return new(values[0].Float()), nil
}

type rangeDefinition struct {
	From    tomlfile.Node `toml:"from"`
	To      tomlfile.Node `toml:"to"`
	Step    tomlfile.Node `toml:"step"`
	Points  *int          `toml:"points" doc:"how many evenly spaced values, in place of step"`
	Log     bool          `toml:"log" doc:"space their logarithms evenly"`
	Formula string        `toml:"formula"` // never present in a range, but the nearest name to a misspelling
}

func (a *axisReader) readRange() error {
	var definition rangeDefinition
	if err := a.axis.node.Decode(&definition); err != nil {
		return err
	}
	s := span{Points: definition.Points, Log: definition.Log}
	var err error
	if s.From, err = a.readNumber(definition.From); err != nil {
		return err
	}
	if s.To, err = a.readNumber(definition.To); err != nil {
		return err
	}
	if s.Step, err = a.readNumber(definition.Step); err != nil || a.unknown {
		return err
	}
	whole := a.param.Type == schema.Integer
	if s.Step == nil && s.Points == nil && whole && !s.Log {
		s.Step = new(1.0)
	}
	numbers, err := s.expand(whole)
	if err != nil {
		return a.axis.node.Errorf("%v", err)
	}
	a.Values = make([]table.Value, len(numbers))
	for i, x := range numbers {
		if a.Values[i], err = a.param.Number(x); err != nil {
			return a.axis.node.Errorf("%v", err)
		}
	}
	return nil
}
