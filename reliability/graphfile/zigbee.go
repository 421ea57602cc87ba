package graphfile

import (
	"cmp"
	"strconv"
)

func zigbeeMap(root *element) *element {
	if data := root.child("data"); data.has("value") {
		return data.child("value")
	}
	return root
}

func isZigbee(d *document) bool {
	root := d.jsonRoot()
	node := zigbeeMap(root).child("nodes").first()
	return node.has("ieeeAddr") && !node.has("id") || root.child("data").value("type") == "graphviz"
}

// readZigbee reads the network map of Zigbee2MQTT, raw or within the bridge's
// response. Its links get no probability, since each radio has its own scale of LQI.
func (b *builder) readZigbee(d *document) {
	const previousChild = 4 // this relationship and those above it are no longer active
	if isDOT(d) {
		b.readDOT(d)
		return
	}
	root := d.json()
	network := zigbeeMap(root)
	if network.quoted {
		b.readDOTText(network.text)
		return
	}
	endDevices := map[string]bool{}
	silent := 0
	for _, node := range network.child("nodes").children {
		attributes := []element{
			{name: "label", text: node.value("friendlyName")},
			{name: "is_gateway", text: strconv.FormatBool(node.value("type") == "Coordinator")},
		}
		b.addNode(node.value("ieeeAddr"), node.line, attributes)
		endDevices[node.value("ieeeAddr")] = node.value("type") == "EndDevice"
		if node.child("failed").first().text == "lqi" {
			silent++
		}
	}
	for _, e := range network.child("links").children {
		relationship, _ := strconv.Atoi(e.value("relationship"))
		link := entry{
			source: cmp.Or(e.child("source").value("ieeeAddr"), e.value("sourceIeeeAddr")),
			target: cmp.Or(e.child("target").value("ieeeAddr"), e.value("targetIeeeAddr")),
			sense:  directed, line: e.line, down: relationship >= previousChild,
		}
		b.addLink(link, nil)
	}
	b.averageRepeats() // a device has one radio, however often a table lists it
	b.notef("a link's quality here is an LQI, which is not a probability and is not used")
	if silent > 0 {
		b.notef("the scan failed for %s, so links may be missing", count(silent, "device"))
	}
	b.noteRelayingEndDevice(endDevices)
}

func (b *builder) noteRelayingEndDevice(endDevices map[string]bool) {
	parents := map[string]string{}
	for _, link := range b.links {
		if !endDevices[link.source] || link.down {
			continue
		}
		if _, seen := parents[link.source]; seen {
			b.notef("the end device %.40q has several parents, and counts as a way between them, though it does not relay", link.source)
			return
		}
		parents[link.source] = link.target
	}
}
