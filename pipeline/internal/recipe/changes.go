package recipe

import (
	"fmt"
	"maps"
	"slices"
)

// Changes are the differences between two records, each list in the order of its names.
type Changes struct{ Params, Settings, Inputs, Needs []Change }

// A Change is one name whose text differs.
type Change struct {
	Name, Before, After string
	IsNew, IsGone       bool
}

// Compare says what changed from one record to another.
func Compare(before, after Record) Changes {
	return Changes{
		compare(before.Params, after.Params), compare(before.Settings, after.Settings),
		compare(before.Inputs, after.Inputs), compare(before.Needs, after.Needs),
	}
}

// None reports whether the records are equal.
func (c Changes) None() bool { return len(c.Params)+len(c.Settings)+len(c.Inputs)+len(c.Needs) == 0 }

func compare(before, after map[string]string) (changes []Change) {
	names := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(after))
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		old, existed := before[name]
		now, exists := after[name]
		if old != now || existed != exists {
			changes = append(changes, Change{name, old, now, !existed, !exists})
		}
	}
	return changes
}

func (c Change) String() string {
	switch {
	case c.IsNew:
		return fmt.Sprintf("%s = %s is new", c.Name, c.After)
	case c.IsGone:
		return fmt.Sprintf("%s = %s is gone", c.Name, c.Before)
	}
	return fmt.Sprintf("%s changed from %s to %s", c.Name, c.Before, c.After)
}
