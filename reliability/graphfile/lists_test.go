package graphfile

import (
	"errors"
	"reflect"
	"strings"
	"testing"
)

var (
	weight  = Options{ThirdColumn: Weight}
	product = Options{SuccessAttribute: "prr", BothDirections: Product}
)

func withNodes(list string) Options { return Options{NodeListName: "nodes", NodeList: []byte(list)} }

var readableLists = []sample{
	{name: "id first", text: "UID,From Bus,To Bus,R\nA1,101,102,0.3\nA2,101,103,0.5\n", want: "101-102:0 101-103:0", says: `ends in "From Bus" and "To Bus"`},
	{name: "MATPOWER's names", text: "nr,fbus,tbus,status\n1,1,2,1\n2,2,3,0\n3,1,3,1\n", want: "1-2:0 1-3:0", says: "marks as down"},
	{name: "PyPSA's names", text: "name,bus0,bus1\nx,a,b\ny,b,c\n", want: "a-b:0 b-c:0"},
	{name: "two pairs", text: "line,from_bus,to_bus,from_name,to_name\n1,1,2,a,b\n", want: "1-2:0"},
	{name: "id, a and b", text: "id,a,b\n1,2,3\n2,3,1\n", want: "2-3:0 3-1:0"},
	{name: "link, a and b above words", text: "link,a,b\nL1,Gate,Mill\nL2,Mill,Barn\n", want: "Gate-Mill:0 Mill-Barn:0"},
	{name: "the only candidates", text: "time,hier,dort,failure\n1,1,2,0.1\n2,2,3,0.1\n", want: "1-2:0.1 2-3:0.1"},
	{name: "ports are no ends", text: "city,peer,src_port,dst_port\nRome,Oslo,1,2\nOslo,Bern,2,1\n", want: "Rome-Oslo:0 Oslo-Bern:0"},
	{name: "times are no ends", text: "a,b,start,end\nx,y,1,2\ny,z,2,3\n", want: "x-y:0 y-z:0"},
	{name: "a cited source", text: "source,node1,node2\nsurvey,x,y\nmap,y,z\n", want: "x-y:0 y-z:0"},
	{name: "pandas' index", text: ",0,1\n0,5,6\n1,6,7\n", want: "5-6:0 6-7:0"},
	{name: "pandas' header above words", text: "0,1\na,b\nb,c\n", want: "a-b:0 b-c:0"},
	{name: "ends by name", text: "k,hier,dort\nx,a,b\ny,b,c\n", options: Options{SourceColumn: "HIER", TargetColumn: "dort"}, want: "a-b:0 b-c:0"},
	{name: "ends by number", text: "1 2 3 0.1\n2 3 1 0.2\n", options: Options{SourceColumn: "2", TargetColumn: "3", ThirdColumn: Failure}, want: "2-3:0.1 3-1:0.2", says: "from column 4 as failure"},
	{name: "columns named", text: "x 1 2 0.9\n", options: Options{Columns: []string{"id", "from", "to", "success"}}, want: "1-2:0.1"},
	{name: "value after an id", text: "link,from,to,value\n1,a,b,0.1\n", options: Options{ThirdColumn: Failure}, want: "a-b:0.1"},
	{name: "arrows", text: "1 -> 2\n2 -> 3\n", want: "1-2:0 2-3:0", says: "columns 1 and 3"},
	{name: "Markdown", text: "| from | to |\n|---|---|\n| a | b |\n| b | c |\n", want: "a-b:0 b-c:0"},
	{name: "hosts A and B", text: "hostA,hostB\nhostC,hostD\n", want: "hostA-hostB:0 hostC-hostD:0"},
	{name: "weighted ring", text: "1 2 5\n2 3 1\n3 4 2\n4 1 7\n", options: weight, want: "1-2:0 2-3:0 3-4:0 4-1:0"},
	{name: "some weights", text: "a b 3\nb c\n", options: weight, want: "a-b:0 b-c:0"},
	{name: "some probabilities", text: "1 2 0.1\n2 3\n", options: Options{ThirdColumn: Failure}, want: "1-2:0.1 2-3:0"},
	{name: "weighted path", text: "0 1 4\n1 2 3\n2 3 1\n3 4 2\n", options: weight, want: "0-1:0 1-2:0 2-3:0 3-4:0", says: "a path with weights"},
	{name: "a sparse matrix's entries", text: "row,col,data\n0,1,2\n1,2,1\n2,3,1\n", want: "0-1:0 1-2:0 2-3:0"},
	{name: "an index that is an end", text: "index,next\n0,1\n1,2\n", want: "0-1:0 1-2:0"},
	{name: "pandapower's empty names", text: ",name,from_bus,to_bus,in_service\n0,,1,2,True\n1,,2,3,False\n", want: "1-2:0"},
	{name: "R's numbered rows", text: "V1 V2\n1 1 2\n2 1 3\n", options: Options{Columns: []string{"id", "source", "target"}}, want: "1-2:0 1-3:0"},
	{name: "a row of noise", text: "gain 1 2\nnoise 1 -105.0\n", options: Options{SourceColumn: "2", TargetColumn: "3"}, want: "1-2:0 1--105.0:0", says: "if it is a measurement"},
	{name: "a comment as in C", text: "// my network\n1 2\n2 3\n", want: "1-2:0 2-3:0"},
	{name: "rows as in MATLAB", text: "1 2;\n2 3;\n3 1\n", want: "1-2:0 2-3:0 3-1:0"},
	{name: "a second parent", text: "node,parent,backup\nb,a,\nc,a,b\n", want: "b-a:0 c-a:0", says: `"backup" also names nodes`},
	{name: "every pair", text: "a,b,1\na,c,0\nb,c,1\n", options: weight, want: "a-b:0 a-c:0 b-c:0", says: "only 0 and 1"},
	{name: "whole positions", text: "10 20\n30 45\n60 15\n", want: "10-20:0 30-45:0 60-15:0", says: "may be no list of links"},
	{name: "accents in two encodings", text: "a,Zoë\nZoe\u0308,b\n", want: "a-Zoë:0 Zoë-b:0"},

	{name: "blanks of two kinds", text: "a,New York\nNew\u00A0York,ｂ\nb,a\n", want: "a-New York:0 New York-ｂ:0 ｂ-a:0"},
	{name: "a missing end", text: "1,2\n2,NaN\n", want: "1-2:0 2-NaN:0", says: "missing value"},

	{name: "the only pair of buses", text: "owner,from_bus,to_bus\n1,1,2\n1,2,3\n", want: "1-2:0 2-3:0"},
	{name: "the first of two pairs", text: "from_bus,to_bus,from_city,to_city\n1,2,3,4\n2,1,3,4\n3,1,2,4\n4,1,2,3\n", options: Options{BothDirections: Merge}, want: "1-2:0 3-1:0 4-1:0"},
	{name: "a header that is declared", text: "hier,dort\nhier,Mill\n", options: Options{Header: Yes}, want: "hier-Mill:0"},
	{name: "a header known by its probability", text: "hier,dort,failure\na,b,\nb,c,0.1\n", want: "a-b:0 b-c:0.1"},
	{name: "a header above numbers", text: "hier,dort\n1,2\n2,3\n", want: "1-2:0 2-3:0"},
	{name: "a title above numbers", text: "Campus\n1 2\n2 3\n", want: "1-2:0 2-3:0"},
	{name: "some weights among numbers", text: "1 2 7\n1 3\n2 3 9\n", options: weight, want: "1-2:0 1-3:0 2-3:0"},
	{name: "chosen ends in a square", text: "0,5,6\n5,0,3\n7,2,0\n", options: Options{SourceColumn: "1", TargetColumn: "2", ThirdColumn: Weight}, want: "0-5:0 5-0:0 7-2:0"},
	{name: "a word after numbered ends", text: "1,9,fibre\n2,9,radio\n", options: weight, want: "1-9:0 2-9:0"},
	{name: "a number after two words", text: "hier,dort,Meter\nGate,Mill,10\nBarn,Farm,50\n", want: "Gate-Mill:0 Barn-Farm:0"},
	{name: "two links apart", text: "a,b\nc,d\n", want: "a-b:0 c-d:0", quiet: true},
	{name: "a path of words", text: "Gate,Mill\nMill,Barn\nBarn,Farm\n", want: "Gate-Mill:0 Mill-Barn:0 Barn-Farm:0", quiet: true},
	{name: "counts that hold", text: "3 2\n1 2\n2 3\n", options: Options{Header: Yes}, want: "1-2:0 2-3:0", quiet: true},
	{name: "serial numbers in no order", text: "2 5 0\n1 0 0\n3 50 1\n", options: Options{Range: 5}, want: "2-1:0"},
	{name: "two neighbours of one hub", text: "a: hub\nb: hub\n", want: "a-hub:0 b-hub:0"},
	{name: "a ring with small weights", text: "1 2 5\n2 3 1\n3 4 1\n4 5 3\n5 6 2\n6 1 0\n", options: weight, want: "1-2:0 2-3:0 3-4:0 4-5:0 5-6:0 6-1:0"},
	{name: "named ends with fractions", text: "source,target\n1.1,1.2\n2.1,2.2\n", want: "1.1-1.2:0 2.1-2.2:0"},
	{name: "a first row like pandas' header", text: "0,1\n1,2\n2,3\n", want: "0-1:0 1-2:0 2-3:0", says: "the header that pandas gives"},
	{name: "a first link apart", text: "a,b\nc,d\nd,e\n", want: "a-b:0 c-d:0 d-e:0", says: "touches no other"},
	{name: "a mark at the end", text: "1 2\n2 3\n0 0\n", want: "1-2:0 2-3:0", says: "only marks the end"},
	{name: "an unknown column of fractions", text: "from,to,quality\na,b,0.9\n", want: "a-b:0", says: `ignored ["quality"]`},
	{name: "nodes with x and y", text: "1,2\n", options: withNodes("1 0 0\n2 1 1\n"), want: "1-2:0"},
	{name: "ids with gaps", text: "1 0 0\n20 5 0\n70 9 1\n", options: Options{Range: 5}, want: "1-20:0 20-70:0", says: "read as ids"},

	{name: "a count of links", text: "2\n7 8\n8 9\n", want: "7-8:0 8-9:0"},
	{name: "a count of nodes", text: "4\n1 2\n2 3\n", want: "1-2:0 2-3:0", says: "1 node without links"},
	{name: "counts above both directions", text: "3 2\na b\nb a\nb c\nc b\n", options: Options{BothDirections: Merge}, want: "a-b:0 b-c:0"},
	{name: "links counted first", text: "3 4\na b\nb c\nc d\n", want: "a-b:0 b-c:0 c-d:0"},
	{name: "counts out of date", text: "4 9\n1 2\n2 3\n3 4\n", want: "4-9:0 1-2:0 2-3:0 3-4:0", says: "out of date"},
	{name: "counts above words", text: "3 2\na b\nb c\n", want: "a-b:0 b-c:0"},
	{name: "counts above tabs", text: "4 2\n1\t2\n2\t3\n", want: "1-2:0 2-3:0", says: "1 node without links"},
	{name: "counts declared", text: "4 2\n1 2\n2 3\n", options: Options{Header: Yes}, want: "1-2:0 2-3:0", says: "1 node without links"},
	{name: "counts denied", text: "3 2\n1 2\n1 3\n", options: Options{Header: No}, want: "3-2:0 1-2:0 1-3:0"},
	{name: "counts above three columns", text: "3 2\n1 2 0.1\n2 3 0.1\n", options: Options{ThirdColumn: Failure}, want: "1-2:0.1 2-3:0.1"},
	{name: "units and totals", text: "from,to,failure\n-,-,%\na,b,10\nb,c,20\nTotal,,30\n", want: "a-b:0.1 b-c:0.2", says: "totals"},
	{name: "unit of a chosen column", text: "from,to,pdr\n,,%\na,b,75\n", options: Options{SuccessAttribute: "pdr"}, want: "a-b:0.25"},
	{name: "a count of links as a total", text: "1,2\n2,3\nTotal,2\n", want: "1-2:0 2-3:0"},
	{name: "a node called Sum", text: "In,Gain\nSum,Gain\n", want: "In-Gain:0 Sum-Gain:0"},

	{name: "product", text: "src,dst,prr\n1,2,0.5\n2,1,0.75\n2,3,0.5\n", options: product, want: "1-2:0.625 2-3:0.75", says: "one direction only"},
	{name: "product of small failures", text: "from,to,failure\n1,2,1e-20\n2,1,1e-20\n", options: Options{BothDirections: Product}, want: "1-2:2e-20"},
	{name: "mean", text: "from,to,failure\n1,2,0.5\n2,1,0.25\n", options: Options{BothDirections: Mean}, want: "1-2:0.375"},
	{name: "worst", text: "from,to,failure\n1,2,0.25\n2,1,0.5\n", options: Options{BothDirections: Worst}, want: "1-2:0.5"},
	{name: "differences ignored", text: "from,to,failure\n1,2,0.25\n2,1,0.5\n", options: Options{BothDirections: Merge, Uniform: true, LinkFailure: 0.1}, want: "1-2:0.1", says: "from Options.LinkFailure"},
	{name: "repeats noted", text: "a,b\na,b\n", want: "a-b:0 a-b:0", says: `Options.Repeated = "mean"`},
	{name: "log averaged", text: "src,dst,prr\n1,2,0.25\n1,2,0.75\n2,1,0.5\n", options: Options{SuccessAttribute: "prr", BothDirections: Product, Repeated: Mean}, want: "1-2:0.75"},
	{name: "outage in a log", text: "from,to,failure,status\na,b,0.5,up\na,b,,down\n", options: Options{Repeated: Mean}, want: "a-b:0.75"},
	{name: "down", text: "from,to,active\na,b,yes\nb,c,no\n", want: "a-b:0"},
	{name: "down in other words", text: "from,to,status\na,b,up\nb,c,LINK_DOWN\nc,d,administratively down\nd,e,out-of-service\n", want: "a-b:0"},
	{name: "down by a letter", text: "from,to,alive\na,b,Y\nb,c,N\n", want: "a-b:0"},
	{name: "down by a real number", text: "from,to,in_service\na,b,1.0\nb,c,0.0\n", want: "a-b:0"},
	{name: "an unknown status", text: "from,to,status\na,b,Connected\nb,c,Planned\n", want: "a-b:0 b-c:0", says: `"connected" or "planned"`},
	{name: "down but kept", text: "from,to,State\na,b,DOWN\n", options: Options{DownLinks: Keep}, want: "a-b:0"},
	{name: "rates up and down", text: "from,to,up,down\na,b,0,1\nb,c,5,20\n", want: "a-b:0 b-c:0"},
	{name: "one direction down", text: "from,to,status\na,b,up\nb,a,down\nb,c,up\n", options: Options{BothDirections: Merge}, want: "b-c:0"},

	{name: "node list", text: "a,b\nb,c\n", options: withNodes("id,label,failure\na,Gate,0.1\nb,,\nc,,\nd,,0.2\n"), want: "Gate-b:0 b-c:0 | Gate:0.1 | d:0.2", says: `node probabilities from "failure"`},
	{name: "links by label", text: "Gate,Mill\n", options: withNodes("id;name\n1;Gate\n2;Mill\n"), want: "Gate-Mill:0"},
	{name: "bare names", text: "Site 1,Site 2\nSite 2,Site 3\n", options: withNodes("Site 1\nSite 2\nSite 3\n"), want: "Site 1-Site 2:0 Site 2-Site 3:0"},
	{name: "undeclared added", text: netJSON(`{"source": "a", "target": "c"}`), options: Options{UndeclaredNodes: Add}, want: "a-c:0", says: "added 1 node"},
	{name: "undeclared dropped", text: netJSON(`{"source": "a", "target": "c"}, {"source": "a", "target": "b"}`), options: Options{UndeclaredNodes: Drop}, want: "a-b:0", says: "left out 1 link"},

	{name: "x, y and z", text: "0.5 0 0\n1.5 0 0\n1.5 0 9\n", options: Options{Range: 2, Columns: []string{"x", "y", "z"}}, want: "1-2:0"},
	{name: "degrees declared", text: "id,x,y\na,8,50\nb,8,50.004\nc,8,50.008\n", options: Options{Range: 500, Coordinates: Degrees}, want: "a-b:0 b-c:0"},
	{name: "range in degrees", text: "id,x,y\na,8,50\nb,8,50.004\nc,8,50.008\n", options: Options{Range: 0.005}, want: "a-b:0 b-c:0", says: "look like degrees"},
	{name: "range covers all", text: "a 0 0\nb 1 0\nc 0 1\n", options: Options{Range: 50}, want: "a-b:0 a-c:0 b-c:0", says: "covers the whole layout"},
	{name: "totals of positions", text: "id,x,y\n,m,m\na,0,0\nb,1,0\nTotal,1,0\n", options: Options{Range: 1}, want: "a-b:0"},

	{name: "extremes of positions", text: "id,x,y\na,0,0\nb,1,0\nMin,0,0\nMax,1,0\nCount,2,2\n", options: Options{Range: 1}, want: "a-b:0"},
	{name: "a node called Max", text: "id,x,y\na,0,0\nMax,1,0\n", options: Options{Range: 1}, want: "a-Max:0"},
	{name: "heights", text: "id,x,y,height\na,0,0,0\nb,1,0,9\n", options: Options{Range: 1}, want: "a-b:0", says: "call it z"},
	{name: "pandas' header above positions", text: "0,1\n5,5\n5,6\n", options: Options{Range: 1}, want: "2-3:0", says: "numbers the columns"},
	{name: "totals first", text: "id,x,y\nTotal,1,0\na,0,0\nb,1,0\n", options: Options{Range: 1}, want: "a-b:0"},

	{name: "matrix by pandas", text: "0,1,2\n0,1,0\n1,0,1\n0,1,0\n", want: "0-1:0 1-2:0"},
	{name: "matrix by NumPy", text: "0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00\n", want: "1-2:0 2-3:0", says: "numbered from 1"},
	{name: "matrix by R", text: "\"a\" \"b\"\n\"a\" 0 1\n\"b\" 1 0\n", want: "a-b:0"},
	{name: "matrix in another order", text: "node,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", want: "a-b:0 b-c:0"},
	{name: "triangle of marks", text: ",a,b,c\na,,x\nb,,,x\nc\n", want: "a-b:0 b-c:0"},
	{name: "matrix of deliveries", text: ",a,b,c\na,1,0.5,0\nb,0.75,1,0\nc,0,0,1\n", options: Options{ThirdColumn: Success, BothDirections: Worst}, want: "a-b:0.5"},
	{name: "adjacency with colons", text: "a: b, c\nb: a\nc: a\n", want: "a-b:0 a-c:0"},
	{name: "adjacency with brackets", text: "1: [2, 3]\n2: [1]\n3: []\n", want: "1-2:0 1-3:0"},
	{name: "a neighbour without a row", text: "1: 2 7\n2: 1 9\n", want: "1-2:0 1-7:0 2-9:0", says: "remove any weights"},
}

