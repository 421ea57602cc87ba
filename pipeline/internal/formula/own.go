package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wsnlab/pipeline/table"
)

// A project's own functions travel among its Constants, and so reach every formula
// and every cache key. These prefixes keep them apart from the names of a formula.
const (
	// FunctionKey, before a function's name, holds its definition: "f(x) = 2 * x".
	FunctionKey = "functions."
	// ConstantKey, before a constant's name, holds its value as functions see it, which no parameter hides.
	ConstantKey = "constants."
)

// mostExpansion limits the nodes that writing out the calls may add to one formula.
const mostExpansion = 100_000

// Define reads an entry of [functions]. It returns the key and the value to put among the constants.
func Define(head, body string, ids Tables) (key string, definition table.Value, err error) {
	name, params, err := parseHead(head)
	if err != nil {
		return "", definition, err
	}
	_, err = parse(source(body), ids)
	return FunctionKey + name, table.String(fmt.Sprintf("%s(%s) = %s", name, strings.Join(params, ", "), body)), err
}

func parseHead(head string) (name string, params []string, err error) {
	call, err := parse(source(head), nil)
	if err != nil || call.kind != callNode || CheckName(call.text) != nil {
		return "", nil, errors.New(`write a function's name with its arguments, in quotes: "loss(d, n)" = "…"`)
	}
	for _, param := range call.args {
		if param.kind != nameNode || CheckName(param.text) != nil || slices.Contains(params, param.text) {
			return "", nil, fmt.Errorf("each argument needs a plain name of its own, which %q is not", head[param.start:param.end])
		}
		params = append(params, param.text)
	}
	return call.text, params, nil
}

// CheckFunction finds the mistakes in a function that show whatever its arguments are.
func CheckFunction(key string, constants Constants, ids Tables) error {
	head, _, _ := strings.Cut(constants[key].String(), " = ")
	_, params, err := parseHead(head)
	constants = maps.Clone(constants)
	for _, param := range params {
		constants[param] = Unknown(table.Missing)
	}
	if err == nil {
		_, err = Compile(head, Scope{Grouped: true, Constants: constants, Shapes: ids})
	}
	return err
}

// Reads is Uses for a text together with the functions that it calls.
func Reads(text string, scope Scope) (names, experiments []string, err error) {
	_, tree, err := expand(text, scope)
	if err != nil {
		return nil, nil, err
	}
	names, experiments = tree.uses()
	for i := range names {
		names[i] = strings.TrimPrefix(names[i], ConstantKey)
	}
	return names, experiments, nil
}

// An expander writes out the calls of the project's functions. So all that holds for a
// formula as typed, such as lists, intervals and the digits near 1, holds inside them too.
type expander struct {
	// source is the formula, and then the definitions that it calls, each after a NUL.
	source
	constants Constants
	ids       Tables
	used      Constants
	parsed    map[string]*ownFunction
	calling   []string
	added     int
}

type ownFunction struct {
	head   string
	params []string
	body   *node
}

// expand parses a text and writes out its calls.
func expand(text string, scope Scope) (*expander, *node, error) {
	tree, err := parse(source(text), scope.Shapes)
	if err != nil {
		return nil, nil, err
	}
	x := &expander{source: source(text), constants: scope.Constants, ids: scope.Shapes, used: Constants{}, parsed: map[string]*ownFunction{}}
	tree, err = x.copy(tree, nil)
	return x, tree, err
}

// copy returns a node with its calls written out. Inside a function, names has
// what its arguments and bound names stand for. Outside, it is nil.
func (x *expander) copy(n *node, names map[string]*node) (_ *node, err error) {
	if n.kind == nameNode && names != nil {
		return x.name(n, names)
	}
	_, isOwn := x.constants[FunctionKey+n.text]
	isOwn = isOwn && n.kind == callNode
	made := *n
	made.args = slices.Clone(n.args)
	for i, argument := range n.args {
		inner := names
		if names != nil && !isOwn && n.bindsName() && (i == 0 || i == 3) {
			// Each depth of calls marks its bound names, so that they cannot capture a name in an argument.
			bound := *n.args[0]
			bound.text += strings.Repeat(boundMark, len(x.calling))
			inner = maps.Clone(names)
			inner[n.args[0].text] = &bound
		}
		if made.args[i], err = x.copy(argument, inner); err != nil {
			return nil, err
		}
	}
	if n.kind == referenceNode && names != nil {
		made.reference, err = x.reference(*n.reference, names)
	}
	if isOwn {
		return x.call(&made)
	}
	if names != nil {
		x.added++
	}
	return &made, err
}

