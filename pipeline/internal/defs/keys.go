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
	Unknowns  tomlfile.Node            `toml:"unknowns" doc:"for the model formula: the range of each value that equations fix"`
	Equations []tomlfile.Node          `toml:"equations" doc:"for the model formula: one for each unknown"`
	Chain     *ChainKeys               `toml:"chain" doc:"the Markov chain that the model markov solves"`
	Script    *script.Spec             `toml:"script" doc:"the program that the model script runs"`
	From      string                   `toml:"from" doc:"for the model table: the experiment whose rows it takes"`
	Join      string                   `toml:"join" doc:"for the model table: an experiment to join on shared columns"`
	On        []string                 `toml:"on" doc:"for the model table: the columns to join on"`
	Where     string                   `toml:"where" doc:"for the model table: the rows to keep"`
	By        []string                 `toml:"by" doc:"for the model table: the columns to group by"`
	Fit       *FitKeys                 `toml:"fit" doc:"for the model table: a least-squares fit to each group"`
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

// ChainKeys are those of a Markov chain.
type ChainKeys struct {
	Start   tomlfile.Node   `toml:"start" doc:"the first value of each whole-number variable"`
	Moves   []tomlfile.Node `toml:"moves"`
	Means   tomlfile.Node   `toml:"means" doc:"formulas whose long-run means become columns"`
	TimesTo tomlfile.Node   `toml:"times_to" doc:"conditions; the mean time until each first holds becomes a column"`
	Reached tomlfile.Node   `toml:"reached" doc:"probabilities that a condition has held by a time"`
}

// MoveKeys are those of a chain's move.
type MoveKeys struct {
	When   tomlfile.Node `toml:"when" doc:"the states in which it can happen; all by default"`
	Rate   tomlfile.Node `toml:"rate" doc:"in continuous time"`
	Chance tomlfile.Node `toml:"chance" doc:"in each step of discrete time"`
	To     tomlfile.Node `toml:"to" doc:"the new value of each variable that changes"`
}

// ReachedKeys are those of an entry of a chain's reached.
type ReachedKeys struct {
	When tomlfile.Node `toml:"when" doc:"a condition"`
	By   tomlfile.Node `toml:"by" doc:"a time, or a number of steps"`
}

// FitKeys are those of a fit.
type FitKeys struct {
	Y          string        `toml:"y" doc:"the column or formula to explain"`
	Model      string        `toml:"model" doc:"a formula of the parameters and the columns"`
	Start      tomlfile.Node `toml:"start" doc:"a first guess for each parameter"`
	ResidualSD string        `toml:"residual_sd" doc:"a name for a column with the standard deviation about the model"`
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
