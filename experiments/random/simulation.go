package random

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/model"
)

type params struct {
	layout
	Measures   string   `param:"measures" default:"connected" shared:"true" doc:"the columns wanted, with commas between"`
	K          int      `param:"k" range:"[1, 1000]" default:"1" shared:"true" doc:"neighbours that min_degree asks for"`
	Sensing    *float64 `param:"sensing" range:"[0, inf)" shared:"true" doc:"distance up to which a working node covers the region"`
	Placements int      `param:"placements" range:"[2, 1e12]" default:"1000" doc:"random placements"`
}

type row struct {
	Connected     model.Estimate `column:"connected" doc:"probability that the working nodes, with the sink, form one piece"`
	Biconnected   model.Estimate `column:"biconnected" doc:"that they do, and stay so without any one of them"`
	MinDegree     model.Estimate `column:"min_degree" doc:"that each of them has at least k neighbours"`
	Isolated      model.Estimate `column:"isolated" doc:"mean number of them with no neighbour"`
	Largest       model.Estimate `column:"largest" doc:"mean share of them in the largest piece"`
	Reached       model.Estimate `column:"reached" doc:"mean share of all placed nodes that work and have a path to the sink"`
	Covered       model.Estimate `column:"covered" doc:"mean share of the region within sensing of a working node other than the sink"`
	CriticalRange model.Estimate `column:"critical_range" doc:"mean of the least range that connects a placement"`
}

func (p params) asked() (names []string) {
	for name := range strings.SplitSeq(p.Measures, ",") {
		names = append(names, strings.TrimSpace(name))
	}
	return names
}

func (p params) asks(name string) bool { return slices.Contains(p.asked(), name) }

func (p params) Validate() error {
	var known []string
	for _, m := range measures {
		known = append(known, m.name)
	}
	needsLinks := false
	for _, name := range p.asked() {
		if !slices.Contains(known, name) {
			return fmt.Errorf("measures: %q is not a measure; %s", name, fault.Suggest(name, known))
		}
		needsLinks = needsLinks || name != "covered" && name != "critical_range"
	}
	switch {
	case p.asks("reached") && p.Sink == "none":
		return errors.New(`measures: reached needs sink = "centre"`)
	case p.asks("covered") && p.Sensing == nil:
		return errors.New("measures: covered needs sensing")
	case p.asks("critical_range") && (p.LinkSuccess != nil || p.LinkFailure > 0):
		return errors.New("measures: critical_range cannot go with link_success or link_failure, since a placement may then be connected at no range")
	}
	return p.check(needsLinks)
}

// Notes warns where a convention, and not the links, decides a visible part of the result.
func (p params) Notes() (notes []string) {
	if p.chanceOfFewerThanTwo() >= 1e-3 && slices.ContainsFunc([]string{"connected", "biconnected", "min_degree", "largest", "critical_range"}, p.asks) {
		notes = append(notes, "some placements have one working node or none; nothing in them is cut off, so they count as connected")
	}
	if p.K != 1 && !p.asks("min_degree") {
		notes = append(notes, "k has no effect, since min_degree is not among the measures")
	}
	return notes
}

var simulation = model.Simulation[params, row]{
	Quantities: len(measures),
	Columns:    params.asked,
	// The time must not depend on a law's values, or a new constant would change the random streams.
	Effort: func(p params) (int, time.Duration) {
		nodes := 10 + orZero(p.Nodes) + int(orZero(p.MeanNodes))
		each := 80 * time.Duration(nodes)
		if p.LinkSuccess != nil {
			each *= 8
		} else if p.LinkFailure < 1 { // a node tries this many links for each that works
			each *= time.Duration(min(1/(1-p.LinkFailure), float64(nodes)))
		}
		return p.Placements, each
	},
	Run:  run,
	Rows: rows,
}

// A request is one measure at one point.
type request struct {
	sample  func(*placement, *params, int) float64
	point   *params
	atRange int // the index of the point's range
	tally   *model.Tally
}

func run(ctx context.Context, points []params, chunk *model.Chunk) error {
	sampler, err := points[0].sampler(ctx)
	if err != nil {
		return err
	}
	current := &placement{Sampler: sampler, ctx: ctx, answers: map[question]float64{}}
	for _, p := range points {
		current.ranges = append(current.ranges, orZero(p.Range))
	}
	slices.Sort(current.ranges)
	current.ranges = slices.Compact(current.ranges)

	var requests []request
	for i, p := range points {
		atRange, _ := slices.BinarySearch(current.ranges, orZero(p.Range))
		for quantity, m := range measures {
			if p.asks(m.name) {
				requests = append(requests, request{m.sample, &points[i], atRange, &chunk.Tallies[i][quantity]})
			}
		}
	}
	for i := 0; i < chunk.Samples && current.err == nil; i++ {
		current.draw(chunk.Rand.Uint64())
		for _, r := range requests {
			r.tally.Add(r.sample(current, r.point, r.atRange))
		}
	}
	return current.err
}

func rows(_ context.Context, points []params, tallies [][]model.Tally) (all []row, _ error) {
	for i, p := range points {
		var e [len(measures)]model.Estimate
		for quantity, m := range measures {
			if e[quantity] = absent(); p.asks(m.name) {
				e[quantity] = m.estimate(p, tallies[i][quantity])
			}
		}
		all = append(all, row{e[0], e[1], e[2], e[3], e[4], e[5], e[6], e[7]})
	}
	return all, nil
}
