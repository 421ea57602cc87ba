package graphfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	writer.Write([]byte(text))
	writer.Close()
	return packed.String()
}

const (
	meshviewer = `{"nodes": [{"node_id": "x", "is_online": false, "is_gateway": true}, {"node_id": "a", "is_online": true, "gateway": "b"},
		{"node_id": "b", "hostname": "Mill", "is_online": true, "is_gateway": true}], "links": [
		{"source": "a", "target": "b", "source_tq": 0.5, "target_tq": 0.75}, {"source": "b", "target": "a", "source_tq": 0, "target_tq": 0.5},
		{"source": "a", "target": "b", "source_tq": 0, "target_tq": 0}, {"source": "a", "target": "x", "source_tq": 1, "target_tq": 1}]}`

	zigbee = `{"data": {"routes": false, "type": "raw", "value": {"links": [
		{"source": {"ieeeAddr": "0x1"}, "target": {"ieeeAddr": "0x2"}, "linkquality": 1, "relationship": 2},
		{"source": {"ieeeAddr": "0x2"}, "target": {"ieeeAddr": "0x1"}, "linkquality": 90, "relationship": 2},
		{"sourceIeeeAddr": "0x2", "targetIeeeAddr": "0x1", "lqi": 90}],
		"nodes": [{"ieeeAddr": "0x1", "friendlyName": "Lamp", "type": "Router", "failed": ["lqi"]}, {"ieeeAddr": "0x2", "type": "Coordinator"}]}}, "status": "ok"}`

	olsr = `{"hna": [{"gateway": "b", "destination": "0.0.0.0", "genmask": 0}, {"gateway": "a", "destination": "10.0.0.0", "genmask": 8}], "topology": [
		{"lastHopIP": "a", "destinationIP": "b", "linkQuality": 0.5, "neighborLinkQuality": 1},
		{"lastHopIP": "b", "destinationIP": "a", "linkQuality": 0.5, "neighborLinkQuality": 0.5},
		{"lastHopIP": "b", "destinationIP": "c", "linkQuality": 0.1, "neighborLinkQuality": 0.1, "tcEdgeCost": 4194304}]}`
)

// lopsided returns a map with two links, given the quality of each direction of each.
func lopsided(qualities ...any) string {
	return fmt.Sprintf(`{"nodes": [{"node_id": "a"}, {"node_id": "b"}, {"node_id": "c"}], "links": [
		{"source": "a", "target": "b", "source_tq": %s, "target_tq": %s}, {"source": "a", "target": "c", "source_tq": %s, "target_tq": %s}]}`, qualities...)
}

func gexf(graph, body string) string {
	return `<gexf><graph ` + graph + `><attributes class="edge"><attribute id="0" title="failure"><default>0.5</default></attribute></attributes>` + body + `</graph></gexf>`
}

