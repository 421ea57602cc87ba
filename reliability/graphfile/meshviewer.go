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
	var qualities [][2]float64
	for _, e := range links.children {
		link := entry{source: e.value("source"), target: e.value("target"), sense: whole, line: e.line}
		if offline[link.source] || offline[link.target] {
			leftOut++
			continue
		}
		forth, back := b.quality(&e, "source_tq"), b.quality(&e, "target_tq")
		qualities = append(qualities, [2]float64{forth, back})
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
	b.notePlaceholders(qualities)
}

// notePlaceholders points out many links that are perfect one way and have the very
// same poor quality the other way. Measurements would scatter.
func (b *builder) notePlaceholders(qualities [][2]float64) {
	const poor, many = 0.05, 5
	links, fromSource, commonest := map[float64]int{}, map[float64]int{}, 0.0 // by the poor quality
	for _, pair := range qualities {
		if low := min(pair[0], pair[1]); low > 0 && low <= poor && max(pair[0], pair[1]) == 1 {
			if links[low]++; links[low] > links[commonest] {
				commonest = low
			}
			if pair[0] == 1 {
				fromSource[low]++
			}
		}
	}
	n := links[commonest]
	if n < 2 || n < many && 2*n < len(qualities) || b.options.Uniform || b.options.FailureAttribute+b.options.SuccessAttribute != "" {
		return
	}
	remedy, effect := set("BothDirections", Mean), "averages the two directions"
	if fromSource[commonest] == n {
		remedy, effect = set("SuccessAttribute", "source_tq"), "reads only the other direction"
	} else if fromSource[commonest] == 0 {
		remedy, effect = set("SuccessAttribute", "target_tq"), "reads only the other direction"
	}
	b.notef("%d of %d links report a quality of 1 one way and %v the other; if %v is a placeholder, the answer is far too gloomy: %s %s, and %s ignores all qualities",
		n, len(qualities), commonest, commonest, remedy, effect, option("Uniform"))
}

// quality returns the probability of success that a link has under a name, or 0 if it has none.
func (b *builder) quality(link *element, name string) float64 {
	return b.parseProbability(name, cmp.Or(link.value(name), "0"), link.line)
}
