package schema

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// A Type is the type of a parameter, named as the manual names it.
type Type string

// The types of parameter. The values of Text, Boolean, File and Formula are held as text.
const (
	Integer Type = "integer"
	Real    Type = "number"
	Text    Type = "text"
	Boolean Type = "boolean"
	File    Type = "file"
	Formula Type = "formula"
	// Undecided is the type of a parameter that a formula gives, until a value shows whether it is text or a number.
	Undecided Type = "number or text"
)

// A Param is the one declaration of a parameter.
type Param struct {
	Name, Symbol, Unit, Doc string
	Type                    Type
	Required                bool
	Default                 table.Value
	Range                   *Range
	Choices                 []string
	Variables               []string // of a formula
	Shared                  bool     // one computation serves all its values
}

// Column describes the column that the parameter becomes when it is swept.
func (p *Param) Column() table.Column {
	kind := table.Text
	switch p.Type {
	case Integer:
		kind = table.Integer
	case Real:
		kind = table.Real
	case Undecided:
		kind = table.Missing
	}
	return table.Column{Name: p.Name, Kind: kind, Unit: p.Unit, Doc: p.Doc}
}

// Number returns x as a value of the parameter, if it is a valid one.
func (p *Param) Number(x float64) (table.Value, error) {
	switch {
	case p.Type != Integer && p.Type != Real:
		return table.Value{}, fmt.Errorf("expected %s, found the number %v", p.Expected(), x)
	case math.IsNaN(x) || math.IsInf(x, 0):
		return table.Value{}, fmt.Errorf("%v is not a finite number; expected %s", x, p.Expected())
	case p.Range != nil && !p.Range.contains(x):
		return table.Value{}, fmt.Errorf("%s is outside the valid range %s", table.Float(x), p.Range)
	case p.Type == Real:
		return table.Float(x), nil
	case x != math.Trunc(x):
		return table.Value{}, fmt.Errorf("%v is not a whole number", x)
	case math.Abs(x) >= 1<<53:
		return table.Value{}, fmt.Errorf("%v is past the limit of 2^53 for whole numbers", x)
	}
	return table.Int(int(x)), nil
}

// Word returns text as a value of the parameter, if it is a valid one.
func (p *Param) Word(text string) (table.Value, error) {
	if p.Type != Text && p.Type != File && p.Type != Formula {
		return table.Value{}, fmt.Errorf("expected %s, found the text %q", p.Expected(), text)
	}
	if p.Choices != nil && !slices.Contains(p.Choices, text) {
		return table.Value{}, fmt.Errorf("%q is not one of the choices; %s", text, fault.Suggest(text, p.Choices))
	}
	return table.String(text), nil
}

// Truth returns b as a value of the parameter, if it is a boolean.
func (p *Param) Truth(b bool) (table.Value, error) {
	if p.Type != Boolean {
		return table.Value{}, fmt.Errorf("expected %s, found %t", p.Expected(), b)
	}
	return table.String(strconv.FormatBool(b)), nil
}

// Expected words the valid values.
func (p *Param) Expected() string {
	words := map[Type]string{
		Integer: "a whole number", Real: "a number", Text: "text in quotes",
		Boolean: "true or false", File: "a path in quotes", Formula: "a formula of " + strings.Join(p.Variables, ", ") + " in quotes",
	}[p.Type]
	if p.Range != nil {
		return words + " in " + p.Range.String()
	}
	if p.Choices != nil {
		return "one of " + strings.Join(p.Choices, ", ")
	}
	return words
}

// A Range is an interval of numbers, written as in "[0, 1]" or "(0, inf)".
type Range struct {
	text              string
	Low, High         float64
	LowOpen, HighOpen bool
}

// ParseRange reads a range.
func ParseRange(text string) (*Range, error) {
	low, high, found := strings.Cut(text, ",")
	if found && strings.IndexAny(low, "[(") == 0 && strings.IndexAny(high, "])") == len(high)-1 && high != "" {
		r := &Range{text: text, LowOpen: low[0] == '(', HighOpen: high[len(high)-1] == ')'}
		var lowErr, highErr error
		r.Low, lowErr = strconv.ParseFloat(strings.TrimSpace(low[1:]), 64)
		r.High, highErr = strconv.ParseFloat(strings.TrimSpace(high[:len(high)-1]), 64)
		if lowErr == nil && highErr == nil {
			return r, nil
		}
	}
	return nil, fmt.Errorf("the range %q is not written like [0, 1] or (0, inf)", text)
}

func (r *Range) String() string { return r.text }

func (r *Range) contains(x float64) bool {
	return (x > r.Low || x == r.Low && !r.LowOpen) && (x < r.High || x == r.High && !r.HighOpen)
}
