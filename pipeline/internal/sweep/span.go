package sweep

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// MostPoints is the limit on the points of one experiment's sweep.
const MostPoints = 1_000_000

// A span is a range of a sweep.
type span struct {
	From, To, Step *float64
	Points         *int
	Log            bool
}

// expand lists the numbers of a range. It steps in decimal, as the user wrote
// it, so that 0.2 + 10 × 0.01 is the same 0.3 that a list would give.
func (s span) expand(whole bool) ([]float64, error) {
	switch {
	case s.From == nil || s.To == nil || (s.Step == nil) == (s.Points == nil):
		return nil, fmt.Errorf("a range has from, to, and either step or points")
	case s.Points != nil && (*s.Points < 2 || *s.Points > MostPoints):
		return nil, fmt.Errorf("points = %d is outside the valid range [2, %d], the limit of a sweep", *s.Points, MostPoints)
	case s.Log:
		return s.expandLog(whole)
	case s.Step != nil && *s.Step == 0:
		return nil, fmt.Errorf("a step of 0 never ends; the limit is %d points", MostPoints)
	}
	at, step := decimal(*s.From), new(big.Rat)
	length := new(big.Rat).Sub(decimal(*s.To), at)
	if s.Step != nil {
		step = decimal(*s.Step)
		steps := length.Quo(length, step)
		if steps.Sign() < 0 {
			return nil, fmt.Errorf("a step of %v leads away from %v", *s.Step, *s.To)
		}
		count, _ := new(big.Int).Quo(steps.Num(), steps.Denom()).Float64()
		if count+1 > MostPoints {
			return nil, tooManyPoints(count + 1)
		}
		s.Points = new(int(count) + 1)
	} else {
		step.Quo(length, big.NewRat(int64(*s.Points-1), 1))
	}
	return progression(at, step, *s.Points), nil
}

// progression rounds each of start + i·step once.
func progression(start, step *big.Rat, count int) []float64 {
	numbers := make([]float64, count)
	denominator := new(big.Int).Mul(start.Denom(), step.Denom())
	numerator := new(big.Int).Mul(start.Num(), step.Denom())
	stride := new(big.Int).Mul(step.Num(), start.Denom())
	for i := range numbers {
		if numerator.BitLen() <= 53 && denominator.BitLen() <= 53 { // both are exact as floats
			numbers[i] = float64(numerator.Int64()) / float64(denominator.Int64())
		} else {
			var quotient, a, b big.Float
			numbers[i], _ = quotient.SetPrec(53).Quo(a.SetInt(numerator), b.SetInt(denominator)).Float64()
		}
		numerator.Add(numerator, stride)
	}
	return numbers
}

// expandLog rounds inner points to eight digits, because a parameter seeds
// random streams and so must not depend on the last bit of a power.
func (s span) expandLog(whole bool) ([]float64, error) {
	if s.Points == nil || *s.From <= 0 || *s.To <= 0 {
		return nil, fmt.Errorf("a range with log = true has points, and from and to above 0")
	}
	numbers := []float64{*s.From}
	for i := 1; i < *s.Points-1; i++ {
		share := float64(i) / float64(*s.Points-1)
		x := math.Pow(*s.From, 1-share) * math.Pow(*s.To, share)
		if x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 8, 64), 64); whole {
			x = math.Round(x)
		}
		if x != numbers[len(numbers)-1] && x != *s.To {
			numbers = append(numbers, x)
		}
	}
	return append(numbers, *s.To), nil
}

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func tooManyPoints(count float64) error {
	return fmt.Errorf("the sweep has %.7g points, past the limit of %d for one experiment", count, MostPoints)
}
