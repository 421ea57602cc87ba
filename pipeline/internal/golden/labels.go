package golden

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

// A figure's SVG does not name its parts, and cannot start to while users hold
// goldens of it. Their size, their turn and their order tell them apart.
var (
	svgText     = lazy.Regexp(`(?s)<g transform="rotate\(|</g>|<text x="([^"]*)"[^>]*font-size:([\d.]+)px[^>]*>(.*?)</text>`)
	svgScript   = lazy.Regexp(`<tspan dy="(-?)[^>]*font-size[^>]*>([^<]*)</tspan><tspan[^>]*>[^<]*</tspan>`)
	panelLetter = lazy.Regexp(`^\([a-z]\) `)
)

const (
	titleSize = "9"
	labelSize = "8.5"
)

// labels are the texts of a figure, line by line.
type labels struct{ title, x, y, z, panels, legend, others []string }

func readLabels(svg string) (l labels) {
	turned, panelStart := false, ""
	for _, match := range svgText().FindAllStringSubmatch(svg, -1) {
		start, size, text := match[1], match[2], plainText(match[3])
		switch {
		case size == "":
			turned = match[0] != "</g>"
		case size == titleSize:
			l.title = append(l.title, text)
		case size != labelSize && l.x != nil:
			l.legend = append(l.legend, text)
		case size != labelSize:
			l.others = append(l.others, text)
		case turned && l.x == nil:
			l.z = append(l.z, text)
		case turned:
			l.y = append(l.y, text)
		case panelLetter().MatchString(text):
			l.panels, panelStart = append(l.panels, text), start
		case l.panels != nil && start == panelStart:
			l.panels[len(l.panels)-1] += " " + text
		default:
			l.x = append(l.x, text)
		}
	}
	return l
}

// plainText writes a text element as a definition would.
func plainText(markup string) string {
	return html.UnescapeString(svgScript().ReplaceAllStringFunc(markup, func(script string) string {
		parts := svgScript().FindStringSubmatch(script)
		if parts[1] == "-" {
			return "^{" + parts[2] + "}"
		}
		return "_{" + parts[2] + "}"
	}))
}

// compareLabels words how the texts of two figures differ.
func compareLabels(old, now labels) (changes []string) {
	for _, part := range []struct {
		name     string
		old, now []string
	}{{"the title", old.title, now.title}, {"the x axis label", old.x, now.x}, {"the y axis label", old.y, now.y}, {"the colour bar's label", old.z, now.z}} {
		if before, after := strings.Join(part.old, " "), strings.Join(part.now, " "); before != after {
			changes = append(changes, fmt.Sprintf("%s changed from %q to %q", part.name, before, after))
		}
	}
	for _, part := range []struct {
		name     string
		old, now []string
	}{{"a panel's title", old.panels, now.panels}, {"the legend text", old.legend, now.legend}, {changedFigure + ": its text", old.others, now.others}} {
		lost, gained := without(part.old, part.now), without(part.now, part.old)
		switch {
		case strings.Join(part.old, " ") == strings.Join(part.now, " "): // at most wrapped anew
		case lost != nil && gained != nil:
			changes = append(changes, fmt.Sprintf("%s changed from %s to %s", part.name, quoteSome(lost), quoteSome(gained)))
		case lost != nil:
			changes = append(changes, fmt.Sprintf("%s lost %s", part.name, quoteSome(lost)))
		case gained != nil:
			changes = append(changes, fmt.Sprintf("%s gained %s", part.name, quoteSome(gained)))
		}
	}
	return changes
}

// without removes from texts one occurrence of each of the others.
func without(texts, others []string) (rest []string) {
	counts := map[string]int{}
	for _, text := range others {
		counts[text]++
	}
	for _, text := range texts {
		if counts[text] == 0 {
			rest = append(rest, text)
		} else {
			counts[text]--
		}
	}
	return rest
}

func quoteSome(texts []string) string {
	const most = 4
	quoted := slices.Clone(texts[:min(len(texts), most)])
	for i, text := range quoted {
		quoted[i] = fmt.Sprintf("%q", text)
	}
	if len(texts) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
