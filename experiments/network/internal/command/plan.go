package command

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/drawing"
	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/input/inputflags"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/model"
	"wsnlab/reliability"
)

// Plan returns the command "plan FILE".
func Plan() *cobra.Command {
	command := &cobra.Command{
		Use:   "plan FILE",
		Short: "Choose the links, relays or gateways that would help a network most",
		Long: "Ranks the candidates by their gain, the fall in the expected number of existing nodes that\n" +
			"are cut off, and chooses the best set within the budget. A node or link with the attribute\n" +
			"candidate is not built yet: parts with the same name there are one candidate, and true makes\n" +
			"a part one of its own. If the file has none, the candidates are a second link beside each.\n\n" + inputflags.Help,
		Example: "  wsnlab plan roofs.csv --link-success \"normal_tail(30 * log10(d / 120) / 4)\" --budget 2 --plot plan.svg\n" +
			"  wsnlab plan meshviewer.json --budget 3 --format csv",
	}
	var r request
	var q problem.PlanQuestion
	command.Flags().IntVar(&q.Budget, "budget", 1, "choose at most `N` candidates")
	addGatewayFlags(command, &q.GatewayQuestion)
	r.complete(command, &q.Source, &q.Risks, "the chosen parts and the nodes that gain", func(command *cobra.Command) error { return r.plan(command.Context(), q) })
	command.Flags().Lookup("precision").Usage = "stop once half the interval of each gain is this share of the largest; without it, 0.02 and beyond while digits are cheap"
	return command
}

func (r *request) plan(ctx context.Context, q problem.PlanQuestion) error {
	s, err := problem.LoadSite(q, r.failures, r.options.Method, input.Flags)
	if err != nil {
		return err
	}
	end, err := r.begin(s.Network)
	if err != nil {
		return err
	}
	defer end()

	a, progress := planAnswer{Site: s}, startProgress(r.stderr, "best gain")
	a.Choice, err = s.Plan(ctx, r.options, func(e reliability.Expected) { progress.update(digits.Number(e)) })
	if progress.stop(); err == nil && r.format != "csv" {
		a.groups, err = s.GroupCosts(ctx, r.options)
	}
	if err != nil {
		return problem.WithRemedy(err, "--max-memory or --effort", "drop --method")
	}
	if !a.Precise {
		r.note("some gains are known less well than --precision, so go by their intervals; a higher --effort narrows them")
	}
	if !a.Proven {
		r.note("the chosen set is " + a.verdict())
	}
	r.noteCosts(s.Network)
	r.noteRounding(s.Network, a.CutOff.Value)
	if r.plot != "" {
		err = drawing.Plan(ctx, r.plot, a.title(), s, a.Choice, r.note)
	}
	return errors.Join(r.print(a), err)
}

// A planAnswer is what "plan" prints.
type planAnswer struct {
	*problem.Site
	reliability.Choice
	groups []problem.GroupRow
}

func (a planAnswer) csv() []byte { return model.Tabulate(a.Rows(a.Choice)).CSV() }

func (a planAnswer) json(notes []string) any {
	rows := a.Rows(a.Choice)
	object := struct {
		Budget int      `json:"budget"`
		Chosen []string `json:"chosen"`
		problem.PlanTotal
		Candidates []problem.CandidateRow `json:"candidates"`
		Groups     []problem.GroupRow     `json:"groups,omitempty"`
		Notes      []string               `json:"notes,omitempty"`
	}{Budget: a.Budget, Chosen: a.chosen(), PlanTotal: rows[0].PlanTotal, Groups: a.groups, Notes: notes}
	for _, row := range rows {
		object.Candidates = append(object.Candidates, row.CandidateRow)
	}
	return object
}

func (a planAnswer) chosen() []string {
	names := []string{}
	for _, row := range a.Rows(a.Choice) {
		if row.Chosen {
			names = append(names, row.Candidate)
		}
	}
	return names
}

func (a planAnswer) verdict() string {
	switch {
	case a.Proven:
		return "proven best"
	case a.Searched:
		return "not proven best: all sets were tried, but their gains are not known well enough for a proof"
	}
	return "not proven best: there are too many sets to try, so it is a greedy choice, improved by exchanges"
}

func (a planAnswer) text(t *text) {
	const mostListed = 20
	t.line("read", "%s", a.File.Summary)
	t.line("nodes", "%d existing", a.Existing)
	t.line("candidates", "%d", len(a.Site.Candidates))
	t.line("budget", "%d", a.Budget)
	if a.Hops > 0 {
		t.line("hop limit", "%d", a.Hops)
	}
	t.line("cut off now", "expected %v of %s", digits.Number(a.CutOff), nodes(a.Existing))
	switch chosen := a.chosen(); {
	case len(chosen) > 0:
		t.line("chosen", "%s", strings.Join(chosen, "; "))
		t.line("gain", "%v", digits.Number(a.Gain))
		t.line("the set is", "%s", a.verdict())
	case a.Budget > 0:
		t.line("chosen", "none, since no set within the budget was seen to gain")
	}
	rows, unlisted := [][]string{{"rank", "candidate", "gain alone"}}, 0
	for i, r := range a.Rows(a.Choice) {
		if i >= mostListed && !r.Chosen {
			unlisted++
			continue
		}
		gain := digits.Number{Value: r.Gain, Low: r.Low, High: r.High, Method: reliability.Method(r.Method)}
		cells := []string{fmt.Sprint(r.Rank), fmt.Sprintf("%.60s", r.Candidate), gain.Brief(shown)}
		if r.Tied {
			cells[0] += " tied"
		}
		if r.Chosen {
			cells[2] += ", chosen"
		}
		rows = append(rows, cells)
	}
	if t.table(rows); unlisted > 0 {
		fmt.Fprintf(t, "and %d more, which CSV and JSON have\n", unlisted)
	}
	t.groups(a.groups, "nodes cut off")
}

// title heads a picture.
func (a planAnswer) title() string {
	verdict, _, _ := strings.Cut(a.verdict(), ":")
	return fmt.Sprintf("%s: %s fewer of %s cut off (%s)", filepath.Base(a.File.Name), digits.Number(a.Gain).Brief(3), nodes(a.Existing), verdict)
}
