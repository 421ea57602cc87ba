package golden

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wsnlab/internal/interval"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/recipe"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// mostListed bounds the failures, and the drifts, that one comparison keeps.
const mostListed = 1000

// A comparison holds one result against its golden, which has the same columns.
type comparison struct {
	golden, result simulated.Table
	keys           int     // leading columns that name a row
	tolerance      float64 // relative
	absolute       float64
	keyTolerance   float64   // since a computed key differs in its last bits between processors
	sampling       *sampling // nil if nothing is random
	// loose marks the columns that a new seed may change although they have no interval.
	// looseRows says that a new seed may also add or remove rows.
	loose     []bool
	looseRows bool

	// estimates has an entry for each column: the simulated value that it is or accompanies, or nil.
	estimates   []*interval.Columns
	differences []findings.Difference
	counts      map[bool]int // by whether they are drift
	unmatched   bool         // a row has no partner
}

// compareColumns returns the columns that only one of the tables has.
func compareColumns(golden, result *table.Table) (differences []findings.Difference) {
	for _, name := range golden.Names() {
		if result.Index(name) < 0 {
			differences = append(differences, findings.Difference{Column: name, Cause: "the result lacks this column of the golden"})
		}
	}
	for _, name := range result.Names() {
		if golden.Index(name) < 0 {
			differences = append(differences, findings.Difference{Column: name, Cause: "the golden lacks this column"})
		}
	}
	return differences
}

// reordered returns t with the columns of another table, in their order.
func reordered(t, like *table.Table) *table.Table {
	if slices.Equal(t.Names(), like.Names()) {
		return t
	}
	out := &table.Table{Rows: make([][]table.Value, len(t.Rows))}
	for _, name := range like.Names() {
		column := t.Index(name)
		out.Columns = append(out.Columns, t.Columns[column])
		for i, row := range t.Rows {
			out.Rows[i] = append(out.Rows[i], row[column])
		}
	}
	return out
}

func (c *comparison) run() []findings.Difference {
	c.differences, c.counts, c.unmatched = nil, map[bool]int{}, false
	c.estimates = make([]*interval.Columns, len(c.result.Columns))
	for _, at := range simulated.All(c.result.Columns) {
		if c.sampling != nil && at.Value >= c.keys {
			for _, column := range at.Positions() {
				c.estimates[column] = &at
			}
		}
	}
	old, now := c.golden.Rows, c.result.Rows
	inStep := 0
	for inStep < min(len(old), len(now)) && c.sameKeys(old[inStep], now[inStep]) {
		c.compareRow(inStep, inStep)
		inStep++
	}
	// The rest are matched by their swept values, so that one missing row does not shift all others.
	waiting := map[string][]int{}
	for i := inStep; i < len(old); i++ {
		label := c.roughKey(old[i])
		waiting[label] = append(waiting[label], i)
	}
	matched := make([]bool, len(old))
	var gained, lost []int
	for i := inStep; i < len(now); i++ {
		label := c.roughKey(now[i])
		if queue := waiting[label]; len(queue) > 0 && c.sameKeys(old[queue[0]], now[i]) {
			waiting[label], matched[queue[0]] = queue[1:], true
			c.compareRow(queue[0], i)
		} else {
			gained = append(gained, i)
		}
	}
	for i := inStep; i < len(old); i++ {
		if !matched[i] {
			lost = append(lost, i)
		}
	}
	c.addRows(gained, now, old, "the golden lacks %s")
	c.addRows(lost, old, now, "the result lacks %s of the golden")
	if total := c.counts[true] + c.counts[false]; total > len(c.differences) {
		summary := findings.Difference{Cause: fmt.Sprintf("%d differences, of which %d are listed", total, len(c.differences)), Drift: c.counts[false] == 0}
		return slices.Insert(c.differences, 0, summary)
	}
	return c.differences
}

func (c *comparison) sameKeys(old, now []table.Value) bool {
	return slices.EqualFunc(old[:c.keys], now[:c.keys], func(a, b table.Value) bool { return within(c.keyTolerance, a, b) })
}