// reference returns a look-up of a function, with the meanings of the names in its braces.
func (x *expander) reference(r reference, names map[string]*node) (_ *reference, err error) {
	r.conditions = slices.Clone(r.conditions)
	for i, c := range r.conditions {
		if c.name != nil && err == nil {
			r.conditions[i].name, err = x.name(c.name, names)
		}
	}
	return &r, err
}

// parts returns the arguments of a node, or what stands in the braces of a reference.
func (n *node) parts() (parts []*node) {
	if n.kind != referenceNode {
		return n.args
	}
	for _, c := range n.reference.conditions {
		if c.name != nil {
			parts = append(parts, c.name)
		}
	}
	return parts
}

const boundMark = "\x00"

func (x *expander) name(n *node, names map[string]*node) (*node, error) {
	if meaning := names[n.text]; meaning != nil {
		x.added += meaning.size()
		return meaning, nil
	}
	_, isConstant := x.constants[ConstantKey+n.text]
	if _, isBuiltIn := builtInNames[n.text]; !isConstant && !isBuiltIn {
		known := slices.Concat(slices.Sorted(maps.Keys(names)), x.constants.named(ConstantKey), []string{"pi"})
		return nil, x.errorf(n.place, "no name %.60q: a function sees only its arguments and the constants; %s", n.text, suggest(n.text, known))
	}
	constant := *n
	if isConstant || !n.isBoolean() {
		constant.text = ConstantKey + n.text
	}
	return &constant, nil
}

func (n *node) size() int {
	size := 1
	for _, part := range n.parts() {
		size += part.size()
	}
	return size
}

func (x *expander) call(n *node) (*node, error) {
	f, err := x.function(n.text)
	switch i := slices.Index(x.calling, n.text); {
	case err != nil:
		return nil, err
	case i >= 0:
		return nil, x.errorf(n.place, "a function cannot call itself: %s → %s; use sum or product", strings.Join(x.calling[i:], " → "), n.text)
	case len(n.args) != len(f.params):
		return nil, x.errorf(n.place, "%s takes %s, not %d: %s", n.text, countArguments(len(f.params)), len(n.args), f.head)
	}
	names := map[string]*node{}
	for i, param := range f.params {
		names[param] = n.args[i]
	}
	x.calling = append(x.calling, n.text)
	body, err := x.copy(f.body, names)
	x.calling = x.calling[:len(x.calling)-1]
	if x.added++; err == nil && x.added > mostExpansion {
		err = fmt.Errorf("with its functions written out, the formula is past the limit of %d terms; compute a part in a column or constant of its own", mostExpansion)
	}
	return body, err
}

func (x *expander) function(name string) (_ *ownFunction, err error) {
	if f := x.parsed[name]; f != nil {
		return f, nil
	}
	definition := x.constants[FunctionKey+name]
	head, body, _ := strings.Cut(definition.String(), " = ")
	f := &ownFunction{head: head}
	x.source += source("\x00" + definition.String())
	x.parsed[name], x.used[FunctionKey+name] = f, definition
	if _, f.params, err = parseHead(head); err != nil {
		return nil, err
	}
	if f.body, err = parse(source(body), x.ids); err == nil {
		f.body.shift(len(x.source) - len(body))
	}
	return f, err
}

func (n *node) shift(offset int) {
	n.start, n.end, n.place = n.start+offset, n.end+offset, n.place+offset
	if r := n.reference; r != nil {
		r.columnPlace += offset
		for i := range r.conditions {
			r.conditions[i].place += offset
		}
	}
	for _, part := range n.parts() {
		part.shift(offset)
	}
}

// named returns the names of the entries that have a prefix, sorted. No prefix gives the plain constants.
func (all Constants) named(prefix string) (names []string) {
	for _, key := range slices.Sorted(maps.Keys(all)) {
		if name, ok := strings.CutPrefix(key, prefix); ok && !strings.Contains(name, ".") {
			names = append(names, name)
		}
	}
	return names
}

// key is the same for two nodes that say the same, wherever they were written.
func (c *compiler) key(n *node) string {
	keys := []string{fmt.Sprintf("%d%q", n.kind, n.text)}
	if n.kind == referenceNode {
		keys[0] = c.textOf(n)
	}
	for _, part := range n.parts() {
		keys = append(keys, c.key(part))
	}
	return "(" + strings.Join(keys, ",") + ")"
}
