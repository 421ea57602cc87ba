package query

import (
	"maps"
	"math"
	"slices"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// A text column with more distinct values than this is taken for names, such as those of trace files, and is not compared.
const mostOutcomes = 12

// Means averages tables that have the same columns over their runs, so that they
// can be compared. The first keys columns name a point, and one of them may be
// the column that numbers the runs. Every mean has a Student interval, in place of
// any that its column had.
//
// Both results have a table for each one given. In whole, each run counts once, with the
// mean of its rows and their number. ByRow has the means of the runs' first rows, of their
// second rows, and so on. It is nil unless all runs of a point have equally many rows, and some have several.
func Means(tables []*table.Table, keys int, run string) (whole, byRow []simulated.Table) {
	a := newAverager(tables, keys, tables[0].Index(run))
	aligned, several := true, false
	groups := make([][][][]int32, len(tables))
	for n, t := range tables {
		groups[n] = a.runsByKey(t, a.key)
		for _, runs := range groups[n] {
			for _, rows := range runs {
				aligned, several = aligned && len(rows) == len(runs[0]), several || len(rows) > 1
			}
		}
	}
	for n, t := range tables {
		whole = append(whole, a.average(t, groups[n], several))
		if aligned && several {
			byRow = append(byRow, a.average(t, byPlace(groups[n]), false))
		}
	}
	return whole, byRow
}

// An averager knows which columns identify a group of rows, and which are averaged.
type averager struct {
	run      int
	key      []int // the point, and the texts that label rows within a run
	measures []measure
}

// A measure is a column of numbers, or whether a column of text has one value.
type measure struct {
	name    string
	column  int
	outcome string
}

func (m measure) of(row []table.Value) float64 {
	switch {
	case m.outcome == "":
		return row[m.column].Float()
	case row[m.column].String() == m.outcome:
		return 1
	}
	return 0
}

func newAverager(tables []*table.Table, keys, run int) *averager {
	a := &averager{run: run}
	var point []int
	for i, column := range tables[0].Columns {
		base := simulated.Owner(tables[0].Columns, column.Name)
		switch {
		case i == run || base != "" && base != column.Name:
		case i < keys:
			point, a.key = append(point, i), append(a.key, i)
		case column.Kind != table.Text:
			a.measures = append(a.measures, measure{name: column.Name, column: i})
		default:
			a.addText(tables, point, i)
		}
	}
	return a
}

// addText decides what a text column is. If every run of a point has the same values, such as
// the names of nodes, it labels rows. Otherwise it is a random outcome, and the share of each value is averaged.
func (a *averager) addText(tables []*table.Table, point []int, column int) {
	inEveryRun, variesInRun := true, false
	values := map[string]bool{}
	for _, t := range tables {
		for _, runs := range a.runsByKey(t, point) {
			first := textsOf(t, runs[0], column)
			for _, rows := range runs {
				own := textsOf(t, rows, column)
				inEveryRun, variesInRun = inEveryRun && maps.Equal(own, first), variesInRun || len(own) > 1
				maps.Copy(values, own)
			}
		}
	}
	delete(values, "")
	if inEveryRun && (variesInRun || len(values) > mostOutcomes) {
		a.key = append(a.key, column)
	} else if len(values) <= mostOutcomes {
		for _, value := range slices.Sorted(maps.Keys(values)) {
			a.measures = append(a.measures, measure{"share of " + tables[0].Columns[column].Name + "=" + value, column, value})
		}
	}
}

func textsOf(t *table.Table, rows []int32, column int) map[string]bool {
	texts := map[string]bool{}
	for _, row := range rows {
		texts[t.Rows[row][column].String()] = true
	}
	return texts
}

// runsByKey returns, for each key, the rows of each of its runs.
func (a *averager) runsByKey(t *table.Table, key []int) (groups [][][]int32) {
	keys := newIndex(t.Rows, key)
	for _, own := range groupBy(t.Rows, append(slices.Clip(key), a.run), allRows(len(t.Rows))) {
		number := keys.add(own[0])
		if int(number) == len(groups) {
			groups = append(groups, nil)
		}
		groups[number] = append(groups[number], own)
	}
	return groups
}

// byPlace makes a group of the k-th rows of all runs of a key.
func byPlace(groups [][][]int32) (places [][][]int32) {
	for _, runs := range groups {
		for k := range runs[0] {
			place := make([][]int32, len(runs))
			for n, rows := range runs {
				place[n] = rows[k : k+1]
			}
			places = append(places, place)
		}
	}
	return places
}

func (a *averager) average(t *table.Table, groups [][][]int32, countsRows bool) simulated.Table {
	out := simulated.Table{Table: &table.Table{Swept: len(a.key)}, Counts: simulated.Counts{}}
	for _, i := range a.key {
		out.Columns = append(out.Columns, t.Columns[i])
	}
	addColumn := func(name string) {
		out.Columns = append(out.Columns, simulated.WithCompanions(table.Column{Name: name, Kind: table.Real})...)
	}
	for _, m := range a.measures {
		addColumn(m.name)
	}
	if countsRows {
		addColumn("number of rows")
	}
	for _, runs := range groups {
		row := pick(t.Rows[runs[0][0]], a.key, len(out.Columns))
		addMean := func(ofRun func(rows []int32) float64) {
			var s sample
			for _, rows := range runs {
				s.add(ofRun(rows))
			}
			name := out.Columns[len(row)].Name
			row, out.Counts[name] = simulated.Append(row, s.estimate()), append(out.Counts[name], int(s.Count))
		}
		for _, m := range a.measures {
			addMean(func(rows []int32) float64 {
				var s sample
				for _, i := range rows {
					s.add(m.of(t.Rows[i]))
				}
				return s.mean()
			})
		}
		if countsRows {
			addMean(func(rows []int32) float64 { return float64(len(rows)) })
		}
		out.Rows = append(out.Rows, row)
	}
	return out
}

// A sample sums distances from its first value, so that rounding cannot give equal values a spread or another mean.
type sample struct {
	stats.Moments
	first float64
}

// add leaves out an empty cell.
func (s *sample) add(x float64) {
	if math.IsNaN(x) {
		return
	}
	if s.Count == 0 && !math.IsInf(x, 0) {
		s.first = x
	}
	s.Add(x - s.first)
}

func (s *sample) mean() float64 { return s.first + s.Sum/s.Count }

func (s *sample) estimate() stats.Estimate {
	e := s.Mean()
	return stats.Estimate{Value: s.mean(), Stderr: e.Stderr, Low: s.first + e.Low, High: s.first + e.High}
}