var readableFormats = []sample{
	{name: "NetworkX's adjacency data", text: `{"nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b", "failure": 0.1}], [{"id": "a", "failure": 0.1}]]}`, want: "a-b:0.1"},
	{name: "vis.js's styles", text: `{"nodes": [{"id": 1}, {"id": 2}], "edges": [{"from": 1, "to": 2, "smooth": {"enabled": false}}]}`, want: "1-2:0"},
	{name: "a part of a link that is down", text: netJSON(`{"source": "a", "target": "b", "properties": {"encryption": {"enabled": false}}}`), want: "a-b:0"},
	{name: "graphology's mixed graph", want: "a-b:0 b-a:0",
		text: `{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b", "undirected": true}, {"source": "b", "target": "a", "undirected": true}]}`},
	{name: "a list of one graph", want: "a-b:0 b-a:0",
		text: `{"graphs": [{"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b", "directed": false}, {"source": "b", "target": "a", "directed": false}]}]}`},
	{name: "vertices, and edges beside no links", text: `{"vertices": [{"id": 1}, {"id": 2, "failure": 0.5}], "links": [], "edges": [[1, 2]]}`, want: "1-2:0 | 2:0.5"},
	{name: "meshviewer", text: meshviewer, want: "a-Mill:0.625 Mill-a:0.75", says: "product of source_tq and target_tq"},
	{name: "meshviewer's worse direction", text: meshviewer, options: Options{BothDirections: Worst}, want: "a-Mill:0.5 Mill-a:0.5", says: "1 offline node"},
	{name: "placeholders", text: lopsided("0.01", "1", "0.01", "1"), want: "a-b:0.99 a-c:0.99", says: `"target_tq" reads only`},
	{name: "placeholders on either side", text: lopsided("0.01", "1", "1", "0.01"), want: "a-b:0.99 a-c:0.99", says: `"mean" averages the two directions, and Options.Uniform`},
	{name: "placeholders passed over", text: lopsided("0.01", "1", "0.01", "1"), options: Options{SuccessAttribute: "target_tq"}, want: "a-b:0 a-c:0", quiet: true},
	{name: "poor links that differ", text: lopsided("0.01", "1", "0.02", "1"), want: "a-b:0.99 a-c:0.98", quiet: true},
	{name: "both directions in an undirected file", text: "graph { a -- b; b -- a }", want: "a-b:0 b-a:0", says: `(1 in all); Options.BothDirections = "merge"`},
	{name: "Zigbee2MQTT's response", text: zigbee, want: "Lamp-0x2:0", says: "scan failed for 1 device"},
	{name: "Zigbee2MQTT's graphviz", text: `{"data": {"type": "graphviz", "value": "digraph G {\nnode[shape=record];\n \"0x1\" [label=\"{Lamp|0x1 (0x0)}\"];\n \"0x1\" -> \"0x2\" [label=\"9\"]\n}"}}`, want: "Lamp-0x2:0"},
	{name: "OLSR", text: olsr, want: "a-b:0.625", says: "marks as down"},
	{name: "batadv-vis with two radios", want: "a-b:0.625 a-b:0.75", says: "one direction only", text: `{"vis": [
		{"primary": "a", "secondary": ["a2"], "neighbors": [{"router": "a", "neighbor": "b", "metric": "2.000"}, {"router": "a2", "neighbor": "b2", "metric": "2.000"}], "clients": ["c"]},
		{"primary": "b", "secondary": ["b2"], "neighbors": [{"router": "b", "neighbor": "a", "metric": "1.3333333333333333"}]}]}`},
	{name: "batadv-vis in lines", want: "a-b:0.5", text: `{"primary": "a"}
		{"router": "a", "neighbor": "b2", "label": "2.000"}
		{"router": "a", "gateway": "c", "label": "TT"}
		{"primary": "b"}
		{"secondary": "b2", "of": "b"}
		{"router": "b2", "neighbor": "a", "label": "1.000"}`},
	{name: "batadv-vis in DOT", want: "02:00:00:00:00:01-b:0.5", text: `digraph {
		subgraph "cluster_02:00:00:00:00:01" { "02:00:00:00:00:01" "a2" [peripheries=2] }
		"a2" -> "b" [label="2.000"] "02:00:00:00:00:01" -> "c" [label="TT"]
		subgraph "cluster_b" { "b" } "b" -> "a2" [label="1.000"] }`},

	{name: "DOT's chains and subgraphs", text: "/* a map */ graph { graph [rankdir=LR]; a:n -- {b c} -- d [failure=0.1] }", want: "a-b:0.1 a-c:0.1 b-d:0.1 c-d:0.1"},
	{name: "DOT's defaults", text: `graph { a; node [failure=0.5]; { edge [failure="10%"]; a -- b } a -- c; c [failure=0, label="Old \"Mill\""] }`, want: `a-b:0.1 a-Old "Mill":0 | b:0.5`},
	{name: "strict DOT", text: "strict graph { a -- b; b -- a [failure=0.2] }", want: "a-b:0.2"},
	{name: "directed DOT", text: "digraph { a -> b; b -> a; edge [style=invis]; a -> c }", want: "a-b:0", says: "invisible"},
	{name: "DOT's positions", text: `graph { a [pos="0,0!"]; b [pos="3,4"]; c [pos="9,9"] }`, options: Options{Range: 5}, want: "a-b:0"},

	{name: "GEXF", want: "Gate-b:0.5 Gate-b:0.25", text: gexf(`defaultedgetype="directed"`, `<nodes><node id="a" label="Gate"/><node id="g"><nodes><node id="b"/></nodes></node></nodes><edges>
		<edge source="a" target="b"/><edge source="b" target="a"/><edge source="a" target="b" type="mutual"><attvalues><attvalue for="0" value="0.25"/></attvalues></edge></edges>`)},
	{name: "yEd's groups", text: graphML("directed", `<node id="g" yfiles.foldertype="group"><graph><node id="c"/><edge source="c" target="a"/></graph></node>`), want: "c-a:0", says: "1 group"},
	{name: "yEd's groups in GML", text: gml("node [ id g isGroup 1 ] edge [ source a target b ]"), want: "a-b:0", says: "1 group"},
	{name: "SNDlib's demands are no links", text: "?SNDlib native format\nMETA (\n unit = x\n)\nNODES (\n a\n b (1 2) # c\n)\nLINKS (\n L (a b) 0 ( )\n)\nDEMANDS (\n D ( a b ) 1\n)\n", want: "a-b:0"},
	{name: "DIMACS in both directions", text: "c roads\np sp 2 2\na 1 2 7\na 2 1 7\n", want: "1-2:0"},
	{name: "STP", text: "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\nSECTION Terminals\nT 1\nT 2\nEND\nEOF\n", want: "1-2:0", says: "terminals (1,2)"},

	{name: "links by position", text: `{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}`, want: "b-a:0"},
	{name: "numbers as ids", text: `{"nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 1, "target": 0}]}`, want: "1-0:0"},
	{name: "links by name", text: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]}`, want: "a-b:0"},
	{name: "nodes within links", text: `{"nodes": [{"id": "a", "failure": 0.5}, {"id": "b"}], "links": [{"source": {"id": "a", "failure": 0.5}, "target": {"id": "b"}}]}`, want: "a-b:0 | a:0.5"},
	{name: "vis.js", text: `{"nodes": [{"id": 1}, {"id": 2}], "edges": [{"from": 1, "to": 2}]}`, want: "1-2:0"},
	{name: "graphology", text: `{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b", "attributes": {"failure": 0.5}}]}`, want: "a-b:0.5"},
	{name: "JSON Graph Format", text: `{"graph": {"nodes": {"a": {"label": "Gate"}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}`, want: "Gate-b:0"},
	{name: "Cytoscape's mixture", text: `{"elements": [{"data": {"id": "g"}}, {"data": {"id": "a", "parent": "g"}}, {"data": {"id": "b"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]}`, want: "a-b:0", says: "1 group"},
	{name: "pairs", text: `[["a", "b"], ["b", "c", {"failure": 0.5}]]`, want: "a-b:0 b-c:0.5"},
	{name: "other keys", text: `[{"x": "a", "y": "b"}]`, options: Options{SourceColumn: "x", TargetColumn: "y"}, want: "a-b:0"},
}

