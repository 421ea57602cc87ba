package graphfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"wsnlab/internal/fault"
)

// describe writes a network as "a-b:0.1 b-c:0 | a:0.5", with the nodes that can fail after the bar.
func describe(n *Network) string {
	var words []string
	for _, link := range n.Graph.Links {
		words = append(words, fmt.Sprintf("%s-%s:%v", n.Graph.Nodes[link.A].Name(), n.Graph.Nodes[link.B].Name(), link.Failure))
	}
	for _, node := range n.Graph.Nodes {
		if node.Failure > 0 {
			words = append(words, fmt.Sprintf("| %s:%v", node.Name(), node.Failure))
		}
	}
	return strings.Join(words, " ")
}

func graphML(direction, body string) string {
	return `<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="l" for="node" attr.name="label"/><key id="f" for="all" attr.name="failure"/>
<graph edgedefault="` + direction + `"><node id="a"/><node id="b"/>
` + body + "\n</graph></graphml>"
}

func gml(body string) string { return "graph [\nnode [ id a ] node [ id b ]\n" + body + "\n]" }

func netJSON(links string) string {
	return `{"type": "NetworkGraph",
"nodes": [{"id": "a"}, {"id": "b", "local_addresses": ["b2"]}],
"links": [` + links + "]}"
}

type sample struct {
	name, text string
	options    Options
	want       string
	says       string // in the summary or a note
	quiet      bool   // there are no notes
}

