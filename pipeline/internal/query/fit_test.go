package query

import (
	"math"
	"math/rand/v2"
	"testing"

	"wsnlab/pipeline/table"
)

// Each run has a slope of its own, which all its rows share. Errors that took the rows for independent would cover about half.
func TestAFitsIntervalCoversWhenRowsShareSamples(t *testing.T) {
	const trials, runs, rowsPerRun, slope = 400, 8, 10, 2
	random := rand.New(rand.NewPCG(1, 2))
	input := &table.Table{}
	for _, name := range []string{"trial", "run", "x", "y"} {
		input.Columns = append(input.Columns, table.Column{Name: name, Kind: table.Real})
	}
	for run := range trials * runs {
		own := slope + random.NormFloat64()
		for x := 0.0; x < rowsPerRun; x++ {
			input.Rows = append(input.Rows, []table.Value{table.Float(float64(run / runs)), table.Float(float64(run)), table.Float(x), table.Float(own*x + random.NormFloat64())})
		}
	}
	step, err := Check(Spec{
		Grouped: true, By: []string{"trial"}, Sharing: Sharing{Shared: true, Apart: []string{"run"}},
		Fit: &Fit{Y: "y", Model: "a + b * x", Names: []string{"a", "b"}, Start: []float64{0, 0}},
	}, input, nil)
	if err != nil {
		t.Fatal(err)
	}
	stream, err := step.Stream(t.Context(), input, nil)
	if err != nil {
		t.Fatal(err)
	}
	covered := 0.0
	stream.Each(func(row []table.Value) error {
		if row[stream.Shape.Index("b_low")].Float() < slope && slope < row[stream.Shape.Index("b_high")].Float() {
			covered++
		}
		return nil
	})
	if share := covered / trials; math.Abs(share-0.96) > 0.03 {
		t.Errorf("the interval covers the slope in %v of the trials", share)
	}
}
