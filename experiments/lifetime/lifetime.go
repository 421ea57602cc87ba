// Package lifetime models Noori and Ardakani, "A Probability Model for Lifetime
// of Wireless Sensor Networks": sensors scattered around a sink, each dying when
// its packets have used up its energy.
package lifetime

import (
	"fmt"
	"math"

	"wsnlab/internal/numeric"
	"wsnlab/pipeline/model"
)

// Models returns the paper's models.
func Models() []model.Model {
	return []model.Model{
		model.Batch("lifetime.single_hop", "Gives the probability that a single-hop network reaches a lifetime: by Theorem 1, and exactly.", singleHop),
		model.Simulate("lifetime.single_hop_simulation", "Simulates a single-hop network with random places and packet times, beside the formulas.", singleHopSimulation),
		model.New("lifetime.multi_hop", "Gives the probability that the first ring of a multi-hop network reaches a lifetime. An empty ring is a failure.", multiHopRows),
		model.Simulate("lifetime.multi_hop_simulation", "Simulates the first ring of a multi-hop network with random places and traffic, beside the formulas.", multiHopSimulation),
		model.New("lifetime.notation", "Lists the paper's symbols, from the documentation of the parameters.", notation),
		model.New("lifetime.rings", "Draws the rings of a multi-hop network around its sink.", rings),
	}
}

// Summing over whole packets takes about a second at this many for each sensor.
const mostPackets = 1e7

// A deployment holds the parameters that single-hop and multi-hop networks share.
type deployment struct {
	Nodes    int     `param:"nodes" symbol:"N" range:"[1, 1e7]" doc:"number of sensors"`
	Beta     float64 `param:"beta" symbol:"β" range:"[0, 1]" shared:"true" doc:"largest share of dead sensors at which the network still lives"`
	Exponent float64 `param:"exponent" symbol:"α" range:"[1, 10]" default:"4" doc:"path loss exponent"`
	Loss     float64 `param:"loss" symbol:"k" unit:"J/m^α" range:"(0, 1e9]" default:"1.3e-12" doc:"energy of a packet that grows with distance"`
	Overhead float64 `param:"overhead" symbol:"c" unit:"J" range:"[1e-30, 1e9]" default:"5e-5" doc:"energy of a packet at any distance"`
	Energy   float64 `param:"energy" symbol:"Eᵢ" unit:"J" range:"(0, 1e12]" doc:"initial energy of a sensor"`
	Lifetime float64 `param:"lifetime" symbol:"τ" unit:"h" range:"(0, inf)" doc:"time that the network must last"`
	Rate     float64 `param:"rate" symbol:"λ" unit:"1/h" range:"(0, inf)" default:"1" doc:"mean rate at which a sensor makes packets"`
	Sides    int     `param:"sides" range:"[0, 1e6]" default:"0" doc:"sides of the regular polygon around the sink; 0 is a disc"`
	Area     float64 `param:"area" unit:"m²" range:"[1e-6, 1e15]" doc:"area of the field"`
}

func (d deployment) check(mostDue float64) error {
	if d.Sides == 1 || d.Sides == 2 {
		return fmt.Errorf("sides = %d is no polygon; use 0 for a disc, or 3 and above", d.Sides)
	}
	if due := d.Rate * d.Lifetime; due > mostDue || due < 1e-9 {
		return fmt.Errorf("rate × lifetime = %g packets is outside the limits [1e-9, %g]", due, mostDue)
	}
	return nil
}

// packets is p of Eq. 4: how many packets an energy pays for at a distance.
func (d *deployment) packets(energy, distance float64) float64 {
	return energy / (d.Loss*power(distance, d.Exponent) + d.Overhead)
}

// power is math.Pow, bit for bit, but quick for the usual path loss exponents.
// Pow squares too, after it has scaled x against underflow.
func power(x, exponent float64) float64 {
	if square := x * x; x > 1e-50 {
		switch exponent {
		case 2:
			return square
		case 3:
			return x * square
		case 4:
			return square * square
		}
	}
	return math.Pow(x, exponent)
}

// whole rounds down. It first adds a little, so that 0.29 × 100, which is just below 29 in binary,
// gives 29.
func whole(x float64) float64 { return math.Floor(x * (1 + 1e-14)) }

// mostDead is how many of some sensors may be dead.
func (d deployment) mostDead(sensors int) int { return int(whole(d.Beta * float64(sensors))) }

// A chance holds the probabilities of living long enough and of dying early. Each is computed
// directly, so a small one keeps its digits.
type chance struct{ lives, dies float64 }

func (c chance) plus(weight float64, other chance) chance {
	return chance{c.lives + weight*other.lives, c.dies + weight*other.dies}
}

// settled recomputes the larger probability as 1 minus the smaller, since a sum gives the smaller
// one more accurately.
func (c chance) settled() chance {
	if c.lives < c.dies {
		return chance{c.lives, 1 - c.lives}
	}
	return chance{1 - c.dies, c.dies}
}

// outlasts is Eq. 5: a sensor with this many packets lives while fewer are due.
func outlasts(packets, due float64) chance {
	dies, lives := numeric.GammaTails(packets, due)
	return chance{lives, dies}
}

func normalAbove(z float64) chance { return chance{numeric.NormalTail(z), numeric.NormalTail(-z)} }

// excess is 1 − β − μ, from whichever of the sensor's probabilities is the smaller.
func excess(sensor chance, beta float64) float64 {
	if sensor.dies < sensor.lives {
		return sensor.dies - beta
	}
	return 1 - beta - sensor.lives
}

// normalApproximation is Eq. 15, for sensors whose states have the given mean variance.
func normalApproximation(sensor chance, variance float64, sensors int, beta float64) chance {
	if variance == 0 && excess(sensor, beta) <= 0 {
		return chance{lives: 1}
	}
	return normalAbove(math.Sqrt(float64(sensors)) * excess(sensor, beta) / math.Sqrt(variance))
}

func theorem1(sensor chance, sensors int, beta float64) chance {
	return normalApproximation(sensor, sensor.lives*sensor.dies, sensors, beta)
}
