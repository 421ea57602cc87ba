package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestStudent(t *testing.T) {
	if got := Student95(1); math.Abs(got-math.Tan(0.475*math.Pi)) > 1e-11 { // Cauchy's law
		t.Error(got)
	}
	if below, above := Student95(1e4), Student95(1e4+1e-6); math.Abs(below-above) > 1e-9 {
		t.Error("the expansion does not join:", below, above)
	}
	// From tables of Student's law.
	if a, b := Student(0.001, 4), Student(0.001, 30); math.Abs(a-8.610) > 1e-3 || math.Abs(b-3.646) > 1e-3 {
		t.Errorf("the quantiles are %v and %v", a, b)
	}
	// Released goldens hold gonum's quantile, to the last bit.
	for freedom := 1.0; freedom <= manyDegrees; freedom += 7 {
		if got, want := Student95(freedom), (distuv.StudentsT{Sigma: 1, Nu: freedom}).Quantile(0.975); got != want {
			t.Fatalf("%v degrees of freedom give %v, not %v", freedom, got, want)
		}
	}
}
