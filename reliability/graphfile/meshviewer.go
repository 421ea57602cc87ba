package graphfile

import "cmp"

func isMeshviewer(d *document) bool {
	root := d.jsonRoot()
	node := root.child("nodes").first()
	return node.has("node_id") && !node.has("id") && (node.has("is_online") || root.child("links").first().has("source_tq"))
}

// readMeshviewer reads the meshviewer.json of a Freifunk map, as Yanic writes it.
func (b *builder) readMeshviewer(d *document) {
	root := d.json()
	offline := map[string]bool{}
	for _, node := range root.child("nodes").children {
		if online := node.value("is_online"); online != "" && !isTrue(online) {
			offline[node.value("node_id")] = true
		} else {
			b.addNode(node.value("node_id"), node.line, node.leaves())
		}
	}
	links := b.only(root, "links")
	if b.options.FailureAttribute+b.options.SuccessAttribute == "" {
		b.linkOrigins = []string{"the " + b.qualityRule() + " of source_tq and target_tq"}
	}
	leftOut, oneWay := 0, 0
	for _, e := range links.children {
		link := entry{source: e.value("source"), target: e.value("target"), sense: whole, line: e.line}
		if offline[link.source] || offline[link.target] {
			leftOut++
			continue
		}
		forth, back := b.quality(&e, "source_tq"), b.quality(&e, "target_tq")
		if (forth == 0) != (back == 0) { // that direction was not reported
			forth, back = cmp.Or(forth, back), cmp.Or(back, forth)
			oneWay++
		}
		if e.value("source_tq")+e.value("target_tq") != "" {
			link.chance, link.given, link.down = combine(b.qualityRule(), workingWith(forth), workingWith(back)), true, forth == 0
		}
		b.addLink(link, e.leaves())
	}
	if leftOut > 0 {
		b.notef("left out %s, with %s", count(len(offline), "offline node"), count(leftOut, "link"))
	} else if len(offline) > 0 {
		b.notef("left out %s", count(len(offline), "offline node"))
	}
	if oneWay > 0 && !b.options.Uniform {
		b.notef("for %s with a quality in one direction only, the other direction takes the same", count(oneWay, "link"))
	}
}

// quality returns the probability of success that a link has under a name, or 0 if it has none.
func (b *builder) quality(link *element, name string) float64 {
	return b.parseProbability(name, cmp.Or(link.value(name), "0"), link.line)
}
