package measured

import (
	"strings"
	"testing"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

func TestRead(t *testing.T) {
	for _, c := range []struct{ file, textColumns, want string }{
		{"site;x\r\nZ\xfcrich;0,5\r\n", "", "site,x\nZürich,0.5\n"},
		{"site,x\n\xc2\xf3\xef\xe5,1\n", "", "m.csv:2: the text seems to be neither"},
		{"id,x\n007,1\n012,n/a\n", "id", "id,x\n007,1\n012,\n"},
		{"x,x\n1,2\n", "", `m.csv:1: two columns are called "x"`},
		{"x,y\n1,2\n", "z", `has no column "z"`},
	} {
		result, err := read(schema.Point{
			Values: []table.Value{table.String("m.csv"), table.String(c.textColumns)},
			Files:  map[string][]byte{"m.csv": []byte(c.file)},
		})
		if err == nil && string(result.CSV()) != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, %v; want %q", c.file, result, err, c.want)
		}
	}
}
