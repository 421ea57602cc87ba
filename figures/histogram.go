package figures

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A binning is count bins of one width from start, in log₂ x on a log axis.
type binning struct {
	start, width float64
	count        int
	log          bool
}

func (b binning) edge(i int) float64 {
	at := b.start + float64(i)*b.width
	if b.log {
		return max(math.Exp2(at), math.SmallestNonzeroFloat64)
	}
	return at
}

// index returns the bin of x, or −1 if it is in none. A bin includes its lower edge, and the last
// bin its upper edge too. The nudge allows for rounding, so that 0.3 falls into the bin that
// starts at 3 × 0.1.
func (b binning) index(x float64) int {
	if b.log {
		x = math.Log2(x)
	}
	const nudge = 1e-9
	place := (x - b.start) / b.width
	if !(place >= -nudge && place <= float64(b.count)+nudge) {
		return -1
	}
	return min(int(place+nudge), b.count-1)
}

// chooseBins covers x_range, or else the samples. Unless bins is given, there are
// about 2∛n (Rice's rule) with round edges, and whole numbers lie inside a bin, never on an edge.
func (c *chart) chooseBins(low, high float64) binning {
	longest, whole := 1, !c.x.log
	for _, s := range c.series {
		longest = max(longest, len(s.sample))
		whole = whole && !slices.ContainsFunc(s.sample, func(x float64) bool { return x != math.Round(x) })
	}
	whole = whole && max(math.Abs(low), math.Abs(high)) < 1e12
	c.x.whole = whole
	if c.x.fixed != nil {
		low, high = c.x.fixed[0], c.x.fixed[1]
	}
	if c.x.log {
		low, high = math.Log2(low), math.Log2(high)
	}
	b := binning{start: low, count: c.spec.Bins, log: c.x.log}
	size := max(math.Abs(low), math.Abs(high))
	if high-low <= max(1e-12*size, 1/largest) { // one value
		b.width = 1
		if !whole && !b.log && size > 1/largest {
			b.width = size / 5
		}
		b.start, b.count = low-b.width/2, 1
		return b
	}
	if b.count > 0 {
		b.width = (high - low) / float64(b.count)
		return b
	}

	b.count = min(int(math.Ceil(2*math.Cbrt(float64(longest))-1e-9)), 100)
	b.width = (high - low) / float64(b.count)
	if b.log {
		return b
	}
	multiple, exponent := roundStep(b.width)
	b.width = multiple * math.Pow10(exponent)
	if whole {
		b.width = max(b.width, 1)
	}
	b.start = math.Floor(low/b.width+1e-9) * b.width
	if whole {
		b.start -= 0.5
	}
	b.count = max(1, int(math.Ceil((high-b.start)/b.width-1e-9)))
	return b
}

// countBins turns each sample into bins, the same for all groups and panels.
func (c *chart) countBins() {
	c.y.grounded, c.y.whole = true, c.spec.Normalize == "" || c.spec.Normalize == heightCount
	c.y.include(0)
	low, high := c.sampleExtent()
	if low > high {
		return
	}
	b := c.chooseBins(low, high)
	c.x.include(b.edge(0))
	c.x.include(b.edge(b.count))
	for i := range c.series {
		if s := &c.series[i]; len(s.sample) > 0 {
			s.bins, s.sample = c.fillBins(b, s.sample), nil
		}
	}
	// On a log axis the outline drops below the axis where a bin is empty.
	floor := 0.0
	if bottom, _ := c.y.ends(); c.y.log {
		floor = bottom / 2
	}
	for i := range c.series {
		s := &c.series[i]
		if s.bins == nil {
			continue
		}
		s.points = []point{plainPoint(b.edge(0), floor)}
		for _, bin := range s.bins {
			s.points = append(s.points, plainPoint(bin.Min, max(bin.Weight, floor)), plainPoint(bin.Max, max(bin.Weight, floor)))
		}
		s.points = append(s.points, plainPoint(b.edge(b.count), floor))
	}
}

func (c *chart) fillBins(b binning, sample []float64) []plotter.HistogramBin {
	bins := make([]plotter.HistogramBin, b.count)
	for _, x := range c.x.showable(sample) {
		if i := b.index(x); i >= 0 {
			bins[i].Weight++
		}
	}
	for i := range bins {
		bin := &bins[i]
		bin.Min, bin.Max = b.edge(i), b.edge(i+1)
		switch c.spec.Normalize {
		case heightFraction:
			bin.Weight /= float64(len(sample))
		case heightDensity:
			if bin.Weight > 0 {
				bin.Weight = min(bin.Weight/float64(len(sample))/(bin.Max-bin.Min), largest/2)
			}
		}
		c.y.include(bin.Weight)
	}
	return bins
}

// drawBins shades a histogram; its outline is drawn later, as a line. A histogram that
// is alone in its panel is darker, and has lines between its bins if they are wide enough.
func (v *view) drawBins(s series) {
	alone := !slices.ContainsFunc(v.shown, func(other series) bool { return other.bins != nil && &other.bins[0] != &s.bins[0] })
	shade := translucent(s.look.colour, shadeOpacity)
	if alone {
		shade = tint(s.look.colour, 0.3)
	}
	edge := draw.LineStyle{Color: shade, Width: 0.3}
	if v.toX(s.bins[0].Max)-v.toX(s.bins[0].Min) > 3 {
		edge.Color = s.look.colour
	}
	for _, bin := range s.bins {
		if bin.Weight == 0 {
			continue
		}
		box := corners(vg.Rectangle{Min: vg.Point{X: v.toX(bin.Min), Y: v.canvas.Min.Y}, Max: v.place(bin.Max, bin.Weight)})
		v.fill(box[:4], shade)
		if alone {
			v.canvas.StrokeLines(edge, v.canvas.ClipLinesXY(box)...)
		}
	}
}