var readable = []sample{
	{name: "parallel GML", text: gml("edge [ source a target b ] edge [ source b target a ]"), want: "a-b:0 b-a:0"},
	{name: "declared multigraph", text: gml("multigraph 1 edge [ source a target b ] edge [ source a target b ]"), want: "a-b:0 a-b:0"},
	{name: "parallel GraphML", text: graphML("undirected", `<edge source="a" target="b"/><edge source="b" target="a"/>`), want: "a-b:0 b-a:0"},
	{name: "parallel NetJSON", text: netJSON(`{"source": "a", "target": "b"}, {"source": "a", "target": "b"}`), want: "a-b:0 a-b:0"},
	{name: "parallel list", text: "a b\na b\n", want: "a-b:0 a-b:0"},
	{name: "self-loop", text: "a,a\na,b\n", want: "a-b:0"},

	{name: "directed GML", text: gml("directed 1 edge [ source a target b ] edge [ source b target a failure 0.2 ]"), want: "a-b:0.2"},
	{name: "directed GraphML", text: graphML("directed", `<edge source="a" target="b"/><edge source="b" target="a"/><edge source="b" target="a"/>`), want: "a-b:0 b-a:0"},
	{name: "NetJSON both ways", text: netJSON(`{"source": "a", "target": "b", "cost": 0.5}, {"source": "b2", "target": "a", "cost": null}`), want: "a-b:0"},
	{name: "both ways merged", text: "a,b\nb,a\n", options: Options{BothDirections: Merge}, want: "a-b:0"},
	{name: "both ways parallel", text: "a,b\nb,a\n", options: Options{BothDirections: Parallel}, want: "a-b:0 b-a:0"},
	{name: "some both ways", text: "a,b\nb,a\nb,c\n", want: "a-b:0 b-a:0 b-c:0"},

	{name: "third is failure", text: "a b 0,25\n", options: Options{ThirdColumn: Failure}, want: "a-b:0.25"},
	{name: "third is success", text: "a\tb\t0.999999999999\n", options: Options{ThirdColumn: Success}, want: "a-b:1e-12"},
	{name: "third is weight", text: "a,b,7\n", options: Options{ThirdColumn: Weight, LinkFailure: 0.1}, want: "a-b:0.1"},
	{name: "named weight", text: "source,target,weight\na,b,0.5\n", want: "a-b:0"},
	{name: "p settled", text: "from,to,km,p\na,b,9,0.75\n", options: Options{ThirdColumn: Success}, want: "a-b:0.25"},
	{name: "named attribute", text: "from,to,failure,PRR\na,b,0.1,0.75\n", options: Options{SuccessAttribute: "prr"}, want: "a-b:0.25"},
	{name: "percent in the header", text: "from,to,Availability (%)\na,b,99.9\nb,c,50%\n", want: "a-b:0.001 b-c:0.5"},
	{name: "columns in any order", text: "p_fail,target,note,source\n0.1,b,x,a\n,c,,b\n", options: Options{LinkFailure: 0.3}, want: "a-b:0.1 b-c:0.3"},
	{name: "unknown header", text: "von,nach\n1,2\n", want: "1-2:0"},
	{name: "declared header", text: "von,nach\na,b\n", options: Options{Header: Yes}, want: "a-b:0"},
	{name: "nodes u and v", text: "u v\nv w\n", want: "u-v:0 v-w:0"},
	{name: "nodes node1 and node2", text: "node1,node2\nnode3,node4\n", want: "node1-node2:0 node3-node4:0"},
	{name: "header node1 and node2", text: "node1,node2\na,b\n", want: "a-b:0"},
	{name: "nodes start and end", text: "a,start\nstart,end\nend,a\n", want: "a-start:0 start-end:0 end-a:0"},
	{name: "header u and v", text: "u v\na b\n", want: "a-b:0"},
	{name: "nodes source and target", text: "source,target\nsource,a\na,target\nsource,target\n", want: "source-a:0 a-target:0 source-target:0"},
	{name: "comments", text: "#FromNodeId\tToNodeId\n1\t2\n# 2\t3\n", want: "1-2:0"},
	{name: "title above numbers", text: "Campus\n1,2\n2,3\n", want: "1-2:0 2-3:0"},
	{name: "title with blanks", text: "Links of 2024 survey\nsource target\na b\n", want: "a-b:0"},
	{name: "NetworkX list", text: "0 1 {}\n1 2 {'weight': 3, 'failure': 0.2}\n", want: "0-1:0 1-2:0.2"},
	{name: "NetworkX JSON", text: `{"directed": false, "nodes": [{"id": 0}, {"id": 1}], "edges": [{"source": 0, "target": 1}, {"source": 1, "target": 0}]}`, want: "0-1:0 1-0:0"},

	{name: "GML labels", text: "Creator \"yFiles\"\n# note\ngraph[node[id 1 label \"Z&#252;rich\" failure 0.5]node[id 2 label \"東京\"]edge[source 1 target 2]]", want: "Zürich-東京:0 | Zürich:0.5"},
	{name: "GraphML data", text: graphML("undirected", `<edge source="a" target="c"><data key="f">0.2</data></edge><node id="c"><data key="l">Köln</data><data key="f">0.1</data></node>`), want: "a-Köln:0.2 | Köln:0.1"},
	{name: "GraphML default", text: `<graphml><key id="k" for="edge" attr.name="reliability"><default>0.9</default></key><graph><node id="a"/><node id="b"/><edge source="a" target="b"/><edge source="a" target="b"><data key="k">0.8</data></edge></graph></graphml>`, want: "a-b:0.1 a-b:0.2"},
	{name: "yEd label", text: graphML("undirected", `<node id="c"><data key="g"><y:ShapeNode><y:NodeLabel>Hub<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node><edge source="a" target="c"/>`), want: "a-Hub:0"},
	{name: "NetJSON properties", text: netJSON(`{"source": "a", "target": "b", "properties": {"failure": 0.25}}`), want: "a-b:0.25"},

	{name: "positions", text: "a 0 0\nb 0.1 0\nc 0.4 0\nd 0.71 0\n", options: Options{Range: 0.3}, want: "a-b:0 b-c:0"},
	{name: "positions in space", text: "x;y;z;failure\n0;0;0;1%\n-1;0;0\n0;0;1,5\n", options: Options{Range: 1}, want: "1-2:0 | 1:0.01"},
	{name: "positions on the globe", text: "name,lat,lon\na,60,0\nb,60,1\nc,61,0\n", options: Options{Range: 56e3}, want: "a-b:0"},
	{name: "positions in GML", text: "graph [ node [ id 1 graphics [ x 0 y 0 ] ] node [ id 2 x 3 y 4 ] ]", options: Options{Range: 5}, want: "1-2:0"},
}

func TestRead(t *testing.T) {
	for _, s := range slices.Concat(readable, readableLists, readableFormats) {
		n, err := Read("f", []byte(s.text), s.options)
		if err != nil {
			t.Errorf("%s: %v", s.name, err)
		} else if got := describe(n); got != s.want {
			t.Errorf("%s: got %q, want %q", s.name, got, s.want)
		} else if said := n.Summary + "\n" + strings.Join(n.Notes, "\n"); !strings.Contains(said, s.says) {
			t.Errorf("%s: got %q, want it to say %q", s.name, said, s.says)
		} else if s.quiet && len(n.Notes) > 0 {
			t.Errorf("%s: got the notes %q, want none", s.name, n.Notes)
		}
	}
}

