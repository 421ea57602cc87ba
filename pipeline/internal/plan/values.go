package plan

import (
	"slices"

	"wsnlab/figures/typeset"
	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/tomlfile"
)

// A NamedValue becomes a macro in values.tex.
type NamedValue struct {
	Name, Format string
	Formula      *formula.Formula
	Node         tomlfile.Node
}

var macroName = lazy.Regexp(`^[A-Za-z]+$`)

func (p *Project) readValues(node tomlfile.Node) error {
	entries, err := node.Table()
	if err != nil {
		return err
	}
	for _, entry := range entries {
		var text string
		if err := entry.Decode(&text); err != nil {
			return err
		}
		if !macroName().MatchString(entry.Key()) {
			return entry.Errorf("a LaTeX macro's name has only the letters A to Z")
		}
		if slices.ContainsFunc(p.Values, func(v NamedValue) bool { return v.Name == entry.Key() }) {
			return entry.Errorf("another file has a value of this name")
		}
		parsed, format, err := p.ParseQuote(text)
		if err != nil {
			return entry.Errorf("%v", err)
		}
		p.Values = append(p.Values, NamedValue{entry.Key(), format, parsed, entry})
	}
	return nil
}

// ParseQuote reads a formula that may end in a number format: "formula | .3f".
func (p *Project) ParseQuote(text string) (parsed *formula.Formula, format string, err error) {
	text, format = formula.SplitFormat(text)
	parsed, err = formula.Compile(text, p.Scope())
	if err == nil {
		err = typeset.CheckFormat(format)
	}
	return parsed, format, err
}
