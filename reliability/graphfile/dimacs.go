package graphfile

import (
	"slices"
	"strconv"
	"strings"
)

var (
	// The problems whose files hold a plain graph.
	dimacsProblems = []string{"edge", "edges", "col", "clq", "sp", "max", "min", "asn"}
	paceProblems   = []string{"tw", "td", "tdp", "tww", "cep", "ds", "vc"}
)

// isDIMACS looks for "p problem nodes links" below the comments.
func isDIMACS(d *document) bool {
	for line := range strings.Lines(d.text) {
		if words := firstWords(line, 5); !isDIMACSComment(words) {
			return len(words) == 4 && words[0] == "p" && isWhole(words[2]) && isWhole(words[3]) &&
				(slices.Contains(dimacsProblems, words[1]) || slices.Contains(paceProblems, words[1]))
		}
	}
	return false
}

func isDIMACSComment(words []string) bool {
	return len(words) == 0 || strings.ContainsAny(words[0][:1], "c#%")
}

// readDIMACS reads the lines "e u v" and "a u v", or PACE's bare "u v". A DIMACS
// graph is simple, and many of its files give each link in both directions.
func (b *builder) readDIMACS(d *document) {
	line, problemLine, promised := 0, 0, 0
	for text := range strings.Lines(d.text) {
		line++
		words := firstWords(text, 5)
		switch {
		case isDIMACSComment(words):
		case problemLine == 0:
			if len(words) != 4 || words[0] != "p" || !isWhole(words[3]) {
				b.refuse(line, "expected the counts of nodes and links, as in: p edge 4 5")
			}
			if slices.Contains(paceProblems, words[1]) {
				b.title = "PACE"
			}
			problemLine = line
			promised, _ = strconv.Atoi(words[3])
			b.addNumberedNodes(words[2], line)
		case words[0] == "n" || words[0] == "v": // the weight, role or position of a node
		case (words[0] == "e" || words[0] == "a") && len(words) >= 3:
			b.addNumberedLink(words[1:], directed, line)
		case len(words) == 2 && isWhole(words[0]):
			b.addNumberedLink(words, undirected, line)
		default:
			b.refuse(line, "expected a link, as in: e 1 2")
		}
	}
	b.checkLinkCount(promised, problemLine)
}

// addNumberedNodes adds the nodes from 1 to a count.
func (b *builder) addNumberedNodes(count string, line int) {
	n, err := strconv.Atoi(count)
	if err != nil || n < 0 || n > MaxNodes {
		b.refuse(line, "expected a count of nodes, up to the limit of %d; found %.40q", MaxNodes, count)
	}
	for v := range n {
		b.addNode(strconv.Itoa(v+1), line, nil)
	}
}

// addNumberedLink takes two ends, and a number that is a weight unless the options say otherwise.
func (b *builder) addNumberedLink(words []string, sense sense, line int) {
	for _, end := range words[:2] {
		if !b.hasNode(end) {
			b.refuse(line, "the link ends at %.40q, but the nodes are numbered from 1 to %d", end, len(b.Graph.Nodes))
		}
	}
	var attributes []element
	if len(words) > 2 {
		attributes = []element{{name: b.options.ThirdColumn, text: words[2], line: line}}
	}
	b.addLink(entry{source: words[0], target: words[1], sense: sense, line: line}, attributes)
}

// checkLinkCount notices a file that was cut off. One with both directions may count either way.
func (b *builder) checkLinkCount(promised, line int) {
	found := len(b.links)
	if found == promised || found == 2*promised && len(b.opposites(func(entry) bool { return true })) == promised {
		return
	}
	b.refuse(line, "this line counts %s, but the file has %d; if none is missing, correct the count", count(promised, "link"), found)
}
