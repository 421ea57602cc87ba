package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// With fewer events or non-events than this, Student's interval of a share misses too often.
const fewEvents = 10

// AsShare takes Student's estimate of the mean of some zeros and ones, which come in
// independent clusters. It returns it as it is, unless events or non-events are few.
// Then the interval is Clopper and Pearson's, at the effective sample size of Korn and Graubard.
func (e Estimate) AsShare(items, clusters float64) Estimate {
	p := e.Value
	if p == 0 || p == 1 {
		return Moments{Count: clusters, Sum: p * clusters}.Proportion()
	}
	size := items
	if clusters < items {
		size = min(items, p*(1-p)/(e.Stderr*e.Stderr))
	}
	if min(p, 1-p)*size > fewEvents-1e-6 && e.Low >= 0 && e.High <= 1 {
		return e
	}
	if clusters < items { // few clusters know their error badly
		size = max(clusters, size*math.Pow(Student95(items-1)/Student95(clusters-1), 2))
	}
	e.Low, e.High = exactLimit(p*size, size), 1-exactLimit((1-p)*size, size)
	return e
}

// exactLimit returns the lower end of Clopper and Pearson's 95% interval. The numbers need not be whole.
func exactLimit(events, trials float64) float64 {
	// Among many trials, inverting the beta law loses digits. Bolshev's form by the gamma law is then good to nine.
	switch misses := trials - events; {
	case trials > 1e4*(events+1):
		mean := mathext.GammaIncRegInv(events, 0.025)
		return 2 * mean / (2*trials - events + 1 + mean)
	case trials > 1e4*(misses+1):
		mean := mathext.GammaIncRegInv(misses+1, 0.975)
		return 1 - 2*mean/(2*trials-misses+mean)
	}
	return mathext.InvRegIncBeta(events, trials-events+1, 0.025)
}
