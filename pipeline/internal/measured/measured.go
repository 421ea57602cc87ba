// Package measured is the model data.csv, which brings a user's own
// measurements into the pipeline. Its columns are those of the file.
package measured

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"wsnlab/internal/textfile"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// Model returns data.csv.
func Model() *schema.Model {
	return &schema.Model{
		Name: "data.csv",
		Doc:  "Reads measurements from a CSV or TSV file with a header, as a spreadsheet saves it. The columns are the file's.",
		Params: []schema.Param{
			{Name: "file", Type: schema.File, Required: true, Doc: "the measurements"},
			{Name: "text_columns", Type: schema.Text, Doc: "columns to keep as text although they hold numbers, separated by commas"},
		},
		ColumnsAt: func(point schema.Point) ([]table.Column, error) {
			t, err := read(point)
			if err != nil {
				return nil, err
			}
			return t.Columns, nil
		},
		Compute: func(_ context.Context, points []schema.Point) ([]schema.Rows, error) {
			t, err := read(points[0])
			if err != nil {
				return nil, err
			}
			return []schema.Rows{t.Rows}, nil
		},
	}
}

func read(point schema.Point) (*table.Table, error) {
	name := point.Values[0].String()
	if line := foreignLine(point.Files[name]); line > 0 {
		return nil, textfile.Errorf(name, line, "the text seems to be neither Unicode nor Windows-1252; save the file as UTF-8")
	}
	sheet, err := textfile.ReadSheet(name, point.Files[name])
	if err != nil {
		return nil, err
	}
	header, body, err := sheet.Table()
	if err != nil {
		return nil, err
	}
	asText := strings.FieldsFunc(point.Values[1].String(), func(r rune) bool { return r == ',' })
	for i := range asText {
		if asText[i] = strings.TrimSpace(asText[i]); !slices.Contains(header.Cells, asText[i]) {
			return nil, fmt.Errorf("text_columns: %s has no column %q", name, asText[i])
		}
	}
	t := &table.Table{Rows: make([][]table.Value, len(body))}
	for column, title := range header.Cells {
		if title == "" {
			title = fmt.Sprint("column", column+1)
		}
		if t.Index(title) >= 0 {
			return nil, textfile.Errorf(name, header.Line, "two columns are called %q", title)
		}
		kind := table.Text
		if !slices.Contains(asText, title) && holdsNumbers(sheet, body, column) {
			kind = table.Integer
		}
		for i, row := range body {
			value, err := readCell(sheet, row.Cell(column), kind != table.Text)
			if err != nil {
				return nil, textfile.Errorf(name, row.Line, "column %s: %v; mend it, or name the column in text_columns", title, err)
			}
			if value.Kind() == table.Real {
				kind = table.Real
			}
			t.Rows[i] = append(t.Rows[i], value)
		}
		t.Columns = append(t.Columns, table.Column{Name: title, Kind: kind})
	}
	return t, nil
}

// foreignLine returns the first line that looks like Cyrillic or East Asian text
// in a legacy code page, or 0. Western words never have four high bytes in a row,
// and text here goes into tables, where a wrong guess would show as nonsense.
func foreignLine(data []byte) int {
	if utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return 0
	}
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		} else if run == 4 {
			return 1 + bytes.Count(data[:i], []byte("\n"))
		}
	}
	return 0
}

func isGap(cell string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "-", "–"}, strings.ToLower(cell))
}

// holdsNumbers goes by the majority, so that one mistyped number is an error
// rather than the silent end of a numeric column.
func holdsNumbers(sheet *textfile.Sheet, body []textfile.Row, column int) bool {
	balance := 0
	for _, row := range body {
		if cell := row.Cell(column); sheet.IsNumber(cell) {
			balance++
		} else if !isGap(cell) {
			balance--
		}
	}
	return balance >= 0
}

func readCell(sheet *textfile.Sheet, cell string, numeric bool) (table.Value, error) {
	if !numeric {
		return table.String(cell), nil
	}
	if isGap(cell) {
		return table.Value{}, nil
	}
	if whole, ok := new(big.Int).SetString(cell, 10); ok {
		return table.BigInt(whole), nil
	}
	x, err := sheet.Number(cell)
	return table.Float(x), err
}
