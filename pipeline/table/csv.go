package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"wsnlab/internal/celltext"
)

// CSV returns the table as RFC 4180 text with LF line ends. Text that a
// spreadsheet would take for a formula is preceded by an apostrophe.
func (t *Table) CSV() []byte {
	var buffer bytes.Buffer
	writer := csv.NewWriter(&buffer)
	record := t.Names()
	for i, name := range record {
		record[i] = celltext.Guard(name)
	}
	writer.Write(record)
	for _, row := range t.Rows {
		for i, value := range row {
			record[i] = value.String()
			if value.Kind() == Text {
				record[i] = celltext.Guard(record[i])
			}
		}
		if len(record) == 1 && record[0] == "" {
			// Readers skip a blank line, which would lose the row.
			writer.Flush()
			buffer.WriteString("\"\"\n")
			continue
		}
		writer.Write(record)
	}
	writer.Flush()
	return buffer.Bytes()
}

// ParseCSV reads what CSV wrote. The header decides which columns the table
// has; each takes its description from the known column of the same name, and
// is text if there is none.
func ParseCSV(data []byte, known []Column) (*Table, error) {
	reader := csv.NewReader(bytes.NewReader(data))
	reader.ReuseRecord = true
	header, err := reader.Read()
	if err == io.EOF {
		return nil, errors.New("the file is empty")
	} else if err != nil {
		return nil, err
	}
	t := new(Table)
	if lines := bytes.Count(data, []byte("\n")); lines > 1 {
		t.Rows = make([][]Value, 0, lines-1)
	}
	for _, name := range header {
		column := Column{Name: strings.TrimPrefix(name, "'"), Kind: Text}
		if i := slices.IndexFunc(known, func(c Column) bool { return c.Name == column.Name }); i >= 0 {
			column = known[i]
		}
		t.Columns = append(t.Columns, column)
	}
	for {
		record, err := reader.Read()
		if err == io.EOF {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		row := make([]Value, len(record))
		for i, text := range record {
			column := t.Columns[i]
			var ok bool
			if row[i], ok = parse(strings.TrimPrefix(text, "'"), column.Kind); !ok {
				line, _ := reader.FieldPos(i)
				return nil, fmt.Errorf("line %d: column %s: %q is not of type %s", line, column.Name, text, column.Kind)
			}
		}
		t.Rows = append(t.Rows, row)
	}
}
