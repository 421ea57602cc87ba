package lifetime

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"

	"wsnlab/experiments/internal/modeltest"
	"wsnlab/pipeline/model"
)

func paper() singleHopParams {
	return singleHopParams{Traffic: poisson, Variation: 1, deployment: deployment{
		Nodes: 500, Beta: 0.3, Exponent: 4, Loss: 1.3e-12, Overhead: 5e-5, Energy: 0.011, Lifetime: 100, Rate: 1, Area: 1e4 * math.Pi,
	}}
}

func paperMultiHop(radioRange, beta float64, routing string) multiHopParams {
	p := multiHopParams{paper().deployment, radioRange, routing}
	p.Energy, p.Beta = 0.1, beta
	return p
}

func solve(t *testing.T, p singleHopParams) singleHopRow {
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	return analyse(t.Context(), p).row(p)
}

func TestAgainstTheReference(t *testing.T) {
	for _, r := range modeltest.Reference(t, "testdata/single-hop.csv") {
		p := paper()
		p.Sides, p.Energy, p.Beta = r.Int("sides"), r.Float("energy"), r.Float("beta")
		row := solve(t, p)
		for column, got := range map[string]float64{"mu": row.Mu, "theorem1": row.Theorem1, "mu_whole_packets": row.MuWhole, "binomial": row.Exact} {
			modeltest.Near(t, fmt.Sprint(column, r), got, r.Float(column), 1e-8)
		}
	}
	for _, r := range modeltest.Reference(t, "testdata/multi-hop.csv") {
		got := multiHop(t.Context(), paperMultiHop(r.Float("range"), r.Float("beta"), "balanced"))
		modeltest.Near(t, fmt.Sprint(r), got.Eq44, r.Float("eq44"), 1e-8)
	}
}

// gridMean averages over a fine grid on one of the polygon's right triangles,
// with neither the density of Eq. 57 nor our quadrature.
func gridMean(f field, g func(distance float64) float64) (mean float64) {
	const radial, across = 4000, 12
	half := math.Sqrt(f.outer*f.outer - f.inner*f.inner)
	for i := range radial {
		for j := range across {
			mean += g(math.Sqrt((float64(i)+0.5)/radial)*math.Hypot(f.inner, half*(float64(j)+0.5)/across)) / (radial * across)
		}
	}
	return mean
}

func TestMuAgainstAGridOnRandomCases(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for range 12 {
		p := paper()
		p.Sides, p.Exponent, p.Lifetime = []int{0, 3, 5, 12}[random.IntN(4)], 2+2*random.Float64(), 3+30*random.Float64()
		p.RateGradient, p.Loss = float64(random.IntN(3))*0.4-0.4, 1e-4/math.Pow(100, p.Exponent)
		p.Energy = p.Lifetime * (0.7e-4 + 1e-4*random.Float64())
		s, row := p.classes()[0], solve(t, p)
		lasts := func(round func(float64) float64) float64 {
			return gridMean(s.field, func(d float64) float64 {
				if packets := round(s.packetsAt(d)); packets > 0 {
					return mathext.GammaIncRegComp(packets, s.dueAt(d))
				}
				return 0
			})
		}
		modeltest.Near(t, fmt.Sprintf("μ of %+v", p), row.Mu, lasts(math.Abs), 1e-3)
		modeltest.Near(t, fmt.Sprintf("whole μ of %+v", p), row.MuWhole, lasts(math.Floor), 1e-3)
		modeltest.Near(t, fmt.Sprintf("Eq. 33 of %+v", p), row.MuGaussian, gridMean(s.field, func(d float64) float64 {
			return math.Erfc((s.dueAt(d)-s.packetsAt(d))/math.Sqrt(2*s.packetsAt(d))) / 2
		}), 1e-3)
	}
}

func TestDensityIsTheSlopeOfTheorem1(t *testing.T) {
	for _, hours := range []float64{80, 97, 100, 120} {
		at := func(shift float64) singleHopRow {
			p := paper()
			p.Sides, p.Lifetime, p.RateGradient = 3, hours+shift, 0.01
			return solve(t, p)
		}
		slope := (at(-1e-4).Theorem1 - at(1e-4).Theorem1) / 2e-4
		if hours < 90 {
			slope = (at(1e-4).Theorem1Failure - at(-1e-4).Theorem1Failure) / 2e-4
		}
		modeltest.Near(t, fmt.Sprint("density at ", hours), at(0).Density, slope, 1e-6)
	}
}

