package formula

import (
	"math"

	"wsnlab/internal/numeric"
)

// extremes returns the least and the greatest value of f on [−1, 1], given f(0).
// f is NaN outside its domain, and is taken to turn at most a few times.
func extremes(centre float64, f func(float64) float64) (low, high float64) {
	from, first := edge(f, -1, centre)
	to, last := edge(f, 1, centre)
	// The points just inside the ends show whether f turns before it gets there.
	const inside = 1 - 1e-6
	c := curve{f: f, at: [...]float64{from, from * inside, from * 2 / 3, from / 3, 0, to / 3, to * 2 / 3, to * inside, to}}
	for i, t := range c.at {
		switch t {
		case 0:
			c.values[i] = centre
		case from:
			c.values[i] = first
		case to:
			c.values[i] = last
		default:
			c.values[i] = f(t)
		}
		if distance := math.Abs(c.values[i] - centre); distance <= math.MaxFloat64 {
			c.spread = max(c.spread, distance)
		}
	}
	return -c.greatest(-1), c.greatest(1)
}

// edge returns the point nearest to the given end at which f is defined, and its value there.
func edge(f func(float64) float64, end, centre float64) (t, value float64) {
	if value = f(end); !math.IsNaN(value) {
		return end, value
	}
	if t = end * numeric.Bisect(0, 1, func(share float64) bool { return share < 1e-18 || !math.IsNaN(f(end*share)) }); math.Abs(t) < 1e-18 {
		return 0, centre
	}
	return t, f(t)
}

// A curve is f at a few points.
type curve struct {
	f          func(float64) float64
	at, values [9]float64
	spread     float64 // the largest finite distance from f(0)
}

// greatest returns the greatest value of sign·f.
func (c *curve) greatest(sign float64) float64 {
	const last = len(c.at) - 1
	best := 0
	for _, i := range [...]int{last, 1, 2, 3, 4, 5, 6, 7} { // an end wins a tie
		if sign*c.values[i] > sign*c.values[best] {
			best = i
		}
	}
	t, value := c.at[best], sign*c.values[best]
	if math.Abs(t) == 1 || math.IsInf(value, 0) {
		return value
	}
	// The peak lies between the neighbours, or at the edge of the domain.
	left, right := c.at[max(best-1, 0)], c.at[min(best+1, last)]
	for range 56 {
		before, after := (left+t)/2, (t+right)/2
		if y := sign * c.f(before); y > value {
			t, right, value = before, t, y
		} else if y := sign * c.f(after); y > value {
			left, t, value = t, after, y
		} else {
			left, right = before, after
		}
	}
	// A peak that still climbs this close to its top is a pole.
	steep := value - 1e-3*max(c.spread, math.Abs(value-sign*c.values[4]))
	if t != 0 && c.spread > 0 && !(sign*c.f(t-1e-9) >= steep) && !(sign*c.f(t+1e-9) >= steep) {
		return math.Inf(1)
	}
	if value < 0 && value > -1e-7*c.spread {
		return 0 // the foot of an abs or a square, to within the search
	}
	return value
}
