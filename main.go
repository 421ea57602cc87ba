//go:build !mage

// Command wsnlab reproduces four papers on wireless network reliability, and
// answers their questions for networks of one's own.
package main

import (
	"embed"

	"github.com/spf13/cobra"

	"wsnlab/experiments"
	"wsnlab/experiments/network"
	"wsnlab/internal/starter"
	"wsnlab/pipeline/cli"
)

//go:embed experiments.toml experiments/*/experiments.toml data paper/*.md paper/*.bib
var builtin embed.FS

// The folders below embed their own source.
//
//go:embed [^._]*.go go.mod go.sum
var source embed.FS

//go:embed go.mod go.sum
var module embed.FS

func app() cli.App {
	return cli.App{
		Models: experiments.Models(),
		Commands: func() []*cobra.Command {
			return []*cobra.Command{starter.Command(module), network.Command(), network.ReachCommand(), network.PlanCommand()}
		},
		Builtin: builtin,
		Source:  source,
	}
}

func main() { cli.Main(app()) }
