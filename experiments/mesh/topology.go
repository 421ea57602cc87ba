package mesh

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"wsnlab/pipeline/model"
	"wsnlab/reliability/deployment"
	"wsnlab/reliability/graph"
	"wsnlab/reliability/graphfile"
)

// A backhaul is a network with the nodes that must stay connected.
type backhaul struct {
	*graph.Graph
	terminals []int
}

type source struct {
	Topology  model.File `param:"topology" doc:"network file; the paper's are builtin:data/topologies/mesh-a.gml, mesh-b, mesh-core and mesh-d"`
	Terminals string     `param:"terminals" default:"r,d5,d6" doc:"nodes that must stay connected, by label or id"`
}

const anySetting = "a setting of the network.* models"

// lastFile saves parsing a topology again for each point and chunk. Its network must not be changed.
var lastFile atomic.Pointer[parsedFile]

type parsedFile struct {
	name    string
	data    []byte
	network *graphfile.Network
}

// file reads the topology with the default settings. These models have no keys for the others, so
// it removes any advice about them from errors and notes.
func (s source) file() (*graphfile.Network, error) {
	if last := lastFile.Load(); last != nil && last.name == s.Topology.Name && bytes.Equal(last.data, s.Topology.Data) {
		return last.network, nil
	}
	spell := func(graphfile.Setting) string { return anySetting }
	network, err := graphfile.Read(s.Topology.Name, s.Topology.Data, graphfile.Options{Spell: spell})
	if refusal, ok := errors.AsType[*graphfile.Error](err); ok && len(refusal.Settings) > 0 {
		refusal.Cause = withoutAdvice(refusal.Cause) + "; save the topology as GML or GraphML, which leave nothing open"
	}
	if err != nil {
		return nil, err
	}
	for i, note := range network.Notes {
		network.Notes[i] = withoutAdvice(note)
	}
	lastFile.Store(&parsedFile{s.Topology.Name, s.Topology.Data, network})
	return network, nil
}

// Notes says what was left out of the file, or is in doubt.
func (s source) Notes() []string {
	network, err := s.file()
	if err != nil {
		return nil
	}
	return network.Notes
}

// withoutAdvice ends a message before the first clause that names a setting.
func withoutAdvice(message string) string {
	before, _, advises := strings.Cut(message, anySetting)
	if end := max(strings.LastIndex(before, "; "), strings.LastIndex(before, ": use ")); advises && end > 0 {
		return before[:end]
	}
	return message
}

func (s source) read() (backhaul, error) {
	network, err := s.file()
	if err != nil {
		return backhaul{}, err
	}
	if network.LinksGiven+network.NodesGiven > 0 {
		return backhaul{}, fmt.Errorf("topology: %s has failure probabilities of its own, which only the network.* models use", s.Topology.Name)
	}
	terminals, err := network.Find("terminal", s.Terminals)
	return backhaul{network.Graph.Induced(network.Graph.AllNodes()), terminals}, err
}

// A plan is a topology whose file lists the core first, and then the redundant nodes.
type plan struct {
	source
	Core int `param:"core" range:"[1, 1e6]" default:"7" doc:"how many nodes, from the start of the file, form the core"`
}

func (p plan) read() (backhaul, error) {
	b, err := p.source.read()
	switch {
	case err != nil:
	case p.Core > len(b.Nodes):
		err = fmt.Errorf("core = %d, but %s has %d nodes", p.Core, p.Topology.Name, len(b.Nodes))
	case slices.Max(b.terminals) >= p.Core:
		err = fmt.Errorf("the terminal %s is not among the first %d nodes, which core counts", b.Nodes[slices.Max(b.terminals)].Name(), p.Core)
	}
	return b, err
}

func (p plan) Validate() error { _, err := p.read(); return err }

func (p plan) redundantNodes(b backhaul) []int { return b.AllNodes()[p.Core:] }

