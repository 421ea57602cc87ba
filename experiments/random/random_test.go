package random

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"wsnlab/experiments/internal/modeltest"
	"wsnlab/pipeline/model"
	"wsnlab/pipeline/model/formulas"
)

func law(text string) *model.Formula { return new(modeltest.Must(formulas.Compile(text, "d"))) }

func point(l layout, measures string, placements int) params {
	if l.Sink == "" {
		l.Sink = "none"
	}
	return params{layout: l, Measures: measures, K: 1, Placements: placements}
}

func (r row) get(measure string) model.Estimate {
	return map[string]model.Estimate{
		"connected": r.Connected, "biconnected": r.Biconnected, "min_degree": r.MinDegree, "isolated": r.Isolated,
		"largest": r.Largest, "reached": r.Reached, "covered": r.Covered, "critical_range": r.CriticalRange,
	}[measure]
}

// The values and their standard errors come from a plain simulation of 20,000 placements, written apart from this one.
func TestAgainstTheReference(t *testing.T) {
	type values = map[string][2]float64
	for _, c := range []struct {
		layout
		k    int
		want values
	}{
		{layout{Region: "square", Size: 100, Nodes: new(100), Range: new(17.0)}, 2, values{
			"connected": {0.67615, 0.0033}, "isolated": {0.1885, 0.0031}, "min_degree": {0.3432, 0.0034}, "largest": {0.989176, 0.0002}, "biconnected": {0.15175, 0.0025}}},
		{layout{Region: "torus", Size: 100, Nodes: new(100), Range: new(14.0)}, 1, values{
			"connected": {0.7188, 0.0032}, "isolated": {0.1884, 0.0031}, "min_degree": {0.8288, 0.0027}, "largest": {0.992625, 0.00014}, "biconnected": {0.13365, 0.0024}}},
		{layout{Region: "disc", Size: 60, Nodes: new(80), LinkSuccess: law("normal_tail(30*log10(d/20)/4)"), NodeFailure: 0.1}, 1, values{
			"connected": {0.89055, 0.0022}, "isolated": {0.095, 0.0022}, "min_degree": {0.9111, 0.002}, "largest": {0.997781, 5.8e-05}, "biconnected": {0.49215, 0.0035}}},
		{layout{Region: "disc", Size: 60, Nodes: new(80), Range: new(18.0), LinkFailure: 0.2, NodeFailure: 0.1, Sink: "centre"}, 1, values{
			"reached": {0.786551, 0.0011}, "connected": {0.1084, 0.0022}}},
		{layout{Region: "square", Size: 100, Nodes: new(60), Range: new(20.0), NodeFailure: 0.2}, 1, values{"covered": {0.746379, 0.00052}}},
	} {
		var names []string
		for name := range c.want {
			names = append(names, name)
		}
		p := point(c.layout, strings.Join(names, ","), 5000)
		p.K, p.Sensing = c.k, new(10.0)
		got := modeltest.Simulate(t, simulation, 1, p)[0]
		for name, want := range c.want {
			// A quarter of the placements have twice the standard error.
			if value := got.get(name).Value; math.Abs(value-want[0]) > 3.5*math.Hypot(want[1], 2*want[1]) {
				t.Errorf("%s: %s = %g, want %g ± %g", c.Region, name, value, want[0], want[1])
			}
		}
	}
}

// connectedOnALine is the probability that none of the n − 1 gaps is longer than r: Σ (−1)^j C(n−1, j) (1 − jr)^n.
func connectedOnALine(n int, r float64) (sum float64) {
	for j := 0; j < n && float64(j)*r < 1; j++ {
		choices, _ := new(big.Int).Binomial(int64(n-1), int64(j)).Float64()
		sum += float64(1-j%2*2) * choices * math.Pow(1-float64(j)*r, float64(n))
	}
	return sum
}

// criticalOnALine is the mean of the longest of those gaps, H(n − 1) / (n + 1).
func criticalOnALine(n int) (sum float64) {
	for j := 1; j < n; j++ {
		sum += 1 / float64(j*(n+1))
	}
	return sum
}

// isolatedOnATorus is the mean number of nodes that none of the others links to, each with the chance given.
func isolatedOnATorus(n, chance float64) float64 { return n * math.Pow(1-chance, n-1) }

func line(n int, r float64) layout  { return layout{Region: "line", Size: 1, Nodes: &n, Range: &r} }
func torus(n int, r float64) layout { return layout{Region: "torus", Size: 1, Nodes: &n, Range: &r} }

func TestClosedForms(t *testing.T) {
	const disc = math.Pi * 0.01
	failing, poisson, fading := torus(100, 0.1), torus(0, 0.1), torus(100, 0)
	failing.NodeFailure, failing.LinkFailure = 0.2, 0.3
	poisson.Nodes, poisson.MeanNodes = nil, new(100.0)
	fading.Range, fading.LinkSuccess = nil, law("exp(-(d/0.1)^2)") // its integral is that disc too
	for i, c := range []struct {
		layout
		measure string
		exact   float64
	}{
		{torus(100, 0.1), "isolated", isolatedOnATorus(100, disc)},
		{fading, "isolated", isolatedOnATorus(100, disc)},
		{failing, "isolated", 0.8 * isolatedOnATorus(100, disc*0.8*0.7)},
		{poisson, "isolated", 100 * math.Exp(-100*disc)},
		{failing, "covered", 1 - math.Pow(1-0.8*disc, 100)},
		{line(50, 0.09), "connected", connectedOnALine(50, 0.09)},
		{line(3, 0.4), "connected", connectedOnALine(3, 0.4)},
		{line(50, 0), "critical_range", criticalOnALine(50)},
		{layout{Region: "cube", Size: 2, Nodes: new(2)}, "critical_range", 2 * 0.661707}, // Robbins's constant
		{layout{Region: "disc", Size: 1, Nodes: new(2)}, "critical_range", 128 / (45 * math.Pi)},
	} {
		p := point(c.layout, c.measure, 2000)
		p.Sensing = new(0.1)
		modeltest.Agrees(t, fmt.Sprint(i, c.measure), modeltest.Simulate(t, simulation, 1, p)[0].get(c.measure), c.exact)
	}
}