var adjacency = Options{Format: "adjacency"}

var unreadableLists = []sample{
	{text: "L1,Gate,Mill\nL2,Mill,Barn\n", options: weight, want: "f:1: the ends of the links are ambiguous … Options.SourceColumn"},
	{text: "1 1 2\n1 2 3\n2 3 1\n2 3 4\n", options: weight, want: "f:1: the ends"},
	{text: "6,7,1\n5,1,0\n4,5,1\n", options: weight, want: "f:1: the ends"},
	{text: "1,3,0\n4,0,2\n", options: weight, want: "f:1: the ends"},
	{text: "1,0,a,c\n2,0,b,a\n3,0,c,b\n", options: weight, want: "f:1: the ends"},
	{text: "a,b,c\nb,c,d\n", options: weight, want: "f:1: the ends"},
	{text: "5,Gate,Mill\n", options: weight, want: "f:1: the ends"},
	{text: "L1,fibre,1,2\nL2,radio,2,3\n", options: weight, want: "f:1: the ends"},
	{text: "dort;tx;rx\n1;4;4\n1;1;1\n", want: "f:1: the ends"},
	{text: "Gate\nMill\n", want: "f:1: empty endpoint"},
	{text: "0\n1\n2 1\n3 0\n", want: "f:1: this row has one cell … adjacency"},
	{text: "source target\nGate Mill\nOld Barn Mill\n", options: weight, want: "f:3: 3 cells, but the header"},
	{text: "from,to\na,b\nb,c,a\n", options: weight, want: "f:1: the ends … fewer names"},
	{text: "1,2,7\n2,3,9\n", want: "f:1: the third column … Options.Range"},
	{text: "from,to\n1,2\n", options: Options{Range: 5}, want: "f:1: this is a list of links"},
	{text: "1,2\n", options: Options{Range: 5, Columns: []string{"a", "b"}}, want: "f: Options.Columns must name x and y"},
	{text: "0.5 1 2\n1.5 5 6\n", options: Options{Range: 5}, want: "f:1: the first column is ambiguous"},
	{text: "id,name\na,Gate\nb,Mill\n", want: "f:1: this is a list of nodes"},
	{text: "a 1 2 3\n", options: Options{Range: 5}, want: "f:1: expected the columns id, x and y"},
	{text: "40 1 2\n3 5 6\n90 2 9\n", options: Options{Range: 5}, want: "f:1: the first column is ambiguous"},
	{text: "a,b\n", options: withNodes("a;red\nb;blue\n"), want: "nodes:1: expected a header"},
	{text: "L1,1,2\nL2,1,3\n", options: weight, want: "f:1: the ends"},
	{text: "0,1,2\n1,2,3\n2,3,1\n3,1,4\n", options: Options{ThirdColumn: Weight, Header: No}, want: "f:1: the ends"},
	{text: "1,101,102\n2,101,103\n3,101,104\n", options: weight, want: "f:1: the ends"},
	{text: "2 0 2\n3 1 2\n4 2 3\n7 0 3\n8 0 1\n", options: weight, want: "f:1: the ends"},
	{text: "1 0 1\n2 0 2\n3 0 3\n5 0 4\n", options: weight, want: "f:1: the ends"},
	{text: "0 1 0\n1 2 0\n2 3 1\n3 4 1\n", options: weight, want: "f:1: the ends"},
	{text: "1 2 3\n2 3 4\n3 4 5\n4 5 2\n", options: weight, want: "f:1: the ends"},
	{text: "source,target\n1,\"2,3\"\n2,3\n3,1\n", want: `f:2: "2,3" looks like a list of neighbours`},
	{text: "3 2\n0\t10\t20\n1\t15\t30\n2\t50\t10\n0\t1\t11\n1\t2\t40\n", options: weight, want: "f:1: this row looks like a count"},
	{text: "3 3\n1 2 0.9\n1 3 0.9\n2 3 0.9\n1 3\n", options: weight, want: "f:1: this row looks like a count"},
	{text: "2 3\n1 3 4\n1 2 4\n2 3\n", options: weight, want: "f: this looks like a row of neighbours"},
	{text: "a: b(3) c(4)\nb: c(1)\n", want: `f:1: expected the name of a neighbour, found "b(3)"`},
	{text: "a: b 3 c 4\nb: c 1\n", want: `f:1: expected the name of a neighbour, found "3"`},
	{text: "a b:3\nb a:3\n", options: adjacency, want: `f:1: expected the name of a neighbour, found "b:3"`},
	{text: "1 2 2 3\n2 1 1\n3 1 1\n", options: adjacency, want: "f:1: the second cell of each row counts"},
	{text: "1 2 1 3 2\n2 3 1\n3\n", options: adjacency, want: "f:1: each neighbour seems to be followed by a weight"},
	{text: "V1 V2\n1 1 2\n2 1 3\n3 2 3\n", options: Options{SourceColumn: "V1", TargetColumn: "V2", ThirdColumn: Weight}, want: "f:1: the ends … Options.Columns"},
	{text: "node,neighbor1,neighbor2\n1,2,3\n2,3,4\n3,4,\n", want: "f:1: several columns name neighbours"},
	{text: "1 -> 2,3\n2 -> 3\n3 -> 1\n", options: Options{SourceColumn: "1", TargetColumn: "3"}, want: `f:1: "2,3" looks like a list of neighbours`},
	{text: "0 0 1 1 2\n1 2 2 3 3\n", options: weight, want: "f:1: this looks like a row of sources"},
	{text: "a pp b c\nb pp c\nc pp d\n", options: adjacency, want: `f:1: "pp" follows every node`},
	{text: "0 5 999\n5 0 2\n999 2 0\n", options: weight, want: "f: this is a matrix whose largest entry, 999"},
	{text: "0 5 1e6\n5 0 2\n1e6 2 0\n", options: weight, want: "f: this is a matrix whose largest entry"},
	{text: "e 1 2\ne 2 3\n", options: weight, want: "f:1: the ends"},
	{text: "a pp b\nb pp c\n", options: weight, want: "f:1: the ends"},
	{text: "Kante,hier,dort,failure\n1,2,3,0.1\n2,3,1,0.1\n3,1,2,0.1\n", want: "f:1: the ends"},
	{text: "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", options: weight, want: "f:1: the ends"},
	{text: "From Bus To Bus R\n1 2 0.1\n", want: "f:1: the header has 5 cells"},
	{text: "New York Boston\nBoston Albany\nNew York Albany\n", options: weight, want: "f:2: 2 cells … quotes"},
	{text: "node,nb1,nb2\n1,2,3\n2,1,3\n3,1,2\n", want: "f:2: each row names a node"},
	{text: "node,neighbors\n1,2,3\n2,3\n", options: weight, want: "f:3: 2 cells here … adjacency"},
	{text: "node,neighbors\na,b c\nb,c\nc,a\n", want: `f:2: "b c" looks like a list of neighbours`},
	{text: "1 2 3\n2 1 3\n3 2 4\n4 3 2\n", options: weight, want: "f:1: the rows are ambiguous"},
	{text: "(1, 2)\n(2, 3)\n", want: `f:1: "(1" opens a bracket`},
	{text: "0 2\n1 {}\n2 {}\n", want: "f:2: … multiline adjacency list"},
	{text: "0.5 1.5\n2.5 3.5\n", want: "f:1: column 1 and column 2 look like measurements"},
	{text: "id,name\n1,Gate\n2,Mill\n", want: "f:1: this is a list of nodes"},
	{text: "Origen,Destino\nGate,Mill\nMill,Barn\nBarn,Gate\n", want: "f:1: this row is ambiguous … Options.Header"},
	{text: "4 3\n0 1\n1 2\n2 3\n", want: "f:1: this row is ambiguous"},
	{text: "4 4 3\n1 2 1\n2 3 1\n3 4 1\n", options: weight, want: "f:1: this row is ambiguous"},
	{text: "3 3 0\n1 2 5\n1 3 6\n2 3 7\n", options: weight, want: "f:1: this row is ambiguous"},
	{text: "nodes 3\nedges 2\n1 2\n2 3\n", want: "f:1: this looks like a count"},
	{text: "1 2\n2 3\n2 rows\n", want: "f:3: this looks like a count"},
	{text: "x1,y1,x2,y2\n0,0,1,1\n1,1,2,0\n", want: "f:1: the ends"},
	{text: "1 21 23\n2 24 20\n3 19 19\n", options: weight, want: "f:1: column 1 and column 2 look like measurements"},
	{text: "9\n1 2\n1 3\n", want: "f:1: this looks like a count"},
	{text: "a,b\n", options: Options{SourceColumn: "1", TargetColumn: "3"}, want: "f:1: Options.TargetColumn"},
	{text: "a,b\n", options: Options{Header: "maybe"}, want: "f: Options.Header cannot be"},
	{text: gml(""), options: Options{SourceColumn: "1", TargetColumn: "2"}, want: "f: Options.SourceColumn and Options.TargetColumn are for a list"},

	{text: "src,dst,rssi\n1,2,-70\n2,1,-71\n2,3,-80\n", want: "f:3: 2 of 3 rows are links listed in both directions"},
	{text: "from,to,failure\n1,2,0.1\n2,1,0.2\n", want: `f:3: every link … "product"`},
	{text: "a,b\nb,c\n", options: withNodes("id\na\nb\n"), want: `f:2: the link ends at "c" … Options.UndeclaredNodes`},
	{text: "a,b\n", options: withNodes("id\n1\n2\n"), want: "f:1: the link ends at … the same names"},
	{text: "a,b\n", options: withNodes("id,failure\na,2\n"), want: "nodes:2: failure"},
	{text: "a,b\n", options: withNodes("Standort\na\nb\n"), want: `nodes:1: "Standort" is ambiguous`},
	{text: gml(""), options: withNodes("id\na\n"), want: "f: Options.NodeList goes with a list of links"},

	{text: "12 55 2\n40 3 1\n7 20 2\n", options: Options{Range: 50}, want: "f:1: the first column is ambiguous"},
	{text: "0 0 2\n0 9 2\n9 0 2\n", options: Options{Range: 50}, want: "f:1: the first column is ambiguous"},
	{text: "0 5 0\n5 0 2\n0 2 0\n", want: "f:1: this is a matrix, and its entry"},
	{text: "0 1 -1\n1 0 1\n-1 1 0\n", options: weight, want: "f: this is a matrix with entries of both signs"},
	{text: "0 1 0\n1 0 1\n0 1 0\n", options: Options{ThirdColumn: Failure}, want: "f: this is a matrix of failure probabilities"},
	{text: "0 0.9 0\n0.8 0 0.7\n0 0.6 0\n", options: Options{ThirdColumn: Success}, want: "f:1: this looks like a matrix"},
	{text: "1 1 0 0\n0 1 1 0\n0 0 1 1\n", options: weight, want: "f:1: this looks like a matrix"},
	{text: ",g1,g2\ns1,1,0\ns2,1,1\ns3,0,1\n", want: "f:2: this looks like a matrix"},
}

