package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"

	"wsnlab/figures"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
)

// outputFiles names the files that an experiment should have, below the output folder and with slashes.
func outputFiles(e *plan.Experiment) (files []string) {
	if !e.IsDiagram() {
		files = append(files, e.ID+".csv")
	}
	if e.Table != nil {
		files = append(files, e.ID+".md", e.ID+".tex")
	}
	if e.Figure != nil {
		files = append(files, e.ID+".svg", e.ID+".png", e.ID+".pdf")
	}
	return files
}

// recipe returns the hash of all that an output's bytes depend on, or "" if one of its results is missing.
func (r *Runner) recipe(e *plan.Experiment, file string, resultOf func(*plan.Experiment) *chunk.Result) string {
	var parts []string
	layers := []*plan.Experiment{e}
	switch path.Ext(file) {
	case ".csv":
	case ".md", ".tex":
		parts = append(e.TableSettings(), r.Build.Drawing)
	default:
		parts, layers = append(e.FigureSettings(), r.Build.Drawing), e.Layers()
	}
	for _, layer := range layers {
		result := resultOf(layer)
		if result == nil {
			return ""
		}
		parts = append(parts, result.Fingerprint())
	}
	return cache.KeyOf(parts...).String()
}

// whyRewrite says why an output must be written, or "" if it is current.
func (r *Runner) whyRewrite(file, recipe string) string {
	digest, err := cache.DigestFile(filepath.Join(r.Out, file))
	switch entry := r.manifest.get(file); {
	case err != nil:
		return "missing"
	case entry.Recipe != recipe:
		return "made with other settings, data or drawing code"
	case entry.SHA256 != digest:
		return "edited"
	}
	return ""
}

// publish writes those outputs of a finished experiment that are not current.
func (t *Tracker) publish(ctx context.Context, e *plan.Experiment) {
	t.mu.Lock()
	due := t.outcome.Finished[e.ID] != nil && t.outcome.Failures[e.ID] == nil && !t.published[e]
	t.published[e] = t.published[e] || due
	t.mu.Unlock()
	if !due {
		return
	}
	if err := t.writeOutputs(ctx, e); err != nil {
		t.fail(e, err)
	}
}

func (t *Tracker) writeOutputs(ctx context.Context, e *plan.Experiment) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("drawing panicked: %v", cause)
		}
	}()
	d := &drawing{Tracker: t, experiment: e}
	provenance := t.provenance(e)
	for _, file := range outputFiles(e) {
		entry := provenance
		entry.File, entry.Recipe, entry.SHA256 = file, t.recipe(e, file, t.finished), t.manifest.get(file).SHA256
		if entry.Recipe == "" && !slices.ContainsFunc(e.Overlays, t.isLost) {
			continue // drawn once the cluster has delivered
		}
		if t.whyRewrite(file, entry.Recipe) != "" {
			if entry.SHA256, err = d.write(ctx, file); err != nil {
				return err
			}
			t.mu.Lock()
			t.outcome.Written[e.ID] = append(t.outcome.Written[e.ID], file)
			t.mu.Unlock()
		}
		t.manifest.put(entry)
	}
	return nil
}

// A drawing writes the outputs of one experiment, and lays out its figure once for all formats.
type drawing struct {
	*Tracker
	experiment *plan.Experiment
	figure     *figures.Figure
}

// write returns the file's hash.
func (d *drawing) write(ctx context.Context, file string) (string, error) {
	if result := d.finished(d.experiment); path.Ext(file) == ".csv" {
		return result.Digest, d.writeCSV(d.experiment, result)
	}
	data, err := d.render(path.Ext(file)[1:])
	if err = errors.Join(err, ctx.Err()); err != nil {
		return "", err
	}
	return cache.Digest(data), d.Cache().Writer().Write(filepath.Join(d.Out, file), data)
}

func (d *drawing) render(format string) (_ []byte, err error) {
	e, tables := d.experiment, formula.Tables{}
	for _, layer := range e.Layers() {
		if result := d.finished(layer); result != nil {
			if tables[layer.ID], err = result.Table(); err != nil {
				return nil, err
			}
		}
	}
	if format == "md" || format == "tex" {
		rows, err := e.Typeset(tables)
		switch {
		case err != nil:
			return nil, err
		case format == "md":
			return e.Table.Markdown(rows), nil
		}
		return e.Table.LaTeX(rows), nil
	}
	if d.figure == nil {
		if d.figure, err = e.Draw(tables); err != nil {
			return nil, err
		}
		for _, warning := range d.figure.Warnings() {
			warn(d.progress, e.ID, warning)
		}
	}
	return d.figure.Render(format)
}

// WriteOutput writes a file of the whole project, such as the report, into the
// output folder, and lists it in the manifest. It follows a Run.
func (r *Runner) WriteOutput(file string, data []byte) error {
	if err := r.writeOutput(file, data); err != nil {
		return err
	}
	return r.saveManifest()
}

func (r *Runner) writeOutput(file string, data []byte) error {
	e := r.projectEntry()
	e.File, e.SHA256 = file, cache.Digest(data)
	r.manifest.put(e)
	return r.Cache().Writer().Write(filepath.Join(r.Out, file), data)
}

func warn(log io.Writer, id, warning string) { fmt.Fprintf(log, "warning: %s: %s\n", id, warning) }
