package workspace

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/bundle"
	"wsnlab/pipeline/internal/plan"
)

// BundlePaper returns the LaTeX paper with the files that it reads. If main is empty, the project must have only one paper.
func (w *Workspace) BundlePaper(ctx context.Context, main string) (files bundle.Files, err error) {
	if main == "" {
		if main, err = w.findPaper(); err != nil {
			return nil, err
		}
	}
	if err := w.refuseStale(ctx); err != nil {
		return nil, err
	}
	outcome, err := w.Update(ctx, nil, false) // draws what is missing
	if err = cmp.Or(err, w.refuseDoubt()); err != nil || outcome.Err() != nil {
		return nil, cmp.Or(err, outcome.Err())
	}
	paper, err := bundle.ReadPaper(filepath.Base(main), func(name string) string { return w.locateFromPaper(filepath.Dir(main), name) })
	if err != nil {
		return nil, err
	}
	for name, file := range paper.Files {
		if values, _ := absolute(file.Path); values == filepath.Join(w.Project.Out, "values.tex") {
			paper.Files[name] = bundle.File{Contents: w.usedValues(file.Contents, paper.Text)}
		}
	}
	if w.Project.Profile == DefaultProfile && slices.ContainsFunc(w.Selected, func(e *plan.Experiment) bool { return slices.Contains(e.Profiles, "paper") }) {
		paper.Warnings = append(paper.Warnings, "these are the results of the profile quick; for the final ones, run and bundle with --profile paper")
	}
	for _, warning := range paper.Warnings {
		fmt.Fprintln(w.Log, "warning:", warning)
	}
	return paper.Files, nil
}

// findPaper looks in the project's folder, and in those directly below it.
func (w *Workspace) findPaper() (string, error) {
	var papers []string
	for _, pattern := range []string{"*.tex", "*/*.tex"} {
		names, _ := w.Root.Glob(pattern)
		for _, name := range names {
			if text, err := w.Root.Read(name); err == nil && bundle.IsDocument(string(text)) {
				papers = append(papers, w.Root.Show(name))
			}
		}
	}
	switch len(papers) {
	case 0:
		return "", fault.Inputf(`no .tex file in the project, or one folder below it, has a \documentclass; name the paper with --main`)
	case 1:
		return papers[0], nil
	}
	return "", fault.Inputf("there are several LaTeX documents: %s; name the paper with --main", strings.Join(papers, ", "))
}

// locateFromPaper takes a path from the paper's folder, or else from the project's. One into out/ leads to this run's output folder.
func (w *Workspace) locateFromPaper(folder, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	for _, from := range []string{folder, w.Root.Dir} {
		file, _ := absolute(filepath.Join(from, name))
		if inside, err := filepath.Rel(filepath.Join(w.Project.Dir, "out"), file); err == nil && filepath.IsLocal(inside) {
			return filepath.Join(w.Out, inside)
		}
		if _, err := os.Stat(file); err == nil {
			return filepath.Join(from, name)
		}
	}
	return filepath.Join(folder, name)
}

// usedValues takes out of values.tex the two lines of each value that the paper does not use.
func (w *Workspace) usedValues(values []byte, paper string) []byte {
	paper = strings.Replace(paper, bundle.Visible(string(values)), "", 1)
	for _, value := range w.Project.Values {
		if !regexp.MustCompile(`\\` + value.Name + `([^A-Za-z]|$)|\{` + value.Name + `\}`).MatchString(paper) {
			values = regexp.MustCompile(`(?m)^(\\wsnlabdefine\{`+value.Name+`\}|% LaTeX has taken \\`+value.Name+`,).*\n.*\n`).ReplaceAll(values, nil)
		}
	}
	return values
}
