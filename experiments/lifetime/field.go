package lifetime

import (
	"math"
	"math/rand/v2"
	"slices"

	"wsnlab/internal/numeric"
)

// A field is a disc or a regular polygon, with the sink at its centre.
type field struct {
	sides, area  float64
	inner, outer float64 // the radii of the inscribed and circumscribed circles
}

func (d deployment) field() field {
	f := field{sides: float64(d.Sides), area: d.Area, inner: math.Sqrt(d.Area / math.Pi)}
	if f.outer = f.inner; d.Sides > 0 {
		f.inner = math.Sqrt(d.Area / (f.sides * math.Tan(math.Pi/f.sides)))
		f.outer = f.inner / math.Cos(math.Pi/f.sides)
	}
	return f
}

// expect integrates g times the density of the distance, from the first cut to the last.
//
// Beyond the inscribed circle the density is Eq. 57, with acos(r_i/x) where the
// paper has its inverse. It starts like a square root, which x = r_i/cos θ removes.
func (f field) expect(g func(distance float64) float64, cuts ...float64) float64 {
	var radii, angles []float64
	for _, cut := range cuts {
		radii = append(radii, min(cut, f.inner))
		if x := min(max(cut, f.inner), f.outer); x == f.outer && f.sides > 0 {
			angles = append(angles, math.Pi/f.sides)
		} else {
			angles = append(angles, math.Acos(f.inner/x))
		}
	}
	within := numeric.Integrate(func(x float64) float64 { return g(x) * 2 * math.Pi * x }, slices.Compact(radii)...)
	beyond := numeric.Integrate(func(theta float64) float64 {
		x := f.inner / math.Cos(theta)
		return g(x) * 2 * (math.Pi - f.sides*theta) * x * x * math.Tan(theta)
	}, slices.Compact(angles)...)
	return (within + beyond) / f.area
}

// drawSquared places a sensor uniformly and returns the square of its distance. It does not
// use the density above: a polygon is equal right triangles, and a point falls in one.
func (f *field) drawSquared(random *rand.Rand) float64 {
	share, edge := random.Float64(), f.inner*f.inner
	if f.sides > 0 {
		along := random.Float64()
		edge += along * along * (f.outer*f.outer - edge)
	}
	return share * edge
}
