package graphfile_test

import (
	"errors"
	"fmt"
	"log"

	"wsnlab/reliability/graphfile"
)

func ExampleRead() {
	const grid = `Line,From Bus,To Bus,Failure,Status
L1,Gate,Mill,2%,up
L2,Mill,Barn,,up
L3,Barn,Gate,5%,down
`
	network, err := graphfile.Read("grid.csv", []byte(grid), graphfile.Options{LinkFailure: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(network.Summary)
	fmt.Println(network.Graph.Links)
	fmt.Println(network.Notes[0])
	// Output:
	// list of links; ends in "From Bus" and "To Bus"; link probabilities from "Failure" and Options.LinkFailure
	// [{0 1 0.02 0} {1 2 0.1 0}]
	// left out 1 link that the file marks as down, such as "Barn" to "Gate" on line 4; to keep such links, use Options.DownLinks = "keep"
}

// A refusal names the settings that would decide the matter.
func ExampleError() {
	_, err := graphfile.Read("links.txt", []byte("a b\nb a\n"), graphfile.Options{})
	if refusal, ok := errors.AsType[*graphfile.Error](err); ok {
		fmt.Println(refusal.File, refusal.Line)
		for _, setting := range refusal.Settings {
			fmt.Println(setting)
		}
	}
	// Output:
	// links.txt 2
	// Options.BothDirections = "merge"
	// Options.BothDirections = "parallel"
}
