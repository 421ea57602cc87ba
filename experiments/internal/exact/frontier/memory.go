package frontier

import (
	"math"
	"runtime/debug"
	"unsafe"
)

// Resize gives a buffer room for each of so many states, and leaves its
// contents unspecified. It never allocates for more states than the sweep's
// budget holds, and hands a large old buffer back to the system first.
func Resize[T any](s *Sweep, buffer *[]T, states, each int) {
	if cap(*buffer) < states*each {
		var element T
		held := int64(cap(*buffer)) * int64(unsafe.Sizeof(element))
		if *buffer = nil; held >= max(s.maxBytes/64, 1<<20) {
			debug.FreeOSMemory()
		}
		*buffer = make([]T, max(states, min(2*states, s.maxStates))*each)
	}
	*buffer = (*buffer)[:states*each]
}

// forecastMargin is how far a forecast must exceed the budget to be believed.
// One from a small layer looks further ahead, and is less certain.
func (s *Sweep) forecastMargin() float64 {
	return max(1.1, math.Sqrt(float64(s.maxStates)/float64(len(s.next)))/4)
}

// A forecast extrapolates the size of the layers to the widest frontier ahead,
// so that a hopeless sweep ends while it is still small.
type forecast struct {
	steps   []step
	widest  []int // from each step onwards
	largest [Slots + 1]int
}

func newForecast(steps []step) *forecast {
	f := &forecast{steps: steps, widest: make([]int, len(steps)+1)}
	for i := len(steps) - 1; i >= 0; i-- {
		f.widest[i] = max(f.widest[i+1], steps[i].width)
	}
	return f
}

// peak records the size of the layer after a step, and returns the largest size
// expected, or 0 while there is too little to go by.
func (f *forecast) peak(step, size int) float64 {
	const (
		enoughStates = 50_000
		planarGrowth = 4 // for each node, the limit of the Catalan numbers; denser graphs are underestimated
	)
	width := f.steps[step].width
	f.largest[width] = max(f.largest[width], size)
	if size < enoughStates || width < 2 || f.largest[width-2] == 0 {
		return 0
	}
	growth := min(math.Sqrt(float64(size)/float64(f.largest[width-2])), planarGrowth)
	return float64(size) * math.Pow(growth, float64(f.widest[step]-width))
}
