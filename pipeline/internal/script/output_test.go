package script

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"wsnlab/pipeline/table"
)

// combined returns the stored outputs as "name:kind …" and a line for each row.
func combined(outputs ...[]byte) (string, error) {
	columns, rows, err := Combine(outputs, []string{"load"}, func(call int) string { return fmt.Sprint("run ", call+1) })
	var lines, heads []string
	for _, column := range columns {
		heads = append(heads, fmt.Sprintf("%s:%s", column.Name, column.Kind))
	}
	for _, some := range rows {
		for _, record := range (&table.Table{Rows: some}).Records()[1:] {
			lines = append(lines, strings.Join(record, "|"))
		}
	}
	return strings.Join(append([]string{strings.Join(heads, " ")}, lines...), "\n"), err
}

func readAndCombine(printed ...string) (string, error) {
	var outputs [][]byte
	for _, text := range printed {
		output, err := readOutput([]byte(text), nil, []string{"run"})
		if err != nil {
			return "", err
		}
		outputs = append(outputs, output)
	}
	return combined(outputs...)
}

func TestOutputs(t *testing.T) {
	for want, printed := range map[string][]string{
		"b:integer a:real\n1|0.5\n2|1e-300": {"\ufeffb, a\r\n1, .5\r\n\r\n2,1e-300\r\n  \n"},
		"x:real\n1\n2.5":                    {"x\n1\n", "x\n2.5"},
		"x:real\n1":                         {"x\n1.0"},
		"n:integer\n123456789012345678901234567890\n-7":      {`{"n": 123456789012345678901234567890}`, "n\n-007"},
		"a:real b:real c:real d:text\n|+Inf|-Inf|NaN \" NaN": {`{"a": NaN, "b": Infinity, "c": -Infinity, "d": "NaN \" NaN"}`},
		"x:real\n\n\n\n\n+Inf\n-Inf":                         {"x\nnan\n-nan\nNA\nNone\ninf\n-Inf"},
		"ok:integer\n1\n0\n1":                                {`[{"ok": true}, {"ok": false}]`, "ok\nTrue"},
		"y:integer x:integer\n1|2\n4|3":                      {"{\"y\": 1, \"x\": 2}\n{\"x\": 3, \"y\": 4}\n"},
		"x:integer y:integer\n2|1\n3|4":                      {"y,x\n1,2", "x,y\n3,4"},
		"node:text\n007\nsink\nNA":                           {"node\n007", "node\nsink\nNA"},
		"id:text\n1e5\n'q\n=1+1":                             {`{"id": "1e5"}`, "id\n'q\n=1+1"},
		"t:text\n0x10\n1_000\ne5\n.\na,\nb":                  {"t\n0x10\n1_000\ne5\n.\n\"a,\nb\""},
		"a:integer b:real\n1|":                               {"[]", "a,b\n", "{\n \"a\": 1,\n \"b\": null\n}"},
		"only:integer\n\n1":                                  {"only\n\"\"\n1\n"},
	} {
		if got, err := readAndCombine(printed...); got != want || err != nil {
			t.Errorf("%q: %v\n%s\nwant\n%s", printed, err, got, want)
		}
	}
}

func TestMalformedOutputs(t *testing.T) {
	for want, printed := range map[string][]string{
		"printed nothing":                                {" \n"},
		"not UTF-8":                                      {"x\n\xff"},
		"no row follows the header":                      {"Error: no licence, sorry\n"},
		"must name the columns":                          {"0.5,1\n2,3"},
		`line 2: "a,b" has 2 values, but the header`:     {"Starting\na,b\n1,2"},
		`line 3: "3" has 1 values`:                       {"a,b\n1,2\n3"},
		"line 3: the header is repeated":                 {"a,b\n1,2\na,b\n3,4"},
		"with commas":                                    {"a\tb\n1\t2"},
		"index=False":                                    {",a\n0,1"},
		`two columns are called "a"`:                     {`{"a": 1, "a": 2}`},
		`has the number 0.5 and the text "done"`:         {"x\n0.5\ndone"},
		`"1e999" is too large`:                           {"x\n1e999"},
		"ends in the middle":                             {`[{"a": 1}`},
		"line 2: invalid character 'd'":                  {"{\"a\": 1}\ndone"},
		"json.dumps":                                     {"{'a': 1}"},
		"a row is an object":                             {"[1, 2]"},
		"has no keys":                                    {"{}"},
		`"a" holds a list`:                               {`{"a": [1]}`},
		"row 2 has the keys (b), but the first has (a)":  {`[{"a": 1}, {"b": 2}]`},
		`printed a column "run"`:                         {"run,x\n1,2"},
		`run 1: the script printed a column "load"`:      {"load,x\n1,2"},
		"run 3: the script printed the columns (y), but": {"[]", "x\n1", "y\n1"},
		`run 2: the script printed the text "oops"`:      {"x\n0.5", "x\noops"},
		"limit of 1000 columns":                          {strings.Repeat("a,", 1000) + "a\n"},
		"limit of 1000000 rows":                          {"x\n" + strings.Repeat("1\n", mostRows+1)},
	} {
		_, err := readAndCombine(printed...)
		wantError(t, err, want)
	}
}

