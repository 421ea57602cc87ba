// Package command has the commands that analyse a network: it parses, calls and prints.
package command

import (
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/drawing"
	"wsnlab/experiments/network/internal/flagvalue"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/input/inputflags"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fault"
	"wsnlab/pipeline/model"
	"wsnlab/reliability"
)

// A request holds the flags that the commands share, and the notes that their run has printed.
type request struct {
	failures             input.Failures
	options              reliability.Options
	method, format, plot string

	stdout, stderr io.Writer
	notes          []string
}

// helpOf returns the help of each flag: that of the parameter of the same name.
func helpOf[P any]() map[string]string {
	help := map[string]string{}
	for _, parameter := range model.Describe[P]() {
		help[parameter.Name] = parameter.Doc
	}
	return help
}

// complete adds the shared flags to a command, after its own. The command then reads its file and
// calls run.
func (r *request) complete(command *cobra.Command, source *problem.Source, risks *input.Risks, drawn string, run func(*cobra.Command) error) *cobra.Command {
	files := inputflags.New(&source.Files, &source.Reading, &r.failures, risks)
	flags, help := command.Flags(), helpOf[problem.Source]()
	flags.SortFlags = false
	files.AddCommon(command)
	flags.Var(flagvalue.Names(&source.Without, ""), "without", help["without"])
	flags.BoolVar(&source.LargestComponent, "largest-component", false, help["largest_component"])
	flags.Var(flagvalue.Choice(&r.format, "text", "json", "csv"), "format", "how to print the answer")
	flags.StringVar(&r.plot, "plot", "", "draw the network with "+drawn+", to a `FILE` that ends in .svg, .png or .pdf")

	files.AddRare(command)

	help = helpOf[problem.Accuracy]()
	flags.Var(flagvalue.Choice(&r.method, "auto", "exact", "bounded", "simulated"), "method", help["solver"])
	flags.StringVar(&source.MaxMemory, "max-memory", "2GB", "memory budget, a `SIZE` such as 500MB")
	flags.Var(flagvalue.Positive(&r.options.Precision, ""), "precision", help["precision"])
	flags.Var(flagvalue.Positive(&r.options.Effort, "1"), "effort", help["effort"])
	flags.Uint64Var(&r.options.Seed, "seed", 1, "seed of an estimate")

	command.Args = cobra.ExactArgs(1)
	command.RunE = func(command *cobra.Command, args []string) error {
		r.stdout, r.stderr, r.options.Method = command.OutOrStdout(), command.ErrOrStderr(), reliability.Method(r.method)
		if err := files.Open(args[0], command.InOrStdin()); err != nil {
			return err
		}
		return run(command)
	}
	return command
}

// begin checks what depends on the network, prints its notes, and limits the memory until end is called.
func (r *request) begin(n *problem.Network) (end func(), err error) {
	if r.plot != "" {
		if err := drawing.Check(r.plot, n); err != nil {
			return nil, fault.Inputf("--plot: %w", err)
		}
	}
	for _, text := range n.Notes() {
		r.note(text)
	}
	// The engine holds its buffers within the budget; this makes the collector keep garbage there too.
	before := debug.SetMemoryLimit(max(n.Memory/20*19, 32<<20))
	return func() { debug.SetMemoryLimit(before) }, nil
}

func (r *request) note(text string) {
	r.notes = append(r.notes, text)
	fmt.Fprintln(r.stderr, "note:", text)
}

// noteCosts says where to find what a table has no room for.
func (r *request) noteCosts(n *problem.Network) {
	if len(n.Groups) > 0 && r.format == "csv" {
		r.note("text and JSON also say what each group costs")
	}
}

// noteRounding warns of a risk so small that the rounding of a radio law near 1 shows in it.
func (r *request) noteRounding(n *problem.Network, risk float64) {
	if n.FromLaw && risk < 1e-9 {
		r.note("--link-success gives a link's failure only to about 1e-16, so a risk below 1e-9 has fewer digits than are shown, and one of 0 may be above it")
	}
}

// addGatewayFlags adds the flags of a question about the way to a gateway.
func addGatewayFlags(command *cobra.Command, q *problem.GatewayQuestion) {
	command.Flags().Var(flagvalue.Names(&q.Gateways, ""), "gateways", helpOf[problem.GatewayQuestion]()["gateways"])
	command.Flags().IntVar(&q.Hops, "hops", 0, "allow at most `N` links between a node and its gateway, which makes the answer simulated")
	command.PreRunE = func(*cobra.Command, []string) error {
		if command.Flags().Changed("hops") && q.Hops < 1 {
			return fault.Inputf("--hops: it must be 1 or more")
		}
		return nil
	}
}

func withRemedy(err error) error {
	return problem.WithRemedy(err, "--max-memory or --effort", "drop --method exact for bounds or an estimate")
}
