package datafile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// outcome returns the columns, rows and notes of some files, or the error.
func outcome(t *testing.T, textColumns, totals string, files ...string) string {
	return outcomeWith(t, [paramCount]string{textColumnsParam: textColumns, totalsParam: totals}, files...)
}

func outcomeWith(t *testing.T, params [paramCount]string, files ...string) string {
	model := Model()
	var points []schema.Point
	for i, text := range files {
		name := fmt.Sprintf("%c.csv", 'm'+i)
		params[fileParam] = name
		point := schema.Point{Files: map[string][]byte{name: []byte(text)}}
		for _, param := range params {
			point.Values = append(point.Values, table.String(param))
		}
		points = append(points, point)
	}
	columns, err := model.ColumnsOf(points)
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, column := range columns {
		parts = append(parts, strings.TrimSpace(fmt.Sprint(column.Name, " ", column.Kind, " ", column.Unit)))
	}
	for _, point := range points {
		point.Columns = columns
		rows, err := model.Compute(t.Context(), []schema.Point{point})
		if err != nil {
			t.Fatal(err)
		}
		parts = append(append(parts, fmt.Sprint(rows[0])), model.Notes(point)...)
	}
	return strings.Join(parts, "; ") + "."
}

func TestOneFile(t *testing.T) {
	for _, c := range []struct{ file, textColumns, totals, want string }{
		{"site;x\r\nZ\xfcrich;0,5\r\n", "", "", "site text; x real; [[Zürich 0.5]]."},
		{"site,x\n\xc2\xf3\xef\xe5,1\n", "", "", "m.csv:2: the text seems to be neither"},
		{"id,x\n007,1\n012,n/a\n", "id", "", "id text; x integer; [[007 1] [012 ]]."},
		{"x,y\n123456789012345678901,\n", "", "", "x integer; y integer; [[123456789012345678901 ]]."},
		{"x\n1\n+Inf\n2\n-inf\n3\n", "", "", "x real; [[1] [+Inf] [2] [-Inf] [3]]."},
		{"x\n1\n1e999\n2\n", "", "", "m.csv:3: column x"},
		{"x,y\n1,2\n", "z", "", `has no column "z"`},
		{"x,y\n1,2\n3,4\n5,l\n", "", "", `m.csv:4: column y: "l" is not a number; mend it`},

		{"d,rssi,n\n[m],dBm,-\n1,-40,2\n", "", "", "d integer m; rssi integer dBm; n integer; [[1 -40 2]]; m.csv:2: this row is read as the units"},
		{"site,x\n,-\na,1\nb,2\n", "", "", "m.csv:2: this row has no number"},
		{"site,x\na,1\nb,2\nSource: the lab\n", "", "", "m.csv:4: this row has no number"},
		{"size,x\nm,1\ns,2\n", "", "", "[[m 1] [s 2]]."},
		{"site,x\na,1\nb,2\nTotal,3\n", "", "", "[[a 1] [b 2] [Total 3]]; m.csv:4: this row looks like totals"},
		{"site,x\nTotal,3\na,1\nb,2\n", "", "", "m.csv:2: this row looks like totals"},
		{"d,x\n1,1\n2,2\n,3\n", "", "", "m.csv:4: this row looks like totals"},
		{"site,x\na,1\nSubtotal,1\nb,2\nSubtotal,2\nTotal,3\n", "", "", "m.csv:3: this row and 2 more look like totals"},
		{"site,x\na,1\nb,2\nTotal,3\n", "", "keep", "[[a 1] [b 2] [Total 3]]."},
		{"d,x\n1,1\n2,2\nTotal,3\nMean,1.5\n", "", "drop", "d integer; x integer; [[1 1] [2 2]]."},
		{"d,x\n1,1\n2,2\nTotal,3\n", "", "", `m.csv:4: column d: "Total" is not a number; the row looks like totals`},
		{"rule,x\nmax,1\nmean,2\nmax,3\nmean,4\n", "", "", "[mean 4]]."},
	} {
		if got := outcome(t, c.textColumns, c.totals, c.file); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s; want %s", c.file, got, c.want)
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	for _, c := range []struct{ first, second, want string }{
		{"x,y\n1,2\n", "y,x\n0.5,3\n", "x integer; y real; [[1 2]]; [[3 0.5]]."},
		{"x,y\n1,\n", "x,y\n2,wet\n", "x integer; y text; [[1 ]]; [[2 wet]]."},
		{"x,y\n", "x,y\na,1.5\n", "x text; y real; []; [[a 1.5]]."},
		{"x,y\n1,2\n", "x,y\n1,wet\n", "column y of n.csv does not fit that of m.csv: one holds numbers"},
		{"x,rssi\n1,2\n", "x,RSSI\n1,2\n", `n.csv lacks the column "rssi" of m.csv; did you mean "RSSI"?`},
		{"x,y\n1,2\n", "x,y,z\n1,2,3\n", `m.csv lacks the column "z" of n.csv`},
		{"x,y\nm,s\n1,2\n", "x,y\nm,ms\n1,2\n", "its unit is ms, not s"},
	} {
		if got := outcome(t, "", "", c.first, c.second); !strings.Contains(got, c.want) {
			t.Errorf("%q and %q: got %s; want %s", c.first, c.second, got, c.want)
		}
	}
}

func BenchmarkMillionRows(b *testing.B) {
	text := []byte("node,time,rssi\n")
	for i := range 1_000_000 {
		text = fmt.Appendf(text, "%d,%d,%.4f\n", i%1000, i, -40-float64(i%977)/31)
	}
	for b.Loop() {
		point := schema.Point{Values: []table.Value{table.String("m.csv"), {}, {}, {}, {}}, Files: map[string][]byte{"m.csv": bytes.Clone(text)}}
		if _, err := Model().ColumnsOf([]schema.Point{point}); err != nil {
			b.Fatal(err)
		}
	}
}
