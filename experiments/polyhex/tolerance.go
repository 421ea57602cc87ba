package polyhex

import (
	"context"
	"fmt"
	"math"
	"math/big"
)

type toleranceParams struct {
	region
	Target float64 `param:"target" range:"(0, 1)" default:"0.99" doc:"required probability of staying connected"`
}

type toleranceRow struct {
	Nodes     *big.Int `column:"nodes" doc:"nodes in the region"`
	Tolerance float64  `column:"tolerance" doc:"largest ρ at which the bound is above the target"`
}

func toleranceRows(_ context.Context, p toleranceParams) ([]toleranceRow, error) {
	return []toleranceRow{p.row(p.Target)}, nil
}

func (r region) row(target float64) toleranceRow {
	nodes := big.NewInt(int64(size(r.Level) * r.Density))
	return toleranceRow{nodes.Mul(nodes, big.NewInt(int64(r.Polyhexes))), r.tolerance(target)}
}

type designParams struct {
	Area      float64 `param:"area" unit:"m²" range:"(0, inf)" doc:"area to cover"`
	Range     float64 `param:"range" unit:"m" range:"(0, inf)" doc:"radio range R"`
	Density   int     `param:"density" range:"[1, 1000]" doc:"nodes D in each cell"`
	Target    float64 `param:"target" range:"(0, 1)" default:"0.99" doc:"required probability of staying connected"`
	Placement string  `param:"placement" choices:"even,anywhere" default:"even" doc:"of nodes within a cell: even allows a side of R/2, anywhere R/√13"`
	Tile      *int    `param:"tile_level" range:"[1, 16]" doc:"cover the area with polyhexes of this level, not with the smallest single one"`
}

type designRow struct {
	Side        float64 `column:"side" unit:"m" doc:"side of a cell"`
	Level       int     `column:"level" doc:"level of the polyhexes"`
	Polyhexes   int     `column:"polyhexes" doc:"how many cover the area"`
	PolyhexArea float64 `column:"polyhex_area" unit:"km²" doc:"area of one of them"`
	toleranceRow
}

func (p designParams) side() float64 {
	if p.Placement == "even" {
		return p.Range / 2
	}
	return p.Range / math.Sqrt(13)
}

func (p designParams) cellArea() float64 { return 1.5 * math.Sqrt(3) * p.side() * p.side() }

func (p designParams) Validate() error {
	if cells := p.Area / p.cellArea(); !(cells <= 1e12) {
		return fmt.Errorf("area and range make %.3g cells, past the limit of 1e12", cells)
	}
	return nil
}

func design(_ context.Context, p designParams) ([]designRow, error) {
	cells := max(1, int(math.Ceil(p.Area/p.cellArea())))
	r := region{Level: 1, Density: p.Density, Base: highestSweptLevel}
	for size(r.Level) < cells {
		r.Level++
	}
	if p.Tile != nil {
		r.Level = *p.Tile
	}
	r.Polyhexes = (cells + size(r.Level) - 1) / size(r.Level)
	return []designRow{{p.side(), r.Level, r.Polyhexes, float64(size(r.Level)) * p.cellArea() / 1e6, r.row(p.Target)}}, nil
}