func (c *comparison) roughKey(row []table.Value) string {
	var key []byte
	for _, cell := range row[:c.keys] {
		key = append(append(key, recipe.Rounded(cell)...), 0)
	}
	return string(key)
}

func (c *comparison) label(row []table.Value) string {
	parts := make([]string, c.keys)
	for k := range parts {
		parts[k] = c.result.Columns[k].Name + "=" + row[k].String()
	}
	return strings.Join(parts, ", ")
}

// add counts a difference. It lists it too, unless the list is full.
func (c *comparison) add(drift bool, index int, row []table.Value, word func() findings.Difference) {
	c.counts[drift]++
	if c.counts[drift] > mostListed {
		return
	}
	d := word()
	d.Drift, d.Row = drift, fmt.Sprint(index+1)
	if c.keys > 0 {
		d.Row += " (" + c.label(row) + ")"
	}
	c.differences = append(c.differences, d)
}

// addRows notes one difference for all the rows that have no partner among the others.
func (c *comparison) addRows(alone []int, rows, others [][]table.Value, format string) {
	if alone == nil {
		return
	}
	c.unmatched = true
	first, cause := alone[0], fmt.Sprintf(format, "this row")
	if len(alone) > 1 {
		if values := c.ownValues(alone, rows, others); values != "" {
			c.counts[c.looseRows]++
			cause = fmt.Sprintf(format, fmt.Sprintf("the %d rows", len(alone))) + " with " + values
			c.differences = append(c.differences, findings.Difference{Cause: cause, Drift: c.looseRows})
			return
		}
		cause += fmt.Sprintf(", and %d more", len(alone)-1)
	}
	c.add(c.looseRows, first, rows[first], func() findings.Difference { return findings.Difference{Cause: cause} })
}

// ownValues words the swept values that some rows have and the others lack, as in "n=7, 8".
// It returns "" unless each of the rows has such a value.
func (c *comparison) ownValues(alone []int, rows, others [][]table.Value) string {
	const mostNamed = 5
	var parts []string
	for k := range c.keys {
		shared, own := map[string]bool{}, map[string]bool{}
		for _, row := range others {
			shared[recipe.Rounded(row[k])] = true
		}
		var values []string
		alone = slices.DeleteFunc(slices.Clone(alone), func(i int) bool {
			value := recipe.Rounded(rows[i][k])
			if !shared[value] && !own[value] {
				own[value], values = true, append(values, value)
			}
			return own[value]
		})
		if len(values) > mostNamed {
			values = append(values[:mostNamed], "…")
		}
		if values != nil {
			parts = append(parts, c.result.Columns[k].Name+"="+strings.Join(values, ", "))
		}
	}
	if len(alone) > 0 {
		return ""
	}
	return strings.Join(parts, " or ")
}

func (c *comparison) addCell(drift bool, index, column int, old, now []table.Value, format string, args ...any) {
	c.add(drift, index, now, func() findings.Difference {
		return findings.Difference{
			Column: c.result.Columns[column].Name, Golden: old[column].String(), New: now[column].String(), Cause: fmt.Sprintf(format, args...),
		}
	})
}

// compareRow takes the positions of a row in the golden and in the result.
func (c *comparison) compareRow(oldIndex, index int) {
	old, now := c.golden.Rows[oldIndex], c.result.Rows[index]
	for column := c.keys; column < len(now); column++ {
		switch at := c.estimates[column]; {
		case at != nil && at.Value == column:
			c.compareEstimate(oldIndex, index, *at)
		case at == nil && !c.equal(old[column], now[column]):
			c.addExact(index, column, old, now, c.loose != nil && c.loose[column])
		}
	}
}

// addExact notes a difference in a cell that has no sampling error to go by.
func (c *comparison) addExact(index, column int, old, now []table.Value, loose bool) {
	x, y := old[column].Float(), now[column].Float()
	switch {
	case loose:
		c.addCell(true, index, column, old, now, "it depends on the seed, and has no interval to judge it by")
	case c.sampling != nil && c.sampling.ofMeans && c.estimates[column] == nil:
		c.addCell(false, index, column, old, now, "it has no interval, so only a new seed excuses a change")
	case hasTolerance(old[column], now[column]):
		c.addCell(false, index, column, old, now, "relative difference %.2g; tolerance %g%s",
			math.Abs(x-y)/max(math.Abs(x), math.Abs(y)), c.tolerance, c.absoluteAdvice(x, y, now[c.keys:]))
	default:
		c.addCell(false, index, column, old, now, "tolerance 0: they must be equal")
	}
}

