package codehash

import (
	"io/fs"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"wsnlab/pipeline/internal/schema"
)

// lab is a user's module. A name that starts with wsnlab/ belongs to the
// dependency, and one with @ stands for what the go command recorded.
var lab = map[string]string{
	"main.go": `package main
import ("embed"; "example.org/lab/aloha"; "example.org/lab/ring"; "wsnlab/pipeline/cli")
//go:embed *.go aloha ring helper
var source embed.FS
func main() { cli.Main(cli.App{Models: append(aloha.Models(), ring.Models()...), Source: source}) }`,
	"aloha/aloha.go": `package aloha
import ("example.org/lab/helper"; "wsnlab/pipeline/model"; "gonum.org/v1/gonum/stat")
//go:embed table.csv "more data"
var tables embed.FS
var Gain = 1.0
func Models() []model.Model { return helper.Make(func() float64 { return f(Gain, "a b") }) }`,
	"aloha/kernel_amd64.s":                "#define TWICE \\\n\tADDQ AX, AX\nTEXT ·f(SB), $0\n\tTWICE\n\tRET\n",
	"aloha/table.csv":                     "1",
	"aloha/more data/a.csv":               "2",
	"ring/ring.go":                        "package ring\nimport (\"example.org/lab/helper\"; \"wsnlab/reliability\")\nfunc Models() {}",
	"helper/helper.go":                    "package helper\nimport \"wsnlab/pipeline/model\"\nfunc Make(f func() float64) {}",
	"wsnlab/pipeline/model/model.go":      "package model",
	"wsnlab/pipeline/internal/chunk/w.go": "package chunk",
	"wsnlab/pipeline/cli/cli.go":          "package cli\nimport \"github.com/spf13/cobra\"",
	"wsnlab/reliability/solve.go":         "package reliability",
	"@wsnlab":                             "",
	"@gonum.org/v1/gonum":                 knownSum("gonum.org/v1/gonum"),
	"@github.com/spf13/cobra":             knownSum("github.com/spf13/cobra"),
}

func knownSum(module string) string {
	_, rest, _ := strings.Cut("\n"+moduleImports, "\n"+module+" ")
	return strings.Fields(rest)[0]
}

var labModels = map[string][]string{
	"aloha":  {"wsnlab/pipeline/model.New[...]", "example.org/lab/helper.Make", "example.org/lab/aloha.Models", "main.main"},
	"ring":   {"wsnlab/pipeline/model.New[...]", "example.org/lab/helper.Make", "example.org/lab/ring.init.func1", "example.org/lab/ring.init", "runtime.doInit"},
	"inMain": {"wsnlab/pipeline/model.New[...]", "example.org/lab/helper.Make", "main.main", "runtime.main"},
}

// A change replaces old by new in a file. Without old it appends, and "-" deletes the file.
type change struct{ file, old, new string }

func changed(t *testing.T, files map[string]string, changes ...change) map[string]string {
	files = maps.Clone(files)
	for _, c := range changes {
		switch {
		case c.old == "":
			files[c.file] += c.new
		case c.old == "-":
			delete(files, c.file)
		case !strings.Contains(files[c.file], c.old):
			t.Fatalf("%s has no %q", c.file, c.old)
		default:
			files[c.file] = strings.Replace(files[c.file], c.old, c.new, 1)
		}
	}
	return files
}

