package golden

import (
	"slices"

	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// hasRuns reports whether the rows are those of single runs of a script.
func hasRuns(e *plan.Experiment, t *table.Table) bool {
	return t.Index(script.Run) >= 0 && slices.ContainsFunc(plan.WithNeeds(e), func(step *plan.Experiment) bool { return step.Runs })
}

// simulatedCells counts the tests that a random result may be put to.
func simulatedCells(e *plan.Experiment, result *table.Table) (cells int) {
	judged := []simulated.Table{{Table: result}}
	if hasRuns(e, result) {
		whole, byRow := query.Means([]*table.Table{result}, result.Swept, script.Run)
		judged = append(whole, byRow...)
	}
	for _, t := range judged {
		cells += len(simulated.All(t.Columns)) * len(t.Rows)
	}
	return cells
}

func newSampling(e *plan.Experiment, results formula.Tables, level float64, past history) *sampling {
	s := &sampling{level: level, onlyReseeded: past.onlyReseeded, ofEveryRun: e.Runs}
	for _, step := range plan.WithNeeds(e) {
		s.ofMeans = s.ofMeans || step.Runs
		if t := results[step.ID]; step.Runs && t != nil && t.Index(script.Run) >= 0 {
			runs, column := 0, t.Index(script.Run)
			for _, row := range t.Rows {
				runs = max(runs, int(row[column].Float()))
			}
			if s.runs == 0 || runs < s.runs {
				s.runs = runs
			}
		}
	}
	s.seedChanged = past.onlyReseeded || past.seedChanged && s.runs > 1 // one run has no mean that could decide
	s.inputsMoved = s.seedChanged && past.inputsMoved
	return s
}

// compareRandom repeats a comparison that found differences, now allowing for chance.
func compareRandom(e *plan.Experiment, c comparison, chance *sampling) []findings.Difference {
	c.sampling = chance
	if !hasRuns(e, c.result.Table) {
		return compareEstimates(e, c)
	}
	compareMeans := func(means []simulated.Table, place string) []findings.Difference {
		c.golden, c.result, c.keys = means[0], means[1], means[1].Swept
		differences := compareEstimates(e, c)
		for i, d := range differences {
			if d.Row != "" {
				differences[i].Row += place
			}
		}
		return differences
	}
	whole, byRow := query.Means([]*table.Table{c.golden.Table, c.result.Table}, c.keys, script.Run)
	differences := compareMeans(whole, " of the means over the runs")
	if byRow != nil && !findings.Fails(differences) {
		chance.trustsErrors = true // among so many rows, some hold a rare sample
		if finer := compareMeans(byRow, " of the row-by-row means over the runs"); findings.Fails(finer) || differences == nil {
			differences = finer
		}
	}
	if differences == nil {
		return []findings.Difference{{Cause: "the runs differ, but their means do not", Drift: true}}
	}
	return differences
}

func compareEstimates(e *plan.Experiment, c comparison) []findings.Difference {
	chance := c.sampling
	if chance.seedChanged {
		// A Go simulation declares which of its own columns are random. Of all others, any may be.
		c.looseRows = e.Model.Simulation == nil || quotesRandomResults(e)
		for _, column := range c.result.Columns {
			c.loose = append(c.loose, c.looseRows || e.Keys.Columns.Get(column.Name).Present())
		}
	}
	differences := c.run()
	if c.unmatched && quotesRandomResults(e) && e.Sweep != nil && len(c.golden.Rows) == len(c.result.Rows) {
		// The swept values are random themselves, so only its place tells a row.
		c.keys, chance.inputsMoved = 0, chance.seedChanged
		differences = c.run()
	}
	return differences
}
