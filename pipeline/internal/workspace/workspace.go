// Package workspace is a project on disk with its output folder, and all that
// the commands do to one: run, check, accept, report and prune.
package workspace

import (
	"cmp"
	"context"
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
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/claims"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schedule"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/slurm"
	"wsnlab/pipeline/internal/survey"
)

// DefaultProfile is the profile of a run that names none.
const DefaultProfile = defs.DefaultProfile

// Options say which project is meant, and what it may draw on.
type Options struct {
	Models  []schema.Handle
	Builtin fs.FS // the project to use where there is none; may be nil
	Source  fs.FS // the program's own code; may be nil
	// Program is what an earlier Open made of Source. It may be nil.
	Program *codehash.Program

	Config, Out string // found and derived if empty
	Profile     string
	Seed        *int64
	Jobs        int
	Log         io.Writer
}

// A Workspace is a project that has been read, with the experiments selected in it.
type Workspace struct {
	*output.Folder
	Program  *codehash.Program
	Root     defs.Root
	Selected []*plan.Experiment
	Cluster  slurm.Settings // as the definitions give them

	options     Options
	definitions string // the file's name in Root
	patterns    []string
	read        map[string]bool
	linked      []string // the files that the report links to
}

// Version names the version and the commit of wsnlab, and its compiler.
func Version() string { return codehash.Running().String() }

func newWorkspace(options Options, patterns []string) *Workspace {
	return &Workspace{
		Folder:  &output.Folder{Out: options.Out},
		options: options, patterns: patterns, read: map[string]bool{},
	}
}

// Open reads a project and selects the experiments that the patterns match.
// Even with an error, the workspace knows its Root, its Out and its Files so far.
func Open(ctx context.Context, options Options, patterns []string) (*Workspace, error) {
	w := newWorkspace(options, patterns)
	w.locate()
	if w.Out == "" {
		w.Out = filepath.Join(w.Root.Dir, "out")
	}
	w.depend(w.definitions)
	definition, err := w.Root.Read(w.definitions)
	if err != nil {
		return w, fault.Input(err)
	}
	if info, err := os.Stat(w.Out); err == nil && !info.IsDir() {
		return w, fault.Inputf("the output folder %s is a file", w.Out)
	}
	return w, w.load(ctx, w.Name(), definition)
}

func (w *Workspace) load(ctx context.Context, name string, definition []byte) (err error) {
	if w.Program = w.options.Program; w.Program == nil {
		if w.Program, err = codehash.Inspect(w.options.Source); err != nil {
			return err
		}
	}
	w.Build = w.Program.Identity
	request := defs.Request{Name: name, Definition: definition, Profile: w.options.Profile, Seed: w.options.Seed, Code: w.Build.Models}
	if request.Out, err = absolute(w.Out); err != nil {
		return err
	}
	if w.Root.Dir != "" {
		if request.Dir, err = absolute(w.Root.Dir); err != nil {
			return err
		}
	}
	if w.Scheduler, err = w.schedule(ctx, request); err != nil {
		return err
	}
	w.Project = w.Maker.Project
	if err := cmp.Or(output.Presenter{Project: w.Project}.Check(), w.loadCluster()); err != nil {
		return err
	}
	w.Selected, err = w.Project.Select(w.patterns)
	return err
}

// Outline returns the ids and the profiles of a project, as far as it can be read.
func Outline(options Options) (ids, profiles []string) {
	w := newWorkspace(options, nil)
	w.locate()
	definition, _ := w.Root.Read(w.definitions)
	return defs.Names(defs.Request{Name: w.Name(), Definition: definition}, defs.Disk{Read: w.Root.Read, Glob: w.Root.Glob})
}

// Name returns the definitions file as messages show it.
func (w *Workspace) Name() string { return w.Root.Show(w.definitions) }

// Files returns the paths on disk that the definitions depend on, whether they
// could be read or not: definitions, inputs and scripts. A path may be a glob.
func (w *Workspace) Files() []string { return slices.Sorted(maps.Keys(w.read)) }

func (w *Workspace) depend(name string) {
	if path, onDisk := w.Root.Path(name); onDisk {
		w.read[path] = true
	}
}

// schedule takes the definitions through the stages up to their jobs.
func (w *Workspace) schedule(ctx context.Context, request defs.Request) (*schedule.Scheduler, error) {
	all, err := kinds.All(w.options.Models)
	if err != nil {
		return nil, err
	}
	definitions, err := defs.Load(ctx, request, defs.Disk{Read: w.Root.Read, Glob: w.Root.Glob, Depends: w.depend})
	if err != nil {
		return nil, err
	}
	project, err := plan.New(ctx, definitions, all, nil)
	if err != nil {
		return nil, err
	}
	store := cache.In(w.Out)
	site := kinds.OpenSite(project, store, isOwnFile)
	if alsoRead := kinds.ResultsMentioned(project, site); len(alsoRead) > 0 {
		if project, err = plan.New(ctx, definitions, all, alsoRead); err != nil {
			return nil, err
		}
	}
	if site != nil && site.Tree.IsCut {
		fmt.Fprintf(w.options.Log, "warning: the project has more than the limit of %d files, so a change to the rest goes unseen; name those that a script reads in inputs\n", survey.MostFiles)
	}
	maker := &kinds.Maker{Project: project, Program: w.Program, Computed: store.Exists, Site: site}
	return &schedule.Scheduler{Maker: maker, Cache: store, Jobs: w.options.Jobs, Log: w.options.Log}, maker.Check(ctx)
}

// isOwnFile knows goldens, claims, and the schema that editors read.
func isOwnFile(name string) bool {
	isClaim, _ := path.Match(claims.Files, name)
	return isClaim || strings.HasPrefix(name, "data/golden/") || strings.HasSuffix(name, ".schema.json")
}

// Locked does work while no other process writes the output folder.
func (w *Workspace) Locked(ctx context.Context, wait bool, work func() error) error {
	unlock, err := w.Cache.Lock(ctx, func() error {
		if !wait {
			return fmt.Errorf("another run is using %s", w.Out)
		}
		fmt.Fprintf(w.Log, "waiting for another run in %s\n", w.Out)
		return nil
	})
	if err != nil {
		return err
	}
	defer unlock()
	return work()
}
