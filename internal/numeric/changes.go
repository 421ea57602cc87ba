package numeric

import (
	"math"
	"slices"
)

// An Event is what a Search looks for in a function.
type Event int

const (
	SignChange  Event = iota // the function changes sign
	WholeNumber              // the function passes a whole number
	NarrowPeak               // the size of the function has a narrow peak
)

// A Search finds the places of events in a range.
type Search struct {
	Low, High float64 // these may be infinite
	Steps     int     // of the first grid, on each side of 0
	Found     []float64
	// Last has the later places of each function that has too many events to find them all.
	Last []float64
}

// Add finds about most places of one function, which is NaN where it has no value. It looks on a grid and on both
// sides of each hint. So the zero of x − 5000, as a hint, leads to both zeros of |x − 5000| − 1.
func (s *Search) Add(f func(float64) Wide, event Event, hints []float64, most int) {
	w := walk{f: f, event: event, known: s.Found, most: most}
	// A function that changes often may change between the points too, so the grid is refined until no more is found.
	for steps, before := s.Steps, 2; len(w.found) < most && steps <= 64*most; steps *= 4 {
		w.found = nil
		if w.along(s.grid(steps, hints)); len(w.found) <= before {
			break
		}
		before = len(w.found)
	}
	if len(w.found) >= most {
		s.Last = append(s.Last, Without(w.found[most*3/4:], s.Found)...)
	} else {
		s.Last = Without(s.Last, w.found)
	}
	s.Found = slices.Concat(s.Found, w.found)
	slices.Sort(s.Found)
	s.Found = slices.Compact(s.Found)
}

// Without returns the places of all that are not in some.
func Without(all, some []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(all), func(x float64) bool { return slices.Contains(some, x) })
}

// grid crowds towards the ends and 0, as the points of an integral do. Its outermost points are near 1e-300 and 1e300.
func (s *Search) grid(steps int, hints []float64) (grid []float64) {
	for _, hint := range hints {
		grid = append(grid, math.Nextafter(hint, s.Low), hint)
	}
	places := []float64{-6.08, -5, 5, 6.08}
	for i := range steps + 1 {
		places = append(places, 8*float64(i)/float64(steps)-4)
	}
	for _, part := range (&Integral{Low: s.Low, High: s.High}).stretches() {
		for _, t := range places {
			origin, offset, _, _ := part.place(t)
			grid = append(grid, min(max(origin+offset.Float(), -math.MaxFloat64), math.MaxFloat64))
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}

// A walk goes along a grid once, and collects the events of one function.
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
		older, last = last, now
	}
}

// between finds each place where the state changes, to the last bit. Once the walk has
// found as many as it may, it finds only the first, which samples the rest of the range.
func (w *walk) between(a, b sample) {
	for w.state(a.y) != w.state(b.y) && a.x < b.x {
		state := w.state(a.y)
		a.x = math.Nextafter(Bisect(a.x, b.x, func(x float64) bool { return w.state(w.f(x)) == state }), b.x)
		a.y, w.found = w.f(a.x), append(w.found, a.x)
		// A function that stays at 0 for a while, as floor(x) − 7 does, changes again at the end of that.
		if a.y.IsNaN() || len(w.found) >= w.most || w.event == SignChange && w.f(a.x+1e-13*math.Abs(a.x)).Sign() != 0 {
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
