// Package leastsq finds the x at which some values come nearest to their targets,
// in the sum of squares. It serves fits and systems of equations alike.
//
// The method is Levenberg and Marquardt's, in Moré's form: each step solves the linear
// problem within a radius, which grows where the problem proves linear and shrinks elsewhere.
package leastsq

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const epsilon = 0x1p-52

// A Problem has at least as many targets as variables.
type Problem struct {
	// Values fills in a finite value for each target. An error says that x lies outside their domain.
	Values    func(x, values []float64) error
	Targets   []float64
	Low, High []float64 // bounds for x; both may be nil
	MostSteps int
}

// A Result is where a search has ended.
type Result struct {
	X, Residuals []float64 // a residual is the target minus the value
	Converged    bool      // the slopes promise no further fall of the sum of squares

	linear     *decomposition // of the slopes
	slopeError float64        // relative, for the least certain variable
}

// A point is an x with its values.
type point struct {
	x, values, residuals []float64
	norm                 float64 // of the residuals
}

func length(v []float64) float64 { return floats.Norm(v, 2) }

func (p *Problem) at(x []float64) (point, error) {
	values := make([]float64, len(p.Targets))
	err := p.Values(x, values)
	residuals := floats.SubTo(make([]float64, len(values)), p.Targets, values)
	return point{x, values, residuals, length(residuals)}, err
}

// moved returns the point that a step leads to, within the bounds. Outside the domain its norm is infinite.
func (p *Problem) moved(from point, step []float64) point {
	x := floats.AddTo(make([]float64, len(step)), from.x, step)
	for j := range p.Low {
		x[j] = min(max(x[j], p.Low[j]), p.High[j])
	}
	to, err := p.at(x)
	if err != nil || math.IsNaN(to.norm) {
		to.norm = math.Inf(1)
	}
	return to
}

