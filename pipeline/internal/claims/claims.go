// Package claims answers one question: is the paper right? It holds what a
// paper prints against our results. Models never see these numbers.
package claims

import (
	"cmp"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// Format is the newest version of a claims file.
const Format = 1

// Files matches the claims files of a project.
const Files = "data/published/[^.]*.toml"

// A Claim is one printed number or statement.
type Claim struct {
	Item      string `toml:"item"`
	Claim     string `toml:"claim"`
	Published string `toml:"published"`
	Result    string `toml:"result"`
	Rounding  string `toml:"rounding"`
	Bound     string `toml:"bound"`
	Assumed   string `toml:"assumed"`
	Verdict   string `toml:"verdict"`
	Reason    string `toml:"reason"`

	Says        string `toml:"says"`
	Evidence    string `toml:"evidence"`
	WrongModel  string `toml:"wrong_model"`
	WrongResult string `toml:"wrong_result"`

	paper   string
	result  *formula.Formula
	wrong   *formula.Formula // nil without wrong_result
	printed printed
	node    tomlfile.Node
}

// Load reads and checks data/published/*.toml.
func Load(root defs.Root, project *plan.Project) (all []*Claim, err error) {
	names, err := fs.Glob(root.FS(), Files)
	scope := project.Scope()
	for _, name := range names {
		claims, fileErr := loadFile(root, name, scope)
		all, err = append(all, claims...), errors.Join(err, fileErr)
	}
	return all, err
}

func loadFile(root defs.Root, name string, scope formula.Scope) (claims []*Claim, err error) {
	data, err := fs.ReadFile(root.FS(), name)
	if err != nil {
		return nil, fault.Input(err)
	}
	top, err := tomlfile.Parse(root.Show(name), data)
	if err != nil {
		return nil, err
	}
	file := struct {
		Format   int             `toml:"format"`
		Rounding string          `toml:"rounding"`
		Claims   []tomlfile.Node `toml:"claim"`
	}{Rounding: "nearest"}
	if err := cmp.Or(top.CheckFormat(Format), top.Decode(&file), choose(top, "rounding", "nearest", "truncate")); err != nil {
		return nil, err
	}
	for _, node := range file.Claims {
		c := &Claim{paper: strings.TrimSuffix(path.Base(name), ".toml"), Rounding: file.Rounding, Verdict: findings.Reproduced, node: node}
		claims, err = append(claims, c), errors.Join(err, c.load(scope))
	}
	return claims, err
}

func choose(parent tomlfile.Node, key string, choices ...string) error {
	if text, ok := parent.Get(key).Text(); ok && !slices.Contains(choices, text) {
		return parent.Get(key).Errorf("%q is not one of the choices; %s", text, fault.Suggest(text, choices))
	}
	return nil
}

func (c *Claim) load(scope formula.Scope) (err error) {
	if _, isNumber := c.node.Get("published").Number(); isNumber {
		return c.node.Get("published").Errorf("put the number in quotes, since its trailing zeros count as printed digits")
	}
	if err := cmp.Or(c.node.Decode(c), choose(c.node, "rounding", "nearest", "truncate"),
		choose(c.node, "bound", "lower", "upper"), choose(c.node, "verdict", findings.Verdicts...)); err != nil {
		return err
	}
	for _, key := range []string{"item", "claim", "published", "result"} {
		if text, _ := c.node.Get(key).Text(); text == "" {
			return c.node.Errorf("the key %s is missing", key)
		}
	}
	if c.Assumed != "" && !c.node.Get("verdict").Present() {
		c.Verdict = findings.Underspecified
	}
	if c.Verdict != findings.Reproduced && strings.TrimSpace(c.Reason+c.Assumed) == "" {
		return c.node.Errorf("the verdict %s needs a reason", c.Verdict)
	}
	if c.printed, err = parsePrinted(c.Published); err != nil {
		return c.node.Get("published").Errorf("%v", err)
	}
	if c.result, err = formula.Compile(c.Result, scope); err != nil {
		return c.node.Get("result").Errorf("%v", err)
	}
	if !c.node.Get("wrong_result").Present() {
		return nil
	}
	if strings.TrimSpace(c.WrongModel) == "" {
		return c.node.Get("wrong_result").Errorf("say in wrong_model which model this comes from")
	}
	if c.wrong, err = formula.Compile(c.WrongResult, scope); err != nil {
		return c.node.Get("wrong_result").Errorf("%v", err)
	}
	return nil
}

// Experiments returns the ids of the results that Judge needs.
func (c *Claim) Experiments() []string {
	ids := slices.Clone(c.result.Experiments())
	if c.wrong != nil {
		ids = append(ids, c.wrong.Experiments()...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Resolvable reports whether results has all that Judge needs.
func (c *Claim) Resolvable(results formula.Tables) bool {
	return c.result.Resolvable(results) && (c.wrong == nil || c.wrong.Resolvable(results))
}

// Judge computes the verdict. The claim must be resolvable.
func (c *Claim) Judge(results formula.Tables) findings.Claim {
	judged := findings.Claim{
		Paper: c.paper, Item: c.Item, Claim: c.Claim, Published: c.Published, Result: c.Result,
		Note: strings.TrimSpace(c.Assumed + " " + c.Reason), Row: -1, IsRelation: c.printed.operator != "",
		Says: c.Says, Evidence: c.Evidence, WrongModel: c.WrongModel,
	}
	if place, ok := errors.AsType[*textfile.Error](c.node.Errorf("")); ok {
		judged.File, judged.Line = place.File, place.Line
	}
	if cell, ok := c.result.Cell(results); ok && !judged.IsRelation {
		judged.Experiment, judged.Row, judged.Column = cell.Experiment, cell.Row, cell.Column
	}
	if err := c.decide(&judged, results); err != nil {
		judged.Failure = err.Error()
	}
	return judged
}

// decide fills in the values and the verdict, and returns what fails the check.
func (c *Claim) decide(judged *findings.Claim, results formula.Tables) (err error) {
	judged.Computed, judged.Verdict, err = c.test(c.result, results)
	if err != nil {
		return c.node.Get("result").Errorf("%v", err)
	}
	if c.Assumed != "" { // agreement would only show that the assumption was chosen well
		judged.Verdict = findings.Underspecified
	}
	var wrongVerdict string
	var wrongErr error
	if c.wrong != nil {
		judged.WrongValue, wrongVerdict, wrongErr = c.test(c.wrong, results)
	}
	named := c.node.Owned(c.paper + " " + c.Item)
	switch {
	case judged.Verdict != c.Verdict:
		return named.Errorf("%s: the verdict changed from %s to %s: published %s, computed %s",
			c.Claim, c.Verdict, judged.Verdict, c.Published, judged.Computed)
	case c.wrong == nil:
		return nil
	case wrongErr != nil:
		return c.node.Get("wrong_result").Errorf("%v", wrongErr)
	case judged.WrongValue.IsNumber() != judged.Computed.IsNumber(): // text would fail any test of a number
		return c.node.Get("wrong_result").Errorf("%q cannot stand for the result %q: only one is a number", judged.WrongValue, judged.Computed)
	case wrongVerdict != findings.Differs:
		return named.Errorf("%s: the test also passes under the wrong model (%s): published %s, computed %s",
			c.Claim, c.WrongModel, c.Published, judged.WrongValue)
	}
	return nil
}

// test holds the value of a formula against what the paper prints.
func (c *Claim) test(f *formula.Formula, results formula.Tables) (value table.Value, verdict string, err error) {
	if value, err = f.Value(results); err != nil {
		return value, "", err
	}
	agrees, side, err := c.printed.judge(value, c.Rounding == "truncate")
	switch {
	case err != nil:
		return value, "", err
	case agrees:
		return value, findings.Reproduced, nil
	case c.Bound == "lower" && side > 0, c.Bound == "upper" && side < 0:
		return value, findings.Conservative, nil
	}
	return value, findings.Differs, nil
}

// CSV returns claims.csv.
func CSV(claims []findings.Claim) []byte {
	t := new(table.Table)
	for _, name := range []string{"paper", "item", "claim", "published", "computed", "verdict", "note"} {
		t.Columns = append(t.Columns, table.Column{Name: name, Kind: table.Text})
	}
	for _, c := range claims {
		t.Rows = append(t.Rows, []table.Value{
			table.String(c.Paper), table.String(c.Item), table.String(c.Claim), table.String(c.Published),
			c.Computed, table.String(c.Verdict), table.String(c.Note),
		})
	}
	return t.CSV()
}
