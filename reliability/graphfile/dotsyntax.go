package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// A dotGraph is a DOT file with its defaults, chains and subgraphs spelled out.
type dotGraph struct {
	directed, strict bool
	order            []string // of the nodes' first mention
	nodes            map[string]*dotPart
	edges            []dotPart
	subgraphs        [][]string // the nodes of each
}

// A dotPart is a node or an edge.
type dotPart struct {
	source, target string
	line           int
	attributes     []element // the last of a name holds
	defaults       defaults
	statement      *ast.EdgeStmt
}

func (p *dotPart) attribute(name string) string {
	for _, a := range slices.Backward(slices.Concat(p.defaults, p.attributes)) {
		if a.name == name {
			return a.text
		}
	}
	return ""
}

// settled returns one value for each name.
func (p *dotPart) settled() []element {
	var attributes []element
	seen := map[string]bool{}
	for _, a := range slices.Backward(p.attributes) {
		if !seen[a.name] {
			attributes, seen[a.name] = append(attributes, a), true
		}
	}
	return p.defaults.fill(attributes)
}

// A dotWalker visits statements in the order of the text.
type dotWalker struct {
	*builder
	graph  *dotGraph
	named  map[string]bool // subgraphs
	values int

	rest string // the text after the last word that was visited
	line int
}

type dotScope struct{ node, edge defaults }

var dotErrorPlace = lazy.Regexp(`(?s)^(?:.*?:)??(\d+):\d+: error: (.*)`)

func (b *builder) parseDOT(text string) *dotGraph {
	b.checkDOTSize(text)
	file, err := dot.ParseString(text)
	if err != nil {
		line, cause := 0, err.Error()
		if match := dotErrorPlace().FindStringSubmatch(cause); match != nil {
			line, _ = strconv.Atoi(match[1])
			cause = match[2]
		}
		b.refuse(min(line, strings.Count(text, "\n")+1), "not valid DOT: %.200s", cause)
	}
	if len(file.Graphs) != 1 {
		b.refuse(0, "the file has %d graphs; keep one", len(file.Graphs))
	}
	g := &dotGraph{directed: file.Graphs[0].Directed, strict: file.Graphs[0].Strict, nodes: map[string]*dotPart{}}
	w := dotWalker{builder: b, graph: g, named: map[string]bool{}, rest: text, line: 1}
	w.statements(file.Graphs[0].Stmts, dotScope{})
	return g
}

// word returns a word without its quotes, and moves on to its line, which the parser does not keep.
func (w *dotWalker) word(word string) string {
	const farthest = 1024
	if at := strings.Index(w.rest[:min(len(w.rest), len(word)+farthest)], word); at >= 0 {
		w.line, w.rest = w.line+strings.Count(w.rest[:at+len(word)], "\n"), w.rest[at+len(word):]
	}
	if len(word) >= 2 && (word[0] == '"' || word[0] == '<') {
		return strings.ReplaceAll(word[1:len(word)-1], `\"`, `"`)
	}
	return word
}

func (w *dotWalker) attributes(list []*ast.Attr) []element {
	attributes := make([]element, len(list))
	for i, a := range list {
		attributes[i] = element{name: w.word(a.Key), text: w.word(a.Val), line: w.line}
	}
	return attributes
}

// spend counts values that statements multiply, as an edge between two subgraphs does.
func (w *dotWalker) spend(values int) {
	if w.values += values; w.values > 2*maxValues {
		w.refuse(w.line, "more than the limit of %d values", maxValues)
	}
}

// statements returns the nodes that they mention, each once.
func (w *dotWalker) statements(list []ast.Stmt, scope dotScope) (members []string) {
	seen := map[string]bool{}
	for _, statement := range list {
		var mentioned []string
		switch s := statement.(type) {
		case *ast.NodeStmt:
			mentioned = w.vertex(s.Node, scope)
			node := w.graph.nodes[mentioned[0]]
			node.attributes = append(node.attributes, w.attributes(s.Attrs)...)
		case *ast.EdgeStmt:
			mentioned = w.edges(s, scope)
		case *ast.Subgraph:
			mentioned = w.vertex(s, scope)
		case *ast.AttrStmt:
			w.setDefaults(s, &scope)
		case *ast.Attr:
			w.attributes([]*ast.Attr{s})
		}
		for _, id := range mentioned {
			if !seen[id] {
				members, seen[id] = append(members, id), true
			}
		}
	}
	w.spend(len(members))
	return members
}

func (w *dotWalker) setDefaults(s *ast.AttrStmt, scope *dotScope) {
	for _, a := range w.attributes(s.Attrs) {
		switch s.Kind {
		case ast.NodeKind:
			scope.node = w.withDefault(scope.node, a)
		case ast.EdgeKind:
			scope.edge = w.withDefault(scope.edge, a)
		}
	}
	w.spend(len(s.Attrs) * (len(scope.node) + len(scope.edge)))
}

// vertex returns a node, or the nodes of a subgraph.
func (w *dotWalker) vertex(vertex ast.Vertex, scope dotScope) []string {
	if subgraph, ok := vertex.(*ast.Subgraph); ok {
		w.named[w.word(subgraph.ID)] = true
		members := w.statements(subgraph.Stmts, scope)
		w.graph.subgraphs = append(w.graph.subgraphs, members)
		return members
	}
	id := strings.TrimSpace(w.word(vertex.(*ast.Node).ID))
	if w.graph.nodes[id] == nil {
		w.graph.nodes[id], w.graph.order = &dotPart{line: w.line, defaults: scope.node}, append(w.graph.order, id)
	}
	w.spend(len(scope.node))
	return []string{id}
}

// edges links each node of one vertex in a chain with each of the next.
func (w *dotWalker) edges(s *ast.EdgeStmt, scope dotScope) (mentioned []string) {
	first := len(w.graph.edges)
	var sources []string
	for step := (&ast.Edge{Vertex: s.From, To: s.To}); step != nil; step = step.To {
		if subgraph, ok := step.Vertex.(*ast.Subgraph); ok && subgraph.ID != "" && w.named[strings.Trim(subgraph.ID, `"`)] {
			w.refuse(w.line, "a link ends at the subgraph %.40s, which was begun earlier; name its nodes", subgraph.ID)
		}
		targets := w.vertex(step.Vertex, scope)
		w.limit(w.line, len(w.graph.edges)+len(sources)*len(targets), MaxLinks, "links")
		for _, source := range sources {
			for _, target := range targets {
				w.graph.edges = append(w.graph.edges, dotPart{source: source, target: target, line: w.line, defaults: scope.edge, statement: s})
			}
		}
		mentioned, sources = append(mentioned, targets...), targets
	}
	attributes, made := w.attributes(s.Attrs), w.graph.edges[first:]
	for i := range made {
		if made[i].statement == s { // and not one within a subgraph at its end
			made[i].attributes = attributes
		}
	}
	size := 0
	for _, a := range slices.Concat(attributes, scope.edge) {
		size += 1 + (len(a.name)+len(a.text))/256
	}
	w.spend(len(made) * size)
	return mentioned
}
