package graphfile

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"wsnlab/internal/lazy"
	"wsnlab/internal/textfile"
	"wsnlab/reliability/graph"
)

// A role is what an attribute or a column is for.
type role int

const (
	asNothing role = iota
	asID
	asLabel
	asName
	asSource
	asTarget
	asX
	asY
	asZ
	asLongitude
	asLatitude
	asDrawing // DOT's, which may hide an edge or give it both directions
	asGateway
	asStatus // a word such as up or down
	asIsUp
	asIsDown
	asFailure
	asSuccess
	asProbability // of failure or of success
	asSuspect     // not read, though it may have been meant as a probability
)

// A meaning is what the name of an attribute says.
type meaning struct {
	role    role
	percent bool
	named   bool   // by the options
	mark    string // "candidate" or "groups"; such a column may have a role as well
}

// roleNames are the patterns for a name, as [plainName] returns it. The lowest role that matches wins.
var roleNames = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		asID:          regexp.MustCompile(`^((node|mote|sensor)?id|node|mote|sensor)$`),
		asLabel:       regexp.MustCompile(`^(node)?label$`),
		asName:        regexp.MustCompile(`^(node|host)?name$`),
		asSource:      regexp.MustCompile(`^((source|src|from|start|origin|tail)(node)?(id)?|u|(node|vertex|end|endpoint|site|id)[1a])$`),
		asTarget:      regexp.MustCompile(`^((target|dst|dest|destination|to|end|head)(node)?(id)?|v|(node|vertex|end|endpoint|site|id)[2b])$`),
		asX:           regexp.MustCompile(`^((pos|coord)?x(location|position|pos|coord|coordinate|m)?|easting)$`),
		asY:           regexp.MustCompile(`^((pos|coord)?y(location|position|pos|coord|coordinate|m)?|northing)$`),
		asZ:           regexp.MustCompile(`^(pos|coord)?z(location|position|pos|coord|coordinate|m)?$`),
		asLongitude:   regexp.MustCompile(`^(longitude|long|lon|lng)$`),
		asLatitude:    regexp.MustCompile(`^(latitude|lat)$`),
		asDrawing:     regexp.MustCompile(`^(style|dir|pos)$`),
		asGateway:     regexp.MustCompile(`^(is)?gateway$`),
		asStatus:      regexp.MustCompile(`^(link|edge|line|br|cable|connection|admin|(if)?oper|operational)?(status|state)$`),
		asIsUp:        regexp.MustCompile(`^(is|link)?(up|active|alive|enabled|online|connected|inservice|working|operational)$`),
		asIsDown:      regexp.MustCompile(`^(is|link)?(down|inactive|disabled|offline|outofservice)$`),
		asFailure:     regexp.MustCompile(`^(link|edge|node)?(p|prob|probability|probabilityof)?(fail|failure|unreliability|unavailability)(p|prob|probability)?$`),
		asSuccess:     regexp.MustCompile(`^(link|edge|node)?(p|prob|probability|probabilityof)?(success|reliability|availability)(p|prob|probability)?$`),
		asProbability: regexp.MustCompile(`^(p|q|prob|probability)$`),
		asSuspect:     regexp.MustCompile(`fail|prob|reliab|availab|success|loss|outage|^(prr|pdr)$`),
	}
})

var (
	unitInBrackets = lazy.Regexp(`\(.*\)|\[.*\]`)
	percentUnit    = lazy.Regexp(`%|percent|pct`)
)

func (b *builder) meaning(name string) meaning {
	if len(name) > maxName {
		return meaning{}
	}
	m, known := b.meanings[name]
	if !known {
		m = b.interpret(name)
		b.meanings[name] = m
	}
	return m
}

func (b *builder) interpret(name string) meaning {
	name = strings.ToLower(textfile.Trim(name))
	m := meaning{percent: percentUnit().MatchString(name)}
	isCalled := func(chosen string) bool {
		return strings.EqualFold(name, chosen) || chosen != "" && strings.EqualFold(name, chosen+" (%)")
	}
	switch {
	case name == "":
		return m
	case isCalled(b.options.FailureAttribute):
		return meaning{role: asFailure, percent: m.percent, named: true}
	case isCalled(b.options.SuccessAttribute):
		return meaning{role: asSuccess, percent: m.percent, named: true}
	}
	word := plainName(name)
	switch word {
	case "groups":
		m.mark = "groups"
	case "candidate", "candidates", "iscandidate":
		m.mark = "candidate"
	}
	for r := asID; r <= asSuspect; r++ {
		if roleNames()[r].MatchString(word) {
			m.role = r
			break
		}
	}
	if m.isProbability() && b.options.FailureAttribute+b.options.SuccessAttribute != "" {
		m.role = asNothing
	}
	return m
}

