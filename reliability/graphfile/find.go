package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
)

// Find returns the distinct nodes that a comma-separated list names by id or
// label. A name may itself hold commas, may stand in quotes, and may start with
// "id:" or "label:" to say which it is. The word kind, such as "terminal", is for errors.
func (n *Network) Find(kind, names string) ([]int, error) {
	found, err := n.find(kind, names, false)
	return found.Nodes, err
}

// FindParts is [Network.Find] for a list that may also name links by their ends, as
// in A-B, A--B or A – B. That stands for all links between the two, unless a node has that name.
func (n *Network) FindParts(names string) (graph.Set, error) { return n.find("node", names, true) }

func (n *Network) find(kind, names string, withLinks bool) (found graph.Set, err error) {
	const mostCommasInAName = 8
	matches := n.nodesByName()
	for pieces := strings.Split(norm.NFC.String(names), ","); len(pieces) > 0; {
		var name string
		var ends [][2]string
		taken := 0
		for taken < min(len(pieces), mostCommasInAName+1) && matches[name] == nil && ends == nil {
			taken++
			if name = matches.clean(strings.Join(pieces[:taken], ",")); withLinks {
				ends = matches.splits(name)
			}
		}
		switch nodes := matches[name]; {
		case len(nodes) == 1:
			found.Nodes = append(found.Nodes, nodes[0])
		case len(nodes) > 1:
			return graph.Set{}, n.ambiguous(kind, name, nodes)
		case ends == nil:
			return graph.Set{}, n.unknown(kind, textfile.Trim(pieces[0]))
		default:
			links, err := n.linksBetween(name, ends, matches)
			if err != nil {
				return graph.Set{}, err
			}
			found.Links = append(found.Links, links...)
		}
		pieces = pieces[taken:]
	}
	return graph.Set{Nodes: distinct(found.Nodes), Links: distinct(found.Links)}, nil
}

// distinct keeps the first of equal indices.
func distinct(indices []int) []int {
	seen := map[int]bool{}
	return slices.DeleteFunc(indices, func(i int) (repeated bool) {
		repeated, seen[i] = seen[i], true
		return repeated
	})
}

// nodeNames holds the nodes that each name matches.
type nodeNames map[string][]int

func (n *Network) nodesByName() nodeNames {
	matches := nodeNames{}
	for v, node := range n.Graph.Nodes {
		keys := []string{node.ID, "id:" + node.ID}
		if node.Label != "" {
			keys = append(keys, node.Label, "label:"+node.Label)
		}
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
			key = norm.NFC.String(key)
			matches[key] = append(matches[key], v)
		}
	}
	return matches
}

// clean takes off blanks, and quotes that are no part of a node's name.
func (m nodeNames) clean(name string) string {
	if name = textfile.Trim(name); m[name] == nil && len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' {
		if inner := name[1 : len(name)-1]; m[inner] != nil || !strings.Contains(inner, `"`) {
			return inner
		}
	}
	return name
}

// splits returns each way to read a name as those of two nodes, with a dash between.
func (m nodeNames) splits(name string) (ends [][2]string) {
	for i := range name {
		for _, dash := range [...]string{"-", "--", "–"} {
			if rest, is := strings.CutPrefix(name[i:], dash); is && m[m.clean(name[:i])] != nil && m[m.clean(rest)] != nil {
				ends = append(ends, [2]string{m.clean(name[:i]), m.clean(rest)})
			}
		}
	}
	return ends
}

func (n *Network) linksBetween(name string, ends [][2]string, matches nodeNames) (links []int, err error) {
	if len(ends) > 1 {
		return nil, errorf(n.Name, 0, "the link %q could start at %q or at %q; put blanks around the dash between its ends", name, ends[0][0], ends[1][0])
	}
	for _, end := range ends[0] {
		if len(matches[end]) > 1 {
			return nil, n.ambiguous("node", end, matches[end])
		}
	}
	a, b := matches[ends[0][0]][0], matches[ends[0][1]][0]
	for i, link := range n.Graph.Links {
		if link.A == a && link.B == b || link.A == b && link.B == a {
			links = append(links, i)
		}
	}
	if links == nil {
		return nil, errorf(n.Name, 0, "no link joins %q and %q", ends[0][0], ends[0][1])
	}
	return links, nil
}

func (n *Network) unknown(kind, name string) error {
	if name == "" {
		return errorf(n.Name, 0, "the list of %ss has an empty name", kind)
	}
	var valid []string
	for _, node := range n.Graph.Nodes {
		valid = append(valid, node.Name())
	}
	return errorf(n.Name, 0, "unknown %s %q: no node has that id or label; %s", kind, name, fault.Suggest(name, valid))
}

func (n *Network) ambiguous(kind, name string, nodes []int) error {
	const mostListed = 50
	var ids []string
	for _, v := range nodes[:min(len(nodes), mostListed)] {
		ids = append(ids, n.Graph.Nodes[v].ID)
	}
	if len(nodes) > mostListed {
		ids = append(ids, fmt.Sprintf("and %d more", len(nodes)-mostListed))
	}
	return errorf(n.Name, 0, "the %s %q matches %d nodes, with the ids %s; name one, as in id:%s", kind, name, len(nodes), strings.Join(ids, ", "), ids[0])
}