func TestIntervalsHoldWithFewPlacementsAndRareEvents(t *testing.T) {
	seeds, sizes := 400, []int{2, 5, 20, 100}
	if testing.Short() {
		seeds, sizes = 100, []int{2, 10}
	}
	withSink, nearlyEmpty := torus(30, 0.25), line(3, 0)
	withSink.Sink, withSink.NodeFailure, nearlyEmpty.NodeFailure = "centre", 0.02, 0.9
	var corners []modeltest.Corner
	add := func(l layout, measure string, sensing, exact float64) {
		for _, placements := range sizes {
			p := point(l, measure, placements)
			p.Sensing = &sensing
			name := fmt.Sprintf("%s, %d nodes, range %g, %d placements", measure, *l.Nodes, *l.Range, placements)
			corners = append(corners, modeltest.NewCorner(t, name, exact, simulation, p, func(r row) model.Estimate { return r.get(measure) }))
		}
	}
	for _, r := range []float64{0.06, 0.15, 0.3} {
		add(line(20, r), "connected", 0, connectedOnALine(20, r))
		add(line(20, r), "largest", 0, modeltest.Pooled)
	}
	for _, r := range []float64{0.003, 0.1, 0.2, 0.28} {
		add(torus(30, r), "isolated", 0, isolatedOnATorus(30, math.Pi*r*r))
		add(torus(30, 0), "covered", r, 1-math.Pow(1-math.Pi*r*r, 30))
	}
	add(withSink, "reached", 0, modeltest.Pooled)
	add(line(12, 0), "critical_range", 0, criticalOnALine(12))
	add(line(60, 0), "critical_range", 0, criticalOnALine(60))
	add(nearlyEmpty, "critical_range", 0, 0.027*criticalOnALine(2)+0.001*criticalOnALine(3))
	modeltest.Hold(t, seeds, corners)
}

func TestExactLimits(t *testing.T) {
	var tally model.Tally
	tally.AddTrials(9, 10)
	e := probability(params{Placements: 10}, tally)
	modeltest.Near(t, "the upper limit", e.High, math.Pow(0.975, 0.1), 1e-12)
	modeltest.Near(t, "the lower limit", e.Low, 0.55498, 1e-5) // from tables
}

func TestAPointDoesNotDependOnItsGroup(t *testing.T) {
	l := torus(40, 0)
	l.LinkFailure, l.Sink = 0.2, "centre"
	var group []params
	for i, r := range []float64{0.3, 0.2, 0.25, 0.2} {
		l.Range = &r
		p := point(l, []string{"connected, reached", "biconnected,min_degree,covered,largest"}[i%2], 50)
		p.K, p.Sensing = i+1, new(r/2)
		group = append(group, p)
	}
	for i, together := range modeltest.Simulate(t, simulation, 1, group...) {
		if alone := modeltest.Simulate(t, simulation, 1, group[i])[0]; fmt.Sprint(alone) != fmt.Sprint(together) {
			t.Errorf("point %d: %v alone, %v in its group", i, alone, together)
		}
	}
}

func TestNoWorkingNode(t *testing.T) {
	l := torus(5, 0.1)
	l.NodeFailure = 1
	p := point(l, "connected,biconnected,min_degree,isolated,largest,covered,critical_range", 10)
	p.Sensing = new(1.0)
	r := modeltest.Simulate(t, simulation, 1, p)[0]
	for name, want := range map[string]float64{"connected": 1, "biconnected": 1, "min_degree": 1, "largest": 1, "isolated": 0, "covered": 0, "critical_range": 0} {
		modeltest.Near(t, name, r.get(name).Value, want, 0)
	}
	if len(p.Notes()) != 1 || point(torus(5, 0.1), "connected", 10).Notes() != nil {
		t.Errorf("the notes are %q", p.Notes())
	}
}

func TestMistakesNameTheirKey(t *testing.T) {
	for want, edit := range map[string]func(*params){
		"range or link_success, but not both": func(p *params) { p.LinkSuccess = law("1") },
		"give range or link_success, to":      func(p *params) { p.Range = nil },
		"nodes and mean_nodes":                func(p *params) { p.MeanNodes = new(3.0) },
		"link_success: at the distance":       func(p *params) { p.Range, p.LinkSuccess = nil, law("1 - 2 * d") },
		"link_success: the law gives":         func(p *params) { p.Range, p.LinkSuccess, p.Nodes = nil, law("0.5"), new(100_000) },
		`measures: "conected"`:                func(p *params) { p.Measures = "conected" },
		"needs sink":                          func(p *params) { p.Measures = "reached" },
		"needs sensing":                       func(p *params) { p.Measures = "covered" },
		"link_failure":                        func(p *params) { p.Measures, p.LinkFailure = "critical_range", 0.1 },
	} {
		p := point(torus(5, 0.1), "connected", 10)
		if edit(&p); !strings.Contains(fmt.Sprint(p.Validate()), want) {
			t.Errorf("want %q, got %v", want, p.Validate())
		}
	}
}
