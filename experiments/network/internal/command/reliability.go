package command

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/drawing"
	"wsnlab/experiments/network/internal/flagvalue"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/input/inputflags"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/reliability"
)

// Reliability returns the command "reliability FILE".
func Reliability() *cobra.Command {
	command := &cobra.Command{
		Use:   "reliability FILE",
		Short: "Compute the probability that a network stays connected",
		Long: "Computes the probability that the terminals all work and are connected, when links and\n" +
			"nodes fail independently. The answer is exact if it can be. Otherwise it has proven\n" +
			"bounds or a 95% interval, whichever is tighter.\n\n" + inputflags.Help,
		Example: "  wsnlab reliability net.graphml --terminals \"Denver,Houston\" --link-failure 0.1\n" +
			"  wsnlab reliability motes.txt --range 7 --link-failure 5% --plot weakest.svg",
	}
	var r request
	var q problem.Question
	var risks input.Risks
	command.Flags().Var(flagvalue.Names(&q.Terminals, problem.AllTerminals), "terminals", helpOf[problem.Question]()["terminals"])
	return r.complete(command, &q.Source, &risks, "its weakest links marked", func(command *cobra.Command) error { return r.solve(command.Context(), q, risks) })
}

func (r *request) solve(ctx context.Context, q problem.Question, risks input.Risks) error {
	p, err := problem.Load(q, r.failures, risks, input.Flags)
	if err != nil {
		return err
	}
	end, err := r.begin(p.Network)
	if err != nil {
		return err
	}
	defer end()
	if !p.Connected {
		r.note(fmt.Sprintf("the network has %d components, and the terminals are not all in one; --largest-component keeps the largest, and `wsnlab reach` answers for each node", p.Components))
	}

	options, progress := r.options, startProgress(r.stderr, "unreliability")
	options.Progress = func(a reliability.Answer) { progress.update(digits.Unreliability(a)) }
	a := answer{Problem: p}
	a.Answer, a.groups, err = p.Solve(ctx, options)
	if progress.stop(); err != nil {
		return withRemedy(err)
	}
	if a.Method != reliability.Exact && options.Method == reliability.Auto && options.Precision == 0 {
		r.note("the exact value is out of reach; --precision asks for more digits")
	}
	if !a.Precise {
		r.note("the work ended short of --precision, so go by the interval; a higher --effort narrows it")
	}
	r.noteCosts(p.Network)
	r.noteRounding(p.Network, a.Unreliability)
	if r.plot != "" {
		if a.weakest, err = p.WeakestLinks(ctx, a.Answer, r.options, r.note); err != nil {
			return err
		}
		err = drawing.Weakest(ctx, r.plot, a.title(), p, a.weakest, r.note)
	}
	return errors.Join(r.print(a), err)
}
