package numeric

import (
	"math"
	"slices"
	"strconv"
)

const (
	gridSteps   = 1000 // of equal width
	mostValleys = 64   // that are followed to their floor
)

// ArgMin returns the x in [low, high] at which f is least, and the least such x if several tie.
// It looks at a grid and at and between the cuts, and descends from each point that is lower than its
// neighbours. f is NaN where it has no value.
func ArgMin(f func(float64) Wide, low, high float64, cuts []float64) float64 {
	grid := slices.Concat(searchGrid(low, high), cuts)
	for i := 1; i < len(cuts); i++ {
		grid = append(grid, cuts[i-1]+(cuts[i]-cuts[i-1])/2)
	}
	slices.Sort(grid)
	grid = slices.Compact(grid)
	defined := orInfinite(f)
	values := make([]Wide, len(grid))
	for i, x := range grid {
		values[i] = defined(x)
	}
	var valleys []valley
	least := slices.Index(values, slices.MinFunc(values, Wide.Compare))
	for i, y := range values {
		before, after := max(i-1, 0), min(i+1, len(grid)-1)
		// On level ground, rounding alone makes many dips.
		isDeep := !y.IsFinite() || values[before].Sub(y).Add(values[after].Sub(y)).Compare(y.Abs().Times(1e-12)) > 0
		if i == least || isDeep && (i == 0 || y.Compare(values[before]) < 0) && y.Compare(values[after]) <= 0 {
			valleys = append(valleys, valley{defined, grid[before], grid[i], grid[after], y})
		}
	}
	// A short descent tells the valleys apart better than the grid does.
	for i := range valleys {
		valleys[i].descend(12)
	}
	slices.SortStableFunc(valleys, func(a, b valley) int { return a.y.Compare(b.y) })
	best := valleys[0]
	for i, v := range valleys[:min(len(valleys), mostValleys)] {
		v.descend(60)
		if ties := v.reaches(best.y) && best.reaches(v.y); i == 0 || ties && v.x < best.x || !ties && v.y.Compare(best.y) < 0 {
			best = v
		}
	}
	return best.polished(low, high)
}

// orInfinite makes f infinite where it has no value.
func orInfinite(f func(float64) Wide) func(float64) Wide {
	return func(x float64) Wide {
		if y := f(x); !y.IsNaN() {
			return y
		}
		return Widen(math.Inf(1))
	}
}

// searchGrid returns points from low to high in order: those of equal steps, and others that crowd
// towards the point nearest to 0, so that a range over many decades is seen in each of them.
func searchGrid(low, high float64) []float64 {
	origin := min(max(0, low), high)
	grid := []float64{low, origin, high}
	for i := 1; i < gridSteps; i++ {
		grid = append(grid, low+(high-low)*float64(i)/gridSteps)
	}
	nearest := max(math.Abs(origin)/gridSteps, (high-low)*1e-30)
	for offset := (high - low) / 16; offset > nearest; offset /= 1.2 {
		grid = append(grid, max(low, origin-offset), min(high, origin+offset))
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

// A valley is a point x with the value y, between two at which f is no lower.
type valley struct {
	f              func(float64) Wide
	left, x, right float64
	y              Wide
}

// descend narrows the valley. On level ground it moves left.
func (v *valley) descend(steps int) {
	for range steps {
		before, after := v.left+(v.x-v.left)/2, v.x+(v.right-v.x)/2
		if y := v.f(before); y.Compare(v.y) <= 0 && before != v.x {
			v.x, v.right, v.y = before, v.x, y
		} else if y := v.f(after); y.Compare(v.y) < 0 {
			v.left, v.x, v.y = v.x, after, y
		} else {
			v.left, v.right = before, after
		}
	}
}

// reaches reports whether y is as low as the valley's floor, but for rounding.
func (v *valley) reaches(y Wide) bool {
	return y.Compare(v.y) <= 0 || v.y.IsFinite() && y.Sub(v.y).Compare(v.y.Abs().Times(1e-14)) <= 0
}

// polished returns x with more digits. Values alone place a smooth minimum to only eight,
// so Newton's method seeks the zero of the slope, taken from four points well apart.
func (v *valley) polished(low, high float64) float64 {
	x, room := v.x, min(v.x-low, high-v.x)/2
	rise := func(step float64) Wide { return v.f(x + step).Sub(v.y).Add(v.f(x - step).Sub(v.y)) }
	step := (high - low) * 1e-12
	for step < room/2 && rise(step).Compare(v.y.Abs().Times(1e-7)) < 0 {
		step *= 2
	}
	isAtJump := !v.reaches(v.f(math.Nextafter(x, low)))
	if step < room && !isAtJump {
		across := func(step float64) Wide { return v.f(x + step).Sub(v.f(x - step)) }
		x -= across(step).Times(8).Sub(across(2*step)).Div(rise(step)).Float() * step / 12
	}
	if !(math.Abs(x-v.x) < step) || !v.reaches(v.f(x)) {
		x = v.x
	}
	// An end, or a short decimal, is preferred if it is as good and as near as the method can tell.
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 11, 64), 64)
	for _, plain := range []float64{low, high, 0, short} {
		near := plain == short || math.Abs(plain-x) <= min(step*1e-3, (high-low)*1e-6)
		if near && plain >= low && plain <= high && v.reaches(v.f(plain)) {
			return plain
		}
	}
	return x
}
