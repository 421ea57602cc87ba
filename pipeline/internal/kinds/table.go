package kinds

import (
	"context"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
)

var tableModel = &schema.Model{
	Name: "table", Origin: pointwise.Origin,
	Doc: "Filters, joins, summarises and fits the rows of other experiments. It has no parameters, but the keys from, join, on, where, by, fit and columns.",
}

// The tableKind only rearranges other results, and so has no chunks.
type tableKind struct{}

func (tableKind) Model() *schema.Model { return tableModel }

func (tableKind) Traits() plan.Traits {
	return plan.Traits{Keys: []string{"from", "join", "on", "where", "by", "fit"}, NeededKey: "from"}
}

func (tableKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	return known.Needs[e.Keys.From], nil
}

func (tableKind) build(b *builder) error {
	from := b.e.Keys.From
	b.reads(nil, []string{from})
	quoted := b.quotedResults()
	b.job.rows = func(ctx context.Context, _ cache.Cache) (chunk.Rows, []string, error) {
		return pointwise.Summarise(ctx, from, b.layout.Step, quoted)
	}
	return nil
}
