package lifetime

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Stored goldens were drawn by gonum, one gamma variate for each sensor.
func TestFatesAreThoseOfGonumsDraws(t *testing.T) {
	choose := rand.New(rand.NewPCG(3, 4))
	early, shortened := 0, 0
	for range 200 {
		s := &sensor{energy: math.Pow(10, 4*choose.Float64())}
		s.Sides, s.Area = []int{0, 3, 6}[choose.IntN(3)], 3
		s.field, s.Loss, s.Exponent, s.Overhead = s.deployment.field(), 1, 1+3*choose.Float64(), 1
		s.Lifetime, s.Rate, s.RateGradient, s.Variation = 1, s.energy*choose.Float64(), 2*choose.Float64()-0.9, 0.3+2*choose.Float64()
		var f fate
		ours, theirs := rand.New(rand.NewPCG(1, 2)), rand.New(rand.NewPCG(1, 2))
		for i := range 2000 {
			distance, shape := math.Sqrt(s.field.drawSquared(theirs)), 1/(s.Variation*s.Variation)
			packets := whole(s.packetsAt(distance))
			want := packets == 0 || distuv.Gamma{Alpha: packets * shape, Beta: s.dueAt(distance) * shape, Src: theirs}.Rand() < 1
			if f.diesEarly(s, ours) != want {
				t.Fatalf("draw %d of %+v should be %v", i, s, want)
			}
			if want {
				early++
			}
		}
		if f.rings[fateRings/4].isUsable {
			shortened++
		}
	}
	if early < 40_000 || early > 360_000 || shortened < 50 {
		t.Errorf("%d early deaths and %d fields with bounds test too little", early, shortened)
	}
}
