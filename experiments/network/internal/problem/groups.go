package problem

import (
	"cmp"
	"slices"

	"wsnlab/reliability"
)

// A GroupRow says what a shared risk costs.
type GroupRow struct {
	Group   string  `json:"group"`
	Failure float64 `json:"failure"`
	Cost    float64 `json:"cost"` // what would be gained if it never failed
	Method  string  `json:"method"`
	Low     float64 `json:"cost_low"`
	High    float64 `json:"cost_high"`
}

// groupRows puts the highest cost first.
func (n *Network) groupRows(costs []reliability.Expected) (rows []GroupRow) {
	for k, cost := range costs {
		rows = append(rows, GroupRow{n.Groups[k].Name, n.Groups[k].Failure, cost.Value, string(cost.Method), cost.Low, cost.High})
	}
	slices.SortStableFunc(rows, func(a, b GroupRow) int { return cmp.Compare(b.Cost, a.Cost) })
	return rows
}
