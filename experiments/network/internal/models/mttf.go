package models

import (
	"context"
	"math"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/reliability"
)

type rateParams struct {
	problem.Question
	problem.Accuracy
	FailureRate float64 `param:"failure_rate" symbol:"λ" default:"1" range:"(0, inf)" shared:"true" doc:"failures of a working link in a unit of time"`
	RepairRate  float64 `param:"repair_rate" symbol:"µ" default:"30" range:"(0, inf)" shared:"true" doc:"repairs of a failed link in a unit of time"`
}

func (r rateParams) Validate() error { return validate(r) }
func (r rateParams) Notes() []string { return notes(r) }

func (r rateParams) load() (*problem.Problem, error) {
	return problem.Load(r.Question, input.Failures{LinkFailure: new(0.0), Uniform: true}, input.Risks{}, input.Keys)
}

type timeRow struct {
	MTTF float64 `column:"mttf" doc:"mean time to the first disconnection, without repair; empty if there is none"`
	MTBF float64 `column:"mtbf" doc:"mean time between disconnections, with repair; empty if there are none"`
	outcome

	// These are empty where the sets of links could be counted, which makes all values exact.
	MTTFMethod         string  `column:"mttf_method" doc:"bounded or simulated; empty if the whole row is exact"`
	MTTFLow            float64 `column:"mttf_low" doc:"proven bound, or end of the 95% interval; empty if exact, or infinite"`
	MTTFHigh           float64 `column:"mttf_high" doc:"likewise"`
	MTBFMethod         string  `column:"mtbf_method" doc:"as for mttf"`
	MTBFLow            float64 `column:"mtbf_low" doc:"likewise"`
	MTBFHigh           float64 `column:"mtbf_high" doc:"likewise"`
	Method             string  `column:"availability_method" doc:"likewise"`
	AvailabilityLow    float64 `column:"availability_low" doc:"likewise"`
	AvailabilityHigh   float64 `column:"availability_high" doc:"likewise"`
	UnavailabilityLow  float64 `column:"unavailability_low" doc:"likewise"`
	UnavailabilityHigh float64 `column:"unavailability_high" doc:"likewise"`
}

func meanTimes(ctx context.Context, points []rateParams) ([][]timeRow, error) {
	p, err := points[0].load()
	if err != nil {
		return nil, err
	}
	rates := make([]reliability.Rates, len(points))
	for i, point := range points {
		rates[i] = reliability.Rates{Failure: point.FailureRate, Repair: point.RepairRate}
	}
	times, err := reliability.MeanTimes(ctx, p.Graph, p.Terminals, rates, p.Within(points[0].Options()))
	rows := make([][]timeRow, len(times))
	for i, t := range times {
		inexact := t.MTTF.Method != reliability.Exact || t.MTBF.Method != reliability.Exact
		first, between, steady := endsOf(t.MTTF, inexact), endsOf(t.MTBF, inexact), problem.OutcomeOf(t.Steady)
		if !inexact {
			steady.Method = ""
		}
		rows[i] = []timeRow{{
			finite(t.MTTF.Value), finite(t.MTBF.Value), outcome{steady.Reliability, steady.Unreliability},
			first.Method, first.Low, first.High, between.Method, between.Low, between.High,
			steady.Method, steady.ReliabilityLow, steady.ReliabilityHigh, steady.UnreliabilityLow, steady.UnreliabilityHigh,
		}}
	}
	return rows, problem.WithRemedy(err, "max_memory", "drop solver")
}

func finite(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
