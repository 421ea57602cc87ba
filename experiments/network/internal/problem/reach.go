package problem

import (
	"context"
	"slices"

	"wsnlab/experiments/network/internal/input"
	"wsnlab/internal/fault"
	"wsnlab/reliability"
)

// A ReachQuestion asks which nodes of a network lose their way to the gateways.
type ReachQuestion struct {
	GatewayQuestion
	Dependants bool `param:"find_dependants" default:"true" doc:"also find how many others each node takes down with it"`
}

// A GatewayQuestion is what all questions about the way to a gateway share.
type GatewayQuestion struct {
	Source
	input.Risks
	Gateways string `param:"gateways" default:"" doc:"ids or labels of the gateways, with commas between; without it, those that the file marks"`
	Hops     int    `param:"hops" default:"0" range:"[0, inf)" doc:"most links between a node and its gateway, which makes the answer simulated; 0 for any number"`
}

// A Mesh is a reach question that has been read and checked.
type Mesh struct {
	*Network
	Gateways   []int // none, if they are all taken out
	Hops       int
	dependants bool
}

// LoadMesh is [Load] for a reach question.
func LoadMesh(q ReachQuestion, f input.Failures, method reliability.Method, spelling input.Spelling) (*Mesh, error) {
	m, err := loadMesh(q, f, method, spelling)
	if err == nil {
		m.noteCandidates()
	}
	return m, err
}

func loadMesh(q ReachQuestion, f input.Failures, method reliability.Method, spelling input.Spelling) (*Mesh, error) {
	if q.Hops > 0 && (method == reliability.Exact || method == reliability.Bounded) {
		return nil, fault.Inputf("an answer with %s is simulated, so it cannot be %s", spelling.Option("hops"), method)
	}
	n, err := load(q.Source, f, q.Risks, spelling)
	if err != nil {
		return nil, err
	}
	inFile := slices.Clone(n.File.Gateways)
	switch {
	case q.Gateways != "":
		if inFile, err = n.File.Find("gateway", q.Gateways); err != nil {
			return nil, err
		}
		if len(n.File.Gateways) > 0 {
			n.notef("%s replaces the gateways that the file marks", spelling.Option("gateways"))
		}
	case len(inFile) == 0:
		return nil, fault.Inputf("%s marks no gateway; name one or more with %s", n.File.Name, spelling.Option("gateways"))
	default:
		inFile = slices.DeleteFunc(inFile, func(v int) bool { return !has(n.kept, v) })
	}
	m := &Mesh{Network: n, Hops: q.Hops, dependants: q.Dependants}
	if m.Gateways, err = n.locate("gateway", slices.DeleteFunc(inFile, n.isRemoved)); err != nil {
		return nil, err
	}
	if len(m.Gateways) == 0 {
		n.notef("no gateway is left, so every node is cut off")
	}
	return m, n.checkFailures(f)
}

// Reach answers the question, and says what each group costs. Unless progress is nil, it sees the expected number cut off on the way.
func (m *Mesh) Reach(ctx context.Context, options reliability.Options, progress func(reliability.Expected)) (reliability.Reaches, []GroupRow, error) {
	reaches, costs, err := reliability.ReachWithGroups(ctx, m.Graph, m.Gateways, m.Groups, reliability.ReachOptions{
		Options: m.Within(options), Hops: m.Hops, SkipDependants: !m.dependants, Progress: progress,
	})
	return reaches, m.groupRows(costs), err
}

// IsGateway tells for each node whether it is one.
func (m *Mesh) IsGateway() []bool {
	is := make([]bool, len(m.Graph.Nodes))
	for _, v := range m.Gateways {
		is[v] = true
	}
	return is
}

// A NodeRow is the answer for one node as a table has it.
type NodeRow struct {
	ID               string  `column:"id" doc:"the node's id"`
	Label            string  `column:"label" doc:"its label, or else its id"`
	Reach            float64 `column:"reach" doc:"probability that it works and is connected to a working gateway"`
	CutOff           float64 `column:"cut_off" doc:"probability that it is not, summed directly"`
	Dependants       float64 `column:"dependants" doc:"expected number of other nodes that are lost if it is down"`
	Gateway          bool    `column:"gateway" doc:"whether it is a gateway"`
	Method           string  `column:"method" doc:"of reach and cut_off: exact, bounded or simulated"`
	ReachLow         float64 `column:"reach_low" doc:"proven bound, or end of the 95% interval; empty if exact"`
	ReachHigh        float64 `column:"reach_high" doc:"likewise"`
	CutOffLow        float64 `column:"cut_off_low" doc:"likewise"`
	CutOffHigh       float64 `column:"cut_off_high" doc:"likewise"`
	DependantsMethod string  `column:"dependants_method" doc:"exact, to 1e-9 of a node, or bounded or simulated"`
	DependantsLow    float64 `column:"dependants_low" doc:"proven bound, or end of the 95% interval; empty if exact"`
	DependantsHigh   float64 `column:"dependants_high" doc:"likewise"`
}

// A ReachRow also has what holds for the whole network.
type ReachRow struct {
	NodeRow
	Expected     float64 `column:"expected_cut_off" doc:"expected number of nodes that are cut off; the same in every row"`
	ExpectedLow  float64 `column:"expected_cut_off_low" doc:"proven bound, or end of the 95% interval; empty if exact"`
	ExpectedHigh float64 `column:"expected_cut_off_high" doc:"likewise"`
}

// Rows returns one for each node, in the order of the file.
func (m *Mesh) Rows(r reliability.Reaches) []ReachRow {
	rows, isGateway := make([]ReachRow, len(r.Nodes)), m.IsGateway()
	for v, a := range r.Nodes {
		row, node, d := &rows[v], m.Graph.Nodes[v], a.Dependants
		row.NodeRow = NodeRow{
			ID: node.ID, Label: node.Name(), Reach: a.Reliability, CutOff: a.Unreliability, Dependants: d.Value,
			Gateway: isGateway[v], Method: string(a.Method), DependantsMethod: string(d.Method),
		}
		row.ReachLow, row.ReachHigh = ends(a.Method, a.Worst.Reliability, a.Best.Reliability)
		row.CutOffLow, row.CutOffHigh = ends(a.Method, a.Best.Unreliability, a.Worst.Unreliability)
		row.DependantsLow, row.DependantsHigh = ends(d.Method, d.Low, d.High)
		row.Expected = r.CutOff.Value
		row.ExpectedLow, row.ExpectedHigh = ends(r.CutOff.Method, r.CutOff.Low, r.CutOff.High)
	}
	return rows
}
