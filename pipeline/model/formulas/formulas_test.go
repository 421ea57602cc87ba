package formulas_test

import (
	"context"
	"fmt"

	"wsnlab/pipeline/model/formulas"
)

func ExampleCompile() {
	for _, text := range []string{"exp(-d / 10)", "d < 20", "normal_tail(30 * log10(d / 20) / 4)", "1 / d", `"far"`} {
		law, err := formulas.Compile(text, "d")
		if err != nil {
			fmt.Println(err)
			continue
		}
		at, _ := law.Open(context.Background())
		near, err := at(0)
		far, _ := at(20)
		if err != nil {
			fmt.Printf("no value, then %.3f\n", far)
			continue
		}
		fmt.Printf("%.3f, then %.3f\n", near, far)
	}
	// Output:
	// 1.000, then 0.135
	// 1.000, then 0.000
	// 1.000, then 0.500
	// no value, then 0.050
	// the formula's value is text, not a number
}