func TestEchoesGiveWayToTheSweep(t *testing.T) {
	for _, test := range []struct {
		given, printed string
		isEcho         bool
	}{
		{"0.5", "0.50", true}, {"1", "1.0", true}, {"0.3333333333333333", "0.333333", true}, {"1000001", "1e+06", true},
		{"true", "True", true}, {"grid", "grid", true}, {"0", "0.000000", true},
		{"0.5", "0.4999", false}, {"1000001", "1000002", false}, {"grid", "ring", false}, {"0", "", false}, {"0.5", "0.5,7\n0.6", false},
	} {
		// The call is stored while load is not swept, and combined when it is.
		output, err := readOutput([]byte("load,x\n"+test.printed+",7"), map[string]string{"load": test.given}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := combined(output); (err == nil) != test.isEcho || test.isEcho && got != "x:integer\n7" {
			t.Errorf("%+v: %q, %v", test, got, err)
		}
	}
}

// Whatever one call may store must combine.
func FuzzOutput(f *testing.F) {
	for _, seed := range []string{"a,b\n1,x\n", `[{"a": NaN, "b": "\ud800"}]`, "x\n+inf\n-1e3", `{"": 1}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, printed []byte) {
		if output, err := readOutput(printed, map[string]string{"load": "1"}, []string{"load"}); err == nil {
			if _, err := combined(output, output); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestGapsAndLabels(t *testing.T) {
	for printed, want := range map[string]string{
		"x\n0.5\nn/a\n#N/A\nnone\n-\nNULL": "x:real\n0.5\n\n\n\n\n",
		"x\n1\nn/a\nNone":                  "x:integer\n1\n\n",
		"x\n1\n2\nnone":                    "x:text\n1\n2\nnone",
		"x\nNa":                            "x:text\nNa",
		"x\nn/a\nAES":                      "x:text\nn/a\nAES",
		"x\n'-3dB\n''a":                    "x:text\n-3dB\n'a",
		`{"x": "'-3dB"}`:                   "x:text\n'-3dB",
	} {
		if got, err := readAndCombine(printed); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", printed, got, err, want)
		}
	}
}

func TestProseGetsAWarning(t *testing.T) {
	for printed, isProse := range map[string]bool{
		"sent received\n100 93": true, "delivered\n12\nDone": true, "Throughput: 12.5 Mbps\nDelay: 0.25 s": true, "Starting simulation\npdr=0.9": true,
		"   load  delay\n0   0.1   12.0\n1   0.2   13.5": true, "sent: 10, lost: 2\nsent: 11, lost: 3": true,
		"parent\n1\n2\nsink": false, "best protocol\nAODV": false, "node,role\nn1,gateway 2": false, "start time\n12:30:00": false, "delay ms\n1.5": false,
	} {
		stored, err := readOutput([]byte(printed), nil, nil)
		if err != nil {
			t.Fatal(printed, err)
		}
		columns, rows, _ := Combine([][]byte{stored}, nil, nil)
		if warnings := warnOfProse(columns, rows); (warnings != nil) != isProse {
			t.Errorf("%q: %q", printed, warnings)
		}
	}
}

func TestAWideLineIsRefusedInLittleMemory(t *testing.T) {
	printed := []byte("a,b\n" + strings.Repeat(",", 5<<20))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := readOutput(printed, nil, nil)
	runtime.ReadMemStats(&after)
	wantError(t, err, "line 2: it is past the limit of 1000 columns")
	if used := after.TotalAlloc - before.TotalAlloc; used > 50<<20 {
		t.Errorf("it took %d bytes", used)
	}
}
