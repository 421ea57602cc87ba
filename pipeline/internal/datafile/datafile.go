// Package datafile is the model data.csv, which brings a user's own
// measurements into the pipeline. Its columns are those of the file.
package datafile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// The positions of the parameters.
const (
	fileParam = iota
	textColumnsParam
	totalsParam
	columnNamesParam
	firstRowParam
	paramCount
)

// Model returns data.csv.
func Model() *schema.Model {
	return &schema.Model{
		Name: "data.csv",
		Doc:  "Reads measurements from a CSV or TSV file, as a spreadsheet or a logger saves it. The columns are the file's.",
		Params: []schema.Param{
			{Name: "file", Type: schema.File, Required: true, Doc: "the measurements; a list or a glob reads several files"},
			{Name: "text_columns", Type: schema.Text, Doc: "columns to keep as text although they hold numbers, separated by commas"},
			{Name: "totals", Type: schema.Text, Choices: []string{"keep", "drop"}, Doc: "what to do with rows such as Total or Mean; without it they are kept, with a note"},
			{Name: "column_names", Type: schema.Text, Doc: "names for the columns of a file with no header, separated by commas"},
			{Name: "first_row", Type: schema.Text, Choices: []string{headerFirst, dataFirst}, Doc: "what the first row is; without it, data if column_names is given and else the header"},
		},
		Origin:    []string{reflect.TypeFor[file]().PkgPath()},
		ColumnsOf: mergedColumns,
		Notes: func(point schema.Point) []string {
			f, err := read(point)
			if err != nil {
				return nil // ColumnsOf reports it
			}
			return f.notes
		},
		Compute: func(_ context.Context, points []schema.Point) ([]schema.Rows, error) {
			f, err := read(points[0])
			if err != nil {
				return nil, err
			}
			return []schema.Rows{f.rows(points[0].Columns)}, nil
		},
	}
}

// mergedColumns returns the columns of the first file, each with a type that holds its cells in every file.
func mergedColumns(points []schema.Point) ([]table.Column, error) {
	merged := new(table.Table)
	var first string
	typedBy := map[string]string{} // the file that gave each column its type
	for n, point := range points {
		f, err := read(point)
		if err != nil {
			return nil, err
		}
		own := f.shape
		if n == 0 {
			first, merged.Columns = f.name, slices.Clone(own.Columns)
		}
		if err := sameNames(merged, own, first, f.name); err != nil {
			return nil, err
		}
		for _, column := range own.Columns {
			all := &merged.Columns[merged.Index(column.Name)]
			if err := widen(all, column); err != nil {
				return nil, fmt.Errorf("column %s of %s does not fit that of %s: %w", column.Name, f.name, cmp.Or(typedBy[column.Name], first), err)
			}
			if typedBy[column.Name] == "" && column.Kind != table.Missing {
				typedBy[column.Name] = f.name
			}
		}
	}
	for i := range merged.Columns {
		merged.Columns[i].Kind = max(merged.Columns[i].Kind, table.Integer)
	}
	return merged.Columns, nil
}

func sameNames(a, b *table.Table, aFile, bFile string) error {
	for range 2 {
		for _, name := range a.Names() {
			if b.Index(name) < 0 {
				return fmt.Errorf("%s lacks the column %q of %s; %s", bFile, name, aFile, fault.Suggest(name, b.Names()))
			}
		}
		a, b, aFile, bFile = b, a, bFile, aFile
	}
	return nil
}

// widen makes a column hold the cells of another too.
func widen(all *table.Column, other table.Column) error {
	if all.Kind != table.Missing && other.Kind != table.Missing && (all.Kind == table.Text) != (other.Kind == table.Text) {
		return errors.New("one holds numbers and the other text; mend it, or name the column in text_columns")
	}
	if all.Unit != "" && other.Unit != "" && all.Unit != other.Unit {
		return fmt.Errorf("its unit is %s, not %s", other.Unit, all.Unit)
	}
	all.Kind, all.Unit = max(all.Kind, other.Kind), cmp.Or(all.Unit, other.Unit)
	return nil
}
