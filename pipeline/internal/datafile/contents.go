package datafile

import (
	"runtime"
	"slices"
	"sync"
	"weak"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// contents are what is kept of a file once it has been read.
type contents struct {
	name  string
	shape *table.Table
	cells []table.Value // row after row
	notes []string
}

// A reading is the key of parsed contents: the address of the file's bytes in memory, and the model's parameters.
type reading struct {
	start      weak.Pointer[byte]
	length     int
	parameters [paramCount]table.Value
}

// readings let a file be parsed once, although its columns, notes and rows are asked
// for separately. An entry is deleted when the file's bytes are garbage collected.
var readings sync.Map

func read(point schema.Point) (*contents, error) {
	parse := func() (*contents, error) {
		f, err := open(point)
		if err != nil {
			return nil, err
		}
		return f.typed()
	}
	data := point.Files[point.Values[fileParam].String()]
	if len(data) == 0 {
		return parse()
	}
	key := reading{start: weak.Make(&data[0]), length: len(data)}
	copy(key.parameters[:], point.Values)
	if known, ok := readings.Load(key); ok {
		return known.(*contents), nil
	}
	c, err := parse()
	if err == nil {
		readings.Store(key, c)
		runtime.AddCleanup(&data[0], func(key reading) { readings.Delete(key) }, key)
	}
	return c, err
}

// rows returns the cells of the given columns, which are the file's in some order.
// Where that is the file's own, they are not copied. A column of reals may hold integers.
func (c *contents) rows(columns []table.Column) schema.Rows {
	width := len(columns)
	order := make([]int, width)
	for i, column := range columns {
		order[i] = c.shape.Index(column.Name)
	}
	inOrder := slices.IsSorted(order)
	rows := make(schema.Rows, 0, len(c.cells)/width)
	for own := range slices.Chunk(c.cells, width) {
		row := own
		if !inOrder {
			row = make([]table.Value, width)
			for i, column := range order {
				row[i] = own[column]
			}
		}
		rows = append(rows, row)
	}
	return rows
}
