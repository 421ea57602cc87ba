package tomlfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
)

// A Node is a value with its place in a file. The zero Node is absent.
type Node struct {
	file  *file
	value any
	owner string // such as `experiment "mesh/fig6"`
	path  string // of keys, below the owner
	key   string
	place *place
}

// Present reports whether the file has the node.
func (n Node) Present() bool { return n.file != nil }

// Key returns the last key on the way to the node.
func (n Node) Key() string { return n.key }

// Owned returns n with a name for errors, in place of the keys that lead to it.
func (n Node) Owned(owner string) Node {
	n.owner, n.path = owner, ""
	return n
}

// Errorf returns an input error that names the file, line, owner and key.
func (n Node) Errorf(format string, args ...any) error {
	place := ""
	for _, part := range []string{n.owner, n.path} {
		if part != "" {
			place += part + ": "
		}
	}
	if n.file.name == "" { // the text came from a command line
		return fault.Inputf("%s: %s", n.key, fmt.Sprintf(format, args...))
	}
	line := n.file.line(n.place.start)
	if place == "" {
		line = 0
	}
	return textfile.Errorf(n.file.name, line, "%s%s", place, fmt.Sprintf(format, args...))
}

// Place turns an error into one that names the node. It returns nil for nil.
func (n Node) Place(err error) error {
	if err == nil {
		return nil
	}
	return n.Errorf("%v", err)
}

// Blame places an error about a table, at the key that the error starts with if
// the table has it. It returns nil for nil.
func (n Node) Blame(err error) error {
	if err == nil {
		return nil
	}
	if key, cause, ok := strings.Cut(err.Error(), ": "); ok && n.Get(key).Present() {
		return n.Get(key).Errorf("%s", cause)
	}
	return n.Errorf("%v", err)
}

// Number returns the node's value if it is an integer or a float.
func (n Node) Number() (float64, bool) {
	if whole, ok := n.value.(int64); ok {
		return float64(whole), true
	}
	x, ok := n.value.(float64)
	return x, ok
}

// IsInteger reports whether the node's value is written as an integer.
func (n Node) IsInteger() bool { _, ok := n.value.(int64); return ok }

// Text returns the node's value if it is a string.
func (n Node) Text() (string, bool) { s, ok := n.value.(string); return s, ok }

// Bool returns the node's value if it is a boolean.
func (n Node) Bool() (value, ok bool) { value, ok = n.value.(bool); return }

// Describe words the value for an error.
func (n Node) Describe() string {
	switch value := n.value.(type) {
	case string:
		return fmt.Sprintf("the text %q", value)
	case int64, float64, bool:
		return fmt.Sprint(value)
	case map[string]any:
		return "a table"
	case []any, []map[string]any:
		return "a list"
	}
	return "a date or time"
}

// Get returns the value of a key of a table, or an absent node.
func (n Node) Get(key string) Node {
	table, _ := n.value.(map[string]any)
	value, ok := table[key]
	if !ok {
		return Node{}
	}
	child := n
	child.value, child.key, child.path = value, key, strings.TrimPrefix(n.path+"."+key, ".")
	child.place = cmp.Or(n.place.keys[key], n.place)
	return child
}

// Entries returns the values of a table in the order of the file.
func (n Node) Entries() ([]Node, bool) {
	table, ok := n.value.(map[string]any)
	var entries []Node
	for _, key := range slices.Sorted(maps.Keys(table)) {
		entries = append(entries, n.Get(key))
	}
	slices.SortStableFunc(entries, func(a, b Node) int { return cmp.Compare(a.place.start, b.place.start) })
	return entries, ok
}

// Table is Entries for a node that must be a table, if it is present.
func (n Node) Table() ([]Node, error) {
	entries, ok := n.Entries()
	if n.Present() && !ok {
		return nil, n.Errorf("expected a table, found %s", n.Describe())
	}
	return entries, nil
}

// Items returns the items of a list.
func (n Node) Items() ([]Node, bool) {
	var items []Node
	switch list := n.value.(type) {
	case []any:
		for i, value := range list {
			items = append(items, n.item(value, i))
		}
	case []map[string]any:
		for i, value := range list {
			items = append(items, n.item(value, i))
		}
	default:
		return nil, false
	}
	return items, true
}

func (n Node) item(value any, index int) Node {
	n.value = value
	if index < len(n.place.items) {
		n.place = cmp.Or(n.place.items[index], n.place)
	}
	return n
}

// Source returns the text of an item of a list of tables, without the comments
// that follow it, which belong to whatever is next.
func (n Node) Source() string {
	return strings.TrimSpace(n.file.text[n.place.start:max(n.place.start, n.place.end)])
}
