package mesh

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"wsnlab/internal/numeric"
)

// Eq. 13 is summed in fractions, whose digits grow with the links.
const mostPrintedLinks = 500

type printedTransientParams struct{ transientParams }

func (p printedTransientParams) Validate() error {
	b, err := p.read()
	if err == nil && len(b.Links) > mostPrintedLinks {
		return fmt.Errorf("topology: %d links are past this model's limit of %d; mesh.transient has none", len(b.Links), mostPrintedLinks)
	}
	return err
}

type printedTransientRow struct {
	LastLink float64 `column:"last_link" doc:"the first sum of Eq. 13: the mean time until every link has failed"`
	Eq13     float64 `column:"eq13" doc:"MTTF by Eq. 13 as printed, in exact fractions"`
	Eq18     float64 `column:"eq18" doc:"MTBF by Eq. 18 with the rates of Eqs. 14 to 17, as far as our copy shows them"`
	transientRow
}

func printedTransient(ctx context.Context, p printedTransientParams) ([]printedTransientRow, error) {
	counts, err := p.count(ctx)
	if err != nil {
		return nil, err
	}
	row := printedTransientRow{transientRow: transientRow{counts.MTTF(p.FailureRate), counts.MTBF(p.FailureRate, p.RepairRate)}}
	lastLink, mttf := eq13(counts.Cut)
	row.LastLink, row.Eq13, row.Eq18 = lastLink/p.FailureRate, mttf/p.FailureRate, eq18(counts.Cut, p.rates)
	if counts.Tie[0].Sign() > 0 { // Eq. 13 takes it that the loss of all links is a failure
		row.Eq13 = math.NaN()
	}
	return []printedTransientRow{row}, nil
}

func choose(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }

// eq13 returns Σ C(m,n)·(−1)^(n+1)/n, and that less Σ Cᵢ·B(i+1, m−i) over i < m.
func eq13(cuts []*big.Int) (first, whole float64) {
	m, sum := len(cuts)-1, new(big.Rat)
	for n := 1; n <= m; n++ {
		term := new(big.Rat).SetFrac(choose(m, n), big.NewInt(int64(n)))
		if n%2 == 0 {
			term.Neg(term)
		}
		sum.Add(sum, term)
	}
	first, _ = sum.Float64()
	for i, count := range cuts[:m] {
		inverseBeta := new(big.Int).Mul(choose(m, i), big.NewInt(int64(m-i)))
		sum.Sub(sum, new(big.Rat).SetFrac(count, inverseBeta))
	}
	whole, _ = sum.Float64()
	return first, whole
}

// eq18 returns 1/Λ, where Λ sums the probability of being disconnected with i
// links down, times the rate of the repairs that end that. The printed rate is
// µ·i times the connected share of all sets of i − 1 links. That overlooks that
// a subset of a cut set is more likely than others to be a cut set too.
func eq18(cuts []*big.Int, r rates) float64 {
	m, total := len(cuts)-1, r.FailureRate+r.RepairRate
	shares := func(i int) (cut, connected float64) {
		all := choose(m, i)
		cut, _ = new(big.Rat).SetFrac(cuts[i], all).Float64()
		connected, _ = new(big.Rat).SetFrac(new(big.Int).Sub(all, cuts[i]), all).Float64()
		return cut, connected
	}
	frequency := 0.0
	for i := 1; i <= m; i++ {
		cut, _ := shares(i)
		_, connected := shares(i - 1)
		down := math.Exp(numeric.LogBinomial(i, m, r.FailureRate/total, r.RepairRate/total))
		frequency += down * cut * r.RepairRate * float64(i) * connected
	}
	return 1 / frequency
}