// absoluteAdvice suggests absolute_tolerance if x and y differ by no more than what
// rounding leaves when numbers like those of the row, or like 1, are subtracted.
func (c *comparison) absoluteAdvice(x, y float64, row []table.Value) string {
	gap, size := math.Abs(x-y), 1.0
	for _, cell := range row {
		if cell.Kind() == table.Real && !math.IsInf(cell.Float(), 0) {
			size = max(size, math.Abs(cell.Float()))
		}
	}
	aroundZero := min(x, y) <= 0 && max(x, y) >= 0
	switch {
	case c.absolute > 0:
		return fmt.Sprintf("; absolute difference %.2g; absolute_tolerance %g", gap, c.absolute)
	case aroundZero && gap <= 1e-12*size, gap > 1e-20 && gap <= 1e-14*size: // a smaller gap is more likely a rare event's
		return fmt.Sprintf("; if this is the rounding error of a difference, set absolute_tolerance = %.0e", math.Pow(10, math.Ceil(math.Log10(gap))+1))
	}
	return ""
}

// compareEstimate notes at most one difference for a value and its three
// companions, and one more if the error jumped.
func (c *comparison) compareEstimate(oldIndex, index int, at interval.Columns) {
	old, now, positions := c.golden.Rows[oldIndex], c.result.Rows[index], at.Positions()
	moved := slices.IndexFunc(positions[:], func(column int) bool { return !c.equal(old[column], now[column]) })
	if moved < 0 {
		return
	}
	column, first, name := at.Value, positions[moved], c.result.Columns[at.Value].Name
	before := estimate{simulated.Read(old, at), c.golden.Counts.At(name, oldIndex)}
	after := estimate{simulated.Read(now, at), c.result.Counts.At(name, index)}
	allowed, gap := c.sampling.allowance(before, after), math.Abs(before.Value-after.Value)
	switch {
	case c.sampling.inputsMoved && !(gap <= allowed):
		c.addCell(true, index, first, old, now, "the seed has moved its parameters too")
	case math.IsInf(allowed, 1):
		c.addCell(true, index, first, old, now, "the samples are too few to tell this from chance")
	case math.IsNaN(allowed) || math.IsNaN(gap) || math.IsInf(gap, 0):
		c.addExact(index, first, old, now, c.sampling.seedChanged)
	case allowed == 0:
		c.addExact(index, first, old, now, c.loose != nil && c.loose[column] && !c.sampling.ofEveryRun)
	case c.sampling.errorJumped(before, after):
		c.addCell(false, index, at.Stderr, old, now, "the standard error changed more than %d-fold", mostErrorChange)
		if gap > allowed {
			c.addCell(false, index, column, old, now, "moved by %.2g; sampling tolerance %.2g", gap, allowed)
		}
	case first != column:
		c.addCell(true, index, first, old, now, "the value is the same, but not its interval")
	default:
		c.addCell(gap <= allowed, index, column, old, now, "moved by %.2g; sampling tolerance %.2g", gap, allowed)
	}
}

func (c *comparison) equal(a, b table.Value) bool {
	return within(c.tolerance, a, b) || hasTolerance(a, b) && math.Abs(a.Float()-b.Float()) <= c.absolute
}

// hasTolerance reports whether two cells may differ at all. Two integers may not, nor may texts.
func hasTolerance(a, b table.Value) bool {
	return a.IsNumber() && b.IsNumber() && (a.Kind() == table.Real || b.Kind() == table.Real)
}

func within(tolerance float64, a, b table.Value) bool {
	if a == b || !hasTolerance(a, b) {
		return a == b
	}
	x, y := a.Float(), b.Float()
	return !math.IsInf(x-y, 0) && math.Abs(x-y) <= tolerance*max(math.Abs(x), math.Abs(y))
}
