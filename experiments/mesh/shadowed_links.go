package mesh

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"wsnlab/internal/numeric"
	"wsnlab/reliability/graph"
)

// The covered area has a kink wherever two discs meet, and the quadrature must find each.
const mostShadowedFixedNodes = 50

// A shadowedSquare is a square in which Eq. 1 draws the links of the scattered nodes.
type shadowedSquare struct {
	square
	shadowing
	R0          float64 `param:"r0" range:"[1e-3, 1e6]" doc:"r₀: the distance at which half the links fail"`
	RadioRange  float64 `param:"radio_range" range:"[1e-3, 1e6]" default:"1" doc:"radio range R, in the unit of r₀"`
	CoreFailure float64 `param:"core_p_d" range:"[0, 1]" default:"0" doc:"failure probability of the file's own links under shadowing"`
}

func (s shadowedSquare) Validate() error {
	b, err := s.read()
	if err != nil {
		return err
	}
	if len(b.Nodes) > mostShadowedFixedNodes {
		return fmt.Errorf("topology: %d nodes are past this model's limit of %d", len(b.Nodes), mostShadowedFixedNodes)
	}
	for _, node := range b.Nodes {
		if min(node.X, node.Y) < 0 || max(node.X, node.Y) > s.Side {
			return fmt.Errorf("topology: node %s of %s lies outside the square of side %g", node.Name(), s.Topology.Name, s.Side)
		}
	}
	return nil
}

// works is 1 − Eq. 1, for a distance in radio ranges.
func (s shadowedSquare) works(distance float64) float64 {
	return numeric.NormalTail(10 * math.Log10(distance*s.RadioRange/s.R0) / s.Psi)
}

func (s shadowedSquare) fails(distance float64) float64 {
	return shadowed(distance*s.RadioRange, s.R0, s.Psi)
}

// distanceAt is the distance, in radio ranges, at which Eq. 1 equals the normal probability below z.
func (s shadowedSquare) distanceAt(z float64) float64 {
	return s.R0 / s.RadioRange * math.Pow(10, z*s.Psi/10)
}

// overScatteredFrom averages g over the distance from a fixed node to a scattered
// one. The node cuts the square into four rectangles, and has a corner of each.
func (s shadowedSquare) overScatteredFrom(node graph.Node, g func(r float64) float64) (mean float64) {
	for _, width := range []float64{node.X, s.Side - node.X} {
		for _, height := range []float64{node.Y, s.Side - node.Y} {
			if width == 0 || height == 0 {
				continue
			}
			diagonal := math.Hypot(width, height)
			cuts := []float64{0, width, height, diagonal}
			for z := -8.0; z <= 8; z += 4 { // across the distances where Eq. 1 turns
				cuts = append(cuts, min(s.distanceAt(z), diagonal))
			}
			slices.Sort(cuts)
			mean += numeric.Integrate(func(r float64) float64 {
				angle := math.Asin(min(1, width/r)) - math.Acos(min(1, height/r))
				return g(r) * r * max(0, angle) / (s.Side * s.Side)
			}, slices.Compact(cuts)...)
		}
	}
	return mean
}

// overLinks sums g over every pair that includes a scattered node, in the mean over the placements.
func (s shadowedSquare) overLinks(fixed backhaul, scattered int, g func(r float64) float64) float64 {
	n := float64(scattered)
	sum := n * (n - 1) / 2 * overPairs(func(d float64) float64 { return g(d * s.Side) }, s.distanceAt(0)/s.Side)
	for _, node := range fixed.Nodes {
		sum += n * s.overScatteredFrom(node, g)
	}
	return sum
}

// covered is the share of the square that lies within a radius of some node.
func (s square) covered(nodes []graph.Node, radius float64) float64 {
	cuts := []float64{0, s.Side}
	for _, node := range nodes {
		cuts = append(cuts, max(0, node.X-radius), node.X, min(s.Side, node.X+radius))
	}
	slices.Sort(cuts)
	var chords [][2]float64
	area := numeric.Integrate(func(x float64) (length float64) {
		chords = chords[:0]
		for _, node := range nodes {
			if across := math.Abs(x - node.X); across < radius {
				half := math.Sqrt((radius - across) * (radius + across))
				chords = append(chords, [2]float64{node.Y - half, min(node.Y+half, s.Side)})
			}
		}
		slices.SortFunc(chords, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		reached := 0.0
		for _, chord := range chords {
			if chord[1] > reached {
				length += chord[1] - max(chord[0], reached)
				reached = chord[1]
			}
		}
		return length
	}, slices.Compact(cuts)...)
	return min(1, area/(s.Side*s.Side))
}

type shadowedLinksParams struct {
	shadowedSquare
	Redundant int     `param:"redundant" range:"[0, 1e6]" doc:"nodes scattered over the square"`
	Good      float64 `param:"good_p_d" range:"[1e-12, 0.5]" default:"0.01" doc:"largest failure probability of a link that counts for covered"`
}

type shadowedLinksRow struct {
	Links   float64 `column:"links" doc:"mean number of links that come into being"`
	Mean    float64 `column:"mean_p_d" doc:"mean failure probability of those links, E[p(1−p)] / E[1−p]: our reading of Eq. 12"`
	Covered float64 `column:"covered" doc:"share of the square with a link of good_p_d or better to a fixed node"`
}

func shadowedLinks(_ context.Context, p shadowedLinksParams) ([]shadowedLinksRow, error) {
	fixed, err := p.read()
	if err != nil {
		return nil, err
	}
	core := float64(len(fixed.Links)) * (1 - p.CoreFailure)
	links := core + p.overLinks(fixed, p.Redundant, p.works)
	failures := core*p.CoreFailure + p.overLinks(fixed, p.Redundant, func(r float64) float64 { return p.works(r) * p.fails(r) })
	z := numeric.Bisect(-8, 0, func(z float64) bool { return numeric.NormalTail(-z) < p.Good })
	return []shadowedLinksRow{{links, failures / links, p.covered(fixed.Nodes, p.distanceAt(z))}}, nil
}