func TestClosedForms(t *testing.T) {
	// One packet each: a sensor lasts with probability e^−λτ, and β = 0 wants all to.
	p := paper()
	p.Range, p.Energy, p.Beta, p.Nodes, p.Lifetime = new(1.0), 7e-5, 0, 3, 90
	modeltest.Near(t, "tiny exact", solve(t, p).Exact, math.Exp(-270), 1e-11)
	p.Lifetime = 1e-9
	modeltest.Near(t, "tiny failure", solve(t, p).ExactFailure, -math.Expm1(-3e-9), 1e-11)

	// Periodic traffic: exactly those within the reach of 100 packets last.
	p = paper()
	p.Traffic = periodic
	modeltest.Near(t, "periodic μ", solve(t, p).Mu, math.Sqrt((0.011/100-5e-5)/1.3e-12)/1e4, 1e-12)
	// A million packets turn Poisson traffic into nearly that.
	q := paper()
	q.Lifetime, q.Energy = 1e6, 110
	row := solve(t, q)
	modeltest.Near(t, "μ of many packets", row.Mu, solve(t, p).Mu, 1e-5)
	modeltest.Near(t, "whole μ of many packets", row.MuWhole, row.Mu, 1e-6)

	// 0.29 × 100 is below 29 in binary, but 29 dead sensors are allowed.
	if got := (deployment{Beta: 0.29}).mostDead(100); got != 29 {
		t.Errorf("mostDead = %d", got)
	}
}

func TestUnequalEnergyAgainstEveryOutcome(t *testing.T) {
	p := paper()
	p.Nodes, p.Beta, p.EnergySpread = 7, 0.3, 0.3
	classes, want := p.classes(), 0.0
	poor, rich := classes[0].wholePackets(t.Context()), classes[1].wholePackets(t.Context())
	for dead := range 3 {
		for _, which := range combin.Combinations(7, dead) {
			chances := []chance{poor, poor, poor, rich, rich, rich, rich}
			for _, i := range which {
				chances[i].lives = chances[i].dies
			}
			outcome := 1.0
			for _, c := range chances {
				outcome *= c.lives
			}
			want += outcome
		}
	}
	modeltest.Near(t, "exact", solve(t, p).Exact, want, 1e-12)
}

func TestExtremesStayProbabilities(t *testing.T) {
	for _, energy := range []float64{1e-12, 4e-5, 0.011, 1e9} {
		for _, beta := range []float64{0, 0.3, 1} {
			for _, traffic := range []string{poisson, renewal, periodic} {
				p := paper()
				p.Energy, p.Beta, p.Traffic, p.Sides = energy, beta, traffic, 4
				r, m := solve(t, p), multiHop(t.Context(), multiHopParams{p.deployment, 20, "random"})
				for i, x := range []float64{r.Mu, r.Theorem1, r.Exact, r.MuWhole, r.MuGaussian, r.Gaussian, r.Unequal, r.Limit, r.ExactFailure, m.Eq44, m.Exact} {
					if !(x >= 0 && x <= 1) {
						t.Errorf("value %d is %v at %+v", i, x, p)
					}
				}
			}
		}
	}
}

func TestSimulationsAgreeWithTheExactValues(t *testing.T) {
	for name, change := range map[string]func(*singleHopParams){
		"disc":     func(*singleHopParams) {},
		"triangle": func(p *singleHopParams) { p.Sides = 3 },
		"fixed":    func(p *singleHopParams) { p.Range, p.Energy = new(79.0), 0.0106 },
		"gradient": func(p *singleHopParams) { p.RateGradient, p.Sides = 0.1, 4 },
		"renewal":  func(p *singleHopParams) { p.Traffic, p.Variation = renewal, 3 },
		"periodic": func(p *singleHopParams) { p.Traffic = periodic },
		"unequal":  func(p *singleHopParams) { p.EnergySpread = 0.3 },
	} {
		p := singleHopSimulationParams{paper(), runs{30000}}
		p.Nodes = 41
		change(&p.singleHopParams)
		row := modeltest.Simulate(t, singleHopSimulation, 1, p)[0]
		modeltest.Agrees(t, name, row.Estimate, row.Exact)
	}
	for _, routing := range []string{"balanced", "random"} {
		for _, beta := range []float64{0.1, 0.9} {
			// Few packets each, so that the order of the last ones matters.
			p := multiHopSimulationParams{paperMultiHop(35, beta, routing), runs{30000}}
			p.Nodes, p.Lifetime, p.Energy, p.Sides = 40, 0.4, 2e-4, 6
			row := modeltest.Simulate(t, multiHopSimulation, 1, p)[0]
			modeltest.Agrees(t, fmt.Sprint(routing, beta), row.Estimate, row.Exact)
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	p := multiHopSimulationParams{paperMultiHop(40, 0.3, "balanced"), runs{300}}
	p.Nodes, p.Energy = 30, 0.03
	modeltest.Covers(t, multiHop(t.Context(), p.multiHopParams).Exact, func(seed uint64) model.Estimate {
		return modeltest.Simulate(t, multiHopSimulation, seed, p)[0].Estimate
	})
}