// Solve searches from a start, which must lie inside the domain.
func (p *Problem) Solve(ctx context.Context, start []float64) (*Result, error) {
	here, err := p.at(slices.Clone(start))
	if err != nil {
		return nil, err
	}
	scales := make([]float64, len(start)) // the longest that each column of slopes has been
	radius, lastOffset := math.Inf(1), math.Inf(1)
	for steps := 0; ; steps++ {
		slopes, slopeError := p.slopes(here)
		lengths := make([]float64, len(start))
		blur := 4 * epsilon * length(here.values) // how far rounding may move the residuals
		for j := range scales {
			lengths[j] = mat.Norm(slopes.ColView(j), 2)
			scales[j] = max(scales[j], lengths[j])
			blur += 4 * epsilon * lengths[j] * math.Abs(here.x[j])
		}
		linear, err := decompose(slopes, scales)
		if err != nil {
			return nil, err
		}
		parts := linear.project(here.residuals)
		offset := length(parts) // the part of the residuals that a step could remove
		next := here
		switch {
		case steps == p.MostSteps || offset <= blur/16: // the search ends here
		case offset*(offset/here.norm) > 2*blur: // a step would lower the sum by more than its rounding
			next, radius = p.descend(here, linear, parts, radius)
		case offset < lastOffset:
			// Rounding now hides any fall of the sum, with only half of the digits of x known.
			// Full steps find the others, for as long as they get shorter.
			step, _, _ := linear.step(parts, math.Inf(1))
			if to := p.moved(here, step); to.norm <= here.norm+2*blur {
				next, lastOffset = to, offset
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if slices.Equal(next.x, here.x) {
			if linear, err = decompose(slopes, lengths); err != nil { // old scales could hide a column that has shrunk
				return nil, err
			}
			converged := length(linear.project(here.residuals)) <= 1e-5*here.norm+4*blur
			return &Result{here.x, here.residuals, converged, linear, slopeError}, nil
		}
		here = next
	}
}

// descend returns a point with a smaller norm, or the same point if it finds none, and the radius for the next step.
func (p *Problem) descend(here point, linear *decomposition, parts []float64, radius float64) (point, float64) {
	if math.IsInf(radius, 1) { // the first step may be 100 times as long as x itself
		radius = 100 * max(length(floats.MulTo(make([]float64, len(here.x)), here.x, linear.scales)), here.norm)
	}
	for radius > epsilon*here.norm {
		step, stepLength, removed := linear.step(parts, radius)
		to := p.moved(here, step)
		// The fall of the sum of squares, as a share of what the slopes promised.
		gain := (here.norm - to.norm) / removed * ((here.norm + to.norm) / removed)
		if gain > 0.75 {
			radius = max(radius, 2*stepLength)
		} else if !(gain > 0.25) {
			radius = min(radius, stepLength) / 3
		}
		if gain > 1e-4 || slices.Equal(to.x, here.x) {
			return to, radius
		}
	}
	return here, radius
}

// A decomposition is U·diag(singular)·Vᵀ, of the slopes with each column divided by its scale.
type decomposition struct {
	u, v             mat.Dense
	singular, scales []float64
}

func decompose(slopes *mat.Dense, scales []float64) (*decomposition, error) {
	d := new(decomposition)
	for _, scale := range scales {
		d.scales = append(d.scales, cmp.Or(scale, 1))
	}
	var scaled mat.Dense
	scaled.Apply(func(_, j int, slope float64) float64 { return slope / d.scales[j] }, slopes)
	var svd mat.SVD
	if math.IsNaN(mat.Sum(&scaled)) || !svd.Factorize(&scaled, mat.SVDThin) {
		return nil, errors.New("the slopes are too large for a number")
	}
	svd.UTo(&d.u)
	svd.VTo(&d.v)
	d.singular = svd.Values(nil)
	return d, nil
}

// rank counts the singular values above a share of the largest.
func (d *decomposition) rank(share float64) (rank int) {
	for rank < len(d.singular) && d.singular[rank] > share*d.singular[0] {
		rank++
	}
	return rank
}

// project returns the residuals' parts along the columns of U. It leaves out the directions whose singular value is mere noise.
func (d *decomposition) project(residuals []float64) []float64 {
	parts := make([]float64, d.rank(1e-12))
	for k := range parts {
		parts[k] = mat.Dot(d.u.ColView(k), mat.NewVecDense(len(residuals), residuals))
	}
	return parts
}

// step damps the full step until its scaled length is within the radius. It also returns that
// length, and the square root of how far the sum of squares would fall if the problem were linear.
func (d *decomposition) step(parts []float64, radius float64) (step []float64, stepLength, removed float64) {
	along, falls := make([]float64, len(d.singular)), make([]float64, len(parts))
	for damping := 0.0; ; damping = max(1.5*damping, 0.1*math.Pow(d.singular[len(parts)-1], 2), 1e-300) {
		for k, part := range parts {
			share := 1 / (1 + damping/d.singular[k]/d.singular[k]) // of the full step in this direction
			along[k], falls[k] = share*part/d.singular[k], part*math.Sqrt(share*(2-share))
		}
		if stepLength = length(along); !(stepLength > radius) {
			break
		}
	}
	for j, scale := range d.scales {
		step = append(step, floats.Dot(d.v.RawRowView(j), along)/scale)
	}
	return step, stepLength, length(falls)
}

// Influence returns how far each variable (column) moves with each target (row).
// If some variables can change without changing the values, it returns those instead.
func (r *Result) Influence() (influence *mat.Dense, undetermined []int) {
	d := r.linear
	rank := d.rank(max(1e-10, min(10*r.slopeError, 1e-4))) // below that, errors of the slopes could pass for an effect
	for j := range r.X {
		if length(d.v.RawRowView(j)[rank:]) > 1e-4 {
			undetermined = append(undetermined, j)
		}
	}
	if undetermined != nil {
		return nil, undetermined
	}
	var inverse mat.Dense
	inverse.Apply(func(j, k int, v float64) float64 { return v / d.singular[k] / d.scales[j] }, &d.v)
	influence = new(mat.Dense)
	influence.Mul(&d.u, inverse.T())
	return influence, nil
}
