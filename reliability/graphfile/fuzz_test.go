package graphfile

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Each target fuzzes the formats that share a syntax, both recognised and by name.
func FuzzLists(f *testing.F) { fuzz(f, "links", "positions", "matrix", "adjacency") }
func FuzzXML(f *testing.F)   { fuzz(f, "graphml", "gexf", "sndlib") }
func FuzzJSON(f *testing.F)  { fuzz(f, "node-link", "meshviewer", "zigbee2mqtt", "batadv-vis", "olsr") }
func FuzzDOT(f *testing.F)   { fuzz(f, "dot", "batadv-vis") }
func FuzzLines(f *testing.F) { fuzz(f, "gml", "dimacs", "stp", "sndlib") }

func FuzzNodeList(f *testing.F) {
	for _, s := range slices.Concat(readableLists, unreadableLists) {
		if s.options.NodeListName != "" {
			f.Add([]byte(s.text), s.options.NodeList, uint32(0))
		}
	}
	f.Add([]byte(gzipped("a,b\n")), []byte(gzipped("a 0 0\nb 1 1\n")), uint32(0))
	f.Fuzz(func(t *testing.T, data, nodes []byte, choices uint32) {
		options := chooseOptions(choices, nil)
		options.NodeListName, options.NodeList = "nodes", nodes
		checkRead(t, data, options)
	})
}

func fuzz(f *testing.F, formats ...string) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, w := range writers {
		if slices.Contains(formats, w.format) {
			f.Add([]byte(w.write(randomGraph(random, w))), uint32(0), 0.0)
		}
	}
	for _, s := range slices.Concat(readable, readableLists, readableFormats, unreadable, unreadableLists, unreadableFormats) {
		var found format
		_ = attempt(func() { found = recognise(newBuilder("f", s.options).open([]byte(s.text))) })
		if found.name == "" || slices.Contains(formats, found.name) {
			f.Add([]byte(s.text), uint32(0), s.options.Range)
			f.Add([]byte(s.text), random.Uint32(), s.options.Range)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, choices uint32, reach float64) {
		options := chooseOptions(choices, formats)
		options.Range = reach
		checkRead(t, data, options)
	})
}

// chooseOptions takes each option from one digit of a number, and often leaves it unset.
func chooseOptions(choices uint32, formats []string) Options {
	choose := func(values ...string) string {
		values = append(make([]string, 2), values...)
		value := values[choices%uint32(len(values))]
		choices /= uint32(len(values))
		return value
	}
	o := Options{
		Format: choose(formats...), ThirdColumn: choose(Failure, Success, Weight), Header: choose(Yes, No),
		BothDirections: choose(Merge, Parallel, Product, Mean, Worst), Repeated: choose(Mean), DownLinks: choose(Keep),
		UndeclaredNodes: choose(Add, Drop), Coordinates: choose(Degrees),
	}
	o.SourceColumn, o.TargetColumn, _ = strings.Cut(choose("", "", "2,3", "a,b"), ",")
	if columns := choose("", "", "x,y,z", "id,from,to"); columns != "" {
		o.Columns = strings.Split(columns, ",")
	}
	return o
}

func checkRead(t *testing.T, data []byte, options Options) {
	n, err := Read("f", data, options)
	if err != nil {
		if _, ours := errors.AsType[*Error](err); !ours {
			t.Fatalf("an error without its place: %v", err)
		}
		return
	}
	ids := map[string]bool{"": true}
	for _, node := range n.Graph.Nodes {
		if ids[node.ID] || !isProbability(node.Failure) {
			t.Fatalf("bad node %+v", node)
		}
		ids[node.ID] = true
	}
	for _, link := range n.Graph.Links {
		if link.A == link.B || max(link.A, link.B) >= len(n.Graph.Nodes) || !isProbability(link.Failure) {
			t.Fatalf("bad link %+v", link)
		}
	}
	if len(n.Graph.Nodes) == 0 || slices.ContainsFunc(n.Gateways, func(v int) bool { return v >= len(n.Graph.Nodes) }) || strings.Contains(n.Summary, "\n") {
		t.Fatalf("bad network %+v", n)
	}
}
