package random

import (
	"math"

	"wsnlab/internal/numeric"
	"wsnlab/internal/stats"
	"wsnlab/pipeline/model"
)

// The usual intervals come from the spread that was seen, and are too narrow with few placements or rare
// events. So a probability gets exact limits. A mean's interval is widened for one more placement, with
// an extreme value that none of the others had. Each function here says how extreme that may be.

func absent() model.Estimate {
	return model.Estimate{Value: math.NaN(), Stderr: math.NaN(), Low: math.NaN(), High: math.NaN()}
}

// From this many events and non-events on, Wilson's interval is as good as the exact one.
const manyEvents = 1000

// probability has the limits of Clopper and Pearson, which cover at least 95% for any number of placements.
func probability(p params, tally model.Tally) model.Estimate {
	e, n := tally.Proportion(), float64(p.Placements)
	rare := math.Round(n * min(e.Value, 1-e.Value))
	if rare >= manyEvents {
		return e
	}
	// limit finds the chance at which at most k events have the given probability.
	limit := func(k, level float64) float64 {
		return math.Exp(numeric.Bisect(-40, 0, func(logChance float64) bool {
			atMost, _ := numeric.BinomialTails(k, n, numeric.Exp(logChance))
			return atMost.Float() > level
		}))
	}
	if e.Low, e.High = 0, limit(rare, 0.025); rare > 0 {
		e.Low = limit(rare-1, 0.975)
	}
	if e.Value > 0.5 {
		e.Low, e.High = 1-e.High, 1-e.Low
	}
	return e
}

// meanShare allows for any share, since one missing link can cut off the sink, or half of the nodes.
func meanShare(p params, tally model.Tally) model.Estimate { return shareWithin(1, p, tally) }

// meanCoverage allows for a placement that differs by the areas of three nodes, and by a few probes.
func meanCoverage(p params, tally model.Tally) model.Estimate {
	plan := p.withoutLaw()
	return shareWithin(3*plan.Region.Share(*p.Sensing)+2/float64(plan.Probes()), p, tally)
}

func shareWithin(distance float64, p params, tally model.Tally) model.Estimate {
	e := stats.Estimate(tally.Proportion())
	return model.Estimate(e.WithUnseen(float64(p.Placements), max(0, e.Value-distance), min(1, e.Value+distance)))
}

// meanCount allows for a placement two Poisson deviations from the mean, and for the two nodes that one link joins.
func meanCount(p params, tally model.Tally) model.Estimate {
	e := stats.Estimate(tally.Mean())
	distance := 2 * math.Sqrt(max(1, e.Value))
	return meanWithin(p, e, max(0, e.Value-distance), e.Value+distance)
}

// meanRange allows for a placement with one outlying node, which needs a longer range. With a handful of nodes, it may need any.
func meanRange(p params, tally model.Tally) model.Estimate {
	const handful, outlying = 10, 1.4
	e, plan := stats.Estimate(tally.Mean()), p.withoutLaw()
	if plan.MeanWorking() < handful {
		return meanWithin(p, e, 0, plan.Region.Diameter())
	}
	return meanWithin(p, e, e.Value, min(outlying*e.Value, plan.Region.Diameter()))
}

func meanWithin(p params, e stats.Estimate, floor, ceiling float64) model.Estimate {
	e = e.WithUnseenBetween(float64(p.Placements), floor, ceiling)
	e.Low = max(0, e.Low)
	return model.Estimate(e)
}
