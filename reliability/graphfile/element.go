package graphfile

import (
	"iter"
	"slices"
	"strings"
)

// An element is a named value or list. GML, JSON and XML all parse to a tree of them.
type element struct {
	name, text    string
	line          int
	children      []element
	array, quoted bool // in JSON
	aside         bool // among leaves: it describes a part of its owner, such as a shadow or an arrow
}

// all yields the children that have a name, in any case.
func (e *element) all(name string) iter.Seq[*element] {
	return func(yield func(*element) bool) {
		for i := range e.children {
			if strings.EqualFold(e.children[i].name, name) && !yield(&e.children[i]) {
				return
			}
		}
	}
}

// child returns the first child that has the name, or an empty element.
func (e *element) child(name string) *element {
	for child := range e.all(name) {
		return child
	}
	return &element{}
}

func (e *element) has(name string) bool { return e.child(name).name != "" }

// first returns the first item of a list, or an empty element.
func (e *element) first() *element {
	if len(e.children) == 0 {
		return &element{}
	}
	return &e.children[0]
}

func (e *element) value(name string) string { return strings.TrimSpace(e.child(name).text) }

// attributeLists are the names under which formats keep an owner's own attributes.
var attributeLists = []string{"", "data", "properties", "attributes", "attrs", "metadata", "status", "state"}

// leaves returns the values at any depth below e, the shallowest first.
func (e *element) leaves() (leaves []element) {
	for queue := []element{*e}; len(queue) > 0; queue = queue[1:] {
		for _, child := range queue[0].children {
			child.aside = queue[0].aside
			if child.array && strings.EqualFold(child.name, "groups") {
				for _, item := range child.children {
					child.text += item.text + ";"
				}
			}
			if len(child.children) > 0 {
				queue = append(queue, element{children: child.children, aside: child.aside || !slices.Contains(attributeLists, strings.ToLower(child.name))})
			}
			if child.text != "" {
				leaves = append(leaves, child)
			}
		}
	}
	return leaves
}

func isTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }

// A tree is built by opening and closing elements, within the limits.
type tree struct {
	*builder
	path   []element // the root, and the elements that are open
	values int
}

func (b *builder) newTree() *tree { return &tree{builder: b, path: make([]element, 1)} }

func (t *tree) top() *element { return &t.path[len(t.path)-1] }

func (t *tree) open(name string, line int) {
	if len(t.path) > maxNesting {
		t.refuse(line, "nested deeper than the limit of %d levels", maxNesting)
	}
	t.values++
	t.limit(line, t.values, maxValues, "values")
	t.path = append(t.path, element{name: name, line: line})
}

func (t *tree) close() {
	closed := *t.top()
	t.path = t.path[:len(t.path)-1]
	t.top().children = append(t.top().children, closed)
}

func (t *tree) leaf(value element) {
	t.open(value.name, value.line)
	*t.top() = value
	t.close()
}

// only returns the one child of e that has the name.
func (b *builder) only(e *element, name string) (found *element) {
	for child := range e.all(name) {
		if found != nil {
			b.refuse(child.line, "a second %s, after the one on line %d; keep one", name, found.line)
		}
		found = child
	}
	if found == nil {
		b.refuse(e.line, "found no %s", name)
	}
	return found
}

// addLinkElement adds a link whose children name its source and target.
func (b *builder) addLinkElement(e *element, sense sense, attributes []element) {
	for _, end := range [...]string{"source", "target"} {
		if e.value(end) != "" {
			b.only(e, end)
		}
	}
	b.addLink(entry{source: e.value("source"), target: e.value("target"), sense: sense, line: e.line}, attributes)
}