func buildLab(t *testing.T, files map[string]string, executable string) *Program {
	info := &debug.BuildInfo{Path: "example.org/lab", Main: debug.Module{Path: "example.org/lab"}}
	own, dependency := fstest.MapFS{}, fstest.MapFS{}
	for name, text := range files {
		if inside, ok := strings.CutPrefix(name, "wsnlab/"); ok {
			dependency[inside] = &fstest.MapFile{Data: []byte(text)}
		} else if key, ok := strings.CutPrefix(name, "@@"); ok {
			info.Settings = append(info.Settings, debug.BuildSetting{Key: key, Value: text})
		} else if module, ok := strings.CutPrefix(name, "@"); ok {
			info.Deps = append(info.Deps, &debug.Module{Path: module, Sum: "h1:replaced", Replace: &debug.Module{Sum: text}})
		} else {
			own[name] = &fstest.MapFile{Data: []byte(text)}
		}
	}
	folders := map[string]fs.FS{}
	for _, top := range []string{"pipeline", "reliability"} {
		folders["wsnlab/"+top], _ = fs.Sub(dependency, top)
	}
	p, err := inspect(info, own, folders, func() (string, error) { return executable, nil })
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestKeysInAUsersModule(t *testing.T) {
	const code, all = "\nvar edited int\n", "aloha inMain ring"
	inMain := func(statement string) change { return change{"main.go", "{ cli.Main", "{ " + statement + "; cli.Main"} }
	mainImports := func(spec string) change { return change{"main.go", `"embed";`, `"embed"; ` + spec + ";"} }
	plugin := func(text string) []change {
		return []change{mainImports(`_ "example.org/lab/plugin"`), {"plugin/p.go", "", "package plugin\nimport a \"example.org/lab/aloha\"\n" + text}}
	}
	for name, test := range map[string]struct {
		given []change
		edit  change
		want  string // the models that are recomputed
	}{
		"a commit alone":      {nil, change{"@@vcs.revision", "", "abc"}, ""},
		"one model":           {nil, change{"ring/ring.go", "", code}, "inMain ring"},
		"a shared helper":     {nil, change{"helper/helper.go", "", code}, all},
		"a captured value":    {nil, change{"aloha/aloha.go", "1.0", "2.0"}, "aloha inMain"},
		"main":                {nil, change{"main.go", "", code}, "inMain"},
		"a comment":           {nil, change{"aloha/aloha.go", "var Gain", "/* why */ var Gain"}, ""},
		"layout":              {nil, change{"aloha/aloha.go", `f(Gain, "a b") })`, "f(\n\tGain,\n\t\"a b\", // why\n)\n},\n)"}, ""},
		"a space in a string": {nil, change{"aloha/aloha.go", `"a b"`, `"a  b"`}, "aloha inMain"},
		"a meaningful break":  {nil, change{"aloha/aloha.go", "return f(", "return\nf("}, "aloha inMain"},
		"a directive":         {nil, change{"aloha/aloha.go", "func Models", "//go:noinline\nfunc Models"}, "aloha inMain"},
		"a constraint":        {nil, change{"ring/ring.go", "package", "//go:build unix\n\npackage"}, "inMain ring"},
		"an ignored file":     {nil, change{"ring/gen.go", "", "//go:build ignore\n\npackage main"}, ""},
		"a file of a tag":     {[]change{{"@@-tags", "", "tools"}}, change{"ring/t.go", "", "//go:build tools\n\npackage ring"}, "inMain ring"},
		"assembly":            {nil, change{"aloha/kernel_amd64.s", "ADDQ", "SUBQ"}, "aloha inMain"},
		"a comment in it":     {nil, change{"aloha/kernel_amd64.s", "\tRET", "\n// It's done.\n  RET // at last"}, ""},
		"the end of a macro":  {nil, change{"aloha/kernel_amd64.s", "\\\n", "\\\n\n"}, "aloha inMain"},
		"embedded data":       {nil, change{"aloha/table.csv", "", "0"}, "aloha inMain"},
		"an embedded folder":  {nil, change{"aloha/more data/b.csv", "", "3"}, "aloha inMain"},
		"a hidden file in it": {nil, change{"aloha/more data/.a.csv.swp", "", "3"}, ""},
		"other data":          {nil, change{"aloha/notes.csv", "", "3"}, ""},
		"source read as data": {[]change{inMain("source.Open(name)")}, change{"aloha/notes.csv", "", "3"}, "inMain"},
		"a compiler setting":  {nil, change{"@@GOAMD64", "", "v3"}, all},
		"a linked-in value":   {nil, change{"@@-ldflags", "", "-X example.org/lab/ring.kind=big"}, "inMain ring"},

		"wsnlab's library":      {nil, change{"wsnlab/reliability/solve.go", "", code}, "inMain ring"},
		"wsnlab's command line": {nil, change{"wsnlab/pipeline/cli/cli.go", "", code}, "inMain"},
		"wsnlab's chunks":       {nil, change{"wsnlab/pipeline/internal/chunk/w.go", "", code}, all},
		"only wsnlab's version": {nil, change{"@wsnlab", "", "h1:next"}, ""},
		"a dependency":          {nil, change{"@gonum.org/v1/gonum", "", "2"}, "aloha inMain"},
		"one that is not used":  {nil, change{"@github.com/spf13/cobra", "", "2"}, "inMain"},
		"an indirect one":       {[]change{{"@golang.org/x/tools", "", "1"}}, change{"@golang.org/x/tools", "", "2"}, "aloha inMain"},
		"behind an unknown one": {[]change{{"@other.org/x", "", "1"}, {"aloha/x.go", "", "package aloha\nimport \"other.org/x\""}},
			change{"wsnlab/reliability/solve.go", "", code}, all},

		"a dependency in a folder": {[]change{{"@gonum.org/v1/gonum", knownSum("gonum.org/v1/gonum"), ""}}, change{"x", "", ""}, "aloha inMain"},
		"a package not embedded":   {[]change{{"ring/ring.go", "-", ""}}, change{"x", "", ""}, "inMain ring"},
		"data not embedded":        {[]change{{"aloha/table.csv", "-", ""}}, change{"x", "", ""}, "aloha inMain"},
		"C code":                   {[]change{{"ring/c.go", "", "package ring\nimport \"C\""}}, change{"x", "", ""}, "inMain ring"},
		"source without main":      {[]change{{"main.go", "-", ""}}, change{"x", "", ""}, all},

		"main sets a variable":         {[]change{inMain("aloha.Gain = 2")}, change{"main.go", "= 2", "= 3"}, all},
		"main calls a setter":          {[]change{inMain("err := aloha.Set(2)")}, change{"main.go", "(2)", "(3)"}, all},
		"main sets through a variable": {[]change{inMain("c := aloha.Default(); c.Gain = 2")}, change{"main.go", "= 2", "= 3"}, all},
		"main applies options":         {[]change{inMain("aloha.Options{Gain: 2}.Apply()")}, change{"main.go", ": 2", ": 3"}, all},
		"main only collects":           {[]change{inMain("m := aloha.Models(); m = append(m, two)")}, change{"main.go", "two", "three"}, "inMain"},
		"main starts to set":           {nil, inMain("aloha.Fast()"), all},
		"init sets a variable":         {plugin("func init() { tune() }\nfunc tune() { a.Gain = 2 }"), change{"plugin/p.go", "2", "3"}, all},
		"var _ registers":              {plugin("var _ = a.Register(2)"), change{"plugin/p.go", "2", "3"}, all},
		"a mere user of models":        {plugin("func init() {}\nfunc use() { a.Solve(2) }"), change{"plugin/p.go", "2", "3"}, "inMain"},
		"main sets a dependency": {[]change{mainImports(`"gonum.org/v1/gonum/blas/blas64"`), inMain("blas64.Use(one)")},
			change{"main.go", "(one)", "(two)"}, "aloha inMain"},
	} {
		given := changed(t, lab, test.given...)
		before, after := buildLab(t, given, "one"), buildLab(t, changed(t, given, test.edit), "another")
		var got []string
		for _, model := range slices.Sorted(maps.Keys(labModels)) {
			if m := (&schema.Model{Callers: labModels[model]}); before.Model(m).Key != after.Model(m).Key {
				got = append(got, model)
			}
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%s: recomputes %q, want %q", name, got, test.want)
		}
	}
}

func TestAModelOfUnknownOriginMayHoldAnything(t *testing.T) {
	for _, callers := range [][]string{nil, {"example.org/lab/helper.Make.func1", "runtime.goexit"}} {
		if parts := buildLab(t, lab, "").Model(&schema.Model{Callers: callers}).Parts; parts["example.org/lab/ring"] == "" {
			t.Error(callers, parts)
		}
	}
}

func TestSplitSymbol(t *testing.T) {
	if path, function := splitSymbol("example.org/lab%2ev2.(*T[...]).Make.func1"); path != "example.org/lab.v2" || function != "(*T[...]).Make.func1" {
		t.Error(path, function)
	}
}