var unreadable = []sample{
	{text: " \n", want: "f: the file is empty"},
	{text: "source,target\n", want: "f: the file has no nodes"},
	{text: "a,b\nb,c\nb,a\nc,b\n", want: "f:3: every link is listed in both directions … Options.BothDirections"},
	{text: "a,b,0.1\n", want: "f:1: the third column … Options.ThirdColumn"},
	{text: "from,to\na,b,0.1\n", want: "f:2: the third column … Options.ThirdColumn"},
	{text: "from,to,probability\na,b,0.1\n", want: `f:1: the column "probability" is ambiguous … Options.ThirdColumn`},
	{text: "from,to,failure\na,b,0.1\n", options: Options{ThirdColumn: Success}, want: "f:1: the header calls"},
	{text: "from,to,failure\n\na,b,1.5\n", want: "f:3: failure: 1.5 is not a probability"},
	{text: "from,to,failure\na,b,NaN\n", want: `f:2: failure: "NaN" is not a number`},
	{text: "from,to,failure\na,b,0,5\n", want: "f:2: 4 cells"},
	{text: "from,to,failure,reliability\na,b,0.1,0.8\n", want: "f:2: failure and reliability disagree"},
	{text: "from,to\na,b\n", options: Options{FailureAttribute: "loss"}, want: `f: no link or node has a value for "loss"`},
	{text: "to,failure\nb,0.1\n", want: "f:1: expected two columns"},
	{text: "a,b\nb,\n", want: "f:2: empty endpoint"},
	{text: "a,\nb,c\n", want: "f:1: empty endpoint"},
	{text: "a,b\n,c\n", want: "f:2: empty endpoint"},
	{text: "#N/A,b\nb,c\n", want: `f:1: the endpoint "#N/A"`},
	{text: "id,x,y\na,0,0\n", want: "f:1: this is a list of positions … Options.Range"},
	{text: "id,x,y\na,0,0\nb,1,\n", options: Options{Range: 1}, want: "f:3: y:"},
	{text: "a 0 0\na 1 1\n", options: Options{Range: 1}, want: `f:2: the id "a" was already used on line 1`},
	{text: gml("edge [ source a target b ]"), options: Options{Range: 1}, want: "f:3: the file has links of its own"},
	{text: gml("edge [ source a target c ]"), want: `f:3: the link ends at "c"`},
	{text: gml("edge [ source a\ntarget b target a ]"), want: "f:4: a second target"},
	{text: gml("edge [ source a target b\nfailure -1 ]"), want: "f:4: failure: -1 is not a probability"},
	{text: gml("directed 1 edge [ source a target b failure 0.1 ]\nedge [ source b target a failure 0.2 ]"), want: "f:4: this link fails with probability 0.2"},
	{text: gml(`node [ id c label "x ]`), want: "f:3: a quote is never closed"},
	{text: gml("edge [ source a target b"), want: "f:1: the bracket"},
	{text: gml("] graph ["), want: "f:3: a second graph"},
	{text: graphML("undirected", `<edge source="a" target=""/>`), want: "f:5: empty endpoint"},
	{text: graphML("undirected", `<edge source="a" target="b">`), want: "f:6: not valid XML"},
	{text: graphML("undirected", `<hyperedge/>`), want: "f:5: a hyperedge"},
	{text: graphML("undirected", `<node id="c"><graph/></node>`), want: "f:5: a graph within a node"},
	{text: "<html></html>", want: "f: this looks like a web page"},
	{text: netJSON("\n{\"source\": \"a\"}"), want: "f:4: empty endpoint"},
	{text: netJSON("\n{\"source\" \"a\"}"), want: "f:4: not valid JSON"},
	{text: `{"type": "NetworkCollection"}`, want: `f:1: the type is "NetworkCollection"`},

	{text: "graph [" + strings.Repeat(" a [", 1000), want: "f:1: nested deeper than the limit"},
	{text: "<graphml>" + strings.Repeat("<a>", 1000), want: "f:1: nested deeper than the limit"},
	{text: `{"a":` + strings.Repeat("[", 1000), want: "f:1: nested deeper than the limit"},
}

