package polyhex

import (
	"context"
	"fmt"
	"math/big"
)

type countsParams struct {
	Level int `param:"level" range:"[1, 7]" doc:"level z of the polyhex"`
	Empty int `param:"empty" range:"[0, 117649]" doc:"number i of empty cells: any up to level 3, at most 5 above"`
}

func (p countsParams) Validate() error {
	if p.Level > highestSweptLevel && p.Empty > mostClusterEmpties {
		return fmt.Errorf("empty = %d is past the limit: above level %d, counts go up to %d empty cells", p.Empty, highestSweptLevel, mostClusterEmpties)
	}
	return nil
}

type countsRow struct {
	Count     *big.Int `column:"count" doc:"N(z,i): patterns that are connected and keep every side at least half full"`
	Connected *big.Int `column:"connected" doc:"patterns that are connected, whatever their sides"`
}

func counts(ctx context.Context, p countsParams) ([]countsRow, error) {
	if p.Level > highestSweptLevel {
		// A side of level 4 can spare seven cells, so here the sides cannot fail.
		count, err := polyhexes(p.Level).connectedByClusters(ctx, p.Empty)
		return []countsRow{{count, count}}, err
	}
	row := countsRow{new(big.Int), new(big.Int)}
	if c := censusOf(p.Level); p.Empty < len(c.good) {
		row.Count.SetUint64(c.good[p.Empty])
		row.Connected.SetUint64(c.connected[p.Empty])
	}
	return []countsRow{row}, nil
}
