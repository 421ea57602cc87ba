package graphfile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestCandidatesAndGroups(t *testing.T) {
	const list = "Group;Failure (%)\nduct;1\nmast;2,5\n"
	for _, c := range []struct{ text, groups, want string }{
		{"source,target,candidate\na,b,\nb,c,TRUE\nb,c,true\nc,d,east\nd,a,east\na,c,false\n", "", "[{b – c [] [1]} {b – c (2) [] [2]} {east [] [3 4]}] []"},
		{"source,target,candidate\na,b,0\nb,c,1\nc,d,1\n", "", "[{b – c [] [1]} {c – d [] [2]}] []"},
		{"source,target,candidate\na,b,2\nb,c,1\nc,d,1\n", "", "[{2 [] [0]} {1 [] [1 2]}] []"},
		{"source,target,candidate\na,b,X\nb,c,X\nc,d,Y\n", "", "[{X [] [0 1]} {Y [] [2]}] []"},
		{"source,target,candidates\na,b,N\nb,c,Y\nc,d,Y\n", "", "[{b – c [] [1]} {c – d [] [2]}] []"},
		{"source;target;candidate\na;b;FALSCH\nb;c;WAHR\n", "", "[{b – c [] [1]}] []"},
		{"source,target,candidate\na,b,0\nb,c,1\nc,d,2\n", "", "[{1 [] [1]} {2 [] [2]}] [] [a part whose candidate is 0 counts as existing"},
		{"source,target,groups\na,b,duct;mast\nb,c, duct;duct\nc,d,\n", list, "[] [{{duct [] [0 1]} 0.01 0} {{mast [] [0]} 0.025 0}]"},
		{`digraph { node [groups=mast]; a -> b [groups=duct]; b -> a [groups=mast]; c [candidate=r]; b -> c; c -> b [candidate=r] }`, list,
			"[{r [2] [2]}] [{{duct [] [0]} 0.01 0} {{mast [0 1 2] [0]} 0.025 0}]"},
		{`{"links": [{"source": "a", "target": "b", "groups": ["duct", "mast"]}]}`, list, "[] [{{duct [] [0]} 0.01 0} {{mast [] [0]} 0.025 0}]"},
		{"source,target,groups\na,b,duct\nb,c,feed\n", list, `f:3: "b – c" is in the group "feed", which g does not declare`},
		{"source,target,group\na,b,duct\n", list, "f: no node or link names a group of g"},
		{"source,target,groups\na,b,duct\n", "group,failure\nduct,0.1\nduct,0.2\n", `g:3: the group "duct" was already declared on line 2`},
		{"source,target,groups\na,b,duct\n", "group,failure\nduct,\n", "g:2: a group needs a name and a failure probability"},
		{"source,target,groups\na,b,duct\n", "duct,0.1\n", "g:1: expected a row for each group"},
	} {
		var options Options
		if c.groups != "" {
			options = Options{GroupListName: "g", GroupList: []byte(c.groups)}
		}
		n, err := Read("f", []byte(c.text), options)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(n.Candidates, n.Groups, n.Notes)
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestLinksFromALaw(t *testing.T) {
	law := func(d float64) (float64, error) { return math.Pow(10, -d), nil }
	n, err := Read("f", []byte("a 0 0\nb 1 0\nc 20 0\nd 999 0\n"), Options{LinkSuccess: law, LinkFailure: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, link := range n.Graph.Links {
		got = append(got, fmt.Sprintf("%s %.12g", n.Graph.LinkName(link), link.Works()))
	}
	if want := "[a – b 0.05 a – c 5e-21 b – c 5e-20]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}

	// A quarter of the equator.
	share := func(d float64) (float64, error) { return d / (2 * math.Pi * earthRadius), nil }
	if n, err = Read("f", []byte("id,lat,lon\na,0,0\nb,0,90\n"), Options{LinkSuccess: share}); err != nil || math.Abs(n.Graph.Links[0].Works()-0.25) > 1e-12 {
		t.Errorf("got %+v, %v", n, err)
	}
}

func TestFindParts(t *testing.T) {
	n, err := Read("f", []byte("source,target\na,b\nb,a\nb,c-d\nb-c,d\nb,c\n"), Options{BothDirections: Parallel})
	if err != nil {
		t.Fatal(err)
	}
	for names, want := range map[string]string{
		"a-b": "{ [] [0 1]}", `d, "b" -- "a"`: "{ [4] [0 1]}", "b-c": "{ [3] []}", "b – c": "{ [] [4]}", "b - c-d": "{ [] [2]}",
		"b-c-d": "could start at", "a-d": `no link joins "a" and "d"`, "a-z": "unknown node",
	} {
		if parts, err := n.FindParts(names); !strings.Contains(fmt.Sprint(parts, err), want) {
			t.Errorf("%s: got %v, %v, want %s", names, parts, err, want)
		}
	}
}
