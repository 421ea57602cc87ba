// Package meter adds up the work of the solvers, for a caller that shares one
// budget among many calls. Work is about 1 for a nanosecond, and is counted, not timed.
package meter

import (
	"context"
	"sync/atomic"
)

type key struct{}

// Add counts work on the context's meter, if it has one.
func Add(ctx context.Context, work float64) {
	if total, ok := ctx.Value(key{}).(*atomic.Int64); ok {
		total.Add(int64(work))
	}
}

// Measure returns the work that run adds. An outer meter counts it too.
func Measure(ctx context.Context, run func(context.Context) error) (float64, error) {
	var total atomic.Int64
	err := run(context.WithValue(ctx, key{}, &total))
	Add(ctx, float64(total.Load()))
	return float64(total.Load()), err
}
