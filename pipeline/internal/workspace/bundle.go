package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/bundle"
	"wsnlab/pipeline/internal/claims"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/survey"
)

// refuseStale fails if any result would have to be computed. A bundle holds what the user has seen, not something new.
func (w *Workspace) refuseStale(ctx context.Context) (stale error) {
	if w.Root.Dir == "" {
		return fault.Inputf("the built-in project has no files to pack; start your own with init")
	}
	for i, state := range w.States(ctx, w.Selected) {
		if state.Action == "compute" {
			stale = errors.Join(stale, fmt.Errorf("%s is stale: %s", w.Selected[i].ID, state.Reason))
		}
	}
	if stale != nil {
		return fmt.Errorf("%w\nnothing was packed; run first", stale)
	}
	return w.refuseDoubt()
}

func (w *Workspace) refuseDoubt() error {
	for _, e := range w.Selected {
		if w.Step(e).Doubts != nil {
			return fmt.Errorf("nothing was packed, since %s is in doubt", e.ID)
		}
	}
	return nil
}

// Bundle returns all that a reviewer needs to check the project, and nothing else.
func (w *Workspace) Bundle(ctx context.Context) (files bundle.Files, err error) {
	if err := w.refuseStale(ctx); err != nil {
		return nil, err
	}
	err = w.Examine(ctx, func(x *Examination) error {
		for _, test := range w.Tests(x, true) {
			if test.Failed {
				return fmt.Errorf("nothing was packed, since check --strict fails; the first failure is %s: %s", test.Name, test.Remarks[0])
			}
		}
		if _, err := w.writeReport(ctx, x); err != nil || w.refuseDoubt() != nil {
			return cmp.Or(err, w.refuseDoubt())
		}
		files, err = w.collect(ctx, x)
		return err
	})
	return files, err
}

func (w *Workspace) collect(ctx context.Context, x *Examination) (bundle.Files, error) {
	used, absent := w.usedFiles(ctx), []string(nil)
	// A file above the project keeps its place, so the project then lies in a folder of the archive.
	folder := ""
	for _, name := range used {
		parts := strings.Split(filepath.ToSlash(w.Project.Dir), "/")
		if above := path.Join(parts[max(1, len(parts)-strings.Count(name, "../")):]...); len(above) > len(folder) {
			folder = above
		}
	}
	files := bundle.Files{}
	for _, name := range used {
		if filepath.IsAbs(name) || survey.IsPython(name) {
			absent = append(absent, name)
			fmt.Fprintf(w.Log, "warning: %s belongs to this machine, so it is not packed, and a reviewer must have it at that path\n", name)
		} else {
			files[path.Join(folder, name)] = bundle.File{Path: w.Root.Dir + "/" + name} // not cleaned: .. may follow a link
		}
	}
	for _, name := range w.OutputFiles() {
		files[path.Join(folder, "out", name)] = bundle.File{Path: filepath.Join(w.Out, name)}
	}
	if site := w.Maker.Site; site != nil {
		if unused := slices.DeleteFunc(site.Uncounted(), func(name string) bool { return slices.Contains(used, name) }); len(unused) > 0 {
			fmt.Fprintf(w.Log, "note: not packed, since nothing names them: %s; if a script reads one, name it in inputs\n", script.ListFirst(unused))
		}
	}
	readme := "README.md"
	if _, isTaken := files[readme]; isTaken {
		readme = "README-bundle.md"
	}
	files[readme] = bundle.File{Contents: w.describeBundle(x, folder, absent)}
	return files, nil
}

// usedFiles names the project's files that any profile, the check or the report reads.
func (w *Workspace) usedFiles(ctx context.Context) (names []string) {
	names = append([]string{w.definitions}, w.linked...)
	for _, profile := range w.Project.Profiles {
		request := w.Project.Request
		request.Profile = profile
		scheduler, err := w.schedule(ctx, request)
		if err != nil {
			fmt.Fprintf(w.Log, "warning: the files of the profile %s are not packed: %v\n", profile, err)
			continue
		}
		scheduler.Log = io.Discard
		project := scheduler.Maker.Project
		for _, e := range project.Experiments {
			if job := scheduler.Look(ctx, e).Job; job != nil {
				names = slices.AppendSeq(names, maps.Keys(job.Recipe.Inputs))
			}
		}
		seen, _ := project.Files.Seen()
		names = slices.AppendSeq(names, maps.Keys(seen))
	}
	for _, pattern := range []string{pageFiles, bibliographies, claims.Files, ".gitattributes"} {
		matches, _ := fs.Glob(w.Root.FS(), pattern)
		names = append(names, matches...)
	}
	names = append(names, filesIn(w.Root.FS(), "data/golden")...)
	if w.hasOwnModels() && w.options.Source != nil {
		names = append(append(names, "go.mod", "go.sum"), filesIn(w.options.Source, ".")...)
	}
	for i, name := range names {
		names[i] = path.Clean(strings.ReplaceAll(name, `\`, "/"))
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool {
		_, err := os.Stat(w.Project.Files.OnDisk(name))
		return err != nil && !strings.HasPrefix(name, "../") || w.Project.Files.Producer(name) != nil
	})
}

func filesIn(files fs.FS, folder string) (names []string) {
	fs.WalkDir(files, folder, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name()[0] != '.' {
			names = append(names, name)
		}
		return nil
	})
	return names
}

// hasOwnModels reports whether the project uses Go models that wsnlab does not bring.
func (w *Workspace) hasOwnModels() bool {
	return slices.ContainsFunc(w.Selected, func(e *plan.Experiment) bool {
		return slices.ContainsFunc(e.Model.Origin, func(origin string) bool { return !strings.HasPrefix(origin, "wsnlab/") })
	})
}

func (w *Workspace) describeBundle(x *Examination, folder string, absent []string) []byte {
	command := []string{"wsnlab"}
	if w.hasOwnModels() {
		command = []string{"go", "run", "."}
	}
	command = append(command, "check", "--strict")
	if folder != "" || w.definitions != definitionsFile {
		command = append(command, "--config", path.Join(folder, w.definitions))
	}
	if w.Project.Profile != DefaultProfile {
		command = append(command, "--profile", w.Project.Profile)
	}
	if w.Project.Request.Seed != nil {
		command = append(command, "--seed", fmt.Sprint(w.Project.Seed))
	}
	text := fmt.Appendf(nil, "# How to check these results\n\nThis command computes every result anew, and compares it with the stored one in `data/golden`:\n\n"+
		"```sh\n%s\n```\n\nIt runs any scripts of this project with your rights, so read the definitions first.\n"+
		"The report is `out/paper/index.html`, and `out/manifest.json` says how each file in `out` was made.\n\n"+
		"## What they were made with\n\n    wsnlab %s\n", shellLine(command), codehash.Running())
	var needs []string
	for _, e := range w.Selected {
		if result := x.Outcome.Finished[e.ID]; result.Calls != nil {
			needs = append(needs, describeEnvironment(result, nil)...)
		}
	}
	for _, name := range absent {
		needs = append(needs, "Needs "+name+", which is not packed.")
	}
	for _, line := range slices.Compact(slices.Sorted(slices.Values(needs))) {
		text = fmt.Appendf(text, "    %s\n", strings.ReplaceAll(line, "\n", " "))
	}
	return text
}
