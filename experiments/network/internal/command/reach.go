package command

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/drawing"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/input/inputflags"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/reliability"
)

// Reach returns the command "reach FILE".
func Reach() *cobra.Command {
	command := &cobra.Command{
		Use:   "reach FILE",
		Short: "Compute each node's probability of reaching a gateway",
		Long: "Computes for each node the probability that it works and reaches a working gateway, that of\n" +
			"being cut off, and its dependants: the expected number of other nodes lost if it is down.\n" +
			"Text shows the ten worst nodes; CSV and JSON have them all.\n\n" + inputflags.Help,
		Example: "  wsnlab reach meshviewer.json --plot risk.svg\n" +
			"  wsnlab reach links.csv --gateways Roof,Tower --link-failure 0.1 --without Tower --format csv",
	}
	var r request
	var q problem.ReachQuestion
	addGatewayFlags(command, &q.GatewayQuestion)
	command.Flags().BoolVar(&q.Dependants, "dependants", true, helpOf[problem.ReachQuestion]()["find_dependants"]+"; --dependants=false saves that work")
	return r.complete(command, &q.Source, &q.Risks, "its nodes coloured by risk", func(command *cobra.Command) error { return r.reach(command.Context(), q) })
}

func (r *request) reach(ctx context.Context, q problem.ReachQuestion) error {
	m, err := problem.LoadMesh(q, r.failures, r.options.Method, input.Flags)
	if err != nil {
		return err
	}
	end, err := r.begin(m.Network)
	if err != nil {
		return err
	}
	defer end()

	a, progress := reachAnswer{Mesh: m}, startProgress(r.stderr, "expected number cut off")
	a.Reaches, a.groups, err = m.Reach(ctx, r.options, func(e reliability.Expected) { progress.update(digits.Number(e)) })
	if progress.stop(); err != nil {
		return withRemedy(err)
	}
	if slices.ContainsFunc(a.Nodes, func(node reliability.NodeReach) bool { return !node.Precise }) {
		r.note("some nodes are known less well than --precision, so go by their intervals; a higher --effort narrows them")
	}
	if q.Dependants && slices.ContainsFunc(a.Nodes, func(node reliability.NodeReach) bool { return node.Dependants.Method == "" }) {
		r.note("the network is too large to simulate dependants; a higher --effort allows it")
	}
	r.noteCosts(m.Network)
	r.noteRounding(m.Network, a.leastRisk())
	if r.plot != "" {
		err = drawing.Risks(ctx, r.plot, a.title(), m, a.Reaches, r.note)
	}
	return errors.Join(r.print(a), err)
}
