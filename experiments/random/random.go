// Package random has the models for nodes that are scattered at random: what stays
// connected or covered, and a picture of one placement. Package deployment does the work.
package random

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
	"wsnlab/reliability/deployment"
)

// Models returns the package's models.
func Models() []model.Model {
	return []model.Model{
		model.Simulate("network.random", "Scatters nodes over a region, links them by a range or a law, and measures what stays connected or covered. It has columns only for the measures that are asked for.", simulation),
		model.New("network.random_diagram", "Draws one placement of network.random, coloured by piece.", diagram),
	}
}

// A layout has the parameters that decide a placement.
type layout struct {
	Region      string         `param:"region" choices:"line,square,torus,disc,cube" default:"square" doc:"where the nodes fall; a torus is a square whose edges wrap around"`
	Size        float64        `param:"size" range:"[1e-9, 1e9]" default:"1" doc:"the side, or a disc's radius"`
	Nodes       *int           `param:"nodes" range:"[1, 2e6]" doc:"number of nodes placed"`
	MeanNodes   *float64       `param:"mean_nodes" range:"(0, 2e6]" doc:"or the mean of a Poisson number"`
	Range       *float64       `param:"range" range:"[0, inf)" shared:"true" doc:"two nodes are linked up to this distance"`
	LinkSuccess *model.Formula `param:"link_success" of:"d" doc:"or with this probability, at the distance d"`
	LinkFailure float64        `param:"link_failure" range:"[0, 1]" default:"0" doc:"probability that a link fails, on top of either"`
	NodeFailure float64        `param:"node_failure" range:"[0, 1]" default:"0" doc:"probability that a node fails"`
	Sink        string         `param:"sink" choices:"none,centre" default:"none" doc:"one more node, which never fails"`
}

func (l layout) region() deployment.Region {
	shapes := map[string]deployment.Shape{
		"line": deployment.Line, "square": deployment.Square, "torus": deployment.Torus, "disc": deployment.Disc, "cube": deployment.Cube,
	}
	return deployment.Region{Shape: shapes[l.Region], Size: l.Size}
}

// withoutLaw returns all of the plan that takes no work.
func (l layout) withoutLaw() deployment.Plan {
	return deployment.Plan{
		Region: l.region(), Nodes: orZero(l.Nodes), MeanNodes: orZero(l.MeanNodes),
		Sink: l.Sink == "centre", NodeFailure: l.NodeFailure, LinkFailure: l.LinkFailure,
	}
}

func orZero[T any](optional *T) (value T) {
	if optional != nil {
		return *optional
	}
	return value
}

func (l layout) sampler(ctx context.Context) (s *deployment.Sampler, err error) {
	plan := l.withoutLaw()
	if l.LinkSuccess == nil {
		return deployment.NewSampler(plan)
	}
	if plan.Law, err = tabulated(ctx, *l.LinkSuccess, plan.Region); err == nil {
		s, err = deployment.NewSampler(plan) // which refuses a law that gives too many links
	}
	if err != nil {
		return nil, fmt.Errorf("link_success: %w", err)
	}
	return s, nil
}

func (l layout) check(needsLinks bool) error {
	switch {
	case (l.Nodes == nil) == (l.MeanNodes == nil):
		return errors.New("give exactly one of nodes and mean_nodes")
	case l.Range != nil && l.LinkSuccess != nil:
		return errors.New("give range or link_success, but not both")
	case needsLinks && l.Range == nil && l.LinkSuccess == nil:
		return errors.New("give range or link_success, to say which nodes are linked")
	}
	_, err := l.sampler(context.Background())
	return err
}

// chanceOfFewerThanTwo is the probability that the working nodes and the sink are one node, or none.
func (l layout) chanceOfFewerThanTwo() float64 {
	plan, most := l.withoutLaw(), 1.0
	if plan.Sink {
		most = 0
	}
	chance, _ := numeric.PoissonTails(most, numeric.Widen(plan.MeanWorking()))
	if l.Nodes != nil {
		chance, _ = numeric.BinomialTails(most, float64(*l.Nodes), numeric.Widen(1-l.NodeFailure))
	}
	return chance.Float()
}

// laws holds the latest tables, so that the points and chunks of a sweep share them.
var laws, lawsLock = map[lawKey]*deployment.Law{}, sync.Mutex{}

type lawKey struct {
	formula string
	region  deployment.Region
}

const mostKnownLaws = 64

func tabulated(ctx context.Context, f model.Formula, region deployment.Region) (*deployment.Law, error) {
	lawsLock.Lock()
	defer lawsLock.Unlock()
	key := lawKey{f.Key, region}
	if laws[key] != nil {
		return laws[key], nil
	} else if len(laws) >= mostKnownLaws {
		clear(laws)
	}
	at, err := f.Open(ctx)
	if err != nil {
		return nil, err
	}
	laws[key], err = deployment.NewLaw(region, func(d float64) (float64, error) { return at(d) })
	return laws[key], err
}
