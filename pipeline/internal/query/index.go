package query

import (
	"hash/maphash"
	"math"

	"wsnlab/pipeline/table"
)

// An index numbers the distinct keys among rows, in the order of their first
// appearance. It is a hash table of row positions, which for a million keys
// takes a tenth of the memory of a map with the keys in it.
type index struct {
	rows    [][]table.Value
	columns []int
	seed    maphash.Seed
	slots   []int32 // the number of a key plus 1, or 0
	first   []int32 // for each key, the first row that has it
}

func newIndex(rows [][]table.Value, columns []int) *index {
	return &index{rows: rows, columns: columns, seed: maphash.MakeSeed(), slots: make([]int32, 2*len(rows)+1)}
}

// keyCell makes the integer 2 and the real 2 one key. Longer integers keep their digits.
func keyCell(v table.Value) table.Value {
	if v.Kind() == table.Integer && math.Abs(v.Float()) < 1<<53 {
		return table.Float(v.Float())
	}
	return v
}

// slot returns where the key is, or would go. The row may be of another table, with the key in the given columns.
func (x *index) slot(row []table.Value, columns []int) *int32 {
	var hash uint64
	for _, column := range columns {
		hash = hash*0x9e3779b97f4a7c15 + maphash.Comparable(x.seed, keyCell(row[column]))
	}
next:
	for at := hash % uint64(len(x.slots)); ; at = (at + 1) % uint64(len(x.slots)) {
		if x.slots[at] == 0 {
			return &x.slots[at]
		}
		other := x.rows[x.first[x.slots[at]-1]]
		for n, column := range columns {
			if keyCell(row[column]) != keyCell(other[x.columns[n]]) {
				continue next
			}
		}
		return &x.slots[at]
	}
}

// add returns the number of a row's key, which may be a new one.
func (x *index) add(row int32) int32 {
	slot := x.slot(x.rows[row], x.columns)
	if *slot == 0 {
		x.first = append(x.first, row)
		*slot = int32(len(x.first))
	}
	return *slot - 1
}

// find returns the number of a key, or −1.
func (x *index) find(row []table.Value, columns []int) int32 { return *x.slot(row, columns) - 1 }

// groupBy sorts the chosen rows into groups that agree in the given columns.
// Groups are in the order of their first rows, and rows keep their order.
func groupBy(rows [][]table.Value, columns []int, chosen []int32) [][]int32 {
	keys, numbers := newIndex(rows, columns), make([]int32, len(chosen))
	for n, row := range chosen {
		numbers[n] = keys.add(row)
	}
	sizes := make([]int32, len(keys.first))
	for _, number := range numbers {
		sizes[number]++
	}
	groups, space := make([][]int32, len(sizes)), make([]int32, len(chosen))
	for number, size := range sizes {
		groups[number], space = space[:0:size], space[size:]
	}
	for n, number := range numbers {
		groups[number] = append(groups[number], chosen[n])
	}
	return groups
}

// allRows returns the positions from 0 up to count.
func allRows(count int) []int32 {
	rows := make([]int32, count)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

// positions returns where those of the named columns stand that the table has.
func positions(t *table.Table, names []string) (found []int) {
	for _, name := range names {
		if i := t.Index(name); i >= 0 {
			found = append(found, i)
		}
	}
	return found
}

func pick(row []table.Value, columns []int, capacity int) []table.Value {
	cells := make([]table.Value, len(columns), max(capacity, len(columns)))
	for n, column := range columns {
		cells[n] = row[column]
	}
	return cells
}
