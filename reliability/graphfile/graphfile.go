// Package graphfile reads a network from the files that graph libraries, mesh
// tools and spreadsheets write. [Formats] lists them; any may be gzipped.
//
// A file is read right or refused. Each format recognises itself, and a plain
// list is accepted only when its shape is certain. Where a file can be read in
// two ways that give different answers, [Read] returns an [*Error] that names
// the settings that decide the matter. Smaller doubts go to [Network.Notes],
// which a program should show to its user.
package graphfile

import "wsnlab/reliability/graph"

// Limits on a file, far above any network that can be analysed.
const (
	MaxBytes = 32 << 20 // also after unpacking
	MaxNodes = 200_000
	MaxLinks = 500_000

	maxNesting  = 100
	maxValues   = 2_000_000 // elements, attributes or cells
	maxName     = 4096      // bytes of an id or a default, which many links may repeat
	maxDefaults = 100       // attributes that a file gives to every node or link
)

// A Network is what a file holds.
type Network struct {
	Name     string
	Graph    *graph.Graph // nodes and links in file order, without self-loops
	Gateways []int        // the nodes that the file marks as gateways, ascending

	// Candidates are the parts with the attribute candidate, which Graph holds too. Parts
	// with the same name there are one candidate, and true makes a part one of its own.
	Candidates []graph.Set
	// Groups are those of [Options.GroupList], with the parts whose attribute groups names them.
	Groups      []graph.Group
	NamesGroups bool // some part has that attribute

	Format  string   // one of [Formats]
	Summary string   // one line: the format, a list's end columns, and the origin of the probabilities
	Notes   []string // what was left out, and what may have been meant otherwise

	SelfLoops              int
	LinksGiven, NodesGiven int  // how many have a probability in the file
	FirstLinkWithout       int  // the line of the first link that has none
	Geographic             bool // X and Y are longitude and latitude
}

// Read parses a file's contents. The name appears in errors, and its extension
// helps to tell the format. Every error wraps an [*Error].
func Read(name string, data []byte, options Options) (*Network, error) {
	b := newBuilder(name, options)
	if err := attempt(func() { b.read(data) }); err != nil {
		return nil, err
	}
	network := b.Network // a copy, so that the rest of the builder can be freed
	return &network, nil
}

// read lets the file's format collect nodes and links, and then takes them
// through the steps that all formats share. Two tables hold the guesses:
// formats.go tells the format, and rules.go what the rows of a list mean.
func (b *builder) read(data []byte) {
	b.allowAnyRange()
	b.checkOptions()
	d := b.open(data)
	f := recognise(d)
	b.Format, b.title = f.name, f.title
	f.read(b, d)

	b.settleFlags()
	b.readNodeList()
	b.checkOptionsWereUsed()
	b.linkInRange()
	b.resolveEnds()
	b.settleRepeats()
	b.pairDirections()
	b.dropDownLinks()
	b.finish()
}
