package tomlfile

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"wsnlab/internal/textfile"
)

// A Node is a value with its place in a file. The zero Node is absent.
type Node struct {
	file       *file
	value      any
	owner      string // such as `experiment "mesh/fig6"`
	path       string // of keys, below the owner
	key        string
	start, end int // where the node starts, and where its keys can no longer be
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
	line := n.file.line(n.start)
	if place == "" {
		line = 0
	}
	return textfile.Errorf(n.file.name, line, "%s%s", place, fmt.Sprintf(format, args...))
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
	child.start = n.start + max(0, indexOfKey(n.file.code[n.start:n.end], key))
	return child
}

// indexOfKey finds a bare key that is followed by =, . or ].
func indexOfKey(code, key string) int {
	for from := 0; key != ""; {
		at := strings.Index(code[from:], key)
		if at < 0 {
			break
		}
		at += from
		from = at + len(key)
		startsWord := at == 0 || strings.ContainsRune(" \t\n{,.[", rune(code[at-1]))
		if rest := strings.TrimLeft(code[from:], " \t"); startsWord && rest != "" && strings.ContainsRune("=.]", rune(rest[0])) {
			return at
		}
	}
	return -1
}

// Entries returns the values of a table in the order of the file.
func (n Node) Entries() ([]Node, bool) {
	table, ok := n.value.(map[string]any)
	var entries []Node
	for _, key := range slices.Sorted(maps.Keys(table)) {
		entries = append(entries, n.Get(key))
	}
	slices.SortStableFunc(entries, func(a, b Node) int { return cmp.Compare(a.start, b.start) })
	return entries, ok
}

// Items returns the items of a list.
func (n Node) Items() ([]Node, bool) {
	var items []Node
	switch list := n.value.(type) {
	case []any:
		starts := n.inlineTableStarts()
		for i, value := range list {
			items = append(items, n.item(value, i, len(list), starts))
		}
	case []map[string]any:
		starts := n.headerStarts()
		for i, value := range list {
			items = append(items, n.item(value, i, len(list), starts))
		}
	default:
		return nil, false
	}
	return items, true
}

func (n Node) item(value any, i, count int, starts []int) Node {
	n.value = value
	if len(starts) == count {
		if n.start = starts[i]; i+1 < count {
			n.end = starts[i+1]
		}
	}
	return n
}

func (n Node) headerStarts() (starts []int) {
	header := regexp.MustCompile(`\[\[([^\]\n]*\.)?[ \t]*` + regexp.QuoteMeta(n.key) + `[ \t]*\]\]`)
	from := strings.LastIndexByte(n.file.code[:n.start], '\n') + 1
	for _, span := range header.FindAllStringIndex(n.file.code[from:n.end], -1) {
		starts = append(starts, from+span[0])
	}
	return starts
}

func (n Node) inlineTableStarts() (starts []int) {
	depth := 0
	for i, character := range n.file.code[n.start:n.end] {
		switch character {
		case '[', '{':
			if depth++; depth == 2 && character == '{' {
				starts = append(starts, n.start+i)
			}
		case ']', '}':
			if depth--; depth <= 0 {
				return starts
			}
		}
	}
	return starts
}

// Source returns the text of an item of a list of tables, without the comments
// that follow it, which belong to whatever is next.
func (n Node) Source() string {
	code := n.file.code[n.start:n.end]
	if next := foreignHeader(code, n.key); next >= 0 {
		code = code[:next]
	}
	lines := strings.Split(n.file.text[n.start:n.start+len(code)], "\n")
	for len(lines) > 1 {
		if last := strings.TrimSpace(lines[len(lines)-1]); last != "" && last[0] != '#' {
			break
		}
		lines = lines[:len(lines)-1]
	}
	return strings.Join(lines, "\n")
}

var tableHeader = regexp.MustCompile(`(?m)^[ \t]*\[\[?[ \t]*([A-Za-z_]+)`)

func foreignHeader(code, key string) int {
	for _, match := range tableHeader.FindAllStringSubmatchIndex(code, -1) {
		if code[match[2]:match[3]] != key {
			return match[0]
		}
	}
	return -1
}
