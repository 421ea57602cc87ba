package deployment

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// A Shape is a kind of region.
type Shape int

// The shapes. A Torus is a square whose edges wrap around, so that it has no border.
const (
	Square Shape = iota
	Torus
	Disc
	Line
	Cube
)

// A Region is where the nodes fall. It touches the axes, and has no negative coordinates.
type Region struct {
	Shape Shape
	Size  float64 // the side, or a disc's radius, from 1e-9 to 1e9
}

// A Point is a place. The coordinates that its region lacks are 0.
type Point struct{ X, Y, Z float64 }

func (r Region) check() error {
	if r.Shape < Square || r.Shape > Cube || !(1e-9 <= r.Size && r.Size <= 1e9) {
		return fmt.Errorf("a region needs a known shape and a size in [1e-9, 1e9], not %v", r)
	}
	return nil
}

// Draw returns a uniformly random point.
func (r Region) Draw(source *rand.PCG) Point {
	side := r.side()
	for {
		p := Point{X: side * uniform(source.Uint64())}
		if r.Shape != Line {
			p.Y = side * uniform(source.Uint64())
		}
		if r.Shape == Cube {
			p.Z = side * uniform(source.Uint64())
		}
		if r.Shape != Disc || squaredLength(p.X-r.Size, p.Y-r.Size, 0) <= r.Size*r.Size {
			return p
		}
	}
}

// Centre returns the region's centre.
func (r Region) Centre() Point {
	var at [3]float64
	for axis := range r.dimensions() {
		at[axis] = r.side() / 2
	}
	return Point{at[0], at[1], at[2]}
}

// SquaredDistance returns the square of the distance between two points. On a torus it takes the shortest way.
func (r Region) SquaredDistance(a, b Point) float64 {
	x, y := a.X-b.X, a.Y-b.Y
	if r.Shape == Torus {
		x, y = wrapped(x, r.Size), wrapped(y, r.Size)
	}
	return squaredLength(x, y, a.Z-b.Z)
}

func wrapped(gap, side float64) float64 { return gap - float64(side*math.RoundToEven(gap/side)) }

// The conversions keep the compiler from fusing operations, so that all processors find the same links.
func squaredLength(x, y, z float64) float64 { return float64(x*x) + float64(y*y) + float64(z*z) }

// Diameter returns the longest distance in the region.
func (r Region) Diameter() float64 {
	switch r.Shape {
	case Disc:
		return 2 * r.Size
	case Torus:
		return r.Size / math.Sqrt2
	}
	return r.Size * math.Sqrt(float64(r.dimensions()))
}

// Share returns the size of a ball as a share of the region's. It ignores the border, and may pass 1.
func (r Region) Share(radius float64) float64 {
	x := radius / r.Size
	return [...]float64{Square: math.Pi * x * x, Torus: math.Pi * x * x, Disc: x * x, Line: 2 * x, Cube: 4 * math.Pi / 3 * x * x * x}[r.Shape]
}

// radiusFor is the inverse of Share. It rounds to a few bits, since the last bit of Pow differs between processors.
func (r Region) radiusFor(share float64) float64 {
	fraction, exponent := math.Frexp(math.Pow(share/r.Share(r.Size), 1/float64(r.dimensions())))
	return r.Size * math.Ldexp(math.Round(fraction*256)/256, exponent)
}

func (r Region) dimensions() int {
	return [...]int{Square: 2, Torus: 2, Disc: 2, Line: 1, Cube: 3}[r.Shape]
}

// side is that of the smallest box around the region.
func (r Region) side() float64 {
	if r.Shape == Disc {
		return 2 * r.Size
	}
	return r.Size
}