// Each file is a triangle with a tail. Whichever advice on its format or on its
// third column is followed, in any order, it is read as that or refused again.
func TestFollowingAdviceNeverMisreads(t *testing.T) {
	for _, text := range []string{
		"1 2 3\n2 3\n3 4\n", "1 2 3\n2 1 3\n3 1 2 4\n4 3\n", "a,b,c\nb,c\nc,d\n", "a;b;c;\nb;a;c;\nc;a;b;d\nd;c;;\n",
		"0 2 3 0\n2 0 4 0\n3 4 0 5\n0 0 5 0\n", "0 2 3 0\n0 0 4 0\n0 0 0 5\n0 0 0 0\n", "1 1 1 0\n1 1 1 0\n1 1 1 1\n0 0 1 1\n",
		"4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "a 0 1 1 0\nb 1 0 1 0\nc 1 1 0 1\nd 0 0 1 0\n", "a,b,c,d\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
		"4 4\n2 3\n1 3\n1 2 4\n3\n", "1 a\n2 b\n3 c\n4 d\n#\n1 2\n1 3\n2 3\n3 4\n", "e 1 2\ne 1 3\ne 2 3\ne 3 4\n",
		"1,1,2\n2,1,3\n3,2,3\n4,3,4\n", "L1 a b\nL2 a c\nL3 b c\nL4 c d\n", "a -- b\na -- c\nb -- c\nc -- d\n",
		"Site A Site B\nSite A Site C\nSite B Site C\nSite C Site D\n", "%%MatrixMarket matrix\n4 4 4\n2 1 1\n3 1 1\n3 2 1\n4 3 1\n",
		"*Vertices 4\n*Edges\n1 2\n1 3\n2 3\n3 4\n", "4 4\n1 2 7\n1 3 7\n2 3 7\n3 4 7\n",
	} {
		for queue := []Options{{}, weight}; len(queue) > 0; queue = queue[1:] {
			n, err := Read("f", []byte(text), queue[0])
			if err == nil {
				if len(n.Graph.Nodes) != 4 || len(n.Graph.Links) != 4 {
					t.Errorf("%q with %+v was read as %s", text, queue[0], describe(n))
				}
				continue
			}
			refusal, _ := errors.AsType[*Error](err)
			for _, setting := range refusal.Settings {
				next := queue[0]
				if field := reflect.ValueOf(&next).Elem().FieldByName(setting.Option); setting.Value != "" && field.String() == "" {
					field.SetString(setting.Value)
					queue = append(queue, next)
				}
			}
		}
	}
}

func TestNoProbabilityIsOfferedFromSignalStrength(t *testing.T) {
	n, err := Read("f", []byte("from,to,lqi\na,b,0.9\n"), Options{})
	if err != nil || n.LinksGiven > 0 || strings.Contains(strings.Join(n.Notes, ""), "lqi") {
		t.Errorf("got %+v, %v", n, err)
	}
}

// The first column is a time. Taken for an end, it would link node 1 to itself,
// and nothing else shows that the other two columns are the ends.
func TestEndsThatMakeLoopsAreRefused(t *testing.T) {
	_, err := Read("f", []byte("1 1 2\n1 2 3\n2 3 1\n2 3 4\n"), weight)
	if err == nil || !strings.Contains(err.Error(), "the ends of the links are ambiguous") {
		t.Errorf("got %v, want a refusal", err)
	}
	n, err := Read("f", []byte("1 4 2\n1 2 3\n2 3 1\n2 3 4\n"), weight)
	if want := "1-4:0 1-2:0 2-3:0 2-3:0"; err != nil || describe(n) != want {
		t.Errorf("without the loop: got %+v, %v; want %s", n, err, want)
	}
}
