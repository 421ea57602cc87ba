package kinds

import (
	"fmt"

	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// The dataKind is data.csv, whose columns are those of its files.
type dataKind struct{ goKind }

func (dataKind) Traits() plan.Traits { return plan.Traits{Keys: sweepKeys} }

func (k dataKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	if known.Files == nil {
		return outlineOf(known.Sweep, nil), nil
	}
	points := make([]schema.Point, known.Sweep.Points.Points())
	for i := range points {
		points[i] = known.Sweep.Points.Point(i)
		points[i].Files = known.Files
	}
	columns, err := k.model.ColumnsOf(points)
	for _, column := range known.Sweep.Swept() {
		if (&table.Table{Columns: columns}).Index(column.Name) >= 0 {
			err = fmt.Errorf("the input has a column %q, and so has the sweep", column.Name)
		}
	}
	return outlineOf(known.Sweep, columns), e.Place("params").Place(err)
}
