package graphfile

import (
	"cmp"
	"slices"

	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
)

// A builder collects nodes and links from any format, and applies the rules that all share.
type builder struct {
	Network
	options Options
	number  func(string) (float64, error)

	index     map[string]int  // of each id
	aliases   map[string]int  // other names by which links know nodes
	groups    map[string]bool // ids of boxes drawn around nodes
	nodeLines []int
	nodeMarks []marks
	heights   []float64 // the z of each node
	links     []entry

	pairsTried    int  // by a radio law
	zeroCandidate bool // some part has 0 as its candidate

	defaultNode graph.Link // the probabilities of a node that has none in the file

	onlyLinks    bool     // the file declares no nodes
	countedNodes int      // how many nodes such a file says that it has
	gatewayIDs   []string // in such a file
	hasColumns   bool     // the options that name columns were used
	measured     bool     // the links carry radio measurements, which come one for each direction

	meanings map[string]meaning
	named    bool     // the attribute that the options name was found
	ignored  []string // attributes that might have been meant as probabilities
	flags    map[string]flagValues

	// For the summary.
	title, ends              string
	spellings                map[string]string // of attributes that the options named
	linkOrigins, nodeOrigins []string          // of probabilities
}

// An entry is a link as the file has it.
type entry struct {
	source, target string
	sense          sense
	line           int
	chance
	marks
	given      bool
	down       bool
	downIfFlag string // the attribute whose 0 or 1 marks it as down, if that is a flag
}

// A sense says what becomes of an entry when another runs the opposite way.
type sense uint8

const (
	undirected sense = iota // they are two links, unless the options say otherwise
	directed                // they are one link
	unstated                // the file does not say
	whole                   // the entry already stands for both directions
)

func senseOf(isDirected bool) sense {
	if isDirected {
		return directed
	}
	return undirected
}

func newBuilder(name string, options Options) *builder {
	if options.Spell == nil {
		options.Spell = Setting.String
	}
	return &builder{
		Network: Network{Name: name, Graph: &graph.Graph{}}, options: options, number: textfile.Number,
		defaultNode: failingWith(options.NodeFailure).part(),
		index:       map[string]int{}, aliases: map[string]int{}, groups: map[string]bool{},
		meanings: map[string]meaning{}, flags: map[string]flagValues{}, spellings: map[string]string{},
	}
}

func (b *builder) hasNode(id string) bool {
	_, known := b.index[id]
	return known
}

func (b *builder) addNode(id string, line int, attributes []element) {
	if id = textfile.Trim(id); id == "" {
		b.refuse(line, "a node has no id")
	}
	if len(id) > maxName {
		b.refuse(line, "an id is longer than the limit of %d bytes", maxName)
	}
	if first, repeated := b.index[id]; repeated {
		b.refuse(line, "the id %.60q was already used on line %d", id, b.nodeLines[first])
	}
	b.limit(line, len(b.Graph.Nodes)+1, MaxNodes, "nodes")
	given, origin := b.probability(attributes)
	part := b.defaultNode
	if origin != "" && !b.options.Uniform {
		part = given.part()
		b.NodesGiven++
		b.nodeOrigins = mention(b.nodeOrigins, b.spell(origin))
	}
	node := graph.Node{ID: id, Label: b.text(attributes, asLabel, asName), Failure: part.Failure, Success: part.Success}
	if b.isGateway(attributes) {
		b.Gateways = append(b.Gateways, len(b.Graph.Nodes))
	}
	height := b.place(&node, attributes)
	b.index[id] = len(b.Graph.Nodes)
	if b.onlyLinks && folded(id) != id {
		b.aliases[folded(id)] = len(b.Graph.Nodes)
	}
	b.Graph.Nodes, b.nodeLines, b.heights = append(b.Graph.Nodes, node), append(b.nodeLines, line), append(b.heights, height)
	b.nodeMarks = append(b.nodeMarks, b.marksOf(attributes))
}

// addLink takes a probability from the attributes, if they have one.
func (b *builder) addLink(link entry, attributes []element) {
	link.source, link.target = textfile.Trim(link.source), textfile.Trim(link.target)
	switch {
	case link.source == "":
		b.refuse(link.line, "empty endpoint: the link has no source")
	case link.target == "":
		b.refuse(link.line, "empty endpoint: the link from %.60q has no target", link.source)
	case max(len(link.source), len(link.target)) > maxName:
		b.refuse(link.line, "an id is longer than the limit of %d bytes", maxName)
	}
	b.limit(link.line, len(b.links)+1, MaxLinks, "links")
	given, origin := b.probability(attributes)
	if origin != "" {
		link.chance, link.given = given, true
		b.linkOrigins = mention(b.linkOrigins, b.spell(origin))
	}
	b.markDown(&link, attributes)
	link.marks = b.marksOf(attributes)
	b.links = append(b.links, link)
}

// mention adds a name to a short list for a message.
func mention(names []string, name string) []string {
	const enough = 5
	if len(names) == enough || slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// finish puts the links into the graph, and writes the summary.
func (b *builder) finish() {
	fallback := failingWith(b.options.LinkFailure)
	for _, link := range b.links {
		if link.given && !b.options.Uniform {
			b.LinksGiven++
		} else {
			link.chance = fallback
			b.FirstLinkWithout = cmp.Or(b.FirstLinkWithout, link.line)
		}
		part := link.part()
		part.A, part.B = b.index[link.source], b.index[link.target]
		b.Graph.Links = append(b.Graph.Links, part)
	}
	if len(b.ignored) > 0 && b.LinksGiven+b.NodesGiven == 0 && !b.options.Uniform {
		b.notef("ignored %q; to read probabilities from one, use %s or %s", b.ignored, option("FailureAttribute"), option("SuccessAttribute"))
	}
	marked := b.markedParts()
	b.collectCandidates(marked)
	b.collectGroups(marked)
	b.Summary = b.summary()
}

func (b *builder) checkOptionsWereUsed() {
	o := b.options
	switch name := o.FailureAttribute + o.SuccessAttribute; {
	case len(b.Graph.Nodes)+len(b.links) == 0:
		b.refuse(0, "the file has no nodes")
	case name != "" && !b.named:
		b.refuse(0, "no link or node has a value for %q", name)
	case o.SourceColumn != "" && b.ends == "":
		b.refuse(0, "%s and %s are for a list of links, but this was read as %s", option("SourceColumn"), option("TargetColumn"), b.title)
	case len(o.Columns) > 0 && !b.hasColumns:
		b.refuse(0, "%s is for a list of links or positions, but this was read as %s", option("Columns"), b.title)
	}
}
