package workspace

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"wsnlab/internal/atomicfile"
	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
	"wsnlab/paper"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/claims"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/golden"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/table"
)

// The report, in the output folder, and its sources in the project.
const (
	reportFile     = "paper/index.html"
	pageFiles      = "paper/[^.]*.md"
	bibliographies = "paper/[^.]*.bib"
)

// A Report is the page that was written.
type Report struct {
	Path     string
	Page     []byte
	Warnings []error // about its text
}

// Report runs and checks the selection, and writes the report.
func (w *Workspace) Report(ctx context.Context) (report Report, err error) {
	err = w.Examine(ctx, func(x *Examination) error {
		report, err = w.writeReport(ctx, x)
		return err
	})
	return report, err
}

func (w *Workspace) writeReport(ctx context.Context, x *Examination) (Report, error) {
	report := Report{Path: filepath.Join(w.Out, reportFile)}
	project, err := w.findings(ctx, x, func(warning error) { report.Warnings = append(report.Warnings, warning) })
	if err == nil {
		report.Page, err = paper.Build(project)
	}
	if err != nil {
		os.Remove(report.Path) // an old page would pass for a current one
		return report, err
	}
	return report, w.WriteOutput(reportFile, report.Page)
}

// ReportFiles returns the paths on disk that the report depends on. A path may be a glob.
func (w *Workspace) ReportFiles() []string {
	paths := w.Files()
	for _, name := range []string{pageFiles, bibliographies, claims.Files, "data/golden/**"} {
		if path, onDisk := w.Root.Path(name); onDisk {
			paths = append(paths, path)
		}
	}
	return paths
}

func (w *Workspace) findings(ctx context.Context, x *Examination, warn func(error)) (p findings.Project, err error) {
	if err := x.Outcome.Err(); err != nil {
		return p, err
	}
	p = findings.Project{
		Profile: w.Project.Profile, Seed: w.Project.Seed, Claims: x.Claims, Orphans: x.Orphans, Warn: warn,
		Build: fmt.Sprintf("wsnlab %s, code %.12s", codehash.Running(), w.Build.Models), Commit: codehash.ProjectCommit(w.Root.Dir),
		Quote: func(text string) (value table.Value, format string, err error) {
			parsed, format, err := w.Project.ParseQuote(text)
			if err == nil {
				value, err = parsed.ValueContext(ctx, x.Results)
			}
			return value, format, err
		},
		Exists: func(link string) bool {
			info, err := os.Stat(filepath.Join(w.Out, filepath.Dir(reportFile), filepath.FromSlash(link)))
			if name := path.Join("out", path.Dir(reportFile), link); err == nil && !info.IsDir() && filepath.IsLocal(name) {
				w.linked = append(w.linked, name)
			}
			return err == nil
		},
	}
	if p.Pages, err = w.readPages(pageFiles, nil); err != nil {
		return p, err
	}
	if p.Bibliographies, err = w.readPages(bibliographies, warn); err != nil {
		return p, err
	}
	for _, report := range x.Reports {
		item, err := w.item(report, x)
		if err != nil {
			return p, err
		}
		p.Items = append(p.Items, item)
	}
	return p, nil
}

// readPages refuses a file in a legacy encoding. Given warn, it only warns: most of a bibliography is never shown.
func (w *Workspace) readPages(pattern string, warn func(error)) (pages []findings.Page, err error) {
	names, _ := fs.Glob(w.Root.FS(), pattern) // only a malformed pattern fails
	for _, name := range names {
		data, err := w.Root.Read(name)
		if err != nil {
			return nil, fault.Input(err)
		}
		if err := textfile.CheckEncoding(w.Root.Show(name), data); err != nil && warn == nil {
			return nil, err
		} else if err != nil {
			warn(err)
		}
		text, err := textfile.Decode(data)
		if err != nil {
			return nil, textfile.Errorf(w.Root.Show(name), 0, "%v", err)
		}
		pages = append(pages, findings.Page{Name: w.Root.Show(name), Text: text})
	}
	return pages, nil
}

func (w *Workspace) item(report golden.Report, x *Examination) (item findings.Item, err error) {
	e := report.Experiment
	item = findings.Item{
		ID: e.ID, Caption: e.Caption, Model: e.Model.Name, Source: e.Node.Source(), Command: w.rebuildCommand(e),
		Table: e.Table, GoldenSVG: report.Figure, Differences: report.Differences, New: report.New,
	}
	if result := x.Outcome.Finished[e.ID]; result.Calls != nil {
		item.Environment = describeEnvironment(result, w.Step(e).Doubts)
	}
	if !e.IsDiagram() {
		item.Result = x.Results[e.ID]
		if item.TableRows, err = (output.Presenter{Project: w.Project, Results: x.Outcome.Finished}).Typeset(e, x.Results); err != nil {
			return item, err
		}
	}
	if e.Figure == nil {
		return item, nil
	}
	svg, err := atomicfile.Read(filepath.Join(w.Out, e.ID+".svg"))
	item.SVG = string(svg)
	return item, err
}

// describeEnvironment words what a script's calls were made with.
func describeEnvironment(result *kinds.Result, doubts []string) (lines []string) {
	for _, program := range result.Installed() {
		line := fmt.Sprintf("Run with %s (SHA-256 %.12s)", strings.TrimSpace(program.Name+" "+program.Version), program.SHA256)
		if program.Packages != nil {
			line += " and the packages " + strings.Join(program.Packages, ", ")
		}
		lines = append(lines, line+".")
	}
	if result.Calls.Kept {
		lines = append(lines, "Some calls were made before later edits, and were declared unchanged with wsnlab keep.")
	}
	for _, doubt := range doubts {
		lines = append(lines, "In doubt: since its calls were made, "+doubt+".")
	}
	return lines
}

// rebuildCommand is meant for the project's folder, so that the page holds no local path.
func (w *Workspace) rebuildCommand(e *plan.Experiment) string {
	words := []string{"wsnlab", "run", e.ID, "--profile", w.Project.Profile, "--seed", fmt.Sprint(w.Project.Seed)}
	if strings.HasPrefix(e.ID, "-") {
		words = append(append(words[:2:2], words[3:]...), "--", e.ID)
	}
	if name := filepath.Base(w.options.Config); w.options.Config != "" && name != definitionsFile {
		words = append([]string{"wsnlab", "--config", name}, words[1:]...)
	}
	return shellLine(words)
}

func shellLine(words []string) string {
	for i, word := range words {
		if !shellSafe().MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var shellSafe = lazy.Regexp(`^[-\w./]+$`)