// plainName returns a name in lower case, without punctuation or a unit.
func plainName(name string) string {
	return lettersAndDigits(percentUnit().ReplaceAllString(unitInBrackets().ReplaceAllString(strings.ToLower(name), ""), ""))
}

func lettersAndDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, text)
}

func (m meaning) isProbability() bool { return m.role == asFailure || m.role == asSuccess }

// text returns the first value that is not empty, for the first role that has one.
func (b *builder) text(attributes []element, wanted ...role) string {
	for _, r := range wanted {
		for _, a := range attributes {
			if value := textfile.Trim(a.text); value != "" && b.meaning(a.name).role == r {
				return value
			}
		}
	}
	return ""
}

// isGateway takes no 1 for true under the name gateway, where it may be the id of the node's gateway.
func (b *builder) isGateway(attributes []element) bool {
	return slices.ContainsFunc(attributes, func(a element) bool {
		if b.meaning(a.name).role != asGateway {
			return false
		}
		value := strings.ToLower(textfile.Trim(a.text))
		return value == "true" || value == "yes" || value == "1" && plainName(a.name) == "isgateway"
	})
}

// probability returns the chance that the attributes give, and the
// name of the one that gives it, or "".
func (b *builder) probability(attributes []element) (given chance, origin string) {
	for _, a := range attributes {
		m, text := b.meaning(a.name), textfile.Trim(a.text)
		if text == "" {
			continue
		}
		if m.role == asProbability || m.role == asSuspect {
			b.ignored = mention(b.ignored, a.name)
		}
		if !m.isProbability() {
			continue
		}
		if m.percent && !strings.HasSuffix(text, "%") {
			text += "%"
		}
		p := b.parseProbability(a.name, text, a.line)
		c := chance{p, writtenComplement(p, text)}
		if m.role == asSuccess {
			c = c.reversed()
		}
		if origin != "" && c.failure != given.failure {
			b.refuse(a.line, "%s and %s disagree; choose one with %s or %s", origin, a.name, option("FailureAttribute"), option("SuccessAttribute"))
		}
		given, origin, b.named = c, a.name, b.named || m.named
	}
	return given, origin
}

func (b *builder) parseProbability(name, text string, line int) float64 {
	p, err := b.number(text)
	if err != nil {
		b.refuse(line, "%s: %v", name, err)
	}
	if !isProbability(p) {
		b.refuse(line, "%s: %.40s is not a probability, which lies between 0 and 1", name, text)
	}
	return p
}

// place sets a node's position if the attributes hold one, and returns its height.
func (b *builder) place(node *graph.Node, attributes []element) float64 {
	for _, axes := range [...][2]role{{asX, asY}, {asLongitude, asLatitude}} {
		if textX := b.text(attributes, axes[0]); textX != "" {
			x, errX := b.number(textX)
			y, errY := b.number(b.text(attributes, axes[1]))
			if errX == nil && errY == nil {
				node.X, node.Y, node.Placed = x, y, true
				b.Geographic = axes[0] == asLongitude || b.options.Coordinates == Degrees
				z, _ := b.number(b.text(attributes, asZ))
				return z
			}
		}
	}
	return 0
}

// defaults are the attributes that a file gives to every node or link that does not have its own.
type defaults []element

// withDefault adds or replaces a default, if it is of an attribute that is read.
func (b *builder) withDefault(all defaults, a element) defaults {
	if m := b.meaning(a.name); m.role == asNothing && m.mark == "" {
		return all
	}
	if len(all) == maxDefaults || len(a.text) > maxName {
		b.refuse(a.line, "more than the limit of %d defaults, or of %d bytes in one", maxDefaults, maxName)
	}
	others := slices.DeleteFunc(slices.Clone(all), func(earlier element) bool { return earlier.name == a.name })
	return append(others, a)
}

// fill appends the defaults that the attributes lack.
func (all defaults) fill(attributes []element) []element {
	own := attributes
	for _, fallback := range all {
		if !slices.ContainsFunc(own, func(a element) bool { return a.name == fallback.name }) {
			attributes = append(attributes, fallback)
		}
	}
	return attributes
}