// A stage is a plan with the first few of its redundant nodes.
type stage struct {
	plan
	Redundant int `param:"redundant" range:"[0, 1e6]" doc:"how many redundant nodes are added, in the file's order"`
}

func (s stage) read() (backhaul, error) {
	b, err := s.plan.read()
	if err != nil {
		return b, err
	}
	if most := len(b.Nodes) - s.Core; s.Redundant > most {
		return b, fmt.Errorf("redundant = %d is outside the valid range [0, %d] of %s", s.Redundant, most, s.Topology.Name)
	}
	return b.first(s.Core + s.Redundant), nil
}

func (s stage) Validate() error { _, err := s.read(); return err }

func (b backhaul) first(nodes int) backhaul {
	return backhaul{b.Induced(b.AllNodes()[:nodes]), b.terminals}
}

// A square is a fixed topology, with redundant nodes to be scattered over it.
type square struct {
	source
	Side float64 `param:"side" range:"(0, 1e6]" default:"3" doc:"side of the square, from the origin; positions are in radio ranges"`
}

func (s square) read() (backhaul, error) {
	b, err := s.source.read()
	if err != nil {
		return b, err
	}
	if i := slices.IndexFunc(b.Nodes, func(n graph.Node) bool { return !n.Placed }); i >= 0 {
		return b, fmt.Errorf("topology: node %s of %s has no x and y", b.Nodes[i].Name(), s.Topology.Name)
	}
	return b, nil
}

func (s square) Validate() error { _, err := s.read(); return err }

// A reach is a link model: it says whether two nodes have a link, and how likely that is to fail.
type reach func(a, b *graph.Node) (failure float64, linked bool)

func squaredIn(region deployment.Region, a, b *graph.Node) float64 {
	return region.SquaredDistance(deployment.Point{X: a.X, Y: a.Y}, deployment.Point{X: b.X, Y: b.Y})
}

// The conversions keep the compiler from fusing operations, so that all processors find the same links.
func squaredDistance(a, b *graph.Node) float64 {
	x, y := a.X-b.X, a.Y-b.Y
	return float64(x*x) + float64(y*y)
}

func withinRange(a, b *graph.Node) (float64, bool) { return 0, squaredDistance(a, b) <= 1 }

// withinRangeOnTorus lets the square's edges wrap around.
func withinRangeOnTorus(side float64) reach {
	torus := deployment.Region{Shape: deployment.Torus, Size: side}
	return func(a, b *graph.Node) (float64, bool) { return 0, squaredIn(torus, a, b) <= 1 }
}

// place overwrites g with the fixed topology and count uniform nodes, which have
// no links yet. A smaller count gives the first nodes of a larger one, so curves
// against the count are smooth.
func (b backhaul) place(g *graph.Graph, count int, side float64, seed uint64) {
	g.Nodes, g.Links = append(g.Nodes[:0], b.Nodes...), append(g.Links[:0], b.Links...)
	region, source := deployment.Region{Shape: deployment.Square, Size: side}, rand.NewPCG(seed, 0x9e3779b97f4a7c15)
	for range count {
		at := region.Draw(source)
		g.Nodes = append(g.Nodes, graph.Node{X: at.X, Y: at.Y, Placed: true})
	}
}

// scatter places nodes and links them. Fixed nodes keep their links and gain none among themselves.
func (b backhaul) scatter(g *graph.Graph, count int, side float64, seed uint64, linked reach) {
	b.place(g, count, side, seed)
	b.link(g, linked)
}

// link gives each scattered node of g its links to the nodes before it. Their order
// decides which random numbers each gets, so the goldens rule out a faster search.
func (b backhaul) link(g *graph.Graph, linked reach) {
	for added := len(b.Nodes); added < len(g.Nodes); added++ {
		for other := range added {
			if failure, ok := linked(&g.Nodes[other], &g.Nodes[added]); ok {
				g.Links = append(g.Links, graph.Link{A: other, B: added, Failure: failure})
			}
		}
	}
}
