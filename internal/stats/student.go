package stats

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// Normal95 is how many standard errors a 95% interval reaches to each side, for a large sample.
const Normal95 = 1.959963984540054

// Past this many degrees of freedom, an expansion is more accurate than inverting the beta law.
const manyDegrees = 1e4

// knownQuantiles remembers the results of Student, since a table asks for the same one in row after row.
var knownQuantiles sync.Map

// Student returns the t that Student's law exceeds in size with the chance level.
// It inverts the beta law, so that small levels stay accurate. It is meant for up to 1e4 degrees of freedom.
func Student(level, freedom float64) float64 {
	key := [2]float64{level, freedom}
	if t, ok := knownQuantiles.Load(key); ok {
		return t.(float64)
	}
	x := mathext.InvRegIncBeta(freedom/2, 0.5, level)
	t := math.Sqrt(freedom * (1 - x) / x)
	knownQuantiles.Store(key, t)
	return t
}

// Student95 returns how many standard errors a 95% interval reaches to each side.
func Student95(freedom float64) float64 {
	if freedom > manyDegrees {
		// The second term of Fisher's expansion. The third is below 3e-12.
		const z = Normal95
		return firstOrder95(freedom) + (5*z*z*z*z*z+16*z*z*z+3*z)/(96*freedom*freedom)
	}
	const level = 2 * (1 - float64(0.975)) // a few bits above 0.05, as in released results
	return Student(level, freedom)
}

// firstOrder95 is Fisher's expansion of Student95 in 1/freedom, up to its first term.
func firstOrder95(freedom float64) float64 {
	const z = Normal95
	return z + (z*z*z+z)/(4*freedom)
}

// quantile is Student95 for a tally. For a large one it leaves out the second
// term, which is below 3e-8, because released goldens of simulations lack it.
func (m Moments) quantile() float64 {
	if freedom := m.Count - 1; freedom > manyDegrees {
		return firstOrder95(freedom)
	}
	return Student95(m.Count - 1)
}
