//go:build integration

package e2e

import (
	"os/exec"
	"path/filepath"
	"testing"
)

func unpack(t *testing.T, archive string) string {
	dir := t.TempDir()
	succeed(t, exec.Command("tar", "-xzf", archive, "-C", dir))
	return dir
}

func TestIntegrationBundlesWorkElsewhere(t *testing.T) {
	dir := t.TempDir()
	succeed(t, command(dir, "init", "."))
	succeed(t, command(dir, "accept"))

	succeed(t, command(dir, "bundle", "--arxiv", "paper.tar.gz"))
	paper := unpack(t, filepath.Join(dir, "paper.tar.gz"))
	latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
	latex.Dir = paper
	succeed(t, latex)
	wantAll(t, pdfText(t, paper, "paper.pdf"), "0.9785", "0.97848", "example measurements")

	succeed(t, command(dir, "bundle", "all.tar.gz"))
	project := unpack(t, filepath.Join(dir, "all.tar.gz"))
	wantAll(t, read(t, project, "README.md"), "\nwsnlab check --strict\n")
	wantAll(t, succeed(t, command(project, "check", "--strict")), "check passed")
}
