package lifetime

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Stored goldens were drawn by gonum.
func TestGammaDrawsAreThoseOfGonum(t *testing.T) {
	ours, theirs := rand.New(rand.NewPCG(1, 2)), rand.NewPCG(1, 2)
	for i := range 20_000 {
		shape := []float64{0.1, 0.5, 1, 1.01, 3, 4000}[i%6]
		got, want := drawGamma(ours, shape, 7), distuv.Gamma{Alpha: shape, Beta: 7, Src: theirs}.Rand()
		if math.Abs(got-want) > 1e-12*want {
			t.Fatalf("draw %d, of shape %v, is %v, want %v", i, shape, got, want)
		}
	}
}
