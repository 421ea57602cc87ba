package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeGivesTheSameTextFromEveryEncoding(t *testing.T) {
	const want = "Zürich,Genève\n€,5\n"
	for name, source := range map[string]encoding.Encoding{
		"UTF-8":            unicode.UTF8,
		"UTF-8, marked":    unicode.UTF8BOM,
		"UTF-16LE, marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":         unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":         unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE, marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":     charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := source.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); got != want {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

func TestAStrayByteIsWindows1252(t *testing.T) {
	for data, want := range map[string]string{
		"Zo\xEB Zoë":                "Zoë Zoë",
		"Zo\xEB Zo\xEB M\xFCll Zoë": "Zoë Zoë Müll Zoë",
		"\uFEFFZo\xEB":              "Zoë",
		"東京 Zo\xEB":                 "東京 Zoë",
		"\x84Fu\xDF\x93 Zo\xEB":     "„Fuß“ Zoë", // ß“ happens to be valid UTF-8
	} {
		if got, err := Decode([]byte(data)); got != want {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
}

func TestTotalsAndUnits(t *testing.T) {
	for text, want := range map[string][2]bool{
		"id,x\n-,m\na,1\nb,2\nTotal:,3\n":  {true, true},
		"id,x\n,[dBm]\na,1\nb,2\nMean,1.5": {true, true},
		"id,x\na,1\nb,2\n,3\n":             {false, true},
		"id,x\na,1\nb,2\n,4\n":             {false, false},
		"x,y\n1,0\n0,1\n1,1\n":             {false, false},
		"id,x\nm,s\nA,V\nTotality,3x\n":    {false, false},
		"id,x\na,n/a\nb,2\n":               {false, false},
	} {
		sheet, err := ParseSheet("f", text)
		if err != nil {
			t.Fatal(err)
		}
		body := sheet.Rows[1:]
		last := len(body) - 1
		if got := [2]bool{sheet.IsUnits(body[0], body[1:]), sheet.IsTotals(body[last], body[:last])}; got != want {
			t.Errorf("%q: units and totals are %v", text, got)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"PK\x03\x04xl/":               "workbook",
		"\x1F\x8B\x08":                "gzip",
		"\xFF\xFEa\x00b":              "cut off",
		"some text\x00 and more text": "NUL",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestTableIsTheSameHoweverItIsSaved(t *testing.T) {
	want := []float64{0.5, 1200}
	for _, text := range []string{
		"site,loss\nA,0.5\nB,1200\n",
		"site\tloss\nA\t0.5\nB\t1200",
		"site;loss\nA;0,5\nB;1.200,0\n",
		"site loss\nA 0,5\nB   1200\n",
		"\"site\",\"loss\"\n\"A\",\"0.5\"\n\"B\",\"1200\"\n",
		"\"site\" \"loss\"\n\"A\" 0.5\n\"B\" 1200\n",
		"site loss\n\"A, north\" 0.5\n\"B, south\" 1200\n",
		"sep=|\nsite|loss\nA|50%\nB|1 200\n",
		"Losses, by site;\n;\nsite;loss\n\nA;50 %\n;\nB;1,2E+03\n",
		"Losses\n,,\n,site,loss\n,A,0.5\n,B,\"1,200\"\n",
		"# measured in May\n \"site\" , \"loss\" ,\n\"A\",\"0,5\",\nB,1200,\n",
	} {
		sheet, err := readSheet("f", []byte(text))
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		header, body, err := sheet.Table()
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		var got []float64
		for _, row := range body {
			x, err := sheet.Number(row.Cell(1))
			if err != nil {
				t.Errorf("%q: %v", text, err)
			}
			got = append(got, x)
		}
		if !cmp.Equal(header.Cells, []string{"site", "loss"}) || !cmp.Equal(got, want) {
			t.Errorf("%q: got %q and %v", text, header.Cells, got)
		}
	}
}

func TestRowsKeepTheirLines(t *testing.T) {
	sheet, err := ParseSheet("f", "a,\"two\nlines, \"\"quoted\"\"\"\n\n#1,#2\n")
	if err != nil {
		t.Fatal(err)
	}
	want := []Row{{1, []string{"a", "two\nlines, \"quoted\""}, 2}, {4, []string{"#1", "#2"}, 2}}
	if diff := cmp.Diff(want, sheet.Rows); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                       "f: the file is empty",
		"a,b\n1,\"2\n":           "f:2: a quote is never closed",
		"a,b\n1,2\n3,4\n1,0,5\n": "f:4: 3 cells, but the header on line 1 has 2",
	} {
		sheet, err := ParseSheet("f", text)
		if err == nil {
			_, _, err = sheet.Table()
		}
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"0.7%": 0.007, "0,001": 0.001, "−2": -2, "1.234": 1.234, "1,234.5": 1234.5, "1e1%": 0.1} {
		if got, err := Number(text); got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "%", "NaN", "inf", "0x10", "1_0", "1,234", "1,2,3", "1e999"} {
		if got, err := Number(text); err == nil {
			t.Errorf("%q: got %v, want an error", text, got)
		}
	}
}

func FuzzSheet(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", "sep=;\nT\na;b\n\"x\"\"\";1,5%\n", "\xFF\xFEa\x00\t\x00b\x00", "a b {'c': 1, 'd': 2}\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		sheet, err := readSheet("f", data)
		if err != nil {
			return
		}
		line := 0
		for _, row := range sheet.Rows {
			if row.Line <= line || row.Cell(len(row.Cells)-1) == "" || !utf8.ValidString(strings.Join(row.Cells, "")) {
				t.Fatalf("bad row %+v after line %d", row, line)
			}
			line = row.Line
			sheet.IsNumber(row.Cell(0))
		}
		if header, body, err := sheet.Table(); err == nil && len(body) > 0 && body[0].Line <= header.Line {
			t.Fatal("the body starts above the header")
		}
	})
}

func readSheet(name string, data []byte) (*Sheet, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, Errorf(name, 0, "%v", err)
	}
	return ParseSheet(name, text)
}
