package equations

import (
	"math"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/numeric"
)

// at returns the value at a share of the way through an unknown's range. With crowded, half of the shares
// cover the first millionth of the range, since a probability or a rate may be of any order of size.
func (s *search) at(j int, share float64, crowded bool) float64 {
	const far = 1e12 // stands in for an infinite end
	low, high := s.low[j], s.high[j]
	switch {
	case math.IsInf(low, 0) && math.IsInf(high, 0):
		return math.Sinh((2*share - 1) * math.Log(far))
	case math.IsInf(low, 0):
		return high - math.Pow(far, 1-2*share)
	case math.IsInf(high, 0):
		return low + math.Pow(far, 2*share-1)
	case crowded:
		share = math.Pow(far, share-1)
	}
	return low*(1-share) + high*share
}

// starts returns the same points on every run: some on the diagonal of the ranges, with its ends, and some scattered.
func (s *search) starts() (starts [][]float64) {
	const onDiagonal = 9
	unknowns, random := len(s.low), rand.New(rand.NewPCG(1, 2))
	for i := range onDiagonal + min(8*unknowns, 40) {
		x := make([]float64, unknowns)
		for j := range x {
			if x[j] = s.at(j, random.Float64(), i%4 == 0); i < onDiagonal {
				x[j] = s.at(j, float64(i)/(onDiagonal-1), false)
			}
		}
		starts = append(starts, x)
	}
	if unknowns == 1 {
		return append(s.crossings(), starts...)
	}
	return starts
}

// crossings returns the places where the gap of a single equation changes its sign between the points of a grid.
// Bisection finds these even if the gap is so flat around them that slopes lead nowhere.
func (s *search) crossings() (starts [][]float64) {
	const steps = 128
	var grid []float64
	for i := range steps + 1 {
		grid = append(grid, s.at(0, float64(i)/steps, false), s.at(0, float64(i)/steps, true))
	}
	slices.Sort(grid)
	isAbove := func(x float64) bool {
		gaps, _, err := s.evaluate([]float64{x})
		return gaps[0] > 0 && err == nil
	}
	wasAbove := isAbove(grid[0])
	for i := 1; i < len(grid); i++ {
		if isAbove(grid[i]) != wasAbove {
			x := numeric.Bisect(grid[i-1], grid[i], func(x float64) bool { return isAbove(x) == wasAbove })
			starts, wasAbove = append(starts, []float64{x}, []float64{math.Nextafter(x, grid[i])}), !wasAbove
		}
	}
	return starts
}
