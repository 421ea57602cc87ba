package numeric

import (
	"math"
	"slices"
)

// An Event is what a Search looks for in a function.
type Event int

const (
	SignChange  Event = iota
	WholeNumber       // it passes one
	NarrowPeak        // of its size; the far slopes are enough to find it
)

// A Search finds the places of events in a range.
type Search struct {
	Low, High float64 // these may be infinite
	Steps     int     // of the first grid, on each side of 0
	Most      int     // the search ends when it has found this many places
	Found     []float64
}

// Add searches one function, which is NaN where it has no value. The places found earlier
// join the grid, so that the zero of x − 5000 leads to both zeros of |x − 5000| − 1.
func (s *Search) Add(f func(float64) Wide, event Event) {
	var found []float64
	// A function that changes often may change between the points too, so the grid is refined until no more is found.
	for steps, before := s.Steps, 2; len(s.Found)+len(found) < s.Most; steps *= 4 {
		w := walk{f: f, event: event, known: s.Found, most: s.Most - len(s.Found)}
		w.along(s.grid(steps))
		if found = w.found; len(found) <= before || steps >= 16*s.Most {
			break
		}
		before = len(found)
	}
	s.Found = append(s.Found, found...)
	slices.Sort(s.Found)
	s.Found = slices.Compact(s.Found)
}

// grid crowds towards the ends and 0 as the points of an integral do, and reaches 1e37.
func (s *Search) grid(steps int) []float64 {
	var grid []float64
	if len(s.Found) <= 100 { // more would make the work grow with their square
		grid = slices.Clone(s.Found)
	}
	for _, part := range (&Integral{Low: s.Low, High: s.High}).stretches() {
		for i := range steps + 1 {
			origin, offset, _, _ := part.place(8*float64(i)/float64(steps) - 4)
			grid = append(grid, origin+offset.Float())
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

type walk struct {
	f            func(float64) Wide
	event        Event
	most         int
	known, found []float64
}

type sample struct {
	x float64
	y Wide
}

func (w *walk) state(y Wide) float64 {
	if w.event == WholeNumber {
		return math.Floor(y.Float())
	}
	return float64(y.Sign())
}

func (w *walk) along(grid []float64) {
	var older, last sample
	seen := 0
	for _, x := range grid {
		now := sample{x, w.f(x)}
		if now.y.IsNaN() || now.y.Sign() == 0 && w.event == SignChange {
			continue
		}
		if seen++; seen > 1 && w.event != NarrowPeak {
			w.between(last, now)
		}
		if seen > 2 && w.event == SignChange {
			w.dip(older, last, now)
		} else if seen > 2 && w.event == NarrowPeak {
			w.peak(older, last, now)
		}
		if older, last = last, now; len(w.found) >= w.most {
			return
		}
	}
}

// between finds each place where the state changes, to the last bit.
func (w *walk) between(a, b sample) {
	for w.state(a.y) != w.state(b.y) && a.x < b.x && len(w.found) < w.most {
		state := w.state(a.y)
		a.x = math.Nextafter(Bisect(a.x, b.x, func(x float64) bool { return w.state(w.f(x)) == state }), b.x)
		a.y, w.found = w.f(a.x), append(w.found, a.x)
		if w.event == SignChange || a.y.IsNaN() {
			return
		}
	}
}

// dip looks for two changes of sign close together, where three values of one sign have their least size in the middle.
func (w *walk) dip(a, b, c sample) {
	sign := float64(b.y.Sign())
	isAbove := func(side sample) bool { return side.y.Times(sign).Compare(b.y.Abs().Times(1+1e-9)) > 0 }
	if !isAbove(a) || !isAbove(c) {
		return
	}
	v := valley{orInfinite(func(x float64) Wide { return w.f(x).Times(sign) }), a.x, b.x, c.x, b.y.Abs()}
	for i := 0; i < 60 && v.y.Sign() >= 0; i++ {
		v.descend(1)
	}
	if floor := (sample{v.x, v.y.Times(sign)}); v.y.Sign() < 0 {
		w.between(a, floor)
		w.between(floor, c)
	} else if v.y.Compare(b.y.Abs().Times(1e-3)) < 0 { // it nearly touches 0, which may make a sharp peak
		w.found = append(w.found, v.x)
	}
}

// peak climbs from a point that stands far above a neighbour, and is above the other too.
func (w *walk) peak(a, b, c sample) {
	low, high := a.y.Abs(), c.y.Abs()
	if low.Compare(high) > 0 {
		low, high = high, low
	}
	if b.y.Abs().Compare(high) <= 0 || b.y.Abs().Compare(low.Times(1e6)) < 0 {
		return
	}
	v := valley{orInfinite(func(x float64) Wide { return w.f(x).Abs().Neg() }), a.x, b.x, c.x, b.y.Abs().Neg()}
	v.descend(40)
	// A broad peak needs no cut, and one at a jump or a pole has a better one already.
	aside := min(math.Abs(v.x), c.x-a.x) / 4
	isKnown := slices.ContainsFunc(w.known, func(x float64) bool { return x >= v.left && x <= v.right })
	if !isKnown && v.f(v.x-aside).Add(v.f(v.x+aside)).Compare(v.y.Times(0.1)) > 0 {
		w.found = append(w.found, v.x)
	}
}
