package golden

import (
	"errors"
	"slices"
	"sync"

	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/kinds"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// A Report is the check of one experiment.
type Report struct {
	Experiment *plan.Experiment
	// Differences start with what changed in the definition, if numbers moved.
	Differences []findings.Difference
	New         bool   // it has no golden yet
	Figure      string // the golden SVG, if there is one

	samples simulated.Counts // of the result
}

// Check holds the experiments that have a result against their goldens. Results has the rows of those that are finished.
func (s *Store) Check(experiments []*plan.Experiment, finished kinds.Results, results formula.Tables) (reports []Report) {
	s.made = output.Presenter{Project: s.project, Results: finished}
	experiments = slices.DeleteFunc(slices.Clone(experiments), func(e *plan.Experiment) bool { return results[e.ID] == nil })
	// Bonferroni's correction shares the false alarms among all simulated cells.
	level := sync.OnceValue(func() float64 {
		cells := 0
		for _, e := range experiments {
			if e.Random {
				cells += simulatedCells(e, results[e.ID])
			}
		}
		return falseAlarm / float64(max(cells, 1))
	})
	goldens, reshaped := formula.Tables{}, map[*plan.Experiment]bool{}
	for _, e := range experiments {
		report, result := Report{Experiment: e, samples: finished[e.ID].Samples}, results[e.ID]
		golden, err := s.table(e, result)
		switch {
		case err != nil:
			report.Differences, report.New = []findings.Difference{{Cause: err.Error()}}, errors.Is(err, errMissing)
		case golden != result:
			report.Differences = s.compare(e, golden, results, report.samples, level)
			reshaped[e] = compareColumns(golden, result) != nil
		}
		goldens[e.ID] = golden
		reports = append(reports, report)
	}
	s.checkFigures(reports, goldens, reshaped)
	return reports
}

// compare returns how a result departs from its golden, after what may have caused that.
func (s *Store) compare(e *plan.Experiment, golden *table.Table, results formula.Tables, samples simulated.Counts, level func() float64) []findings.Difference {
	result := results[e.ID]
	past := sync.OnceValue(func() history { return s.history(e) })
	differences := compareColumns(golden, result)
	if differences == nil {
		c := comparison{keys: result.Swept, tolerance: e.Tolerance, absolute: e.Keys.Absolute, keyTolerance: e.Tolerance}
		c.golden.Table, c.result.Table = reordered(golden, result), result
		if len(e.Needs) == 0 { // a wide tolerance is meant for results, and must not excuse another sweep
			c.keyTolerance = min(e.Tolerance, defs.DefaultTolerance)
		}
		differences = c.run()
		if differences != nil && e.Random {
			c.golden.Counts, c.result.Counts = s.samples(e, golden), samples
			differences = compareRandom(e, c, newSampling(e, results, level(), past()))
		}
	}
	if differences == nil {
		return nil
	}
	var notes []findings.Difference
	for _, note := range past().notes {
		notes = append(notes, findings.Difference{Cause: note, Drift: !findings.Fails(differences)})
	}
	return append(notes, differences...)
}
