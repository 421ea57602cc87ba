package rare

import (
	"context"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/stats"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/internal/exact"
	"wsnlab/reliability/internal/exact/frontier"
	"wsnlab/reliability/sampler"
)

// Shares estimates the reliability of a graph whose terminals never fail, and for
// each chosen part its share: the probability that it is vital, given that the
// terminals are connected. The parts are the nodes, and then the links. The
// precision is relative to the largest share.
func Shares(ctx context.Context, g *graph.Graph, terminals []int, chosen []bool, options Options) (shares []stats.Estimate, reliability stats.Estimate, err error) {
	const workPerEffort, leastSamples, firstBatch = 2e10, 30, 1000
	w := &weigher{g: g, terminals: terminals, chosen: chosen, random: rand.New(rand.NewPCG(options.Seed, 1)), losses: make([]Tally, size(g))}
	var plain sampler.Sampler
	common, err := failuresAreCommon(ctx, &plain, g, terminals, w.random)
	if err == nil && !common {
		w.conditioner, err = newConditioner(ctx, g, terminals, w.random)
	}
	for samples, nextLook := 1, firstBatch; err == nil; samples++ {
		if err = ctx.Err(); common {
			w.trial()
		} else if err == nil {
			err = w.sample(ctx)
		}
		exhausted := w.work >= options.Effort*workPerEffort && samples >= leastSamples
		if samples < nextLook && !exhausted {
			continue
		}
		nextLook += nextLook / 4
		shares, reliability = w.shares(), w.works.Proportion()
		largest, widest := 0.0, 0.0
		for _, share := range shares {
			largest, widest = max(largest, share.Value), max(widest, share.High-share.Low)
		}
		if exhausted || widest/largest+(reliability.High-reliability.Low)/reliability.Value <= 2*options.Precision {
			return shares, reliability, err
		}
	}
	return nil, stats.Estimate{}, err
}

// A weigher sums the reliability that each sample would lose without each part.
type weigher struct {
	g           *graph.Graph
	terminals   []int
	chosen      []bool
	random      *rand.Rand
	conditioner *conditioner // nil for plain trials
	work        float64      // about 1 for a nanosecond

	losses []Tally
	works  stats.Moments
	levels stats.Moments // at which the samples were solved
}

// firstProbed is the share of the parts not at risk that a sample weighs too, so that perfect ones get a value.
const firstProbed = 0.125

func (w *weigher) shares() []stats.Estimate {
	shares, worked := make([]stats.Estimate, len(w.losses)), w.works.Sum
	unseen := Unseen(worked, 1)
	if w.conditioner != nil {
		unseen = Unseen(worked*firstProbed, w.levels.Sum/w.levels.Count)
	}
	// A sweep subtracts probabilities of failure, so a loss far below the largest is only rounding.
	rounding := 0.0
	for _, loss := range w.losses {
		rounding = max(rounding, 1e-13*loss.sum/worked)
	}
	for part, loss := range w.losses {
		switch {
		case !w.chosen[part]:
		case worked < 2:
			shares[part] = stats.Estimate{Value: 0.5, High: 1}
		default:
			e := loss.Mean(worked, unseen)
			shares[part] = stats.Estimate{Value: min(1, e.Value), Low: min(max(0, e.Low-rounding), 1), High: min(1, e.High+rounding)}
		}
	}
	return shares
}

// trial decides every part. The vital ones are the cut nodes and bridges between terminals.
func (w *weigher) trial() {
	const workPerPart = 60
	w.work += workPerPart * float64(size(w.g))
	nodes, down := make([]frontier.Node, len(w.g.Nodes)), make([]bool, len(w.g.Nodes))
	for v, node := range w.g.Nodes {
		down[v] = w.random.Float64() < node.Failure
	}
	for _, v := range w.terminals {
		nodes[v].Terminal = true
	}
	links := make([]frontier.Link, 0, len(w.g.Links))
	for i, link := range w.g.Links {
		if w.random.Float64() >= link.Failure && !down[link.A] && !down[link.B] {
			links = append(links, frontier.Link{Part: len(nodes) + i, A: link.A, B: link.B})
		}
	}
	blocks, connected := exact.SplitIntoBlocks(nodes, links)
	if !connected {
		w.works.Add(0)
		return
	}
	w.works.Add(1)
	for v, node := range nodes {
		if node.Terminal && w.chosen[v] {
			w.losses[v].Add(1)
		}
	}
	for _, block := range blocks {
		if len(block.Links) == 1 {
			w.losses[block.Links[0].Part].Add(1)
		}
	}
}

// sample draws the parts at risk, and weighs them exactly. The parts that are not
// at risk must mostly contract, so it probes only a few, and counts each for many.
func (w *weigher) sample(ctx context.Context) error {
	const smallLinks, workPerPart, workPerSolvedLink = 30, 100, 10_000
	c, nodes := w.conditioner, len(w.g.Nodes)
	drawn, lots := c.residual.Clone(), make([]float64, size(w.g))
	for part := range lots {
		lots[part] = w.random.Float64()
		if failure := *failureOf(w.g, part); failure > 0.5 {
			*failureOf(drawn, part) = failure // a draw would miss its rare success, on which other parts' shares rest
		} else if w.random.Float64() >= *failureOf(c.atRisk, part) {
			*failureOf(drawn, part) = 0
		}
	}
	for level, probed := c.exponent, firstProbed; ; level, probed = c.thin(drawn, level), probed/2 {
		w.work += workPerPart * float64(len(lots))
		r, err := exact.Reduce(ctx, drawn, w.terminals, func(part int) bool { return w.chosen[part] && lots[part] < probed })
		if err != nil {
			return err
		}
		if slices.ContainsFunc(r.Cores, func(core *frontier.Problem) bool { return len(core.Links) > smallLinks }) {
			continue
		}
		for _, core := range r.Cores {
			w.work += workPerSolvedLink * float64(len(core.Links))
		}
		losses, whole, err := r.Weigh(ctx, exact.DefaultMemory)
		if err != nil {
			return err
		}
		for part, loss := range losses[:nodes+len(w.g.Links)] {
			switch {
			case *failureOf(drawn, part) > 0:
				w.losses[part].Add(loss)
			case lots[part] < probed:
				w.losses[part].Add(loss / probed)
			}
		}
		w.works.Add(whole.Reliability)
		w.levels.Add(level)
		return nil
	}
}

func failureOf(g *graph.Graph, part int) *float64 {
	if part < len(g.Nodes) {
		return &g.Nodes[part].Failure
	}
	return &g.Links[part-len(g.Nodes)].Failure
}
