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
	Without          string `param:"without" default:"" doc:"nodes to take out, by id or label, and links, as in A-B; with commas between"`
	input.Reading
	MaxMemory string `param:"max_memory" default:"2GB" doc:"memory budget of one computation"`
}

// A Network has been read and checked.
type Network struct {
	File    *graphfile.Network
	Graph   *graph.Graph // what is left of the file's
	kept    []int        // the index in the file of each node, ascending
	removed graph.Set    // the parts of Source.Without, by their ascending indices in the file

	Groups     []graph.Group // in Graph
	candidates []graph.Set   // likewise
	FromLaw    bool          // its links come from a radio law

	Memory   int64
	notes    []string
	spelling input.Spelling
}

// Notes says what a user should know about how the network was read.
func (n *Network) Notes() []string { return n.notes }

// IsFaint reports whether a link is too weak to draw or to name. A radio law links all nodes, most of them hardly ever.
func (n *Network) IsFaint(link graph.Link) bool { return n.FromLaw && link.Works() < 0.05 }

func (n *Network) notef(format string, args ...any) {
	n.notes = append(n.notes, fmt.Sprintf(format, args...))
}

// load reads a network. Its errors and notes name options in the given spelling.
func load(s Source, f input.Failures, risks input.Risks, spelling input.Spelling) (*Network, error) {
	memory, err := parseMemory(s.MaxMemory)
	if err != nil {
		return nil, fault.Inputf("%s: %w", spelling.Option("max_memory"), err)
	}
	file, err := input.Read(s.Files, s.Reading, f, risks, spelling)
	if err != nil {
		return nil, err
	}
	n := &Network{File: file, Graph: file.Graph, kept: file.Graph.AllNodes(), FromLaw: f.LinkSuccess != nil, Memory: memory, notes: file.Notes, spelling: spelling}
	if s.LargestComponent {
		n.keepLargest()
	}
	if s.Without != "" {
		if err := n.remove(s.Without); err != nil {
			return nil, err
		}
	}
	n.carrySets()
	if file.NamesGroups && risks.Groups == nil {
		n.notef("parts name their groups, but no %s file is given, so all fail independently", spelling.Option("groups"))
	}
	return n, nil
}

// carrySets finds the file's groups and candidates in what is left of its graph.
func (n *Network) carrySets() {
	var keptLinks []int
	for i, link := range n.File.Graph.Links {
		if has(n.kept, link.A) && has(n.kept, link.B) && !has(n.removed.Links, i) {
			keptLinks = append(keptLinks, i)
		}
	}
	carry := func(set graph.Set) graph.Set {
		return graph.Set{Name: set.Name, Nodes: placesAmong(n.kept, set.Nodes), Links: placesAmong(keptLinks, set.Links)}
	}
	for _, group := range n.File.Groups {
		group.Set = carry(group.Set)
		n.Groups = append(n.Groups, group)
	}
	for _, candidate := range n.File.Candidates {
		if left := carry(candidate); len(left.Nodes)+len(left.Links) > 0 {
			n.candidates = append(n.candidates, left)
		}
	}
}

func has(ascending []int, x int) bool {
	_, found := slices.BinarySearch(ascending, x)
	return found
}

// placesAmong returns the places in an ascending list of those values that it has.
func placesAmong(ascending, values []int) (places []int) {
	for _, x := range values {
		if place, found := slices.BinarySearch(ascending, x); found {
			places = append(places, place)
		}
	}
	return places
}

// noteCandidates warns that candidates count as built. Every question but a plan calls it.
func (n *Network) noteCandidates() {
	if len(n.candidates) > 0 {
		n.notef("the parts that are marked as candidates, such as %.60q, count as built here; only a plan leaves them out", n.candidates[0].Name)
	}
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
	parts, err := n.File.FindParts(names)
	if err != nil {
		return err
	}
	if _, err := n.locate("node", parts.Nodes); err != nil {
		return err
	}
	n.removed = graph.Set{Nodes: slices.Sorted(slices.Values(parts.Nodes)), Links: slices.Sorted(slices.Values(parts.Links))}
	if n.kept = slices.DeleteFunc(n.kept, n.isRemoved); len(n.kept) == 0 {
		return fault.Inputf("%s leaves no node", n.spelling.Option("without"))
	}
	links, rest := len(n.Graph.Links), &graph.Graph{Nodes: n.File.Graph.Nodes}
	for i, link := range n.File.Graph.Links {
		if !has(n.removed.Links, i) {
			rest.Links = append(rest.Links, link)
		}
	}
	n.Graph = rest.Induced(n.kept)
	n.notef("%s takes out %d of the nodes and %d of the links", n.spelling.Option("without"), len(parts.Nodes), links-len(n.Graph.Links))
	return nil
}

func (n *Network) isRemoved(inFile int) bool { return has(n.removed.Nodes, inFile) }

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
