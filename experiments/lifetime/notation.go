package lifetime

import (
	"context"

	"wsnlab/pipeline/model"
)

type notationRow struct {
	Symbol    string `column:"symbol" doc:"in the paper"`
	Parameter string `column:"parameter" doc:"its key in a definition; empty for a random quantity"`
	Unit      string `column:"unit" doc:"of the quantity"`
	Meaning   string `column:"meaning" doc:"from the declaration of the parameter"`
}

func notation(context.Context, struct{}) (rows []notationRow, _ error) {
	for _, p := range model.Describe[deployment]() {
		if p.Symbol != "" {
			rows = append(rows, notationRow{p.Symbol, p.Name, p.Unit, p.Doc})
		}
	}
	return append(rows,
		notationRow{"dᵢ", "", "m", "distance from sensor i to its next hop"},
		notationRow{"tᵢ", "", "h", "time at which sensor i dies"},
		notationRow{"L", "", "h", "time at which the network dies"},
	), nil
}
