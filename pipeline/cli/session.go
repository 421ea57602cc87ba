package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/build"
	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/measured"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/run"
	"wsnlab/pipeline/internal/schema"
)

const definitionsFile = "experiments.toml"

// A session is one invocation: its flags and, once loaded, its project.
type session struct {
	app            App
	stdout, stderr io.Writer
	cancelsJobs    atomic.Bool

	flags                *pflag.FlagSet
	config, out, profile string
	jobs                 int
	seed                 int64

	root     plan.Root
	runner   *run.Runner
	selected []*plan.Experiment
}

func newSession(app App, stdout, stderr io.Writer) *session {
	return &session{app: app, stdout: stdout, stderr: stderr}
}

func (s *session) addCommonFlags(root *cobra.Command) {
	s.flags = root.PersistentFlags()
	s.flags.StringVar(&s.config, "config", "", "the definitions `FILE` (default ./experiments.toml, or else the built-in one)")
	s.flags.StringVar(&s.out, "out", "", "the output `DIR` (default out, beside the definitions)")
	s.flags.StringVar(&s.profile, "profile", plan.DefaultProfile, "the profile's `NAME`: quick or paper")
	s.flags.IntVar(&s.jobs, "jobs", 0, "compute `N` chunks at a time (default one for each core)")
	s.flags.Int64Var(&s.seed, "seed", 0, "use the seed `N` in place of the definitions' seed")
}

func (s *session) models() ([]*schema.Model, error) {
	models := []*schema.Model{measured.Model()}
	for _, handle := range s.app.Models {
		m := schema.Unwrap(handle)
		if m == nil {
			return nil, errors.New("a registered model was never declared")
		}
		if slices.ContainsFunc(models, func(other *schema.Model) bool { return other.Name == m.Name }) {
			return nil, fmt.Errorf("two models are registered as %s", m.Name)
		}
		models = append(models, m)
	}
	return models, nil
}

// load reads the project and selects experiments.
func (s *session) load(patterns []string) error {
	if !s.flags.Changed("jobs") {
		s.jobs = runtime.GOMAXPROCS(0)
	} else if s.jobs < 1 {
		return fault.Inputf("--jobs: %d is below 1", s.jobs)
	}
	name := definitionsFile
	s.root = plan.Root{Dir: ".", Builtin: s.app.Builtin}
	if s.config != "" {
		s.root.Dir, name = filepath.Dir(s.config), filepath.Base(s.config)
	} else if _, err := os.Lstat(name); errors.Is(err, fs.ErrNotExist) && s.app.Builtin != nil {
		s.root.Dir = ""
		fmt.Fprintf(s.stderr, "using the built-in %s, since this folder has none\n", name)
	} else if err == nil {
		fmt.Fprintf(s.stderr, "using ./%s\n", name)
	}
	definition, err := s.root.Read(name)
	if err != nil {
		return fault.Input(err)
	}
	identity, err := build.Identify(s.app.Source)
	if err != nil {
		return err
	}
	request := plan.Request{Name: s.root.Show(name), Definition: definition, Profile: s.profile, Code: identity.Models}
	if s.flags.Changed("seed") {
		request.Seed = &s.seed
	}
	if s.out == "" {
		s.out = filepath.Join(s.root.Dir, "out")
	}
	if info, err := os.Stat(s.out); err == nil && !info.IsDir() {
		return fault.Inputf("the output folder %s is a file", s.out)
	}
	project, err := s.plan(request)
	if err != nil {
		return err
	}
	s.runner = &run.Runner{Project: project, Build: identity, Out: s.out, Jobs: s.jobs, Log: s.stderr}
	if _, err := clusterSettings(project); err != nil {
		return err
	}
	s.selected, err = project.Select(patterns)
	return err
}

func (s *session) plan(request plan.Request) (*plan.Project, error) {
	models, err := s.models()
	if err != nil {
		return nil, err
	}
	return plan.Load(request, plan.World{Models: models, Read: s.root.Read, Computed: cache.In(s.out).Has})
}

// locked does work while no other process writes the output folder.
func (s *session) locked(ctx context.Context, wait bool, work func() error) error {
	unlock, err := s.runner.Cache().Lock(ctx, func() error {
		if !wait {
			return fmt.Errorf("another run is using %s", s.out)
		}
		fmt.Fprintf(s.stderr, "waiting for another run in %s\n", s.out)
		return nil
	})
	if err != nil {
		return err
	}
	defer unlock()
	return work()
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
