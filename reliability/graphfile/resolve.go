package graphfile

import (
	"slices"
	"strconv"
)

// resolveEnds makes every end of a link a node's id, and drops the self-loops.
func (b *builder) resolveEnds() {
	b.settleUndeclared()
	if b.onlyLinks {
		b.noteDoubtfulIDs()
		b.addCountedNodes()
	}
	if len(b.Graph.Nodes) == 0 {
		b.refuse(0, "the file has no nodes")
	}
	for _, id := range b.gatewayIDs {
		if b.hasNode(id) {
			b.Gateways = append(b.Gateways, b.index[id])
		}
	}
	slices.Sort(b.Gateways)
	b.Gateways = slices.Compact(b.Gateways)
	if len(b.groups) > 0 {
		b.notef("left out %s, but not the nodes within", count(len(b.groups), "group"))
	}
	listed := len(b.links)
	b.links = slices.DeleteFunc(b.links, func(link entry) bool { return link.source == link.target })
	b.SelfLoops = listed - len(b.links)
}

// settleUndeclared replaces aliases by ids, and deals with the ends that are neither.
func (b *builder) settleUndeclared() {
	declared := len(b.Graph.Nodes)
	implied := b.onlyLinks && b.options.NodeListName == ""
	kept := make([]entry, 0, len(b.links))
	for _, link := range b.links {
		keep := true
		for _, end := range [...]*string{&link.source, &link.target} {
			v, known := b.lookUp(*end)
			switch {
			case known:
				*end = b.Graph.Nodes[v].ID
			case b.groups[*end]:
				b.refuse(link.line, "the link ends at the group %.60q; attach it to a node within", *end)
			case implied || b.options.UndeclaredNodes == Add:
				b.addNode(*end, link.line, nil)
			case b.options.UndeclaredNodes == Drop:
				keep = false
			default:
				b.refuseUndeclared(*end, link.line)
			}
		}
		if keep {
			kept = append(kept, link)
		}
	}
	if added := len(b.Graph.Nodes) - declared; added > 0 && !implied {
		b.notef("added %s that only links name, such as %.60q", count(added, "node"), b.Graph.Nodes[declared].ID)
	}
	if dropped := len(b.links) - len(kept); dropped > 0 {
		b.notef("left out %s to nodes that are not declared", count(dropped, "link"))
	}
	b.links = kept
}

// refuseUndeclared suggests an option only if some link ends at a node. Otherwise the
// links know the nodes by other names, and adding those would double them.
func (b *builder) refuseUndeclared(end string, line int) {
	known := func(name string) bool {
		_, found := b.lookUp(name)
		return found
	}
	if !slices.ContainsFunc(b.links, func(link entry) bool { return known(link.source) || known(link.target) }) {
		b.refuse(line, "the link ends at %.60q, which is not the id of a node; no link ends at one, so links and nodes must be given the same names", end)
	}
	b.refuse(line, "the link ends at %.60q, which is not the id of a node; use %s to add such nodes, or %s to leave out their links",
		end, set("UndeclaredNodes", Add), set("UndeclaredNodes", Drop))
}

// addCountedNodes adds the nodes that a line of counts includes and no link names.
func (b *builder) addCountedNodes() {
	missing := b.countedNodes - len(b.Graph.Nodes)
	if missing > 0 {
		b.notef("the file counts %s without links", count(missing, "node"))
	}
	for number := 1; len(b.Graph.Nodes) < b.countedNodes; number++ {
		if id := strconv.Itoa(number); !b.hasNode(id) {
			b.addNode(id, 0, nil)
		}
	}
}
