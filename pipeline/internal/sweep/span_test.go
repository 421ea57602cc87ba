package sweep

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestARangeRoundsEachValueOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// A decimal of 1 to 17 digits, so that both ways to divide are taken.
	number := func() *big.Rat {
		return decimal(math.Round((random.Float64()-0.5)*math.Pow10(1+random.IntN(17))) / math.Pow10(random.IntN(20)))
	}
	for range 500 {
		start, step := number(), number()
		at := new(big.Rat).Set(start)
		for i, got := range progression(start, step, 20) {
			if want, _ := at.Float64(); got != want {
				t.Fatalf("%v + %d × %v is %v, want %v", start, i, step, got, want)
			}
			at.Add(at, step)
		}
	}
}
