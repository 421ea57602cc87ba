// Package cli is the wsnlab command line. It knows no paper: a program hands it
// models, and gets sweeps, seeds, the cache, checks, figures and the report.
//
//	func main() {
//		cli.Main(cli.App{Models: append(experiments.Models(), myModel)})
//	}
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/workspace"
	"wsnlab/pipeline/model"
)

// An App is a program built on the pipeline. Only Models is needed.
type App struct {
	Models []model.Model

	// Commands returns further subcommands.
	Commands func() []*cobra.Command

	// Builtin is a project, with experiments.toml at its top, to use where the
	// current folder has none. Paths that start with "builtin:" also read it.
	Builtin fs.FS

	// Source is the code of the program's own module, embedded by its main package.
	// A result is then recomputed only when code that its model can reach has
	// changed. Without it, any change to the executable recomputes everything.
	Source fs.FS
}

// The exit statuses.
const (
	statusFailed      = 1
	statusBadInput    = 2
	statusInterrupted = 130
)

const interruptedNote = "interrupted"

// errReported ends a command that has printed its failures itself.
var errReported = errors.New("failed")

// Main runs the command line and exits.
func Main(app App) {
	s := newSession(app, os.Stdout, os.Stderr)
	os.Exit(s.execute(s.watchSignals(), os.Args[1:]))
}

// Run is Main as a function: it returns the exit status.
func Run(ctx context.Context, app App, args []string, stdout, stderr io.Writer) int {
	return newSession(app, stdout, stderr).execute(ctx, args)
}

func (s *session) execute(ctx context.Context, args []string) int {
	s.ctx = ctx
	started := false
	root := &cobra.Command{
		Use:   "wsnlab",
		Short: "Reproduce, check and extend experiments on wireless network reliability",
		Long: "wsnlab runs the experiments of a TOML file, writes tables and figures, and checks\n" +
			"them against golden files and against what the papers print.\n\n" +
			"A PATTERN is an id, a folder of ids, or a glob: mesh/fig6, mesh, '*/table*'.\n" +
			"Exit status: 0 fine, 1 a check or computation failed, 2 bad usage or input.",
		Version:       workspace.Version(),
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRun: func(*cobra.Command, []string) { started = true },
	}
	root.SetVersionTemplate("wsnlab {{.Version}}\n")
	s.addCommonFlags(root)
	root.AddCommand(s.runCommand(), s.checkCommand(), s.acceptCommand(), s.keepCommand(), s.bundleCommand(), s.listCommand(),
		s.modelsCommand(), s.reportCommand(), s.pruneCommand(), s.taskCommand(), s.evalCommand(), s.watchCommand(), s.schemaCommand())
	if s.app.Commands != nil {
		root.AddCommand(s.app.Commands()...)
	}
	root.SetArgs(append([]string{}, args...)) // nil would make cobra read os.Args
	root.SetOut(s.stdout)
	root.SetErr(s.stderr)

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		if line = strings.TrimSuffix(line, "\n"); err != errReported && line != "" && !strings.HasSuffix(line, context.Canceled.Error()) {
			fmt.Fprintln(s.stderr, "wsnlab:", line)
		}
	}
	switch {
	case ctx.Err() != nil:
		fmt.Fprintln(s.stderr, "wsnlab:", interruptedNote)
		return statusInterrupted
	case !started:
		fmt.Fprintf(s.stderr, "See '%s --help'.\n", command.CommandPath())
		return statusBadInput
	case fault.IsInput(err):
		return statusBadInput
	}
	return statusFailed
}
