package datafile

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

func randomCell(random *rand.Rand, kind table.Kind, marks []rune) table.Value {
	switch kind {
	case table.Integer:
		return table.BigInt(new(big.Int).Lsh(big.NewInt(random.Int64N(2000)-1000), random.UintN(3)*40))
	case table.Real:
		choices := []float64{math.Float64frombits(random.Uint64()), random.NormFloat64(), 1.234, 5e-324, math.Inf(1), math.Inf(-1)}
		return table.Float(choices[random.IntN(len(choices))])
	}
	text := []string{"", "", "-3", "+", "=", "@", "'", "''", " -", "'-"}[random.IntN(10)] + "x"
	for range random.IntN(4) {
		text += string(marks[random.IntN(len(marks))])
	}
	return table.String(text + "é")
}

func TestReadsBackOurOwnCSV(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		written, marks := new(table.Table), []rune("=+-@' \n\",#;\t|")
		width := 1 + random.IntN(4)
		if width == 1 {
			marks = marks[:10] // under a single name, the other delimiters mean a table with a title
		}
		for i := range width {
			name := fmt.Sprint([]string{"c", "-c", "'c", "c,"}[random.IntN(4)], i)
			written.Columns = append(written.Columns, table.Column{Name: name, Kind: table.Kind(1 + random.IntN(3))})
		}
		for range 1 + random.IntN(6) {
			row, filled := make([]table.Value, width), random.IntN(width)
			for i, column := range written.Columns {
				for row[i].Kind() == table.Missing && (i == filled || random.IntN(4) > 0) {
					row[i] = randomCell(random, column.Kind, marks)
				}
			}
			written.Rows = append(written.Rows, row)
		}
		point := schema.Point{Values: []table.Value{table.String("m.csv"), {}, table.String("keep"), {}, {}}, Files: map[string][]byte{"m.csv": written.CSV()}}
		c, err := read(point)
		if err != nil {
			t.Fatalf("%v in\n%s", err, written.CSV())
		}
		got := &table.Table{Columns: c.shape.Columns, Rows: c.rows(c.shape.Columns)}
		if string(got.CSV()) != string(written.CSV()) {
			t.Fatalf("wrote\n%s\nread\n%s", written.CSV(), got.CSV())
		}
	}
}

func TestGapsAndLabels(t *testing.T) {
	for file, want := range map[string]string{
		"x\n1\nNone\nn/a\n-nan\nnone\n2": "x integer; [[1] [] [] [] [] [2]]",
		"x\nNone\nNone\n0.5":             "x real; [[] [] [0.5]]",
		"x\ninf\ninf\n1":                 "x real; [[+Inf] [+Inf] [1]]",
		"x\nNone\nNone":                  "x text; [[None] [None]]",
		"x\nNone\nAES\n3":                "x text; [[None] [AES] [3]]",
		"x\nnone\nnone\n3":               "x text; [[none] [none] [3]]",
		"x\n'tis\n'-3dB\n''a":            "x text; [['tis] [-3dB] ['a]]",
		"x\n'-5\n7\n8":                   "x text; [[-5] [7] [8]]",
		"x\nnode 1\nnode 2":              "x text; [[node 1] [node 2]]",
		"Title\nx y\n1 2\n3 4":           "x integer; y integer; [[1 2] [3 4]]",
		"Title\nx;y\na;b\nc;d":           "x text; y text; [[a b] [c d]]",
	} {
		if got := outcome(t, "", "", file); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s; want %s", file, got, want)
		}
	}
}
