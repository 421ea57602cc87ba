package numeric

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

const gaussPoints = 16

var gaussRule = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, gaussPoints), make([]float64, gaussPoints)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

func gauss(f func(float64) float64, low, high float64) (sum float64) {
	nodes, weights := gaussRule()
	for i, node := range nodes {
		sum += weights[i] * f(low+node*(high-low))
	}
	return sum * (high - low)
}

// Integrate returns the integral of f ≥ 0 from the first cut to the last, to
// about 1e-12 of its own size however small that is. It halves Gauss–Legendre
// panels until they agree; the cuts, in rising order, should mark where f turns sharply.
// For the smooth functions of the Go models it is three times as fast as an Integral.
func Integrate(f func(float64) float64, cuts ...float64) (sum float64) {
	panels, rough := make([]float64, len(cuts)), 0.0
	for i := 1; i < len(cuts); i++ {
		panels[i] = gauss(f, cuts[i-1], cuts[i])
		rough += panels[i]
	}
	var refine func(low, high, whole float64, depth int) float64
	refine = func(low, high, whole float64, depth int) float64 {
		middle := (low + high) / 2
		left, right := gauss(f, low, middle), gauss(f, middle, high)
		if gap := math.Abs(left + right - whole); !(gap > max(1e-13*rough, 1e-11*whole, 1e-310)) || depth == 24 {
			return left + right
		}
		return refine(low, middle, left, depth+1) + refine(middle, high, right, depth+1)
	}
	for i := 1; i < len(cuts); i++ {
		sum += refine(cuts[i-1], cuts[i], panels[i], 0)
	}
	return sum
}
