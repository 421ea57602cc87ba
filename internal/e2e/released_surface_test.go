//go:build unix

package e2e

import (
	"encoding/json"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	recordSurface  = flag.String("record-surface", "", "write the surface of a release to this file")
	recordProgram  = flag.String("record-program", "", "from this released binary")
	recordMagefile = flag.String("record-magefile", "", "and from this released magefile")
)

// A surface is all that a program shows of the names that users rely on: the
// raw text, under a title such as "help run" or "json manifest".
type surface map[string]string

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z-]+) +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
)

func observe(t *testing.T, program, magefile string) surface {
	dir := project(t, `[[experiment]]
id = "x"
model = "network.availability"
cases = [{ case = "a", link_failure = 0.1 }, { case = "b", link_failure = 0.2 }]
params = { file = "net.txt", node_failure = { from = 0, to = 0.1, points = 1001 } }`)
	write(t, dir, "net.txt", "a b\nb c\nc a\nc d\ne f\n")
	write(t, dir, "data/published/p.toml", "[[claim]]\nitem = 'x'\nclaim = 'c'\npublished = '0'\nresult = 'max(x[].availability)'\n")
	run := func(args ...string) string {
		cmd := exec.Command(program, args...)
		cmd.Dir = dir
		output, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, output)
		}
		return string(output)
	}
	s := surface{"mage": read(t, magefile), "models": run("models", "--markdown"), "help wsnlab": run("--help")}
	for _, match := range commandLine.FindAllStringSubmatch(s["help wsnlab"], -1) {
		s["help "+match[1]] = run(match[1], "--help")
	}
	ask := func(more ...string) string {
		return run(append([]string{"reliability", "net.txt", "--link-failure=0.1", "--largest-component", "--precision=0.2"}, more...)...)
	}
	s["json exact"] = ask("--format=json", "--plot=net.svg")
	s["json simulated"] = ask("--format=json", "--method=simulated")
	s["csv reliability"] = ask("--format=csv")
	if s["help reach"] != "" { // aea27e6 has none of these
		s["schema definitions"] = run("schema")
		s["json reach"] = run("reach", "net.txt", "--gateways=a", "--link-failure=0.1", "--format=json")
		s["csv reach"] = run("reach", "net.txt", "--gateways=a", "--link-failure=0.1", "--format=csv")
		write(t, dir, "experiments.toml", read(t, dir, "experiments.toml")+"\n[[experiment]]\nid = 'y'\nmodel = 'table'\nfrom = 'x'\nwhere = 'node_failure = 0'\n")
	}
	run("accept")
	run("check")
	s["json manifest"] = read(t, dir, "out/manifest.json")
	s["csv claims"] = read(t, dir, "out/claims.csv")
	return s
}

// facts lists the surface, one promise to a line.
func (s surface) facts(t *testing.T) []string {
	var facts []string
	for title, text := range s {
		var found []string
		switch kind, _, _ := strings.Cut(title, " "); kind {
		case "help":
			found = flagFacts(text)
		case "mage":
			found = mageFacts(t, text)
		case "models":
			found = modelFacts(text)
		case "csv":
			header, _, _ := strings.Cut(text, "\n")
			found = strings.Split(header, ",")
		case "json":
			found = jsonFacts("", decode[any](t, text))
		case "schema":
			root := decode[*schemaNode](t, text)
			found = root.keys("", root.Definitions)
		}
		for _, fact := range found {
			facts = append(facts, title+": "+fact)
		}
	}
	slices.Sort(facts)
	return slices.Compact(facts)
}

func decode[T any](t *testing.T, text string) (value T) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in:\n%.300s", err, text)
	}
	return value
}

// A schemaNode is the part of a JSON Schema that names keys.
type schemaNode struct {
	Ref         string `json:"$ref"`
	Properties  map[string]*schemaNode
	Items       *schemaNode
	AnyOf       []*schemaNode
	Definitions map[string]*schemaNode
}

// keys lists the TOML keys below a node. The parameters of models are left to modelFacts.
func (n *schemaNode) keys(prefix string, definitions map[string]*schemaNode) (facts []string) {
	if n == nil {
		return nil
	}
	for key, inner := range n.Properties {
		facts = append(append(facts, prefix+key), inner.keys(prefix+key+".", definitions)...)
	}
	for _, same := range append(n.AnyOf, n.Items, definitions[path.Base(n.Ref)]) {
		facts = append(facts, same.keys(prefix, definitions)...)
	}
	return facts
}

func flagFacts(help string) (facts []string) {
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		if match[1] != "" {
			facts = append(facts, match[1])
		}
		if match[3] != "" {
			match[2] += " VALUE"
		}
		facts = append(facts, match[2])
	}
	return facts
}

func mageFacts(t *testing.T, source string) (facts []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "magefile.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, declaration := range file.Decls {
		target, ok := declaration.(*ast.FuncDecl)
		if !ok || !target.Name.IsExported() {
			continue
		}
		call := target.Name.Name
		for _, field := range target.Type.Params.List {
			for _, name := range field.Names {
				if _, optional := field.Type.(*ast.StarExpr); optional {
					typeName := source[field.Type.Pos()-file.FileStart : field.Type.End()-file.FileStart]
					facts = append(facts, target.Name.Name+" -"+name.Name+" "+typeName)
				} else {
					call += " " + strings.ToUpper(name.Name)
				}
			}
		}
		facts = append(facts, call)
	}
	return facts
}

