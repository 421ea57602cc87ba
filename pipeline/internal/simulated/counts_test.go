package simulated

import (
	"testing"

	"wsnlab/internal/stats"
)

func TestAValueHasTheCountOfItsOwnTally(t *testing.T) {
	sent, delay, unused := stats.Moments{Count: 1000, Sum: 4}, stats.Moments{Count: 4, Sum: 10}, stats.Moments{}
	for _, c := range []struct {
		value   float64
		tallies []stats.Moments
		want    int
	}{
		{0.004, []stats.Moments{sent, delay}, 1000},
		{2.5, []stats.Moments{sent, delay}, 4},
		{2500, []stats.Moments{delay, unused}, 4}, // scaled
		{2500, []stats.Moments{sent, delay}, 0},
	} {
		if got := countBehind(c.value, c.tallies); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
