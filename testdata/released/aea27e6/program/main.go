// This program uses the Go API as it was first released. Do not adapt it.
package main

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"wsnlab/experiments"
	"wsnlab/experiments/lifetime"
	"wsnlab/experiments/mesh"
	"wsnlab/experiments/network"
	"wsnlab/experiments/polyhex"
	"wsnlab/experiments/regular"
	"wsnlab/figures"
	"wsnlab/pipeline/cli"
	"wsnlab/pipeline/model"
	"wsnlab/pipeline/table"
)

//go:embed main.go
var source embed.FS

type channel struct {
	Nodes int     `param:"nodes" range:"[1, 100]" symbol:"n" doc:"senders"`
	Send  float64 `param:"send" range:"[0, 1]" shared:"true" doc:"probability that each sends"`
}

func (c channel) Validate() error {
	if c.Nodes == 13 {
		return errors.New("nodes: not 13")
	}
	return nil
}

type exactRow struct {
	Throughput float64  `column:"throughput" unit:"1/slot" doc:"successes"`
	States     *big.Int `column:"states" doc:"sets of senders"`
	Busy       bool     `column:"busy" doc:"more than one sender on average"`
}

func exactly(c channel) exactRow {
	n := float64(c.Nodes)
	return exactRow{n * c.Send * math.Pow(1-c.Send, n-1), new(big.Int).Lsh(big.NewInt(1), uint(c.Nodes)), n*c.Send > 1}
}

var exact = model.Batch("aloha.exact", "Slotted ALOHA.", func(_ context.Context, points []channel) (rows [][]exactRow, _ error) {
	for _, c := range points {
		rows = append(rows, []exactRow{exactly(c)})
	}
	return rows, nil
})

type trial struct {
	channel
	Slots int `param:"slots" default:"3000" doc:"slots simulated"`
}

type simulatedRow struct {
	Percent model.Estimate `column:"percent" doc:"slots with one sender"`
	Senders model.Estimate `column:"senders" doc:"in a slot"`
}

var simulated = model.Simulate("aloha.simulate", "Simulates it.", model.Simulation[trial, simulatedRow]{
	Quantities: 2,
	PerPoint:   true,
	Effort:     func(t trial) (int, time.Duration) { return t.Slots, time.Millisecond },
	Run: func(_ context.Context, points []trial, chunk *model.Chunk) error {
		draws := make([]float64, points[0].Nodes)
		for range chunk.Samples {
			for i := range draws {
				draws[i] = chunk.Rand.Float64()
			}
			for i, point := range points {
				senders := 0
				for _, draw := range draws {
					if draw < point.Send {
						senders++
					}
				}
				hits := 0
				if senders == 1 {
					hits = 1
				}
				chunk.Tallies[i][0].AddTrials(hits, 1)
				chunk.Tallies[i][1].Add(float64(senders))
			}
		}
		return nil
	},
	Rows: func(_ context.Context, _ []trial, tallies [][]model.Tally) (rows []simulatedRow, _ error) {
		for _, t := range tallies {
			rows = append(rows, simulatedRow{t[0].Proportion().Scale(100), t[1].Mean()})
		}
		return rows, nil
	},
})

type input struct {
	File  model.File `param:"file" doc:"any file"`
	Unit  string     `param:"unit" choices:"bytes,lines" default:"lines" doc:"what to count"`
	Extra *int       `param:"extra" doc:"added"`
}

type sizeRow struct {
	Name string `column:"name" doc:"of the file"`
	Size int    `column:"size" doc:"the count"`
}

var size = model.New("file.size", "Measures a file.", func(_ context.Context, in input) ([]sizeRow, error) {
	count := len(in.File.Data)
	if in.Unit == "lines" {
		count = bytes.Count(in.File.Data, []byte("\n"))
	}
	if in.Extra != nil {
		count += *in.Extra
	}
	return []sizeRow{{in.File.Name, count}}, nil
})

// tour prints what the packages give to a program that uses them without the pipeline.
func tour(command *cobra.Command, _ []string) error {
	fmt.Println(model.Describe[channel]())
	made := model.Tabulate([]exactRow{exactly(channel{2, 0.5}), exactly(channel{70, 0})})
	parsed, err := table.ParseCSV(made.CSV(), made.Columns)
	if err != nil {
		return err
	}
	cell := parsed.Rows[0][parsed.Index("throughput")]
	fmt.Println(parsed.Names(), parsed.Records(), cell.Float(), cell.Kind(), cell.IsNumber())

	points := &table.Table{
		Columns: []table.Column{{Name: "x", Kind: table.Integer}, {Name: "y", Kind: table.Real, Unit: "s"}},
		Rows:    [][]table.Value{{table.Int(1), table.Float(0.5)}, {table.BigInt(big.NewInt(2)), table.Float(0.25)}},
	}
	spec := figures.Spec{Layer: figures.Layer{X: "x", Y: []string{"y"}}, Title: "Two points"}
	figure, err := figures.New(spec, figures.Source{Table: points})
	if err != nil {
		return err
	}
	svg, err := figure.Render("svg")
	fmt.Println(spec.IsDiagram(), len(figure.Warnings()), bytes.Contains(svg, []byte("Two points")), err)

	papers := cli.App{Models: slices.Concat(polyhex.Models(), lifetime.Models(), mesh.Models(), regular.Models(), network.Models())}
	fmt.Println(cli.Run(command.Context(), papers, []string{"models", "regular.exact"}, new(bytes.Buffer), os.Stderr))
	return nil
}

func main() {
	cli.Main(cli.App{
		Models:   append(experiments.Models(), exact, simulated, size),
		Commands: func() []*cobra.Command { return []*cobra.Command{network.Command(), {Use: "tour", RunE: tour}} },
		Source:   source,
	})
}
