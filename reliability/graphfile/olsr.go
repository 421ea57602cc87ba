package graphfile

import "slices"

// olsrTable finds a table, which early versions put into a list called data.
func olsrTable(root *element, name string) *element {
	for _, part := range root.child("data").children {
		if part.has(name) {
			return part.child(name)
		}
	}
	return root.child(name)
}

func isOLSR(d *document) bool { return olsrTable(d.jsonRoot(), "topology").first().has("lastHopIP") }

// readOLSR reads the answer of olsrd's jsoninfo plugin to /topology or /all. Each
// entry is one end's measurement of both directions, and those of the two ends are averaged.
func (b *builder) readOLSR(d *document) {
	const brokenCost = 1 << 22 // olsrd's LINK_COST_BROKEN
	root := d.json()
	b.onlyLinks = true
	b.linkOrigins = []string{"the " + b.qualityRule() + " of linkQuality and neighborLinkQuality"}
	for _, e := range olsrTable(root, "topology").children {
		link := entry{source: e.value("lastHopIP"), target: e.value("destinationIP"), sense: directed, line: e.line}
		forth, back := b.quality(&e, "linkQuality"), b.quality(&e, "neighborLinkQuality")
		if e.value("linkQuality") != "" {
			link.chance, link.given = combine(b.qualityRule(), workingWith(forth), workingWith(back)), true
		}
		cost, _ := b.number(e.value("tcEdgeCost"))
		link.down = cost >= brokenCost || link.given && min(forth, back) == 0
		b.addLink(link, nil)
	}
	for _, route := range olsrTable(root, "hna").children {
		if route.value("genmask") == "0" && slices.Contains([]string{"0.0.0.0", "::"}, route.value("destination")) {
			b.gatewayIDs = append(b.gatewayIDs, route.value("gateway"))
		}
	}
	b.joinReports(Mean)
}
