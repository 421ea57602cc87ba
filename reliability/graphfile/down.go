package graphfile

import (
	"maps"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
)

// downStatus matches a status in lower case and without punctuation, such as that of LINK_DOWN or out-of-service.
var downStatus = lazy.Regexp(`^(link|port|oper|err|admin(istratively)?|lowerlayer)?(down|offline|inactive|disabled|disconnected|failed|dead|broken|lost|off|` +
	`shutdown|outofservice|unreachable|unavailable|not(connect(ed)?|active|inservice)|false)$`)

// flagValues are those that an attribute takes. A 0 or a 1 says that a link is
// down only if the attribute is a flag, which has both and nothing else.
type flagValues struct {
	zero, one, other bool
	statuses         []string // the first few that do not mean down
}

// markDown looks for an attribute that says that a link is down.
func (b *builder) markDown(link *entry, attributes []element) {
	if b.options.DownLinks == Keep {
		link.down = false
		return
	}
	for _, a := range attributes {
		r := b.meaning(a.name).role
		if r != asStatus && r != asIsUp && r != asIsDown || a.aside {
			continue
		}
		value, seen := strings.TrimSuffix(strings.ToLower(textfile.Trim(a.text)), ".0"), b.flags[a.name]
		switch value {
		case "":
		case "0", "1":
			seen.zero, seen.one = seen.zero || value == "0", seen.one || value == "1"
			if (value == "1") == (r == asIsDown) {
				link.downIfFlag = a.name
			}
		case "true", "yes", "t", "y":
			link.down = link.down || r == asIsDown
		case "no", "f", "n":
			link.down = link.down || r == asIsUp
		default:
			seen.other = true
			if r != asIsDown && downStatus().MatchString(lettersAndDigits(value)) {
				link.down = true
			} else if r == asStatus && !isNumeral(value) {
				seen.statuses = mention(seen.statuses, quote(value))
			}
		}
		b.flags[a.name] = seen
	}
}

func (b *builder) settleFlags() {
	for i, link := range b.links {
		if seen := b.flags[link.downIfFlag]; link.downIfFlag != "" && seen.zero && seen.one && !seen.other {
			b.links[i].down = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(b.flags)) {
		if statuses := b.flags[name].statuses; len(statuses) > 1 {
			b.notef("kept the links whose %s is %s; only a word such as down leaves a link out", quote(name), strings.Join(statuses, " or "))
			return
		}
	}
}

func (b *builder) dropDownLinks() {
	isDown := func(link entry) bool { return link.down }
	first := slices.IndexFunc(b.links, isDown)
	if first < 0 {
		return
	}
	example, listed := b.links[first], len(b.links)
	b.links = slices.DeleteFunc(b.links, isDown)
	b.notef("left out %s that the file marks as down, such as %.40q to %.40q on line %d; to keep such links, use %s",
		count(listed-len(b.links), "link"), example.source, example.target, example.line, set("DownLinks", Keep))
}
