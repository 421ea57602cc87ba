//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// shell runs commands in dir, with WSNLAB naming this checkout.
func shell(t testing.TB, dir, commands string, args ...string) string {
	t.Helper()
	checkout, _ := os.Getwd()
	cmd := exec.Command("sh", append([]string{"-ec", commands, "sh"}, args...)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "WSNLAB="+checkout)
	return succeed(t, cmd)
}

func replaceIn(t testing.TB, dir, name, old, new string) {
	t.Helper()
	text := read(t, dir, name)
	wantAll(t, text, old)
	write(t, dir, name, strings.Replace(text, old, new, 1))
}

func TestStarterProject(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "new paper")
	succeed(t, command(".", "init", dir))
	for _, step := range []string{"run", "accept", "check", "report"} {
		if output := succeed(t, command(dir, step)); strings.Contains(output, "warning") {
			t.Error(output)
		}
	}
	wantAll(t, read(t, dir, "out/paper/index.html"), "0.97848")
	wantAll(t, read(t, dir, "out/values.tex"), "bridgeAvailability", "{0.9785}")
	wantAll(t, read(t, dir, "experiments.toml"), "#:schema ./experiments.schema.json\n")
	if read(t, dir, "experiments.schema.json") != succeed(t, command(dir, "schema")) {
		t.Error("the project does not have the schema")
	}
	wantAll(t, read(t, dir, ".gitattributes"), "* -text\n", "*.sh text eol=lf\n")
	wantAll(t, read(t, dir, ".github/workflows/check.yml"), ".github/install-wsnlab.sh", "sh ci.sh", "out/.cache", "upload-artifact")

	write(t, dir, "paper.tex", "mine")
	before := visibleFiles(t, dir)
	for _, args := range [][]string{{"init", dir}, {"init", "--go", dir}} {
		if command(".", args...).Run() == nil {
			t.Errorf("%v did not refuse a project", args)
		}
	}
	wantSameFiles(t, visibleFiles(t, dir), before)
}

func TestInitRefusesAWrongCheckout(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, "other/go.mod", "module other\ngo 1.26\n")
	for args, want := range map[string]string{
		"init new --wsnlab other":        "only with --go",
		"init new --go --wsnlab other":   "other does not have wsnlab's go.mod",
		"init new --go --wsnlab nowhere": "nowhere does not have wsnlab's go.mod",
	} {
		cmd := command(dir, strings.Fields(args)...)
		output, _ := cmd.CombinedOutput()
		wantAll(t, string(output), want)
		if _, err := os.Stat(dir + "/new"); cmd.ProcessState.ExitCode() != 2 || err == nil {
			t.Errorf("%s: status %d, or a folder was made", args, cmd.ProcessState.ExitCode())
		}
	}
}
