package graphfile

import "cmp"

// batadvDOTStart matches a node's cluster of interfaces, named after the first.
var batadvDOTStart = textWith(`^digraph \{\s*subgraph "cluster_([0-9a-f]{2}:){5}[0-9a-f]{2}" \{`)

func isBatadv(d *document) bool {
	root := d.jsonRoot()
	return root.child("vis").array || root.array && root.first().has("primary") || batadvDOTStart(d)
}

// readBatadv reads what batadv-vis prints in its formats jsondoc, json and dot.
func (b *builder) readBatadv(d *document) {
	records := b.batadvRecords(d)
	for _, record := range records {
		b.addBatadvRecord(&record)
	}
	rule := b.qualityRule()
	b.linkOrigins = []string{"the " + rule + " of both directions' TQ, which is 1/metric"}
	// Directions pair up between interfaces, so that two radios make two links.
	b.joinReports(rule)
}

// batadvRecords returns the records of jsondoc, or the lines of json, into which dot is translated.
func (b *builder) batadvRecords(d *document) []element {
	if isDOT(d) {
		return b.batadvRecordsOfDOT(d.text)
	}
	root := d.json()
	if root.has("vis") {
		root = root.child("vis")
	}
	return root.children
}

func (b *builder) batadvRecordsOfDOT(text string) (records []element) {
	g := b.parseDOT(text)
	record := func(line int, children ...element) {
		records = append(records, element{line: line, children: children})
	}
	for _, cluster := range g.subgraphs {
		for i, address := range cluster {
			if line := g.nodes[address].line; i == 0 {
				record(line, element{name: "primary", text: address})
			} else {
				record(line, element{name: "secondary", text: address}, element{name: "of", text: cluster[0]})
			}
		}
	}
	for _, edge := range g.edges {
		// A client is tied to its node by a translation table, TT, and not by a link of the mesh.
		if label := edge.attribute("label"); label != "TT" && label != "HNA" {
			record(edge.line, element{name: "router", text: edge.source}, element{name: "neighbor", text: edge.target}, element{name: "label", text: label})
		}
	}
	return records
}

func (b *builder) addBatadvRecord(record *element) {
	switch {
	case record.has("primary"):
		b.addNode(record.value("primary"), record.line, nil)
		for _, address := range record.child("secondary").children {
			b.aliases[address.text] = len(b.Graph.Nodes) - 1
		}
		for _, neighbour := range record.child("neighbors").children {
			b.addBatadvLink(&neighbour)
		}
	case record.has("of"):
		v, known := b.index[record.value("of")]
		if !known {
			b.refuse(record.line, "%.40q is no node's primary address", record.value("of"))
		}
		b.aliases[record.value("secondary")] = v
	case record.has("neighbor"):
		b.addBatadvLink(record)
	case !record.has("gateway"): // which is what it calls a client
		b.refuse(record.line, "expected a record of batadv-vis, with primary, secondary or neighbor")
	}
}

// addBatadvLink adds one direction. Its metric is 255/TQ, and TQ/255 is the chance that a packet arrives.
func (b *builder) addBatadvLink(e *element) {
	text := cmp.Or(e.value("metric"), e.value("label"))
	metric, err := b.number(text)
	if err != nil || metric < 1 {
		b.refuse(e.line, "expected a metric of 1 or more, found %.40q", text)
	}
	b.addLink(entry{
		source: e.value("router"), target: e.value("neighbor"), sense: directed, line: e.line,
		chance: chance{(metric - 1) / metric, 1 / metric}, given: true,
	}, nil)
}
