package table

import "testing"

func BenchmarkParseCSV(b *testing.B) {
	t := &Table{Columns: []Column{{Name: "n", Kind: Integer}, {Name: "x", Kind: Real}, {Name: "y", Kind: Real}}}
	for i := range 100_000 {
		t.Rows = append(t.Rows, []Value{Int(i), Float(1 / float64(i+3)), Float(float64(i % 100))})
	}
	data := t.CSV()
	for b.Loop() {
		if _, err := ParseCSV(data, t.Columns); err != nil {
			b.Fatal(err)
		}
	}
}
