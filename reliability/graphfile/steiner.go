package graphfile

import (
	"strconv"
	"strings"
)

// readSteiner reads the STP format of SteinLib, which PACE used for Steiner trees.
func (b *builder) readSteiner(d *document) {
	const mostTerminalsNamed = 20
	var section string
	var terminals []string
	line, countLine, promised := 0, 0, 0
	for text := range strings.Lines(d.text) {
		line++
		words := firstWords(strings.ToLower(text), 4)
		switch {
		case len(words) == 0 || words[0][0] == '#':
		case words[0] == "section" && len(words) > 1:
			section = words[1]
		case words[0] == "end":
			section = ""
		case section == "terminals" && words[0] == "t" && len(words) == 2:
			terminals = append(terminals, words[1])
		case section != "graph":
		case words[0] == "nodes" && len(words) == 2:
			b.addNumberedNodes(words[1], line)
		case (words[0] == "edges" || words[0] == "arcs") && len(words) == 2 && isWhole(words[1]):
			countLine = line
			promised, _ = strconv.Atoi(words[1])
		case (words[0] == "e" || words[0] == "a") && len(words) >= 3:
			b.addNumberedLink(words[1:], senseOf(words[0] == "a"), line)
		default:
			b.refuse(line, "expected a link, as in: E 1 2 1")
		}
	}
	if len(terminals) > mostTerminalsNamed {
		terminals = append(terminals[:mostTerminalsNamed], "…")
	}
	if len(terminals) > 0 {
		b.notef("the file's own terminals (%.200s) are not used unless you name them", strings.Join(terminals, ","))
	}
	b.checkLinkCount(promised, countLine)
}
