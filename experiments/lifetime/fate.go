package lifetime

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// The field is cut into this many rings of equal area.
const fateRings = 512

// A fate draws whether a sensor dies before the lifetime is over (Eq. 8).
//
// A sum of gamma gaps is itself gamma, so one variate stands for the time of the last packet.
// Marsaglia and Tsang (2000) make that from a normal variate, and it rises with it. So most
// draws are decided by comparing the normal variate with bounds that hold for a whole ring.
type fate struct{ rings []ringBounds }

// In its ring, a sensor dies early if the normal variate is below low, and does not if it is above high.
type ringBounds struct {
	low, high         float64
	isKnown, isUsable bool
}

func (f *fate) diesEarly(s *sensor, random *rand.Rand) bool {
	squared := s.field.drawSquared(random)
	ring := f.ringAt(s, squared)
	var normal, u float64
	if ring.isUsable {
		if normal, u = random.NormFloat64(), random.Float64(); isSurelyKept(normal, u) && (normal < ring.low || normal > ring.high) {
			return normal < ring.low
		}
	}
	distance, end := math.Sqrt(squared), s.Lifetime*(1-1e-14)
	packets, rate := whole(s.packetsAt(distance)), s.dueAt(distance)/s.Lifetime
	if s.Traffic == periodic || packets == 0 {
		return packets/rate < end
	}
	shape := 1 / (s.Variation * s.Variation)
	if ring.isUsable {
		if gamma, isKept := gammaFrom(normal, u, packets*shape); isKept {
			return gamma/(rate*shape) < end
		}
	}
	return distuv.Gamma{Alpha: packets * shape, Beta: rate * shape, Src: random}.Rand() < end
}

// isSurelyKept is the method's quick test, which accepts most pairs whatever the shape.
func isSurelyKept(normal, u float64) bool { return u < 1-0.0331*(normal*normal)*(normal*normal) }

// gammaFrom is one round of the method, with the same draws as gonum's. The shape must be large enough for a positive root.
func gammaFrom(normal, u, shape float64) (gamma float64, isKept bool) {
	mode := shape - 1.0/3
	root := 1 + normal/(3*math.Sqrt(mode))
	cube := root * root * root
	return mode * cube, isSurelyKept(normal, u) || math.Log(u) < normal*normal/2+mode*(1-cube+math.Log(cube))
}

func (f *fate) ringAt(s *sensor, squared float64) *ringBounds {
	if f.rings == nil {
		f.rings = make([]ringBounds, fateRings+1)
	}
	edge := s.field.outer * s.field.outer
	index := int(squared / edge * fateRings)
	if !f.rings[index].isKnown { // the ring is a little wider than its share, for rounding
		f.rings[index] = s.boundsBetween(math.Sqrt(max(0, float64(index)-1e-6)/fateRings*edge), math.Sqrt((float64(index)+1+1e-6)/fateRings*edge))
	}
	return &f.rings[index]
}

// boundsBetween solves mode · (1 + x/(3√mode))³ = due for x, with the packets and the traffic of both
// distances. x rises with the traffic, and falls with the packets while the traffic is below 27 times them.
func (s *sensor) boundsBetween(near, far float64) ringBounds {
	const leastMode, margin = 25, 1e-6 // no normal variate is below −3√25
	b := ringBounds{low: math.Inf(1), high: math.Inf(-1), isKnown: true, isUsable: s.Traffic != periodic}
	shape := 1 / (s.Variation * s.Variation)
	for _, packets := range []float64{whole(s.packetsAt(near)), whole(s.packetsAt(far))} {
		for _, due := range []float64{s.dueAt(near) * shape, s.dueAt(far) * shape} {
			mode := packets*shape - 1.0/3
			x := 3 * math.Sqrt(mode) * (math.Cbrt(due/mode) - 1)
			b.low, b.high, b.isUsable = min(b.low, x-margin), max(b.high, x+margin), b.isUsable && mode >= leastMode && mode < 1e12 && due > 0 && due < 27*mode
		}
	}
	return b
}
