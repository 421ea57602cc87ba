package paper

import (
	"strings"

	"wsnlab/internal/lazy"
)

// For each sign that it reads, Markdown's parser goes through all quotations, lists and brackets that
// are still open. So its time grows with the square of their depth. tangle estimates it beforehand.
const (
	harmlessDepth = 100
	mostWork      = 50_000_000 // bytes read, times the depth at each: less than a second
	lineWork      = 100        // a line, a heading or a table's cell costs as much as so many bytes
)

var (
	containers = lazy.Regexp(`^(?:[ \t]*(?:>|[-+*][ \t]|\d{1,9}[.)][ \t]|\[\^[^\]]*\]:))*`)
	tableRule  = lazy.Regexp(`^[ \t:-]*\|[ \t:|-]*$`)
)

// tangle returns the line at which a text becomes too slow to read, and why. The cause is "" if it does not.
func tangle(text string) (line int, cause string) {
	var work, depth, columns int
	var open openSigns
	fence, headings := "", map[string]int{}
	for content := range strings.SplitSeq(text, "\n") {
		line++
		prefix := containers().FindString(content)
		content = strings.TrimSpace(content[len(prefix):])
		charge := func(count, cost int, what string) {
			if count > harmlessDepth {
				work += count * cost
			}
			if work > mostWork && cause == "" {
				cause = "the text has too many " + what + " to be read in good time"
			}
		}
		if prefix != "" {
			depth = strings.Count(prefix, ">") + len(strings.Fields(strings.ReplaceAll(prefix, ">", " ")))
		} else if content != "" {
			depth = 0
		}
		charge(depth, lineWork+len(prefix), "quotations or lists within each other")
		if prefix != "" || content == "" || content[0] == '|' || content[0] == '#' {
			open = openSigns{}
		}
		switch {
		case fence != "":
			if strings.HasPrefix(content, fence) {
				fence = ""
			}
		case strings.HasPrefix(content, "~~~") || strings.HasPrefix(content, "```") && !strings.Contains(strings.TrimLeft(content, "`"), "`"):
			fence = content[:len(content)-len(strings.TrimLeft(content, content[:1]))]
		case content == "":
			columns = 0
		case columns == 0 && strings.Contains(content, "-") && tableRule().MatchString(content):
			columns = strings.Count(content, "|")
		default:
			if content[0] == '#' {
				headings[content]++
				charge(headings[content], lineWork/10, "equal headings")
			}
			charge(columns-strings.Count(content, "|"), 2*lineWork, "missing cells in a table")
			for i := 0; i < len(content) && cause == ""; i++ {
				charge(open.read(content, i), 1, "brackets, * or _ that are open at once")
			}
		}
		if cause != "" {
			break
		}
	}
	return line, cause
}

// openSigns counts, in a paragraph, the signs that wait for their partners.
type openSigns struct {
	brackets [3]int
	emphasis [2]int
	images   int // which cost the scanner more
	strays   int // closers of emphasis that nothing has opened
}

// read takes the byte at i, and returns how many signs are open.
func (o *openSigns) read(line string, i int) int {
	if k := strings.IndexByte("([{", line[i]); k >= 0 {
		if o.brackets[k]++; i > 0 && line[i-1:i+1] == "![" {
			o.images++
		}
	} else if k := strings.IndexByte(")]}", line[i]); k >= 0 {
		if o.brackets[k] = max(0, o.brackets[k]-1); k == 1 {
			o.images = 0
		}
	} else if k := strings.IndexByte("*_", line[i]); k >= 0 && (i == 0 || line[i-1] != line[i]) {
		rest := strings.TrimLeft(line[i:], line[i:i+1])
		switch opens, closes := i == 0 || line[i-1] == ' ', rest == "" || rest[0] == ' '; {
		case opens && !closes:
			o.emphasis[k]++
		case !opens && o.emphasis[k] > 0:
			o.emphasis[k]--
		case !opens && closes:
			o.strays++
		}
	}
	return o.brackets[0] + o.brackets[1] + o.brackets[2] + o.emphasis[0] + o.emphasis[1] + o.strays + 20*o.images
}
