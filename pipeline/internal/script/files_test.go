package script

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// filesOf returns the files that count for run 2 with net = "net[1].txt".
func filesOf(t *testing.T, spec Spec, dir string) ([]string, error) {
	p := program(t, mustNew(t, spec, dir, "net"), schema.Param{Name: "net"}, schema.Param{Name: Run})
	c, err := p.plan(schema.Point{Values: []table.Value{table.String("net[1].txt"), table.Int(2)}}, 77)
	if err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(c.counted.Files)), nil
}

func TestMentions(t *testing.T) {
	project := map[string]string{
		"README.md": "", "experiments.toml": "", "paper/main.tex": "", "notes.md": "", "other.py": "", "channel.py": "import fading", "fading.py": "",
		"my model.py": "", "data/a.csv": "", "data/b.csv": "", "traces/1.csv": "", "traces/2.csv": "", "results.csv": "", "Makefile": "all: gen.c", "gen.c": "",
		"sub/inner.py": "", "sub/fading.py": "", "test/check.py": "", "net/__init__.py": "", "net/mac.py": "", ".venv/pyvenv.cfg": "", "env/pyvenv.cfg": "", "env/channel.py": "",
		"../lib/start.sh": ". $(dirname $0)/common.sh", "../lib/common.sh": "", "../lib/unused.sh": "", "../calls.txt": "",
	}
	for _, test := range []struct{ command, source, want string }{
		{"python3 sim.py", "import channel", "channel.py|fading.py|sim.py"},
		{"python3 -m sim", "", "sim.py"},
		{"cd sub && python3 inner.py", "", "sub/fading.py|sub/inner.py"},
		{"cd test; python3 -m unittest", "", "test/check.py"},
		{`python3 "my model.py" 1.5`, "", "my model.py"},
		{`python3 my\ model.py`, "", "my model.py"},
		{"make -s", "", "Makefile|gen.c"},
		{"python3 sub/inner.py", "", "sub/inner.py"},
		{"cat traces/{run}.csv", "", "traces/2.csv"},
		{"sh ../lib/start.sh >> results.csv", "", "../lib/common.sh|../lib/start.sh"},
		{"python3 sim.py", "# make sure to see README.md, the notes and main\ndata = out = results = experiments = 1 + 2", "sim.py"},
		{"python3 sim.py", "open('../calls.txt', 'a'); open('data/new.csv', 'w')", "sim.py"},
		{"python3 sim.py", "open('data/a.csv'); open('results.csv'); open('notes.md')", "data/a.csv|notes.md|results.csv|sim.py"},
		{"python3 sim.py", "glob('data/*.csv')", "data/a.csv|data/b.csv|sim.py"},
		{"python3 sim.py", "join(here, 'traces', name)", "sim.py|traces/1.csv|traces/2.csv"},
		{"python3 sim.py", "import net", "net/__init__.py|net/mac.py|sim.py"},
		{"python3 sim.py", "load('experiments.toml'); f'{here}/sub/inner.py'", "experiments.toml|sim.py|sub/inner.py"},
		{"python3 sim.py", "sys.path.append('../lib')", "../lib/common.sh|../lib/start.sh|../lib/unused.sh|sim.py"},
	} {
		dir := filepath.Join(t.TempDir(), "project")
		project["sim.py"] = test.source
		for name, text := range project {
			os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777)
			os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666)
		}
		files, err := filesOf(t, Spec{Command: []string{"sh", "-c", test.command}}, dir)
		if got := strings.Join(files, "|"); got != test.want || err != nil {
			t.Errorf("%s with %q: %q, %v; want %q", test.command, test.source, got, err, test.want)
		}
	}
}

func TestFiles(t *testing.T) {
	top := t.TempDir()
	dir := filepath.Join(top, "paper")
	for _, name := range []string{"sim", "sim.py", "a b.txt", "net[1].txt", "net1.txt", "k=v.txt", "log.txt", "trace-2.txt", "../shared.py",
		"lib/a.py", "lib/a.py~", "lib/.a.py.swp", "lib/__pycache__/a.pyc", "lib/deep/b.py", "lib/deep/c.txt"} {
		os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777)
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	os.Symlink("..", filepath.Join(dir, "lib/deep/up")) // where links are allowed
	absolute := filepath.ToSlash(filepath.Join(top, "shared.py"))
	list := func(words ...string) []string { return words }
	for _, test := range []struct {
		spec Spec
		want string
	}{
		{Spec{Command: list("x", "absent.py", "/dev/stdout")}, ""},
		{Spec{Command: list("./sim", "./sim.py", "sim.py")}, "sim|sim.py"},
		{Spec{Command: list("x", "--in=a b.txt", "--in=k=v.txt", "../shared.py")}, "../shared.py|a b.txt|k=v.txt"},
		{Spec{Command: list("x", "--net={net}", "trace-{run}.txt")}, "net[1].txt|trace-2.txt"},
		{Spec{Command: list("x", "-fsim.py", "@net1.txt", "--all=lib/a.py,log.txt")}, "lib/a.py|log.txt|net1.txt|sim.py"},
		{Spec{Command: list("sh", "-c", "python3 sim.py --seed {seed} <net1.txt 2>> log.txt")}, "net1.txt|sim|sim.py"},
		{Spec{Command: list("x", absolute)}, absolute},
		{Spec{Command: list("x"), Inputs: list(filepath.ToSlash(top) + "/*.py")}, absolute},
		{Spec{Command: list("x"), Inputs: list("{net}", "*.py")}, "net[1].txt|sim.py"},
		{Spec{Command: list("x"), Inputs: list("lib")}, "lib/a.py|lib/deep/b.py|lib/deep/c.txt"},
		{Spec{Command: list("x"), Inputs: list("**/*.py")}, "lib/a.py|lib/deep/b.py|sim.py"},
		{Spec{Command: list("x", "--log=log.txt"), Inputs: list("lib/"), Outputs: list("log.*", "**/deep")}, "lib/a.py"},
	} {
		files, err := filesOf(t, test.spec, dir)
		if got := strings.Join(files, "|"); got != test.want || err != nil {
			t.Errorf("%+v: %q, %v; want %q", test.spec, got, err, test.want)
		}
	}
	_, err := filesOf(t, Spec{Command: list("x"), Inputs: list("*.cc")}, dir)
	wantError(t, err, "inputs: *.cc: no such file")
	_, err = filesOf(t, Spec{Command: list("./simm")}, dir)
	wantError(t, err, `command: there is no program "./simm"`)
}
