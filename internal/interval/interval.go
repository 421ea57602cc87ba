// Package interval says which columns of a table hold the interval of another.
// Formulas, joins, goldens, figures and typeset tables all ask here.
package interval

// The suffixes that turn the name of a column into those of its companions.
const (
	StderrSuffix = "_stderr"
	LowSuffix    = "_low"
	HighSuffix   = "_high"
)

// Columns are the positions of a value and its companions. Each is −1 if the table lacks it.
type Columns struct{ Value, Stderr, Low, High int }

// Find looks up a column and its companions. Index gives the position of a name, or −1.
func Find(name string, index func(string) int) Columns {
	return Columns{index(name), index(name + StderrSuffix), index(name + LowSuffix), index(name + HighSuffix)}
}

// Names returns the name of a column, and then those of its companions.
func Names(name string) []string {
	return []string{name, name + StderrSuffix, name + LowSuffix, name + HighSuffix}
}

// Positions lists the columns in the order of Names.
func (c Columns) Positions() [4]int { return [4]int{c.Value, c.Stderr, c.Low, c.High} }

// HasEnds reports whether the value has an interval to show. It may be a pair of proven bounds.
func (c Columns) HasEnds() bool { return c.Value >= 0 && c.Low >= 0 && c.High >= 0 }

// IsSimulated reports whether the value has a standard error too, which makes its ends those of a 95% interval.
func (c Columns) IsSimulated() bool { return c.HasEnds() && c.Stderr >= 0 }
