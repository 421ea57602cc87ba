// Package findings is what a check found, in the form that the command line, the
// JUnit file and the report all present.
package findings

import (
	"slices"
	"strings"

	"wsnlab/figures/typeset"
	"wsnlab/pipeline/table"
)

// The verdicts on a claim.
const (
	Reproduced     = "reproduced"
	Conservative   = "conservative"
	Differs        = "differs"
	Underspecified = "underspecified"
)

// Verdicts lists them from best to worst known.
var Verdicts = []string{Reproduced, Conservative, Differs, Underspecified}

// A Claim is a printed number or statement, judged.
type Claim struct {
	Paper, Item, Claim string
	Published, Result  string
	IsRelation         bool // Published is a test such as "> 0.99", not a printed value
	Computed           table.Value
	Verdict, Note      string
	Failure            string // why the claim fails the check, if it does

	Says       string      // the paper's statement, if Claim narrows it
	Evidence   string      // a sentence in which {{result}} stands for Computed
	WrongModel string      // a model under which the claim's test fails
	WrongValue table.Value // what that model gives; missing if it is only named

	File string // where the claim is written
	Line int

	// The cell that the printed number is held against; Row is −1 if it is no single cell.
	Experiment, Column string
	Row                int
}

// A Difference is one way in which a result departs from its golden.
type Difference struct {
	Row, Column string // either may be empty
	Golden, New string
	Cause       string
	Drift       bool // within sampling error
	Figure      bool // of the drawing, not of the numbers
}

func (d Difference) String() string {
	var place []string
	if d.Row != "" {
		place = append(place, "row "+d.Row)
	}
	if d.Column != "" {
		place = append(place, "column "+d.Column)
	}
	parts := []string{strings.Join(place, ", "), d.Cause}
	if d.Golden != d.New {
		parts = []string{parts[0], "golden " + orEmpty(d.Golden) + ", new " + orEmpty(d.New), d.Cause}
	}
	return strings.TrimPrefix(strings.Join(parts, ": "), ": ")
}

func orEmpty(text string) string {
	if text == "" {
		return "(empty)"
	}
	return text
}

// Fails reports whether any difference is more than drift.
func Fails(differences []Difference) bool {
	return slices.ContainsFunc(differences, func(d Difference) bool { return !d.Drift })
}

// An Item is one experiment, as the report shows it.
type Item struct {
	ID, Caption, Model string
	Source, Command    string       // its TOML, and what rebuilds it
	New                bool         // it has no golden yet
	Result             *table.Table // nil for a diagram
	Table              *typeset.TableSpec
	TableRows          *table.Table // those of Result that Table sets, not copied; nil for all
	SVG, GoldenSVG     string
	Differences        []Difference
	Environment        []string // for a script, sentences on the programs that made it
}

// A Page is a file of the report's source, under the name that messages give it.
type Page struct{ Name, Text string }

// A Project is all that the report needs. Its functions may be nil.
type Project struct {
	Profile string
	Seed    int64
	Build   string // names the program that computed the results
	Commit  string // of the project, if it has one

	Pages          []Page // Markdown, in order
	Bibliographies []Page // BibTeX
	Items          []Item
	Claims         []Claim
	Orphans        []string // goldens that no experiment makes

	// Quote resolves "formula | format" to a value and its format.
	Quote func(text string) (table.Value, string, error)
	// Exists reports whether a file lies at a path relative to the page.
	Exists func(path string) bool
	// Warn receives what may be a mistake in the text.
	Warn func(error)
}
