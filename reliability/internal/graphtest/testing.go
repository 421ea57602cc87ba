package graphtest

import (
	"encoding/csv"
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"wsnlab/reliability/graph"
)

// Main runs a package's tests, and each property so many times from a fixed seed, unless the command line says otherwise.
func Main(m *testing.M, checks int) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(checks), "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// DrawProblem draws a multigraph with self-loops, and with parts that never,
// rarely or always fail. Half have a complete graph in them, which no rule reduces.
func DrawProblem(t *rapid.T) (*graph.Graph, []int) {
	n := rapid.IntRange(1, 7).Draw(t, "nodes")
	node := rapid.IntRange(0, n-1)
	failure := rapid.SampledFrom([]float64{0.1, 0.3, 0.5, 0.9, 1e-3, 0, 0.2, 1e-7, 0, 1, 1e-12, 0.999})
	g := New(n)
	if n >= 4 && rapid.Bool().Draw(t, "dense") {
		g.Links = Complete(4).Links
	}
	for range rapid.IntRange(min(n, 11-len(g.Links))-1, 11-len(g.Links)).Draw(t, "links") {
		g.Links = append(g.Links, graph.Link{A: n - 1 - node.Draw(t, "a"), B: node.Draw(t, "b")})
	}
	for i := range g.Links {
		g.Links[i].Failure = failure.Draw(t, "link failure")
	}
	for i, link := range g.Links {
		if link.Failure == 0.999 && i%2 == 0 {
			g.Links[i] = link.WithSuccess([]float64{1e-9, 1e-17}[i/2%2])
		}
	}
	for _, v := range rapid.SliceOfN(node, 0, 3).Draw(t, "fallible nodes") {
		g.Nodes[v].Failure = failure.Draw(t, "node failure")
	}
	if rapid.Bool().Draw(t, "all terminals") {
		return g, g.AllNodes()
	}
	return g, rapid.SliceOfN(node, 2, 4).Draw(t, "terminals")
}

// Rows returns the rows of a CSV file, without its header.
func Rows(t testing.TB, path string) [][]string {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

// CheckNumber fails the test unless got is close to the number in text.
func CheckNumber(t testing.TB, what any, got float64, text string, tolerance float64) {
	t.Helper()
	if want, err := strconv.ParseFloat(text, 64); err != nil || !Close(got, want, tolerance) {
		t.Errorf("%v: got %v, want %s", what, got, text)
	}
}
