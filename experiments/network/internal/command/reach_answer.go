package command

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/pipeline/model"
	"wsnlab/reliability"
)

// A reachAnswer is what "reach" prints.
type reachAnswer struct {
	*problem.Mesh
	reliability.Reaches
	groups []problem.GroupRow
}

// leastRisk returns that of the safest node that is no gateway.
func (a reachAnswer) leastRisk() float64 {
	least := 1.0
	for v, isGateway := range a.IsGateway() {
		if !isGateway {
			least = min(least, a.Nodes[v].Unreliability)
		}
	}
	return least
}

func (a reachAnswer) csv() []byte { return model.Tabulate(a.Rows(a.Reaches)).CSV() }

type nodeJSON struct {
	ID               string   `json:"id"`
	Label            string   `json:"label"`
	Reach            float64  `json:"reach"`
	CutOff           float64  `json:"cut_off"`
	Dependants       *float64 `json:"dependants,omitempty"`
	Gateway          bool     `json:"gateway"`
	Method           string   `json:"method"`
	ReachLow         *float64 `json:"reach_low,omitempty"`
	ReachHigh        *float64 `json:"reach_high,omitempty"`
	CutOffLow        *float64 `json:"cut_off_low,omitempty"`
	CutOffHigh       *float64 `json:"cut_off_high,omitempty"`
	DependantsMethod string   `json:"dependants_method,omitempty"`
	DependantsLow    *float64 `json:"dependants_low,omitempty"`
	DependantsHigh   *float64 `json:"dependants_high,omitempty"`
}

type reachJSON struct {
	Links          int                `json:"links"`
	Gateways       int                `json:"gateways"`
	Hops           int                `json:"hops,omitempty"`
	Method         reliability.Method `json:"method"`
	Samples        int                `json:"samples,omitempty"`
	Expected       float64            `json:"expected_cut_off"`
	ExpectedMethod reliability.Method `json:"expected_cut_off_method"`
	ExpectedLow    *float64           `json:"expected_cut_off_low,omitempty"`
	ExpectedHigh   *float64           `json:"expected_cut_off_high,omitempty"`
	Nodes          []nodeJSON         `json:"nodes"`
	Groups         []problem.GroupRow `json:"groups,omitempty"`
	Notes          []string           `json:"notes,omitempty"`
}

func (a reachAnswer) json(notes []string) any {
	rows := a.Rows(a.Reaches)
	object := reachJSON{
		Links: len(a.Graph.Links), Gateways: len(a.Gateways), Hops: a.Hops, Method: a.method(), Samples: a.samples(), Groups: a.groups, Notes: notes,
		Expected: a.CutOff.Value, ExpectedMethod: a.CutOff.Method, ExpectedLow: present(rows[0].ExpectedLow), ExpectedHigh: present(rows[0].ExpectedHigh),
	}
	for _, r := range rows {
		object.Nodes = append(object.Nodes, nodeJSON{
			r.ID, r.Label, r.Reach, r.CutOff, present(r.Dependants), r.Gateway, r.Method,
			present(r.ReachLow), present(r.ReachHigh), present(r.CutOffLow), present(r.CutOffHigh),
			r.DependantsMethod, present(r.DependantsLow), present(r.DependantsHigh),
		})
	}
	return object
}

var methods = []reliability.Method{reliability.Exact, reliability.Bounded, reliability.Simulated}

// method returns the weakest of the nodes' methods.
func (a reachAnswer) method() reliability.Method {
	weakest := 0
	for _, node := range a.Nodes {
		weakest = max(weakest, slices.Index(methods, node.Method))
	}
	return methods[weakest]
}

func (a reachAnswer) samples() (samples int) {
	for _, node := range a.Nodes {
		samples = max(samples, node.Samples)
	}
	return samples
}

