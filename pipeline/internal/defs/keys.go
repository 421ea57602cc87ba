package defs

import (
	"wsnlab/figures"
	"wsnlab/figures/typeset"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/tomlfile"
)

// Keys are those of an [[experiment]]. A field of type Node is read by a later
// stage, since its meaning depends on the model.
type Keys struct {
	ID        string                   `toml:"id" doc:"a path inside the output folder, without an ending"`
	Model     string                   `toml:"model"`
	Caption   string                   `toml:"caption" doc:"for the report"`
	Tolerance float64                  `toml:"tolerance" doc:"relative, for its golden"`
	Absolute  float64                  `toml:"absolute_tolerance" doc:"for its golden: a difference that passes however small the values are"`
	Stream    string                   `toml:"stream" doc:"stands for the id in the random stream"`
	Params    tomlfile.Node            `toml:"params" doc:"the model's parameters"`
	Cases     []tomlfile.Node          `toml:"cases" doc:"sets of parameters that vary together"`
	Profile   map[string]tomlfile.Node `toml:"profile" doc:"parameters that override the others under --profile"`
	Columns   tomlfile.Node            `toml:"columns"`
	Solve     *SolveKeys               `toml:"solve" doc:"the smallest or largest value of a parameter at which a condition holds"`
	Script    *script.Spec             `toml:"script" doc:"the program that the model script runs"`
	From      string                   `toml:"from" doc:"for the model table: the experiment whose rows it takes"`
	Join      string                   `toml:"join" doc:"for the model table: an experiment to join on shared columns"`
	On        []string                 `toml:"on" doc:"for the model table: the columns to join on"`
	Where     string                   `toml:"where" doc:"for the model table: the rows to keep"`
	By        []string                 `toml:"by" doc:"for the model table: the columns to group by"`
	Figure    *figureKeys              `toml:"figure" doc:"what to draw"`
	Table     *tableKeys               `toml:"table" doc:"what to typeset"`
}

// SolveKeys are those of solve.
type SolveKeys struct {
	Param    string        `toml:"param" doc:"the parameter to find"`
	From     tomlfile.Node `toml:"from"`
	To       tomlfile.Node `toml:"to"`
	Smallest string        `toml:"smallest" doc:"a condition on the columns"`
	Largest  string        `toml:"largest" doc:"a condition on the columns"`
	Points   *int          `toml:"points" doc:"how many values to try before bisecting"`
	Whole    bool          `toml:"whole" doc:"try whole numbers only"`
}

// Condition returns which end of the range is wanted, "smallest" or "largest", and what must hold there.
func (k *SolveKeys) Condition() (end, text string) {
	if k.Largest != "" {
		return "largest", k.Largest
	}
	return "smallest", k.Smallest
}

// RangeKeys are those of a parameter's range.
type RangeKeys struct {
	From    tomlfile.Node `toml:"from"`
	To      tomlfile.Node `toml:"to"`
	Step    tomlfile.Node `toml:"step"`
	Points  *int          `toml:"points" doc:"how many evenly spaced values, in place of step"`
	Log     bool          `toml:"log" doc:"space their logarithms evenly"`
	Formula string        `toml:"formula"` // never present in a range, but the nearest name to a misspelling
}

// Package figures knows no formulas, so the pipeline adds the key where to what it draws and typesets.
type (
	figureKeys struct {
		figures.Spec
		Where   tomlfile.Node `toml:"where"`
		Overlay []overlayKeys `toml:"overlay"`
	}
	overlayKeys struct {
		figures.Overlay
		Where tomlfile.Node `toml:"where"`
	}
	tableKeys struct {
		typeset.TableSpec
		Where tomlfile.Node `toml:"where"`
	}
)
