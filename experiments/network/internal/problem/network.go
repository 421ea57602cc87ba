// Package problem turns a network that has been read into a question for the
// solvers. The commands and the models share it.
package problem

import (
	"fmt"
	"slices"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
)

// A Source says which network is meant. Its fields are parameters of every
// model, and flags of the commands.
type Source struct {
	input.Files
	LargestComponent bool   `param:"largest_component" default:"false" doc:"drop all but the largest connected component"`
	Without          string `param:"without" default:"" doc:"ids or labels of nodes to take out with their links, with commas between"`
	input.Reading
	MaxMemory string `param:"max_memory" default:"2GB" doc:"memory budget of one computation"`
}

// A Network has been read and checked.
type Network struct {
	File    *graphfile.Network
	Graph   *graph.Graph // what is left of the file's
	kept    []int        // the index in the file of each node, ascending
	removed []int        // the same for the nodes of Source.Without

	Memory   int64
	notes    []string
	spelling input.Spelling
}

// Notes says what a user should know about how the network was read.
func (n *Network) Notes() []string { return n.notes }

func (n *Network) notef(format string, args ...any) {
	n.notes = append(n.notes, fmt.Sprintf(format, args...))
}

// load reads a network. Its errors and notes name options in the given spelling.
func load(s Source, f input.Failures, spelling input.Spelling) (*Network, error) {
	memory, err := parseMemory(s.MaxMemory)
	if err != nil {
		return nil, fault.Inputf("%s: %w", spelling.Option("max_memory"), err)
	}
	file, err := input.Read(s.Files, s.Reading, f, spelling)
	if err != nil {
		return nil, err
	}
	n := &Network{File: file, Graph: file.Graph, kept: file.Graph.AllNodes(), Memory: memory, notes: file.Notes, spelling: spelling}
	if s.LargestComponent {
		n.keepLargest()
	}
	if s.Without != "" {
		if err := n.remove(s.Without); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// checkFailures comes last in loading, so that a wrong name is reported before a missing probability.
func (n *Network) checkFailures(f input.Failures) error {
	notes, err := f.Check(n.File, n.spelling)
	n.notes = append(n.notes, notes...)
	return err
}

func (n *Network) keepLargest() {
	components := n.Graph.Components()
	if len(components) < 2 {
		return
	}
	n.notef("kept the largest of %d components: %d of %d nodes", len(components), len(components[0]), len(n.kept))
	if len(components[1]) == len(components[0]) {
		n.notef("another component is as large; the one kept holds the node %q", n.Graph.Nodes[components[0][0]].ID)
	}
	n.kept, n.Graph = components[0], n.Graph.Induced(components[0])
}

func (n *Network) remove(names string) error {
	nodes, err := n.Find("node", names)
	if err != nil {
		return err
	}
	for _, v := range nodes {
		n.removed = append(n.removed, n.kept[v])
	}
	slices.Sort(n.removed)
	if n.kept = slices.DeleteFunc(n.kept, n.isRemoved); len(n.kept) == 0 {
		return fault.Inputf("%s leaves no node", n.spelling.Option("without"))
	}
	links := len(n.Graph.Links)
	n.Graph = n.File.Graph.Induced(n.kept)
	n.notef("%s takes out %d of the nodes and %d of the links", n.spelling.Option("without"), len(nodes), links-len(n.Graph.Links))
	return nil
}

func (n *Network) isRemoved(inFile int) bool {
	_, is := slices.BinarySearch(n.removed, inFile)
	return is
}

// Find returns the nodes of n.Graph that a list names.
func (n *Network) Find(kind, names string) ([]int, error) {
	nodes, err := n.File.Find(kind, names)
	if err != nil {
		return nil, err
	}
	return n.locate(kind, nodes)
}

// locate turns the indices of nodes in the file into their indices in n.Graph.
func (n *Network) locate(kind string, inFile []int) ([]int, error) {
	nodes := make([]int, len(inFile))
	for i, v := range inFile {
		var kept bool
		nodes[i], kept = slices.BinarySearch(n.kept, v)
		switch name := n.File.Graph.Nodes[v].Name(); {
		case n.isRemoved(v):
			return nil, fault.Inputf("%q is a %s, but %s takes it out", name, kind, n.spelling.Option("without"))
		case !kept:
			return nil, textfile.Errorf(n.File.Name, 0, "the %s %q is not in the largest component", kind, name)
		}
	}
	return nodes, nil
}
