package graphfile

import (
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

const (
	saveAsLinks     = "save the network as GraphML, or as a list of links under the header source,target"
	saveAsPositions = "save the positions as a list under the header id,x,y or id,lon,lat"
)

// foreignFormats are not read. They are recognised so that the refusal can name them.
func foreignFormats() []format {
	return []format{
		foreign("a Cooja simulation", saveAsPositions, xmlWithRoot("simconf")),
		foreign("KML", saveAsPositions, xmlWithRoot("kml")),
		foreign("GPX", saveAsPositions, xmlWithRoot("gpx")),
		foreign("OpenStreetMap XML", saveAsLinks, xmlWithRoot("osm")),
		foreign("XGMML or GXL", saveAsLinks, xmlWithRoot("graph", "gxl")),
		foreign("a draw.io or SVG drawing", saveAsLinks, xmlWithRoot("mxfile", "mxgraphmodel", "svg")),
		foreign("a web page", "download the file itself", xmlWithRoot("html")),
		foreign("XML other than GraphML, GEXF and SNDlib", saveAsLinks, (*document).isXML),

		// This comes before JSON, and not through foreign, which would report its second line as a syntax error.
		{recognises: textWith(`^\{.*\}\s*\n"?\pL[^\n{}]*,`), read: func(b *builder, _ *document) {
			b.refuse(0, "this looks like a table under a line of JSON, as in a K7 trace; delete that line to read it as a list of links")
		}},
		foreign("GeoJSON", saveAsPositions, jsonWith(`"type"\s*:\s*"(FeatureCollection|Feature)"`)),
		foreign("Meshtastic's neighbour reports", saveAsLinks, jsonWith(`(?i)"neighborinfo`)),
		foreign("olsrd's own links, not the whole mesh", "ask jsoninfo for /topology", jsonWith(`"(localIP|remoteIP)"`)),
		foreign("several graphs in the JSON Graph Format", "keep one", jsonWith(`^\{\s*"graphs"\s*:`)),
		foreign("JSON without nodes and links", saveAsLinks, (*document).isJSON),

		foreign("a Pajek network", saveAsLinks, textWith(`(?im)^\*(vertices|network|edges|arcs)\b`)),
		foreign("a Matrix Market file", saveAsLinks, textWith(`(?i)^%%?MatrixMarket`)),
		foreign("a LEDA graph", saveAsLinks, textWith(`(?m)^LEDA\.GRAPH`)),
		foreign("a UCINET DL file", saveAsLinks, textWith(`(?i)^dl[\s,]+n\s*=`)),
		foreign("a GDF file", saveAsLinks, textWith(`(?i)^nodedef>`)),
		foreign("a Tulip graph", saveAsLinks, textWith(`^\(tlp `)),
		foreign("graph6 or sparse6", saveAsLinks, textWith(`^>>(di)?(graph|sparse)6<<`)),
		foreign("a TSPLIB instance", saveAsPositions, textWith(`(?m)^(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE\s*:)`)),
		foreign("a BRITE topology", saveAsLinks, textWith(`^Topology: \(`)),
		foreign("a MATPOWER case", saveAsLinks, textWith(`(?m)^\s*(function\s+mpc\s*=|mpc\.\w+\s*=)`)),
		foreign("an EPANET or SWMM input file", saveAsLinks, textWith(`(?im)^ *\[(JUNCTIONS|PIPES|CONDUITS)\]\s*$`)),
		foreign("a file of [sections], such as INI or TOML", saveAsLinks, textWith(`(?ms)^\[+\pL[\w. ]*\]+ *$.*^\[+\pL[\w. ]*\]+ *$`)),
		foreign("a Rocketfuel map of routers", saveAsLinks, textWith(`(?m)^\d+\s+@\S.*\(\d+\).*->`)),
		foreign("an ns-2 script", saveAsLinks, textWith(`(?m)^\s*\$(ns_? +(duplex|simplex)-link|node_\(\d+\) +set)`)),
		foreign("a PlantUML diagram", "from Zigbee2MQTT, ask for the raw map; else "+saveAsLinks, textWith(`(?m)^@startuml`)),
		foreign("a Mermaid diagram", saveAsLinks, textWith(`(?m)^(graph|flowchart) (TD|TB|BT|LR|RL);?\s*$`)),
		foreign("olsrd's dot_draw", "ask jsoninfo for /topology", isOLSRDrawing),
		foreign("olsrd's txtinfo", "ask jsoninfo for /topology", textWith(`(?m)^Table: (Links|Topology|Neighbors)`)),
		foreign("the output of batctl", "use batadv-vis", textWith(`^\[B\.A\.T\.M\.A\.N\. adv`)),
		foreign("YAML", saveAsLinks, textWith(`(?m)^\s*(nodes|links|edges):\s*\n\s*(- |\w+:)|^- \w+: `)),
		foreign("a RelNet instance", saveAsLinks+",success", textWith(`(?m)^p g\s*\n\s*[Tec] `)),
		foreign("a DIMACS or PACE file that holds no plain graph", saveAsLinks, textWith(`(?m)^(p (cnf|wcnf|hs|ocr|htd) \d+ \d+|s td \d+ \d+)`)),
		foreign("an LGL file", saveAsLinks, isLGL),
		foreign("a Trivial Graph Format file", saveAsLinks, isTGF),
		foreign("a METIS graph", saveAsLinks, isMETIS),
		foreign("a row of neighbours for each node, without the node's own number", saveAsLinks, isBareNeighbours),
		foreign("Cytoscape's SIF", saveAsLinks, func(d *document) bool { return d.extension == ".sif" }),
	}
}

func foreign(title, remedy string, recognises func(*document) bool) format {
	return format{recognises: recognises, read: func(b *builder, d *document) {
		if d.isJSON() {
			d.json() // a syntax error says more than the name of the format
		}
		b.refuse(0, "this looks like %s, which is not read; %s", title, remedy)
	}}
}

func xmlWithRoot(names ...string) func(*document) bool {
	return func(d *document) bool { return slices.Contains(names, d.xmlRoot()) }
}

func jsonWith(pattern string) func(*document) bool {
	matches := textWith(pattern)
	return func(d *document) bool { return d.isJSON() && matches(d) }
}

// textWith recognises a document by a pattern in its first lines.
func textWith(pattern string) func(*document) bool {
	compiled := lazy.Regexp(pattern)
	return func(d *document) bool { return compiled().MatchString(d.start) }
}

// isLGL looks for lines "# node", each above that node's neighbours. Unlike
// comments in a list of links, they name what other rows start with.
func isLGL(d *document) bool {
	if !strings.HasPrefix(d.start, "# ") {
		return false
	}
	heads, neighbours := map[string]bool{}, map[string]bool{}
	weighted := true
	for line := range strings.Lines(d.start[:strings.LastIndexByte(d.start, '\n')+1]) {
		switch words := strings.Fields(line); {
		case len(words) == 0:
		case len(words) == 2 && words[0] == "#":
			heads[words[1]] = true
		case len(words) > 2:
			return false
		default:
			neighbours[words[0]] = true
			weighted = weighted && len(words) == 2 && !isNumeral(words[0]) && isNumeral(words[1])
		}
	}
	for head := range heads {
		if neighbours[head] && len(heads) > 1 {
			return true
		}
	}
	return d.extension == ".lgl" || weighted && len(heads) > 1 && len(neighbours) > 0
}

// isTGF looks for rows of an id and its label, a lone #, and links between those ids.
func isTGF(d *document) bool {
	nodes, links, found := strings.Cut(d.text, "\n#\n")
	if !found || strings.TrimSpace(links) == "" {
		return d.extension == ".tgf"
	}
	ids := map[string]bool{}
	for line := range strings.Lines(nodes) {
		id, _, _ := strings.Cut(strings.TrimSpace(line), " ")
		if ids[id] || len(ids) > MaxNodes {
			return false
		}
		ids[id] = true
	}
	for line := range strings.Lines(links) {
		source, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		target, _, _ := strings.Cut(rest, " ")
		if source != "" && !(ids[source] && ids[target]) {
			return false
		}
	}
	return true
}

// isMETIS looks for the counts of nodes and links, and then a row for each node
// with the numbers of its neighbours, who all list it in turn.
func isMETIS(d *document) bool {
	rows := d.rows()
	if len(rows) < 3 || d.options.Range > 0 {
		return false
	}
	counts, rows := rows[0], rows[1:]
	if counts.Cell(0) != strconv.Itoa(len(rows)) {
		return false
	}
	mentions := 0
	for _, row := range rows {
		mentions += len(row.Cells)
	}
	return counts.Cell(1) == strconv.Itoa(mentions/2) && listEachOther(numberRows(1, rows))
}

// isBareNeighbours looks for the same without the counts. Two neighbours each could as well be a link.
func isBareNeighbours(d *document) bool {
	rows := d.rows()
	if len(rows) < 4 || d.options.Range > 0 || !isWhole(rows[0].Cells[0]) {
		return false
	}
	return slices.ContainsFunc(rows, func(row textfile.Row) bool { return len(row.Cells) > 2 }) &&
		(listEachOther(numberRows(0, rows)) || listEachOther(numberRows(1, rows)))
}

// numberRows puts its number before each row.
func numberRows(start int, rows []textfile.Row) []textfile.Row {
	numbered := make([]textfile.Row, len(rows))
	for i, row := range rows {
		numbered[i].Cells = append([]string{strconv.Itoa(start + i)}, row.Cells...)
	}
	return numbered
}

var olsrDrawingStart = textWith(`^digraph topology\s*\{`)

// isOLSRDrawing looks for the edges that olsrd draws to announced networks and for broken links, which are no links.
func isOLSRDrawing(d *document) bool {
	return olsrDrawingStart(d) && (strings.Contains(d.text, `[label="HNA"`) || strings.Contains(d.text, `[label="INFINITE"`))
}
