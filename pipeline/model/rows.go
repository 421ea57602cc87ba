package model

import (
	"fmt"
	"math/big"
	"reflect"
	"strconv"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// Tabulate returns rows as a table, by the column tags of R.
func Tabulate[R any](rows []R) *table.Table {
	codec := newRowCodec[R]()
	return &table.Table{Columns: codec.columns, Rows: codec.encode(rows)}
}

// A rowCodec turns an R into the cells of a row.
type rowCodec[R any] struct {
	columns []table.Column
	fields  []reflect.StructField
}

var columnKinds = map[reflect.Type]table.Kind{
	reflect.TypeFor[int]():      table.Integer,
	reflect.TypeFor[*big.Int](): table.Integer,
	reflect.TypeFor[float64]():  table.Real,
	reflect.TypeFor[Estimate](): table.Real,
	reflect.TypeFor[string]():   table.Text,
	reflect.TypeFor[bool]():     table.Text,
}

func newRowCodec[R any]() rowCodec[R] {
	codec := rowCodec[R]{fields: taggedFields(reflect.TypeFor[R](), "column")}
	for _, field := range codec.fields {
		kind, ok := columnKinds[field.Type]
		if !ok {
			panic(fmt.Sprintf("model: field %s of %s: a column cannot be of type %s", field.Name, reflect.TypeFor[R](), field.Type))
		}
		column := table.Column{Name: field.Tag.Get("column"), Kind: kind, Unit: field.Tag.Get("unit"), Doc: field.Tag.Get("doc")}
		if field.Type == reflect.TypeFor[Estimate]() {
			codec.columns = append(codec.columns, simulated.WithCompanions(column)...)
		} else {
			codec.columns = append(codec.columns, column)
		}
	}
	return codec
}

func (c rowCodec[R]) encode(typed []R) schema.Rows {
	rows := make(schema.Rows, len(typed))
	for i := range typed {
		structure := reflect.ValueOf(&typed[i]).Elem()
		row := make([]table.Value, 0, len(c.columns))
		for _, field := range c.fields {
			switch cell := structure.FieldByIndex(field.Index).Interface().(type) {
			case int:
				row = append(row, table.Int(cell))
			case *big.Int:
				row = append(row, table.BigInt(cell))
			case float64:
				row = append(row, table.Float(cell))
			case string:
				row = append(row, table.String(cell))
			case bool:
				row = append(row, table.String(strconv.FormatBool(cell)))
			case Estimate:
				row = simulated.Append(row, stats.Estimate(cell))
			}
		}
		rows[i] = row
	}
	return rows
}

// only returns the cells of a row that belong to some of its columns.
func (c rowCodec[R]) only(wanted []table.Column, row []table.Value) (cells []table.Value) {
	for i, column := range c.columns {
		if len(cells) < len(wanted) && wanted[len(cells)].Name == column.Name {
			cells = append(cells, row[i])
		}
	}
	return cells
}
