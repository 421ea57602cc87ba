package datafile

import (
	"runtime"
	"strings"
	"testing"
)

// A want that ends in a full stop is the end of the outcome: no note follows it.
func TestHeaders(t *testing.T) {
	const log = "09:15:00,gate,-61\n09:15:05,barn,-88\n"
	for _, c := range []struct{ file, names, firstRow, want string }{
		{log, "", "", "m.csv:1: this row looks like data, but is read as the header; name the columns"},
		{"0:07.5\tID:4\tboot\n0:09.1\tID:12\tjoined\n", "", "", "m.csv:1: this row looks like data"},
		{"gate,up\nbarn,up\n", "", "", "m.csv:1: this row looks like data"},
		{"node1,node2,rssi\nnode3,node4,-70\n", "", "", "[[node3 node4 -70]]."},
		{"load,10,20\n1,0.5,0.7\n", "", "", "[[1 0.5 0.7]]."},
		{"site,10,20\na,1,2\n", "", "header", "site text; 10 integer; 20 integer; [[a 1 2]]."},
		{"10,20\n1,2\n", "", "header", "10 integer; 20 integer; [[1 2]]."},
		{"1,2\n3,4\n", "", "", "m.csv:1: expected a header that names every column, found numbers; name the columns"},

		{log, "t, node, rssi", "", "t text; node text; rssi integer; [[09:15:00 gate -61] [09:15:05 barn -88]]."},
		{log, "", "data", "column1 text; column2 text; column3 integer; [[09:15:00 gate -61] [09:15:05 barn -88]]."},
		{"1,\n2,5\n3,6\n", "x,y", "", "[[1 ] [2 5] [3 6]]."},
		{"1,\n2,\n", "x,y", "", "[[1 ] [2 ]]."},
		{"X,Y\n1,2\n", "x,y", "", "x integer; y integer; [[1 2]]."},
		{"Run 1\na,b\n1,2\n", "x,y", "header", "x integer; y integer; [[1 2]]."},
		{"a,b\n1,2\n3,4\n", "x,y", "", `m.csv:1: column x: "a" is not a number; if this row is a header, set first_row`},
		{log, "t,node", "", "column_names has 2 names, but m.csv has 3 columns"},
		{",1,2\n,3,4\n", "a,b,c", "", "column_names has 3 names, but m.csv has 2 columns"},
		{log, "t,t,rssi", "", "a name twice"},

		{"# by Ann\n# d loss\n# m %\n#-----\n5 0.5\n", "", "", "d integer; loss real; [[5 0.5]]; m.csv:2: this comment is read as the header"},
		{"#d,loss\n5,0.5\n", "", "data", "d integer; loss real; [[5 0.5]]."},
		{"% d loss\n5 0.5\n", "", "data", "d integer; loss real; [[5 0.5]]."},
		{"# d, loss\n5\t0.5\n", "", "data", "d integer; loss real; [[5 0.5]]."},
		{"# measured in May\n5 0.5\n", "", "", "m.csv:2: expected a header"},
		{"# node rssi\ngate -61\nbarn -88\n", "", "", `set first_row = "data" to take the names from line 1`},
		{"# two words\nd loss\n5 0.5\n", "", "", "d integer; loss real; [[5 0.5]]."},

		{"x,sd,y,sd,sd_2,sd\n1,2,3,4,5,6\n", "", "", "sd integer; y integer; sd_3 integer; sd_2 integer; sd_4 integer; [[1 2 3 4 5 6]]; m.csv:1: names that repeat get a number: sd_3, sd_4"},
		{"sd,sd\n1,2\n", "a,b", "header", "a integer; b integer; [[1 2]]."},
	} {
		if got := outcomeWith(t, [paramCount]string{columnNamesParam: c.names, firstRowParam: c.firstRow}, c.file); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s; want %s", c.file, got, c.want)
		}
	}
}

func TestDoubtfulCells(t *testing.T) {
	for file, want := range map[string]string{
		"id\n4801AB12\n48010012\n48010013\n": `m.csv:2: column id: "4801AB12" is not a number`,
		"id\n48010012\n480100E2\n":           `m.csv:3: column id: "480100E2" is read as the number 48010000; if it is an id, name the column in text_columns`,
		"id\n1234\n12e3\n":                   `"12e3" is read as the number 12000`,
		"id\n0042\n1234\n":                   `"0042" is read as the number 42`,
		"n,hour\n1e10,08\n250e3,09\n":        "[250000 9]].",

		"t\tport\n0.5\t80\n0.7\t80,53\n":   `m.csv:3: column port: "80,53" is read as the number 80.53; if it is a list`,
		"n\tttl\n1\t32\n2\t32,31\n":        `"32,31" is read as the number 32.31`,
		"t\tttl\n0.5\t255\n0.7\t255,254\n": `"255,254" is read as the number 255254`,
		"t\tn\n0.5\t950\n0.7\t1,250\n":     "[0.7 1250]].",
		"n\tx\n1\t2\n2\t2,5\n3\t3\n":       "[3 3]].",
		"n;x\n1;32\n2;32,31\n":             "[2 32.31]].",

		"t,x,y\n1,-55,2\n2,-5":          `m.csv:3: this row has 2 of 3 cells, so it may be cut off at "-5" in column x; delete it`,
		"t,x,y\n1,-5\n2,-55,2\n3,-5,\n": "m.csv:2: this row has 2 of 3 cells",
		"t,x\n1,-55\n2,-56\n3,-5":       `m.csv:4: the file stops after "-5" in column x`,
		"t,x\n1,-55\n2,-56\n3,-5\n":     "[3 -5]].",
		"t,x\n1,-55\n2,-56\n3,-57":      "[3 -57]].",
		"t,x,remark\n1,5,wet\n2,6\n3,7": "[3 7 ]].",

		"x\n1\n-nan\n-1.#IND\n1.#QNAN\n": "x integer; [[1] [] [] []].",

		"<?xml version=\"1.0\"?>\n<runs>\n<run n=": "m.csv: this is XML, not a table",
		"<runs>\n<run n=\"1\"/>\n</runs>\n":        "this is XML",
		"[\n{\"n\": 1},\n{\"n\": 2}\n]\n":          "this is JSON",
		"{\"n\": 1}\n{\"n\": 2}\n":                 "this is JSON",
		"<n>,<k>\n1,<2>\n":                         "[[1 <2>]].",
	} {
		if got := outcome(t, "", "", file); !strings.Contains(got, want) {
			t.Errorf("%q: got %s; want %s", file, got, want)
		}
	}
}

func TestHollowFilesAreRefusedInLittleMemory(t *testing.T) {
	const size = 2 << 20
	commas := strings.Repeat(",", size)
	for _, c := range []struct{ file, want string }{
		{commas, "nothing but delimiters"},
		{"x" + commas, "m.csv:1: more than 16384 cells"},
		{"x,y\n1" + commas, "m.csv:2: more than 16384 cells"},
		{strings.Repeat("x,", 10_000) + "\n" + strings.Repeat("1,2\n", 3000), "the rows are shorter than the header"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := outcome(t, "", "", c.file)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !strings.Contains(got, c.want) || used > 5*size {
			t.Errorf("%.20q: got %.100s after allocating %d bytes; want %s", c.file, got, used, c.want)
		}
	}
}
