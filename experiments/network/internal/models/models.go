// Package models declares the network.* models. It imports no command, flag or
// figure, so that editing those discards no cached result.
package models

import (
	"context"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/internal/fault"
	"wsnlab/pipeline/model"
)

// All returns the network.* models.
func All() []model.Model {
	return []model.Model{
		model.New("network.availability", "Exact probability that a network's terminals are connected.", onProblem(availability)),
		model.New("network.reliability", "The same probability for any network: exact if possible, or else with proven bounds or an interval.", onProblem(solve)),
		model.New("network.reach", "Each node's probability of reaching a gateway, and the number of others that depend on it.", onProblem(reach)),
		model.New("network.plan", "What each candidate link, relay or gateway gains, and the best set within a budget.", onProblem(plan)),
		model.Simulate("network.estimate", "Unavailability, however small, of a network too large for the exact engine.", estimation),
		model.New("network.link_importance", "What each link of a network adds to its availability, and what its failures cost.", onProblem(linkImportance)),
		model.New("network.node_importance", "What each node that is not a terminal adds to a network's availability.", onProblem(nodeImportance)),
		model.New("network.priority", "The order in which to add candidate nodes to a network (Algorithm 1 of the mesh paper).", onProblem(priority)),
		model.Batch("network.mttf", "Mean time to the first failure of a network, and between failures, when its links fail alike.", meanTimes),
	}
}

// params are those of a model that needs the probabilities of failure.
type params struct {
	problem.Question
	input.Failures
}

func (p params) Validate() error { return validate(p) }
func (p params) Notes() []string { return notes(p) }

func (p params) load() (*problem.Problem, error) { return groupParams{params: p}.load() }

// groupParams are those of a model that also takes shared risks.
type groupParams struct {
	params
	input.Risks
}

func (p groupParams) Validate() error { return validate(p) }
func (p groupParams) Notes() []string { return notes(p) }

func (p groupParams) load() (*problem.Problem, error) {
	loaded, err := problem.Load(p.Question, p.Failures, p.Risks, input.Keys)
	if err != nil {
		return nil, err
	}
	return loaded, checkEffect(p.Failures, loaded.Network)
}

// checkEffect refuses a link_failure that no link uses. A sweep of it would give equal
// rows, and these would look like a result.
func checkEffect(f input.Failures, n *problem.Network) error {
	if f.LinkFailure != nil && !n.FromLaw && n.File.LinksGiven > 0 && n.File.LinksGiven == len(n.File.Graph.Links) {
		return fault.Inputf("link_failure has no effect, since every link in %s has its own probability; drop it, or set uniform", n.File.Name)
	}
	return nil
}

// A loader is the parameters of a model. They load a question Q: a Problem or a Mesh.
type loader[Q any] interface{ load() (Q, error) }

func validate[Q any](l loader[Q]) error {
	_, err := l.load()
	return err
}

// notes says how the file was read.
func notes[Q interface{ Notes() []string }](l loader[Q]) []string {
	question, err := l.load()
	if err != nil {
		return nil
	}
	return question.Notes()
}

// onProblem turns a function that needs the loaded question into a model's function, which loads it first.
func onProblem[P loader[Q], Q, R any](rows func(context.Context, P, Q) ([]R, error)) func(context.Context, P) ([]R, error) {
	return func(ctx context.Context, point P) ([]R, error) {
		question, err := point.load()
		if err != nil {
			return nil, err
		}
		return rows(ctx, point, question)
	}
}