var unreadableFormats = []sample{
	{text: `{"graph": {"nodes": {"a": {}}, "edges": [], "hyperedges": [{"nodes": ["a"]}]}}`, want: "f:1: a hyperedge"},
	{text: `{"graphs": [{"nodes": {}}, {"nodes": {}}]}`, want: "f: this looks like several graphs"},
	{text: `[[0.5, 1.5], [2.5, 3.5]]`, want: "f:1: 0.5 looks like a measurement"},
	{text: `[{"src": {"dpid": "1", "name": "s1-eth2"}, "dst": {"dpid": "2", "name": "s2-eth1"}}]`, want: "f:1: an end of the link … may be a port"},
	{text: "digraph topology\n{\n\"a\" -> \"0.0.0.0/0\"[label=\"HNA\"];\n}", want: "f: this looks like olsrd's dot_draw"},
	{text: `{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 0, "target": 1}]}`, want: "f:1: the ends of the links could be"},
	{text: `{"links": [{"localIP": "a", "remoteIP": "b"}]}`, want: "f: this looks like olsrd's own links"},
	{text: `[[0, 1, 1], [1, 0, 1], [1, 1, 0]]`, want: "f: this looks like JSON without nodes and links"},
	{text: strings.Replace(meshviewer, "0.75", "255", 1), want: "f:3: target_tq: 255 is not a probability"},
	{text: "graph {\n a -- b\n a -- [\n}", want: "f:3: not valid DOT"},
	{text: "graph {\n a -- b\n b -- a [failure=2]\n}", want: "f:3: failure: 2 is not a probability"},
	{text: "graph { a } graph { b }", want: "f: the file has 2 graphs"},
	{text: "graph " + strings.Repeat(`{"}" /*}*/ `, 1000), want: "f:1: nested deeper than the limit"},
	{text: "a," + strings.Repeat("b", maxName+1), want: "f:1: an id is longer than the limit"},
	{text: "p edge 3 2\ne 1 2\n", want: "f:1: this line counts 2 links, but the file has 1"},
	{text: "p edge 2 1\ne 0 1\n", want: `f:2: the link ends at "0"`},
	{text: "p edge 999999999999 0\n", want: "f:1: expected a count of nodes, up to the limit"},
	{text: "?SNDlib native format\nNODES (\n a\n)\nLINKS (\n L ( a a )\n", want: "f:5: the section LINKS is never closed"},
	{text: "?SNDlib native format\nNODES (\n a\n)\nDEMANDS (\n)\n", want: "f: this SNDlib file has no links"},
	{text: gexf("", `<nodes><node id="a" start="1"/></nodes>`), want: "f:1: the network changes over time"},
	{text: graphML("directed", `<node id="g"><graph><node id="c"/></graph></node><edge source="g" target="a"/>`), want: `f:5: the link ends at the group "g"`},
	{text: gzipped("a,b\n")[:15], want: "f: the gzip archive is damaged"},
	{text: "\xFD7zXZ\x00", want: "f: this is an archive in the format xz"},
	{text: "; a village\n[PIPES]\n 7 well tank 250\n", want: "f: this looks like an EPANET"},
	{text: "[General]\nnetwork = Farm\n[Config Dry]\nrain = 0\n", want: "f: this looks like a file of [sections]"},
	{text: "7 @Mill bb\t(1) &2 -> <9> {-4} =mill r0\n9 @Barn (1) -> <7> =barn r1\n", want: "f: this looks like a Rocketfuel map"},
	{text: "{\"channels\": [11, 12]}\ndatetime,src,dst\n0,1,2\n", want: "f: this looks like a table under a line of JSON"},
	{text: "*Vertices 2\n", want: "f: this looks like a Pajek network"},
	{text: "graph TD\n a --> b\n", want: "f: this looks like a Mermaid diagram"},
	{text: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: "f: this looks like a METIS graph"},
	{text: "# 1\n2\n3\n# 2\n3\n", want: "f: this looks like an LGL file"},
}

func TestGateways(t *testing.T) {
	for _, text := range []string{meshviewer, zigbee, olsr, `{"nodes": [{"id": 7, "gateway": 1}, {"id": 1, "properties": {"gateway": "true"}}], "links": []}`} {
		if n, err := Read("f", []byte(text), Options{}); err != nil || !slices.Equal(n.Gateways, []int{1}) {
			t.Errorf("%.40q: got %+v, %v", text, n, err)
		}
	}
}
