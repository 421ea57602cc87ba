package defs

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// A Constant is a named number or text of the whole project.
type Constant struct {
	Value    table.Value
	Source   *Source
	Computed bool // by a formula

	node tomlfile.Node
}

// Constants are by name. The project's functions and its limit on work are among them, under keys that have a dot.
type Constants map[string]*Constant

// Values returns the constants as formulas take them.
func (all Constants) Values() formula.Constants {
	values := formula.Constants{}
	for name, c := range all {
		if values[name] = c.Value; !strings.Contains(name, ".") {
			values[formula.ConstantKey+name] = c.Value
		}
	}
	return values
}

// Named returns the constants alone.
func (all Constants) Named() Constants {
	named := maps.Clone(all)
	maps.DeleteFunc(named, func(name string, _ *Constant) bool { return strings.Contains(name, ".") })
	return named
}

// Setting returns the key in the definitions of a value that a formula has read.
// It reports false if the value is not the project's, but that of a parameter.
func (all Constants) Setting(name string, value table.Value) (key string, ok bool) {
	name = strings.TrimPrefix(name, formula.ConstantKey)
	if key = name; !strings.HasPrefix(name, formula.FunctionKey) {
		key = formula.ConstantKey + name
	}
	return key, all[name] != nil && all[name].Value == value
}

// Literal returns the constant that a formula consists of, if that constant is written out. Otherwise it is nil.
func (all Constants) Literal(f *formula.Formula) *Constant {
	if c := all[strings.TrimSpace(f.String())]; c != nil && !c.Computed && len(f.Names()) == 0 {
		return c
	}
	return nil
}

var notEvaluated = formula.Unknown(table.Missing)

func readConstants(ctx context.Context, sources []*Source, ids formula.Tables) (Constants, error) {
	root := sources[len(sources)-1]
	all := Constants{formula.WorkLimitKey: {Value: table.Float(root.WorkLimit), Source: root}}
	var names []string
	for _, s := range sources {
		entries, err := s.Constants.Table()
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if err := formula.CheckName(entry.Key()); err != nil {
				return nil, entry.Errorf("%v", err)
			}
			if earlier := all[entry.Key()]; earlier != nil {
				return nil, entry.Errorf("%s has a constant of this name", earlier.Source.shown)
			}
			all[entry.Key()] = &Constant{Value: notEvaluated, Source: s, node: entry}
			names = append(names, entry.Key())
		}
	}
	if err := all.readFunctions(sources, ids); err != nil {
		return nil, err
	}
	for _, name := range names {
		if err := all.evaluate(ctx, name, nil, ids); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (all Constants) readFunctions(sources []*Source, ids formula.Tables) error {
	var keys []string
	for _, s := range sources {
		entries, err := s.Functions.Table()
		if err != nil {
			return err
		}
		for _, entry := range entries {
			var body string
			if err := entry.Decode(&body); err != nil {
				return err
			}
			key, definition, err := formula.Define(entry.Key(), body, ids)
			if err != nil {
				return entry.Errorf("%v", err)
			}
			if earlier := all[key]; earlier != nil {
				return entry.Errorf("%s has a function of this name", earlier.Source.shown)
			}
			all[key], keys = &Constant{Value: definition, Source: s, node: entry}, append(keys, key)
		}
	}
	values := all.Values()
	for _, key := range keys {
		if err := formula.CheckFunction(key, values, ids); err != nil {
			return all[key].node.Errorf("%v", err)
		}
	}
	return nil
}

// evaluate first evaluates the constants that this one uses.
func (all Constants) evaluate(ctx context.Context, name string, users []string, ids formula.Tables) error {
	c := all[name]
	if c == nil || c.Value != notEvaluated {
		return nil
	}
	if i := slices.Index(users, name); i >= 0 {
		return c.node.Errorf("the constants define each other: %s → %s", strings.Join(users[i:], " → "), name)
	}
	text, isFormula, err := FormulaIn(c.node)
	if err != nil {
		return err
	}
	if !isFormula {
		c.Value, err = literalConstant(c.node)
		return err
	}
	names, experiments, err := formula.Reads(text, formula.Scope{Constants: all.Values(), Shapes: ids})
	if err != nil {
		return c.node.Errorf("%v", err)
	}
	if len(experiments) > 0 {
		return c.node.Errorf("a constant cannot quote a result; put the formula into the parameter or column that needs it")
	}
	for _, used := range names {
		if err := all.evaluate(ctx, used, append(users, name), ids); err != nil {
			return err
		}
	}
	compiled, err := formula.Compile(text, formula.Scope{Constants: all.Values()})
	if err == nil {
		c.Value, err = compiled.ValueContext(ctx, nil)
	}
	c.Computed = true
	return c.node.Place(err)
}

func literalConstant(node tomlfile.Node) (table.Value, error) {
	x, isNumber := node.Number()
	text, isText := node.Text()
	switch {
	case node.IsInteger():
		var whole int
		err := node.Decode(&whole)
		return table.Int(whole), err
	case isNumber && !math.IsNaN(x) && !math.IsInf(x, 0):
		return table.Float(x), nil
	case isText && text != "":
		return table.String(text), nil
	}
	return table.Value{}, node.Errorf(`expected a finite number, text or { formula = "…" }, found %s`, node.Describe())
}

// FormulaIn returns the text of { formula = "…" }, if the node has that form.
func FormulaIn(node tomlfile.Node) (text string, ok bool, err error) {
	if !node.Get("formula").Present() {
		return "", false, nil
	}
	var definition struct {
		Formula string `toml:"formula"`
	}
	err = node.Decode(&definition)
	return definition.Formula, true, err
}
