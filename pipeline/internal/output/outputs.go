package output

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"wsnlab/figures"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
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

// presenter returns one that has the results of an experiment's layers, as far as they are in.
func (f *Folder) presenter(e *plan.Experiment) Presenter {
	p := Presenter{f.Project, kinds.Results{}}
	for _, layer := range e.Layers() {
		if result := f.Step(layer).Result; result != nil {
			p.Results[layer.ID] = result
		}
	}
	return p
}

// fileKey returns the hash of all that an output's bytes depend on, or "" if one of its results is missing.
func (f *Folder) fileKey(p Presenter, e *plan.Experiment, file string) string {
	var rules recipe.Rules
	code, layers := f.Build.Drawing, []*plan.Experiment{e}
	switch path.Ext(file) {
	case ".csv":
		code = ""
	case ".md", ".tex":
		rules = p.tableRules(e)
	default:
		rules, layers = p.FigureRules(e), e.Layers()
	}
	for _, layer := range layers {
		if p.Results[layer.ID] == nil {
			return ""
		}
		rules.AddResult(layer.ID, p.Results[layer.ID].Result)
	}
	return rules.Key(code).String()
}

// whyRewrite says why an output must be written, or "" if it is current.
func (f *Folder) whyRewrite(file, key string) string {
	digest, err := cache.DigestFile(filepath.Join(f.Out, file))
	switch entry := f.manifest.get(file); {
	case err != nil:
		return "missing"
	case entry.Key != key:
		return "made with other settings, data or drawing code"
	case entry.SHA256 != digest:
		return "edited"
	}
	return ""
}

// publish writes those outputs of a finished experiment that are not current, once.
func (u *update) publish(e *plan.Experiment, log io.Writer) {
	u.mu.Lock()
	isDue := u.Step(e).Result != nil && !u.published[e]
	u.published[e] = true
	u.mu.Unlock()
	if !isDue {
		return
	}
	d := &drawing{update: u, Presenter: u.presenter(e), experiment: e, log: log}
	written, err := d.writeAll()
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.outcome.Written[e.ID] = written; err != nil {
		u.outcome.Failures[e.ID] = err
	}
}

// A drawing writes the outputs of one experiment, and lays out its figure once for all formats.
type drawing struct {
	*update
	Presenter
	experiment *plan.Experiment
	log        io.Writer
	figure     *figures.Figure
}

func (d *drawing) writeAll() (written []string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("drawing panicked: %v", cause)
		}
	}()
	e := d.experiment
	made := d.Results[e.ID].Job.Recipe
	d.manifest.putCode(made.Code)
	entry := d.projectEntry()
	entry.Experiment, entry.Entry = e.ID, made.Entry()
	if calls := d.Results[e.ID].Calls; calls != nil {
		entry.Programs, entry.Kept = d.Results[e.ID].Installed(), calls.Kept
		if err := d.writeLog(calls.Log, entry); err != nil {
			return nil, err
		}
	}
	hasFailed := func(layer *plan.Experiment) bool { return d.Step(layer).Err != nil }
	for _, file := range outputFiles(e) {
		entry.File, entry.Key, entry.SHA256 = file, d.fileKey(d.Presenter, e, file), d.manifest.get(file).SHA256
		if entry.Key == "" && !slices.ContainsFunc(e.Overlays, hasFailed) {
			continue // drawn once the cluster has delivered
		}
		if d.whyRewrite(file, entry.Key) != "" {
			if entry.SHA256, err = d.write(file); err != nil {
				return written, err
			}
			written = append(written, file)
		}
		d.manifest.put(entry)
	}
	return written, nil
}

// writeLog keeps ID.log to what a script's calls wrote to stderr. There is none if they wrote nothing.
func (d *drawing) writeLog(log string, e entry) error {
	e.File, e.SHA256 = d.experiment.ID+".log", cache.Digest([]byte(log))
	if log != "" {
		d.manifest.put(e)
		return d.Cache.Writer().Write(filepath.Join(d.Out, e.File), []byte(log))
	}
	if d.manifest.get(e.File).File != "" {
		os.Remove(filepath.Join(d.Out, e.File))
	}
	return nil
}

// write returns the file's hash.
func (d *drawing) write(file string) (string, error) {
	if result := d.Results[d.experiment.ID]; path.Ext(file) == ".csv" {
		return result.Digest, result.CopyTo(filepath.Join(d.Out, file))
	}
	data, err := d.render(path.Ext(file)[1:])
	if err = errors.Join(err, d.ctx.Err()); err != nil {
		return "", err
	}
	return cache.Digest(data), d.Cache.Writer().Write(filepath.Join(d.Out, file), data)
}

func (d *drawing) render(format string) ([]byte, error) {
	e := d.experiment
	tables, err := d.Results.Tables(slices.Collect(maps.Keys(d.Results)))
	if err != nil {
		return nil, err
	}
	if format == "md" || format == "tex" {
		rows, err := d.Typeset(e, tables)
		switch {
		case err != nil:
			return nil, err
		case format == "md":
			for _, warning := range e.Table.Warnings() {
				warn(d.log, e.ID, warning)
			}
			return e.Table.Markdown(rows), nil
		}
		return e.Table.LaTeX(rows), nil
	}
	if d.figure == nil {
		if d.figure, err = d.Draw(e, tables); err != nil {
			return nil, err
		}
		for _, warning := range d.figure.Warnings() {
			warn(d.log, e.ID, warning)
		}
	}
	return d.figure.Render(format)
}

// WriteOutput writes a file of the whole project, such as the report, into the
// output folder, and lists it in the manifest. It follows an Update.
func (f *Folder) WriteOutput(file string, data []byte) error {
	if err := f.writeOutput(file, data); err != nil {
		return err
	}
	return f.saveManifest()
}

func (f *Folder) writeOutput(file string, data []byte) error {
	e := f.projectEntry()
	e.File, e.SHA256 = file, cache.Digest(data)
	f.manifest.put(e)
	return f.Cache.Writer().Write(filepath.Join(f.Out, file), data)
}
