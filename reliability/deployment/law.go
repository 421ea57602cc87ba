package deployment

import (
	"fmt"
	"math"
	"slices"
)

// A Law is the probability that two nodes are linked, by their distance. It never changes.
type Law struct {
	longest       float64
	at, successes []float64 // the table, which is read by linear interpolation
}

const (
	relativeError, absoluteError = 1e-6, 1e-15

	// The table starts with so many steps in each of so many halvings of the distance.
	stepsPerOctave, octaves = 256, 30
	mostEntries             = 1 << 20
)

// NewLaw tabulates a function for all distances in a region, so that no tail is cut off.
//
// It starts with steps of 0.2% to 0.4% of the distance. It halves each until the value
// in its middle is right to a millionth of itself, plus 1e-15. A jump is located to
// 1e-12 of its distance, but a peak narrower than a first step can be missed. Below 1e-9
// of the region's diameter the law is taken as constant, so it is never asked about 0.
func NewLaw(region Region, success func(distance float64) (float64, error)) (*Law, error) {
	if err := region.check(); err != nil {
		return nil, err
	}
	t := tabulator{Law: &Law{longest: region.Diameter()}, success: success}
	for step := 0; step <= octaves*stepsPerOctave && t.err == nil; step++ {
		d := t.longest * math.Ldexp(1+float64(step%stepsPerOctave)/stepsPerOctave, step/stepsPerOctave-octaves)
		t.extend(d, t.value(d))
	}
	if t.err != nil {
		return nil, t.err
	}
	return t.Law, nil
}

type tabulator struct {
	*Law
	success func(float64) (float64, error)
	err     error
}

func (t *tabulator) value(d float64) float64 {
	const rounding = 1e-12
	p, err := t.success(d)
	switch {
	case t.err != nil:
	case err != nil:
		t.err = fmt.Errorf("at the distance %.4g: %w", d, err)
	case !(-rounding <= p && p <= 1+rounding):
		t.err = fmt.Errorf("at the distance %.4g, the probability %.13g is outside [0, 1]", d, p)
	case len(t.at) > mostEntries:
		t.err = fmt.Errorf("near the distance %.4g, it varies too fast for a table of %d values", d, mostEntries)
	}
	return max(0, min(p, 1))
}

// extend adds an entry to the table, after as many others as the way there needs.
func (t *tabulator) extend(d, p float64) {
	if last := len(t.at) - 1; last >= 0 && d-t.at[last] > 1e-12*d && t.err == nil {
		middle := (t.at[last] + d) / 2
		exact := t.value(middle)
		if math.Abs((t.successes[last]+p)/2-exact) > relativeError*exact+absoluteError {
			t.extend(middle, exact)
			t.extend(d, p)
			return
		}
		t.at, t.successes = append(t.at, middle), append(t.successes, exact)
	}
	t.at, t.successes = append(t.at, d), append(t.successes, p)
}

// At returns the probability at a distance, from the table.
func (l *Law) At(distance float64) float64 {
	i := l.after(distance)
	share := max(0, min(1, (distance-l.at[i-1])/(l.at[i]-l.at[i-1])))
	return l.successes[i-1] + float64(share*(l.successes[i]-l.successes[i-1]))
}

// after returns the entry that ends the table's interval around a distance.
func (l *Law) after(distance float64) int {
	i, _ := slices.BinarySearch(l.at, distance)
	return max(1, min(i, len(l.at)-1))
}

// highest bounds the law between two distances.
func (l *Law) highest(from, to float64) float64 {
	return slices.Max(l.successes[l.after(from)-1 : l.after(to)+1])
}

// meanOver estimates the probability that two random points are linked, as if there were no border.
func (l *Law) meanOver(region Region) (mean float64) {
	for i := 1; i < len(l.at) && l.at[i-1] < region.Diameter(); i++ {
		mean += l.successes[i] * (region.Share(l.at[i]) - region.Share(l.at[i-1]))
	}
	return min(mean, slices.Max(l.successes))
}