// modelFacts reads the tables of parameters and columns in the manual's page of models.
func modelFacts(page string) (facts []string) {
	var model, heading string
	rows := map[[2]string][]string{} // of each model's parameters
	takes := func(cells []string) {
		rows[[2]string{model, cells[0]}] = cells
		facts = append(facts, parameterFacts(model, cells[0], cells[1], cells[3])...)
	}
	for line := range strings.Lines(strings.ReplaceAll(page, `\`, "")) {
		if name, ok := strings.CutPrefix(line, "## "); ok {
			model = strings.TrimSpace(name)
			facts = append(facts, model)
		}
		if shared, ok := strings.CutPrefix(line, "It takes these parameters as "); ok {
			other, names, _ := strings.Cut(shared, " does: ")
			for name := range strings.SplitSeq(names, ", ") {
				takes(rows[[2]string{other, strings.Trim(name, "`.\n")}])
			}
		}
		cells := strings.Split(strings.TrimPrefix(line, "| "), " | ")
		switch {
		case !strings.HasPrefix(line, "| "):
			heading = ""
		case heading == "":
			heading = cells[0]
		case cells[0] == ":--":
		case heading == "column":
			facts = append(facts, model+" gives "+cells[0]+", "+cells[1])
		case heading == "parameter":
			takes(cells)
		}
	}
	return facts
}

func parameterFacts(model, name, values, fallback string) []string {
	takes := model + " takes " + name
	facts := []string{takes + ", by default " + fallback}
	if fallback == "required" {
		facts = []string{takes, model + requires + name}
	} else {
		facts = append(facts, takes)
	}
	if strings.Contains(values, ", ") && !strings.Contains(values, " in ") {
		for choice := range strings.SplitSeq(values, ", ") {
			facts = append(facts, takes+" = "+choice)
		}
	}
	return facts
}

// requires marks the one kind of fact that may go but not come.
const requires = " requires "

func jsonFacts(path string, value any) (facts []string) {
	switch value := value.(type) {
	case map[string]any:
		if path == ".code" { // its keys are hashes and the names of packages
			return []string{path + ", a table"}
		}
		for key, inner := range value {
			facts = append(facts, jsonFacts(path+"."+key, inner)...)
		}
	case []any:
		for _, inner := range value {
			facts = append(facts, jsonFacts(path+"[]", inner)...)
		}
	case float64:
		facts = []string{path + ", a number"}
	case string:
		facts = []string{path + ", text"}
	case bool:
		facts = []string{path + ", true or false"}
	}
	return facts
}

// breaches lists what was promised and is gone, and what a released model newly requires. now is sorted.
func breaches(promised, now []string) (broken []string) {
	for _, fact := range promised {
		if _, kept := slices.BinarySearch(now, fact); !kept && !strings.Contains(fact, requires) {
			broken = append(broken, fact)
		}
	}
	for _, fact := range now {
		model, _, isRequirement := strings.Cut(fact, requires)
		if isRequirement && slices.Contains(promised, model) && !slices.Contains(promised, fact) {
			broken = append(broken, fact)
		}
	}
	return broken
}

func TestReleasedSurfaceIsKept(t *testing.T) {
	t.Parallel()
	if *recordSurface != "" {
		facts := observe(t, *recordProgram, *recordMagefile).facts(t)
		if err := os.WriteFile(*recordSurface, []byte(strings.Join(facts, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	today := observe(t, "wsnlab", "magefile.go")
	var promised []string
	for _, r := range releases {
		promised = strings.Split(strings.TrimSpace(read(t, r.path("surface.txt"))), "\n")
		for _, fact := range breaches(promised, today.facts(t)) {
			t.Errorf("this breaks users of %s: %s", r.commit, fact)
		}
	}

	// The guard must notice each of these losses against the latest release.
	for _, removal := range []struct{ title, old, new, want string }{
		{"models", "## regular.exact\n", "## regular.mean\n", "models: regular.exact"},
		{"models", `| exact\_up\_to |`, "| limit |", "models: regular.compare takes exact_up_to"},
		{"models", `| runner\_up |`, "| second |", "models: network.priority gives runner_up, real"},
		{"models", "| 1.3e-12 |", "| required |", "models: lifetime.single_hop requires loss"},
		{"models", "renewal, ", "", "models: lifetime.single_hop takes traffic = renewal"},
		{"help run", "--dry-run", "--dry", "help run: --dry-run"},
		{"help prune", "--", "", "help prune: --all"},
		{"mage", "func Clean(", "func clean(", "mage: Clean"},
		{"mage", "strict *bool", "hard *bool", "mage: Check -strict *bool"},
		{"json exact", `"risk"`, `"gain"`, "json exact: .weakest_links[].risk, a number"},
		{"json manifest", `"platform"`, `"os"`, "json manifest: .outputs[].build.platform, text"},
		{"json manifest", `"needs"`, `"uses"`, "json manifest: .outputs[].needs.x, text"},
		{"schema definitions", `"smallest"`, `"least"`, "schema definitions: experiment.solve.smallest"},
		{"csv claims", "verdict", "outcome", "csv claims: verdict"},
	} {
		intact := today[removal.title]
		today[removal.title] = strings.ReplaceAll(intact, removal.old, removal.new)
		if !slices.Contains(breaches(promised, today.facts(t)), removal.want) {
			t.Errorf("the guard misses the loss of %q", removal.want)
		}
		today[removal.title] = intact
	}
}