// describeMethods counts the nodes of each method, if they differ.
func (a reachAnswer) describeMethods() string {
	counts := map[reliability.Method]int{}
	for _, node := range a.Nodes {
		counts[node.Method]++
	}
	var parts []string
	for _, method := range methods {
		switch counts[method] {
		case 0:
		case len(a.Nodes):
			parts = append(parts, string(method))
		default:
			parts = append(parts, fmt.Sprintf("%s for %s", method, nodes(counts[method])))
		}
	}
	if samples := a.samples(); samples > 0 {
		parts = append(parts, fmt.Sprintf("%d samples", samples))
	}
	return strings.Join(parts, ", ")
}

func nodes(count int) string {
	if count == 1 {
		return "1 node"
	}
	return fmt.Sprintf("%d nodes", count)
}

func (a reachAnswer) text(t *text) {
	const worst, mostDependedOn, mostNamed = 10, 5, 5
	t.network(a.Network)
	t.line("gateways", "%d", len(a.Gateways))
	if a.Hops > 0 {
		t.line("hop limit", "%d", a.Hops)
	}
	t.line("method", "%s", a.describeMethods())
	t.line("cut off", "expected %v of %s", digits.Number(a.CutOff), nodes(len(a.Nodes)))

	// Nodes with no path at all would fill the list, and there is nothing more to say about them.
	var pathless []string
	var atRisk, dependedOn []int
	for v, node := range a.Nodes {
		if node.Best.Reliability == 0 {
			pathless = append(pathless, a.name(v))
		} else {
			atRisk = append(atRisk, v)
		}
		if node.Dependants.Value > 0 {
			dependedOn = append(dependedOn, v)
		}
	}
	if count := len(pathless); count > 0 {
		if count > mostNamed {
			pathless = append(pathless[:mostNamed], "…")
		}
		t.line("no path", "%s, always cut off: %s", nodes(count), strings.Join(pathless, ", "))
	}
	slices.SortStableFunc(atRisk, func(u, v int) int { return cmp.Compare(a.Nodes[u].Gain(a.Nodes[v].Result), 0) })
	slices.SortStableFunc(dependedOn, func(u, v int) int { return cmp.Compare(a.Nodes[v].Dependants.Value, a.Nodes[u].Dependants.Value) })
	a.table(t, "worst", atRisk[:min(len(atRisk), worst)])
	a.table(t, "most depended on", dependedOn[:min(len(dependedOn), mostDependedOn)])
	t.groups(a.groups, "nodes cut off")
}

func (a reachAnswer) name(v int) string { return plain(fmt.Sprintf("%.40s", a.Graph.Nodes[v].Name())) }

func (a reachAnswer) table(t *text, heading string, listed []int) {
	if len(listed) == 0 {
		return
	}
	labelled := slices.ContainsFunc(listed, func(v int) bool { return a.Graph.Nodes[v].Name() != a.Graph.Nodes[v].ID })
	withDependants := slices.ContainsFunc(listed, func(v int) bool { return a.Nodes[v].Dependants.Method != "" })
	var rows [][]string
	row := func(name, id, cutOff, reach, dependants string) {
		cells := []string{name, id, cutOff, reach, dependants}
		if !withDependants {
			cells = cells[:len(cells)-1]
		}
		if !labelled {
			cells = slices.Delete(cells, 1, 2)
		}
		rows = append(rows, cells)
	}
	row(heading, "id", "cut off", "reach", "dependants")
	for _, v := range listed {
		node, dependants := a.Nodes[v], "unknown"
		if node.Dependants.Method != "" {
			dependants = digits.Number(node.Dependants).Brief(shown)
		}
		id := fmt.Sprintf("%.40s", a.Graph.Nodes[v].ID)
		row(a.name(v), id, digits.Unreliability(node.Answer).Brief(shown), digits.Reliability(node.Answer).Brief(shown), dependants)
	}
	t.table(rows)
}

// title heads a picture.
func (a reachAnswer) title() string {
	return fmt.Sprintf("%s: expected %s of %s cut off (%s)", filepath.Base(a.File.Name), digits.Number(a.CutOff).Brief(3), nodes(len(a.Nodes)), a.CutOff.Method)
}
