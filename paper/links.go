package paper

import (
	"bytes"
	"html"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/util"
)

type link struct {
	target string
	at     place
}

// findLinks lists the links of the text. It leads those to a heading's former id to today's.
func (b *builder) findLinks(doc *document, tree ast.Node, former map[string]string) {
	current := map[string]bool{}
	for _, id := range former {
		current[id] = true
	}
	walk(tree, func(node ast.Node) {
		l, ok := node.(*ast.Link)
		if !ok {
			return
		}
		target := b.replaceHeld(string(l.Destination), func(m *mark) string { return m.source })
		if id, isLocal := strings.CutPrefix(target, "#"); isLocal && !current[id] && former[id] != "" {
			target = "#" + former[id]
		}
		l.Destination = []byte(target)
		doc.links = append(doc.links, link{string(util.URLEscape(l.Destination, true)), doc.placeOf(l)})
	})
}

// checkLinks holds links against the finished page, and against the files around it. It asks no network.
func (b *builder) checkLinks(doc *document, page []byte) {
	if len(b.mistakes) > 0 {
		return // the page lacks what could not be set
	}
	ids := idsIn(page)
	for _, l := range doc.links {
		switch address, err := url.Parse(l.target); {
		case err != nil:
			b.doubt(l.at, "the link %s is not an address", l.target)
		case address.Scheme != "" || address.Host != "" || strings.HasPrefix(address.Path, "/"):
		case address.Path != "" && address.Path != "index.html":
			if b.Exists != nil && !b.Exists(address.Path) {
				b.doubt(l.at, "the link %s leads to no file; it starts from the folder of the written page", l.target)
			}
		case !ids[address.Fragment] && address.Fragment != "" && address.Fragment != "top":
			b.doubt(l.at, "the link #%s leads nowhere; %s", address.Fragment, b.suggest(address.Fragment, sortedKeys(ids)))
		}
	}
}

func sortedKeys[V any](names map[string]V) func() []string {
	return func() []string { return slices.Sorted(maps.Keys(names)) }
}

// idsIn needs no parser, since a quotation mark in text is always escaped.
func idsIn(page []byte) map[string]bool {
	ids := map[string]bool{}
	for _, rest := range bytes.Split(page, []byte(` id="`))[1:] {
		id, _, _ := bytes.Cut(rest, []byte(`"`))
		ids[html.UnescapeString(string(id))] = true
	}
	return ids
}
