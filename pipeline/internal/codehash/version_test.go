package codehash

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

func TestVersionIsWsnlabsInAnyProgram(t *testing.T) {
	stamp := []debug.BuildSetting{{Key: "vcs.revision", Value: "abc"}, {Key: "vcs.modified", Value: "true"}}
	within := func(replacement string) debug.BuildInfo {
		dependency := &debug.Module{Path: wsnlab, Version: "v0.0.0", Replace: &debug.Module{Version: replacement}}
		return debug.BuildInfo{Main: debug.Module{Path: "lab", Version: "v9.0.0"}, Settings: stamp, Deps: []*debug.Module{dependency}}
	}
	const pseudo = "v0.0.0-20260101000000-0123456789ab"
	for want, info := range map[Version]debug.BuildInfo{
		{"v1.2.0+dirty", "abc+dirty"}: {Main: debug.Module{Path: wsnlab, Version: "v1.2.0+dirty"}, Settings: stamp},
		{"devel", ""}:                 within("(devel)"),
		{"v1.2.0", ""}:                within("v1.2.0"),
		{pseudo, "0123456789ab"}:      within(pseudo),
	} {
		if got := versionIn(&info); got != want || parseVersion(got.String()) != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestProjectCommit(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	git := func(args ...string) string {
		cmd := exec.Command("git", append([]string{"-C", dir, "-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"}, args...)...)
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %s", cmd, output)
		}
		return strings.TrimSpace(string(output))
	}
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want := func(commit string) {
		t.Helper()
		if got := ProjectCommit(dir); got != commit {
			t.Errorf("got %q, want %q", got, commit)
		}
	}
	git("init")
	write("experiments.toml", "")
	want("")
	git("add", ".")
	git("commit", "-m", "First")
	write("untracked", "")
	head := git("rev-parse", "HEAD")
	want(head)
	write("experiments.toml", "seed = 2")
	want(head + "+dirty")
	t.Setenv("PATH", "")
	want("")
}
