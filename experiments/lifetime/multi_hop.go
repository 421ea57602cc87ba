package lifetime

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
)

const (
	mostNetworkPackets = 1e10 // the first ring carries them all
	mostMultiHopNodes  = 1_000_000
)

type multiHopParams struct {
	deployment
	Range   float64 `param:"range" unit:"m" range:"(0, 1e9]" doc:"fixed transmission range r, which is the width of the first ring"`
	Routing string  `param:"routing" choices:"balanced,random" default:"balanced" doc:"packets go to the first ring's sensors in turn, or each at random as Eq. 40 assumes"`
}

func (p multiHopParams) Validate() error {
	if p.Nodes > mostMultiHopNodes {
		return fmt.Errorf("nodes = %d is past the multi-hop limit of %d", p.Nodes, mostMultiHopNodes)
	}
	if f := p.field(); p.Range > f.inner && p.Range < f.outer {
		return fmt.Errorf("range = %g cuts the polygon's sides, where Eq. 46 does not hold; the limit is %g", p.Range, f.inner)
	}
	return p.check(mostNetworkPackets / float64(p.Nodes))
}

func (p multiHopParams) due() float64 { return p.Rate * p.Lifetime * float64(p.Nodes) }

type multiHopRow struct {
	Eq44         float64 `column:"eq44" doc:"probability that the first ring lasts, by Eq. 44"`
	Exact        float64 `column:"exact" doc:"the same with whole packets, no normal approximation, and the chosen routing"`
	Eq44Failure  float64 `column:"eq44_failure" doc:"1 − eq44, summed directly"`
	ExactFailure float64 `column:"exact_failure" doc:"1 − exact, summed directly"`
}

func multiHopRows(ctx context.Context, p multiHopParams) ([]multiHopRow, error) {
	return []multiHopRow{multiHop(ctx, p)}, ctx.Err()
}

func multiHop(ctx context.Context, p multiHopParams) multiHopRow {
	share := min(1, math.Pi*p.Range*p.Range/p.Area) // Eq. 46
	packets := p.packets(p.Energy, p.Range)
	var paper, exact chance
	for ring, mass := range numeric.NewBinomial(p.Nodes, share, 1-share).Each {
		if ctx.Err() != nil {
			break
		}
		approximate, truth := chance{dies: 1}, chance{dies: 1}
		if ring > 0 {
			approximate, truth = theorem1(outlasts(packets, p.due()/float64(ring)), ring, p.Beta), p.ringLasts(ring, whole(packets))
		}
		paper, exact = paper.plus(mass, approximate), exact.plus(mass, truth)
	}
	paper, exact = paper.settled(), exact.settled()
	return multiHopRow{paper.lives, exact.lives, paper.dies, exact.dies}
}

// ringLasts returns the exact chance that a first ring of this many sensors lasts, if each can
// send the given whole number of packets.
func (p multiHopParams) ringLasts(ring int, packets float64) chance {
	mostDead := p.mostDead(ring)
	switch {
	case mostDead >= ring:
		return chance{lives: 1}
	case p.Routing == "random":
		sensor := outlasts(packets, p.due()/float64(ring))
		lives, dies := numeric.NewBinomial(ring, sensor.dies, sensor.lives).Tails(mostDead)
		return chance{lives, dies}
	}
	// With balanced routing the sensors take turns. So none dies until each has one packet left, and
	// from then on every packet ends one sensor.
	return outlasts(float64(ring)*(packets-1)+float64(mostDead+1), p.due())
}

type multiHopSimulationParams struct {
	multiHopParams
	runs
}

type multiHopSimulationRow struct {
	multiHopRow
	simulatedRow
}

var multiHopSimulation = model.Simulation[multiHopSimulationParams, multiHopSimulationRow]{
	Effort: func(p multiHopSimulationParams) (int, time.Duration) {
		return p.Trials, time.Duration(p.Nodes+20) * 8 * time.Nanosecond
	},
	Run: func(ctx context.Context, points []multiHopSimulationParams, chunk *model.Chunk) error {
		return tallyDeployments(ctx, chunk, func(i int) deployment { return points[i].deployment },
			func() (int, int) { return points[0].deploy(chunk.Rand) })
	},
	Rows: func(ctx context.Context, points []multiHopSimulationParams, tallies [][]model.Tally) (rows []multiHopSimulationRow, _ error) {
		for i, p := range points {
			rows = append(rows, multiHopSimulationRow{multiHop(ctx, p.multiHopParams), simulatedRow{tallies[i][0].Proportion()}})
		}
		return rows, ctx.Err()
	},
}

// deploy places the sensors, draws the traffic of the whole lifetime, hands it
// to the first ring, and counts the sensors there that it has used up.
func (p multiHopParams) deploy(random *rand.Rand) (ring, dead int) {
	f := p.field()
	for range p.Nodes {
		if f.drawSquared(random) <= p.Range*p.Range {
			ring++
		}
	}
	// From a mean of 10 gonum never returns 0, which makes every other count too likely by at most 4.6e-5 of itself.
	traffic := func(mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() }
	total, packets := traffic(p.due()), whole(p.packets(p.Energy, p.Range))
	for turn := range ring {
		sent := math.Ceil((total - float64(turn)) / float64(ring))
		if p.Routing == "random" {
			sent = traffic(p.due() / float64(ring))
		}
		if sent >= packets {
			dead++
		}
	}
	return ring, dead
}
