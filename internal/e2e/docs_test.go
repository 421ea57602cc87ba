//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	fence      = regexp.MustCompile("(?ms)^```(\\w+) ?(>>)?([^\n]*)\n(.*?)^```$")
	mageTarget = regexp.MustCompile(`^go tool mage ?([a-z]*)`)
	pageLink   = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
)

func pages() []string {
	manual, _ := filepath.Glob("docs/*.md")
	return append(manual, "README.md")
}

// script turns a page into shell: a block with a file name writes that file,
// and an sh block runs.
func script(t *testing.T, page string) string {
	var lines []string
	for _, block := range fence.FindAllStringSubmatch(read(t, page), -1) {
		switch language, appending, name, body := block[1], block[2] != "", block[3], block[4]; {
		case name != "":
			redirect := map[bool]string{false: ">", true: ">>"}[appending]
			lines = append(lines, fmt.Sprintf("mkdir -p %s; cat %s%s <<'END'\n%sEND", filepath.Dir(name), redirect, name, body))
		case language == "toml":
			t.Errorf("a TOML block has no file name, so nothing runs it:\n%s", body)
		case language == "sh":
			for line := range strings.Lines(body) {
				lines = append(lines, runnable(t, line))
			}
		}
	}
	return strings.Join(lines, "\n")
}

// runnable leaves Mage and the cluster to CI, which runs both for real.
func runnable(t *testing.T, line string) string {
	if target := mageTarget.FindStringSubmatch(line); target != nil {
		if !strings.Contains(strings.ToLower(read(t, "magefile.go")), "\nfunc "+target[1]) {
			t.Errorf("no Mage target for %q", line)
		}
		return ""
	}
	if strings.HasPrefix(line, "go install .") && testing.Short() {
		return ""
	}
	if strings.HasPrefix(line, "go install .") {
		return `GOBIN="$PWD" go -C "$WSNLAB" install .`
	}
	if strings.HasPrefix(line, "wsnlab init --go ") { // spares compiling a second copy of wsnlab
		return strings.TrimSpace(line) + ` --wsnlab "$WSNLAB"`
	}
	return strings.Replace(line, "--executor slurm", "--executor slurm --dry-run", 1)
}

func TestTheManualsExamplesRun(t *testing.T) {
	checkout, _ := os.Getwd()
	for _, page := range pages() {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			commands := script(t, page)
			switch {
			case page == galleryPage:
				t.Skip("TestGalleryIsCurrent runs this page")
			case testing.Short() && strings.Contains(commands, "wsnlab init --go "):
				t.Skip("the page compiles a module of its own")
			case testing.Short() && strings.Contains(commands, "python3"):
				t.Skip("the page starts Python, and the quick tests need only Go")
			}
			shell := exec.Command("sh", "-exc", commands)
			shell.Dir, shell.Env = t.TempDir(), append(os.Environ(), "WSNLAB="+checkout)
			succeed(t, shell)
		})
	}
}

func TestTheManualsLinksLeadToFiles(t *testing.T) {
	dependOnCheckout()
	for _, page := range pages() {
		for _, link := range pageLink.FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil && !strings.Contains(link[1], " ") {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}

func TestModelsPageIsCurrent(t *testing.T) {
	if succeed(t, command(".", "models", "--markdown")) != read(t, "docs/models.md") {
		t.Error("run: go tool wsnlab models --markdown > docs/models.md")
	}
}
