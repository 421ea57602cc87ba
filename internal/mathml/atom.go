package mathml

import "strings"

// A class decides the space around an atom, as in chapter 18 of The TeXbook.
type class int

const (
	ordinary class = iota
	binary
	relation
	opening
	closing
	punctuation
	large    // ∑, ∫
	function // sin, max
	glue     // space that the author asked for
)

// An atom is a nucleus with its scripts.
type atom struct {
	class   class
	nucleus string // markup; empty for an operator, whose markup depends on its neighbours
	sign    string // the operator's text

	sub, super string
	primes     int
	limits     placement
}

// A placement says where scripts go.
type placement int

const (
	beside         placement = iota
	aboveInDisplay           // and beside in a line of text
	above
)

const (
	thinSpace   = "0.1667em"
	tight       = ` lspace="0" rspace="0"`
	applyToNext = "<mo>&#x2061;</mo>" // tells a screen reader that a function is applied
)

// row joins atoms into one element.
func (p *parser) row(atoms []atom) string {
	parts := p.spaced(atoms)
	if len(atoms) == 1 && atoms[0].class == ordinary {
		return parts[0]
	}
	return element("mrow", parts...)
}

// spaced returns the markup of each atom among its neighbours.
func (p *parser) spaced(atoms []atom) []string {
	parts := make([]string, len(atoms))
	for i, a := range atoms {
		nucleus := a.nucleus
		if nucleus == "" {
			nucleus = token("mo"+p.operatorAttributes(atoms, i), a.sign)
		}
		parts[i] = a.withScripts(nucleus)
		if a.class != function {
			continue
		}
		if i > 0 && (atoms[i-1].class == ordinary || atoms[i-1].class == closing) {
			parts[i] = space(thinSpace) + parts[i]
		}
		if i+1 < len(atoms) {
			parts[i] += applyToNext
			if next := atoms[i+1].class; next == ordinary || next == function {
				parts[i] += space(thinSpace)
			}
		}
	}
	return parts
}

func (p *parser) operatorAttributes(atoms []atom, i int) string {
	a := atoms[i]
	movable := ""
	if a.limits == aboveInDisplay {
		movable = ` movablelimits="true"`
	} else if a.limits == above {
		movable = ` movablelimits="false"`
	}
	switch {
	case a.class == large && i == 0:
		return movable + ` lspace="0"`
	case a.class == large:
		return movable
	case a.class == function:
		return movable + tight
	case a.class == punctuation && !p.inScript:
		return ` lspace="0" rspace="` + thinSpace + `"`
	case a.class == relation && !p.inScript:
		return ` stretchy="false" lspace="0.2778em" rspace="0.2778em"`
	case a.class == binary && !p.inScript && !isUnary(atoms, i):
		return ` lspace="0.2222em" rspace="0.2222em"`
	}
	return ` stretchy="false"` + tight
}

// isUnary reports whether a binary operator has nothing on its left to act on.
func isUnary(atoms []atom, i int) bool {
	for i--; i >= 0; i-- {
		if class := atoms[i].class; class != glue {
			return class != ordinary && class != closing
		}
	}
	return true
}

func (a atom) withScripts(nucleus string) string {
	super := a.super
	if a.primes > 0 {
		super = element("mrow", token(`mo class="prime"`+tight, strings.Repeat("′", a.primes)), super)
	}
	lower, upper, both := "msub", "msup", "msubsup"
	if a.limits != beside {
		lower, upper, both = "munder", "mover", "munderover"
	}
	switch {
	case a.sub != "" && super != "":
		return element(both, nucleus, a.sub, super)
	case a.sub != "":
		return element(lower, nucleus, a.sub)
	case super != "":
		return element(upper, nucleus, super)
	}
	return nucleus
}
