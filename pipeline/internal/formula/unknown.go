package formula

import "wsnlab/pipeline/table"

// Unknown returns the value of a constant that is not known yet, because it comes
// from a result. Its kind is known, unless that is table.Missing. A formula that
// reads it can be checked, but not computed.
func Unknown(kind table.Kind) table.Value { return unknowns[kind] }

// No text that a user writes starts with NUL.
var unknowns = [...]table.Value{
	table.Missing: table.String("\x00unknown"),
	table.Integer: table.String("\x00unknown integer"),
	table.Real:    table.String("\x00unknown real"),
	table.Text:    table.String("\x00unknown text"),
}

// constantNamed compiles a name that stands for a constant.
func (c *compiler) constantNamed(n *node, value table.Value) (term, error) {
	for kind, unknown := range unknowns {
		switch {
		case value != unknown:
		case c.final:
			return term{}, c.errorf(n.place, "%s is not known until the result that it comes from is computed", n.text)
		default:
			return term{traits: traits{cost: 1, reads: readsResults}, kind: table.Kind(kind)}, nil
		}
	}
	return c.constant(n, value), nil
}
