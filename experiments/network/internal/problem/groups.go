package problem

import (
	"cmp"
	"slices"

	"wsnlab/reliability"
)

// A GroupRow says what a shared risk costs.
type GroupRow struct {
	Group   string  `json:"group" column:"group" doc:"its name"`
	Failure float64 `json:"failure" column:"failure" doc:"its failure probability"`
	Cost    float64 `json:"cost" column:"cost" doc:"fall in the expected number of nodes cut off if it never failed"`
	Method  string  `json:"method" column:"method" doc:"exact, bounded or simulated"`
	Low     float64 `json:"cost_low" column:"cost_low" doc:"proven bound, or end of the 95% interval"`
	High    float64 `json:"cost_high" column:"cost_high" doc:"likewise"`
}

// groupRows puts the highest cost first.
func (n *Network) groupRows(costs []reliability.Expected) (rows []GroupRow) {
	for k, cost := range costs {
		rows = append(rows, GroupRow{n.Groups[k].Name, n.Groups[k].Failure, cost.Value, string(cost.Method), cost.Low, cost.High})
	}
	slices.SortStableFunc(rows, func(a, b GroupRow) int { return cmp.Compare(b.Cost, a.Cost) })
	return rows
}
