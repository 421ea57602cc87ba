package table

import (
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func TestCSVLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	original := &Table{Columns: []Column{{Name: "=real", Kind: Real}, {Name: "integer", Kind: Integer}, {Name: "a,b", Kind: Text}}}
	for i := range 3000 {
		var text strings.Builder
		for range random.IntN(5) {
			text.WriteRune([]rune("=+-@' \t\n\",;aé1")[random.IntN(14)])
		}
		x := math.Float64frombits(random.Uint64())
		if special := []float64{0, 5e-324, 1e-9, 100, math.Inf(1), math.NaN()}; i < len(special) {
			x = special[i]
		}
		whole := new(big.Int).Lsh(big.NewInt(random.Int64()-1<<62), random.UintN(200))
		original.Rows = append(original.Rows, []Value{Float(x), BigInt(whole), String(text.String())})
	}
	read, err := ParseCSV(original.CSV(), original.Columns)
	if err != nil || !reflect.DeepEqual(read, original) {
		t.Errorf("the table changed on its way through CSV: %v", err)
	}
}

func TestCSVText(t *testing.T) {
	one := &Table{Columns: []Column{{Name: "x"}}}
	for _, value := range []Value{Float(1e-9), Float(-0.5), Float(math.Copysign(0, -1)), {}, String("=1+1"), String(" -2"), String("a-b")} {
		one.Rows = append(one.Rows, []Value{value})
	}
	if got, want := string(one.CSV()), "x\n1e-09\n-0.5\n0\n\"\"\n'=1+1\n' -2\na-b\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := one.Records()[5][0]; got != "=1+1" {
		t.Errorf("Records has %q", got)
	}
}

func TestWordsForGapsAmongNumbers(t *testing.T) {
	got, err := ParseCSV([]byte("n,x\n1,n/a\nN/A,0.5\n"), []Column{{Name: "n", Kind: Integer}, {Name: "x", Kind: Real}})
	if err != nil || string(got.CSV()) != "n,x\n1,\n,0.5\n" {
		t.Errorf("got %v, %v", got, err)
	}
}
