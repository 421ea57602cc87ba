package bibtex

import (
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

const mostNames = 12 // a longer list ends in "et al."

var (
	namePart     = lazy.Regexp(`^(?i)(family|given|prefix|suffix|[a-z]+-i|useprefix|id)\s*=\s*(.*)$`)
	generation   = lazy.Regexp(`^\{?(?i:[js]n?r\.?|junior|senior|[IVX]+|\d(nd|rd|th))\}?$`)
	twoFullNames = lazy.Regexp(`^\p{Lu}[^\s,]* [^,]*, [^\s,]+ [^,]*\p{Ll}$`)
)

// A person holds the TeX of a name's parts.
type person struct{ given, family, suffix string }

// readName knows "First Last", "von Last, First", "von Last, Jr, First" and BibLaTeX's
// "family=Last, given=First". Other commas seem to part several names, and stay as typed.
func readName(name string) (p person, isOne bool) {
	parts, named := split(name, ","), map[string]string{}
	for _, part := range parts {
		if match := namePart().FindStringSubmatch(part); match != nil {
			named[strings.ToLower(match[1])] = strings.Trim(match[2], `"`)
		}
	}
	switch words := split(name, " "); {
	case named["family"] != "":
		return person{named["given"], strings.TrimSpace(named["prefix"] + " " + named["family"]), named["suffix"]}, true
	case len(parts) == 2:
		return person{parts[1], parts[0], ""}, true
	case len(parts) == 3 && generation().MatchString(parts[1]):
		return person{parts[2], parts[0], parts[1]}, true
	case len(parts) == 3 && generation().MatchString(parts[2]):
		return person{parts[1], parts[0], parts[2]}, true
	case len(parts) > 2:
		return person{family: name}, false
	default:
		last := slices.IndexFunc(words[:len(words)-1], func(word string) bool { return 'a' <= word[0] && word[0] <= 'z' }) // von
		if last < 0 {
			last = len(words) - 1
		}
		return person{strings.Join(words[:last], " "), strings.Join(words[last:], " "), ""}, true
	}
}

// people sets a list of names, each with the given name first.
func (s *setter) people(field string) string {
	tex, at := s.raw(field)
	var names []string
	for _, name := range split(tex, " and ") {
		if name == "others" || len(names) == mostNames {
			return strings.Join(names, ", ") + " et al."
		}
		p, isOne := readName(name)
		if !isOne || twoFullNames().MatchString(name) && strings.Count(tex, ",") == 1 {
			s.Warn(at.errorf(`%s: BibTeX reads %q as one person; write "and" between people, or braces around a family name of several words`, field, name))
		}
		names = append(names, s.set(strings.TrimSpace(p.given+" "+p.family+around(", ", p.suffix, "")), at))
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// Authors returns how a sentence names an entry's authors, in HTML: "Gödel", "Erdős and Rényi"
// or "Sastry et al.". The library must have the key. Reference reports the entry's mistakes.
func (l *Library) Authors(key string) string {
	s := setter{Library: l, entry: l.entries[key][0]}
	tex, at := s.raw("author", "editor")
	var families []string
	for _, name := range split(tex, " and ") {
		if name == "others" || len(families) == 2 {
			return strings.Join(families[:min(1, len(families))], "") + " et al."
		}
		p, _ := readName(name)
		families = append(families, s.set(p.family, at))
	}
	return strings.Join(families, " and ")
}

// split cuts at a separator outside braces, in either case, and drops empty parts.
func split(text, separator string) (parts []string) {
	add := func(part string) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	depth, start := 0, 0
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '\\':
			i++
		case text[i] == '{':
			depth++
		case text[i] == '}':
			depth--
		case depth == 0 && strings.EqualFold(text[i:min(len(text), i+len(separator))], separator):
			add(text[start:i])
			start = i + len(separator)
			i = start - 1
		}
	}
	add(text[start:])
	return parts
}
