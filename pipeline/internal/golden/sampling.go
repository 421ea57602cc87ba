package golden

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"wsnlab/internal/stats"
)

const (
	// falseAlarm is the chance that an honest change of seed fails a whole check.
	falseAlarm = 1e-3
	// A standard error that grows by more than this would excuse any value.
	mostErrorChange = 10
	// Past this many degrees of freedom, Student's law hardly changes.
	mostFreedom = 2000
)

// An estimate is a simulated cell of a golden or a result.
type estimate struct {
	stats.Estimate
	samples int // 0 if their number is not known
}

// restsOnOneSample reports whether the mean looks like that of one large sample among
// small ones, as with a rare loss. Such a sample adds as much to the error as to the mean.
func (e estimate) restsOnOneSample() bool {
	return e.Value >= e.Stderr*(1-1e-9) && e.Value < 2*e.Stderr
}

// A sampling decides whether chance alone can part two estimates.
//
// The test is Student's for two samples. If both have the same size, it also holds
// for skewed laws: the difference of their means is then symmetric, and a rare
// sample that moves a mean raises its standard error as much.
type sampling struct {
	level float64 // the chance of a false alarm in one cell
	// onlyReseeded says that nothing but the seed has changed. The test then makes no
	// assumption about the law of the samples. Otherwise it is Welch's, which is stricter.
	onlyReseeded bool
	// seedChanged says that the seed differs from the golden's. A script with runs may have changed as well.
	seedChanged bool
	// trustsErrors turns off the test of the standard errors themselves.
	trustsErrors bool
	// inputsMoved says that the seed has moved a parameter too, which no interval allows for.
	inputsMoved bool
	// ofMeans says that the intervals are those of means over a script's runs, or of formulas of such means.
	ofMeans bool
	// ofEveryRun says that the means are over all runs. A standard error of 0 then shows that a value is not random.
	ofEveryRun bool
	runs       int // of the script behind the result, if there is one
}

// multiplier returns the number of standard errors that the interval was built from.
func (s *sampling) multiplier(e estimate) float64 {
	if e.samples > 1 {
		return stats.Student95(float64(e.samples - 1))
	}
	return guessMultiplier(e.Estimate, s.ofMeans)
}

// freedom returns the degrees of freedom of an estimate: its samples less one.
func (s *sampling) freedom(e estimate) float64 {
	switch {
	case e.samples > 1:
		return float64(min(e.samples-1, mostFreedom))
	case e.Stderr == 0 && s.runs > 1:
		return float64(s.runs - 1)
	}
	return guessFreedom(s.multiplier(e))
}

// spread returns the standard error to use against another value. With few events an
// interval is lopsided. If its side that faces the other value implies a larger error, that counts.
func (s *sampling) spread(e estimate, towards float64) float64 {
	end := e.Low
	if towards > e.Value {
		end = e.High
	}
	return max(e.Stderr, math.Abs(end-e.Value)/s.multiplier(e))
}

// allowance returns how far sampling alone can part two estimates. It is +Inf if
// their samples are too few to tell, and not above 0 if they have no error.
func (s *sampling) allowance(old, now estimate) float64 {
	a, b := s.spread(old, now.Value), s.spread(now, old.Value)
	m, n := s.freedom(old), s.freedom(now)
	spread, freedom := math.Hypot(a, b), min(m, n)
	if s.onlyReseeded && chanceOfParting(freedom+1) > s.level {
		return math.Inf(1)
	}
	if !s.onlyReseeded && spread > 0 && !math.IsInf(spread, 0) { // Welch and Satterthwaite's
		freedom = max(freedom, math.Floor(1/(math.Pow(a/spread, 4)/m+math.Pow(b/spread, 4)/n)))
	}
	return stats.Student(s.level, min(freedom, mostFreedom)) * spread
}

// chanceOfParting is 2 / C(2n, n): the chance that two samples of n from one law
// do not overlap. If the law has two narrow peaks, such samples can lie any number of
// standard errors apart. So no test can raise false alarms less often than this.
func chanceOfParting(n float64) float64 {
	whole, _ := math.Lgamma(2*n + 1)
	half, _ := math.Lgamma(n + 1)
	return 2 * math.Exp(2*half-whole)
}

// errorJumped reports whether the standard error changed so much that the test of the values means little.
// Under a new seed it is no sign of a fault: one rare sample can cause it.
func (s *sampling) errorJumped(old, now estimate) bool {
	for _, value := range []float64{old.Value, now.Value} {
		if value == 0 || value == 1 {
			return false // a run without an event has a limit of another kind for its error
		}
	}
	small, large := min(old.Stderr, now.Stderr), max(old.Stderr, now.Stderr)
	if s.onlyReseeded || s.trustsErrors || !(large > mostErrorChange*small) {
		return false
	}
	if s.ofMeans && old.restsOnOneSample() && now.restsOnOneSample() {
		return false
	}
	// Few samples know their error badly: the squared ratio follows Fisher's F law.
	freedom := min(s.freedom(old), s.freedom(now))
	ratio := small / large
	return 2*mathext.RegIncBeta(freedom/2, freedom/2, ratio*ratio/(1+ratio*ratio)) < s.level
}
