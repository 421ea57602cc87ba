package formula

import (
	"errors"
	"slices"
)

const mostNesting = 200

// How tightly each operator binds.
const (
	orLevel = iota + 1
	andLevel
	notLevel
	comparisonLevel
	sumLevel
	productLevel
	signLevel
	powerLevel
)

var infixLevels = map[string]int{
	"or": orLevel, "and": andLevel, "+": sumLevel, "-": sumLevel, "*": productLevel, "/": productLevel, "^": powerLevel,
	"<": comparisonLevel, "<=": comparisonLevel, ">": comparisonLevel, ">=": comparisonLevel,
	"==": comparisonLevel, "=": comparisonLevel, "!=": comparisonLevel,
}

var prefixLevels = map[string]int{"not": notLevel, "-": signLevel, "+": signLevel}

type parser struct {
	source
	tokens []*node
	taken  int // where the last token ended
	depth  int
}

func parse(text source, ids Tables) (*node, error) {
	tokens, err := scan(text, ids)
	if err != nil {
		return nil, err
	}
	if len(tokens) == 1 {
		return nil, errors.New("the formula is empty")
	}
	p := parser{source: text, tokens: tokens}
	tree, err := p.expression(orLevel)
	if err == nil && p.tokens[0].kind != endNode {
		return nil, p.expected("an operator")
	}
	return tree, err
}

func (p *parser) take() *node {
	token := p.tokens[0]
	p.tokens, p.taken = p.tokens[1:], token.end
	return token
}

// symbol returns the next token if it is punctuation.
func (p *parser) symbol() string {
	if p.tokens[0].kind != symbolNode {
		return ""
	}
	return p.tokens[0].text
}

func (p *parser) expected(what string) error {
	token := p.tokens[0]
	if token.kind == endNode {
		return p.errorf(token.place, "expected %s, but the formula ends", what)
	}
	if token.kind == nameNode && token.text == "if" {
		return p.errorf(token.place, `expected %s, found "if"; write if(c, a, b)`, what)
	}
	return p.errorf(token.place, "expected %s, found %.40q", what, p.source[token.start:token.end])
}

// expression reads operands joined by operators of the given level or tighter.
func (p *parser) expression(level int) (*node, error) {
	start := p.tokens[0].start
	if p.depth > mostNesting {
		return nil, p.errorf(start, "the formula is nested past the limit of %d levels", mostNesting)
	}
	p.depth++
	defer func() { p.depth-- }()
	left, err := p.operand()
	for previous := 0; err == nil && infixLevels[p.symbol()] >= level; {
		operator := p.take()
		own := infixLevels[operator.text]
		if own == comparisonLevel && previous == own {
			return nil, p.errorf(operator.place, "comparisons do not chain; write a < b and b < c")
		}
		next := own + 1
		if own == powerLevel {
			next = own // from right to left
		}
		var right *node
		right, err = p.expression(next)
		operator.args, operator.start, operator.end = []*node{left, right}, start, p.taken
		left, previous = operator, own
	}
	return left, err
}

func (p *parser) operand() (*node, error) {
	if level := prefixLevels[p.symbol()]; level > 0 {
		operator := p.take()
		operand, err := p.expression(level)
		operator.args, operator.end = []*node{operand}, p.taken
		return operator, err
	}
	if p.symbol() == "(" {
		opening := p.take()
		inner, err := p.expression(orLevel)
		if err != nil {
			return nil, err
		}
		return inner, p.closing(opening, `an operator or ")"`)
	}
	if kind := p.tokens[0].kind; kind == symbolNode || kind == endNode {
		return nil, p.expected("a value")
	}
	token := p.take()
	if token.kind == nameNode && p.symbol() == "(" {
		return token, p.arguments(token)
	}
	return token, nil
}

func (p *parser) arguments(call *node) error {
	opening := p.take()
	for p.symbol() != ")" {
		argument, err := p.expression(orLevel)
		if err != nil {
			return err
		}
		call.args = append(call.args, argument)
		if p.symbol() != "," {
			break
		}
		p.take()
	}
	err := p.closing(opening, `an operator, "," or ")"`)
	call.kind, call.end = callNode, p.taken
	return err
}

func (p *parser) closing(opening *node, expected string) error {
	if p.tokens[0].kind == endNode {
		return p.errorf(opening.place, `this "(" is never closed`)
	}
	if p.symbol() != ")" {
		return p.expected(expected)
	}
	p.take()
	return nil
}

// visitFree calls visit for each reference, and each name that no form around it binds.
func (n *node) visitFree(bound []string, visit func(*node)) {
	switch {
	case n.kind == nameNode && !slices.Contains(bound, n.text):
		visit(n)
	case n.kind == referenceNode:
		visit(n)
		for _, part := range n.parts() {
			part.visitFree(bound, visit)
		}
	case n.bindsName():
		n.args[1].visitFree(bound, visit)
		n.args[2].visitFree(bound, visit)
		n.args[3].visitFree(append(bound, n.args[0].text), visit)
	default:
		for _, argument := range n.args {
			argument.visitFree(bound, visit)
		}
	}
}
