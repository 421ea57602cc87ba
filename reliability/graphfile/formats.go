package graphfile

import (
	"slices"
	"sync"
)

// A format recognises its files and reads them.
type format struct {
	name       string // for [Options.Format]; empty if the format is only refused
	title      string // for the summary
	recognises func(*document) bool
	read       func(*builder, *document)
}

// formats are tried in order. The first group has a signature, such as an XML
// root. The last group is plain rows, which the foreign formats would pass for.
var formats = sync.OnceValue(func() []format {
	withSignature := []format{
		{"gexf", "GEXF", xmlWithRoot("gexf"), (*builder).readGEXF},
		{"sndlib", "SNDlib", isSNDlib, (*builder).readSNDlib},
		{"graphml", "GraphML", isGraphML, (*builder).readGraphML},
		{"meshviewer", "meshviewer.json", isMeshviewer, (*builder).readMeshviewer},
		{"zigbee2mqtt", "Zigbee2MQTT network map", isZigbee, (*builder).readZigbee},
		{"batadv-vis", "batadv-vis", isBatadv, (*builder).readBatadv},
		{"olsr", "OLSR jsoninfo", isOLSR, (*builder).readOLSR},
		{"node-link", "node-link JSON", isNodeLink, (*builder).readNodeLink},
		{"dot", "DOT", isDOT, (*builder).readDOT},
		{"gml", "GML", isGML, (*builder).readGML},
		{"dimacs", "DIMACS", isDIMACS, (*builder).readDIMACS},
		{"stp", "STP", textWith(`(?im)^SECTION +Graph\s*$`), (*builder).readSteiner},
	}
	plainRows := []format{
		{"positions", "list of positions", func(d *document) bool { return d.options.Range > 0 }, (*builder).readPositions},
		{"adjacency", "adjacency list", isAdjacency, (*builder).readAdjacency},
		{"matrix", "adjacency matrix", isMatrix, (*builder).readMatrix},
		{"links", "list of links", func(*document) bool { return true }, (*builder).readLinks},
	}
	return slices.Concat(withSignature, foreignFormats(), plainRows)
})

// Formats returns the names that [Options.Format] takes, in alphabetical order.
func Formats() []string {
	var names []string
	for _, f := range formats() {
		if f.name != "" {
			names = append(names, f.name)
		}
	}
	slices.Sort(names)
	return names
}

// recognise returns the format that the options name, or else the first that claims the document.
func recognise(d *document) format {
	fits := func(f format) bool { return f.recognises(d) }
	if d.options.Format != "" {
		fits = func(f format) bool { return f.name == d.options.Format }
	}
	return formats()[slices.IndexFunc(formats(), fits)]
}
