// Package graph holds the undirected multigraph that the readers produce and
// the exact engine and the sampler consume.
package graph

// A Graph is an undirected multigraph whose nodes and links fail independently.
// Parallel links count separately; self-loops change no result.
type Graph struct {
	Nodes []Node
	Links []Link
}

// A Node is known to the algorithms by its index in Graph.Nodes.
type Node struct {
	ID      string  // unique within the graph
	Label   string  // for display; may be empty or repeated
	X, Y    float64 // meaningful only if Placed
	Placed  bool
	Failure float64 // probability that the node is down
	Success float64 // as for a [Link]
}

// A Link joins the nodes with the indices A and B.
type Link struct {
	A, B    int
	Failure float64 // probability that the link is down
	// Success holds the digits of a small 1 − Failure, which Failure cannot. Set it with
	// [Link.WithSuccess], and read [Link.Works]. It is ignored once Failure is changed.
	Success float64
}