func TestErrorsNameLineCauseAndRemedy(t *testing.T) {
	large := []sample{
		{text: strings.Repeat(" ", MaxBytes+1), want: "f: the file is larger than the limit"},
		{text: `{"a": [` + strings.Repeat("1,", maxValues+1), want: "f: more than the limit"},
		{text: gzipped(strings.Repeat(" ", MaxBytes+1)), want: "f: unpacked, the file is larger than the limit"},
		{text: strings.Repeat(strings.Repeat("0 ", maxMatrixNodes+1)+"\n", maxMatrixNodes+1), want: "f: a matrix of more than the limit"},
		{text: strings.Repeat("a,b\n", 2*MaxLinks+1), want: "f: more than the limit"},
	}
	for _, s := range slices.Concat(large, unreadable, unreadableLists, unreadableFormats) {
		_, err := Read("f", []byte(s.text), s.options)
		start, later, _ := strings.Cut(s.want, " … ")
		if _, ours := errors.AsType[*Error](err); !ours || !fault.IsInput(err) || !strings.HasPrefix(err.Error(), start) || !strings.Contains(err.Error(), later) {
			t.Errorf("%.80q: got %v, want %q", s.text, err, s.want)
		}
	}
}

func TestDoubtsAreNoted(t *testing.T) {
	for text, want := range map[string]string{
		"eins,zwei\na,b\nb,c\n":     "Options.Header = \"yes\"",
		"a,b\nb,a\nb,c\n":           "Options.BothDirections = \"merge\"",
		"from,to,loss\na,b,0.1\n":   "Options.FailureAttribute",
		"from,to,weight\na,b,0.1\n": "Options.FailureAttribute",
		"1,2\n2.0,3\n":              "two nodes",
		"1,2\n#2,3\n":               "a comment needs a blank",
	} {
		if n, err := Read("f", []byte(text), Options{}); err != nil || !strings.Contains(strings.Join(n.Notes, "\n"), want) {
			t.Errorf("%q: got %+v, %v; want a note with %q", text, n, err, want)
		}
	}
}

func TestFilesAsWindowsSavesThem(t *testing.T) {
	const want = "Zürich-New York:0.1 New York-Genève:0.025"
	for _, text := range []string{
		"source,target,failure\nZürich,New York,0.1\nNew York,Genève,0.025\n",
		"\"Source\",\"Target\",\"Failure\"\n\"Zürich\",\"New York\",\"0.1\"\n\"New York\",\"Genève\",\"0.025\"\n",
		"Links, spring 2024;;\n;;\nSOURCE;TARGET;FAILURE\nZürich;New York;0,1\n\nNew York;Genève;2,5%\n;;\n",
		"sep=\t\nFrom\tTo\tFailure Probability\nZürich \tNew York\t10%\nNew York\tGenève\t2.50E-02",
		`graph [ node [ id 0 label "Zürich" ] node [ id 1 label "New York" ] node [ id 2 label "Genève" ]
		 edge [ source 0 target 1 failure 0.1 ] edge [ source 1 target 2 failure 0.025 ] ]`,
	} {
		for _, source := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
			data, err := source.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
			if err != nil {
				t.Fatal(err)
			}
			if n, err := Read("f", data, Options{}); err != nil {
				t.Errorf("%q in %v: %v", text, source, err)
			} else if got := describe(n); got != want {
				t.Errorf("%q in %v: got %q", text, source, got)
			}
		}
	}
}

func TestFind(t *testing.T) {
	n, err := Read("f", []byte(`graph [ node [ id 0 label "Washington, DC" ] node [ id 1 label "None" ]
		node [ id 2 label "None" ] node [ id 3 label "Zürich" ] node [ id 4 label "0" ] ]`), Options{})
	if err != nil {
		t.Fatal(err)
	}
	for names, want := range map[string]string{
		"Washington, DC, 2":    "[0 2]",
		`3,"Washington, DC",3`: "[3 0]",
		"Zu\u0308rich":         "[3]",
		"id:0,label:0":         "[0 4]",
		"None":                 "matches 2 nodes, with the ids 1, 2",
		"0":                    "matches 2 nodes, with the ids 0, 4",
		"1,Zurich":             `unknown terminal "Zurich": no node has that id or label; did you mean "Zürich"?`,
		"1,,2":                 "an empty name",
	} {
		found, err := n.Find("terminal", names)
		if got := fmt.Sprint(found, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", names, got, want)
		}
	}
}
