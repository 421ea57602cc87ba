package formula

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

const mostCharacters = 100_000

// A source is the text of a formula. Places in it are byte offsets.
type source string

// errorf describes a mistake, with its place and the text around it.
func (s source) errorf(place int, format string, args ...any) error {
	const context = 40
	// The place may be in a function's definition, which NULs set apart.
	rest, _, _ := strings.Cut(string(s[place:]), "\x00")
	before, after := []rune(string(s[strings.LastIndexByte(string(s[:place]), 0)+1:place])), []rune(rest)
	character := len(before) + 1
	if len(before) > context {
		before = append([]rune{'…'}, before[len(before)-context:]...)
	}
	if len(after) > context {
		after = append(after[:context], '…')
	}
	return fmt.Errorf("%s (at character %d of %q)", fmt.Sprintf(format, args...), character, string(before)+string(after))
}

type nodeKind int

const (
	endNode nodeKind = iota
	numberNode
	textNode
	nameNode
	referenceNode
	symbolNode // as a token, any punctuation; in a tree, an operator with its operands
	callNode
)

// A node is a token, or a part of the tree that the parser builds from tokens.
type node struct {
	kind       nodeKind
	start, end int    // of the node with all its arguments
	place      int    // of its own token
	text       string // the name, symbol or text; a number as written
	number     float64
	reference  *reference
	args       []*node
}

var (
	selection    = lazy.Regexp("\\[([^\\[\\]]*)\\]\\.([\\pL\\pN_]+|`[^`]+`)")
	likelyID     = lazy.Regexp(`[^\s(),*+^]*$`)
	numberSyntax = lazy.Regexp(`^(0[xX][\da-fA-F_.]+[pP][-+]?\d+|(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?)`)
	nameSyntax   = lazy.Regexp(`^[\pL_][\pL\pN_]*`)
)

var keywords = []string{"and", "or", "not"}

// Longer symbols come before those that they start with.
var symbols = []string{"<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", "^", "(", ")", ","}

// A scanner cuts a formula into tokens. An id may hold almost any character, so
// it is found from its right end: the longest known id before "[…].column".
type scanner struct {
	source
	ids   Tables
	at    int
	ahead []int // the submatches of the next selection
	id    string
}

func scan(text source, ids Tables) ([]*node, error) {
	if utf8.RuneCountInString(string(text)) > mostCharacters {
		return nil, fmt.Errorf("the formula is past the limit of %d characters", mostCharacters)
	}
	s := scanner{source: text, ids: ids}
	s.lookAhead()
	var tokens []*node
	for {
		token, err := s.next()
		if err != nil {
			return nil, err
		}
		token.start, token.place = s.at, s.at
		tokens = append(tokens, token)
		if token.kind == endNode {
			return tokens, nil
		}
		s.at = token.end
		if s.ahead != nil && s.at > s.ahead[0]-len(s.id) {
			s.lookAhead()
		}
	}
}

func (s *scanner) rest() string { return string(s.source[s.at:]) }

func (s *scanner) lookAhead() {
	s.ahead, s.id = selection().FindStringSubmatchIndex(s.rest()), ""
	if s.ahead == nil {
		return
	}
	before := s.rest()[:s.ahead[0]]
	for i := range s.ahead {
		s.ahead[i] += s.at
	}
	for id := range s.ids {
		if rest, ok := strings.CutSuffix(before, id); ok && len(id) > len(s.id) {
			if last, _ := utf8.DecodeLastRuneInString(rest); !unicode.IsLetter(last) && !unicode.IsDigit(last) {
				s.id = id
			}
		}
	}
}

func (s *scanner) atReference() bool { return s.id != "" && s.at == s.ahead[0]-len(s.id) }

func (s *scanner) next() (*node, error) {
	for !s.atReference() {
		letter, size := utf8.DecodeRuneInString(s.rest())
		if !unicode.IsSpace(letter) {
			break
		}
		s.at += size
	}
	rest := s.rest()
	switch {
	case rest == "":
		return &node{kind: endNode, end: s.at}, nil
	case s.atReference():
		r, err := parseReference(s.source, s.id, s.ahead)
		return &node{kind: referenceNode, end: s.ahead[1], reference: r}, err
	case s.ahead != nil && s.id == "" && !strings.ContainsAny(string(s.source[s.at:s.ahead[0]]), "\"'`"):
		id := likelyID().FindString(string(s.source[s.at:s.ahead[0]]))
		return nil, s.errorf(s.ahead[0]-len(id), "no experiment %q; %s", id, suggest(id, slices.Sorted(maps.Keys(s.ids))))
	case rest[0] == '"' || rest[0] == '\'' || rest[0] == '`':
		return s.quoted()
	}
	if digits := numberSyntax().FindString(rest); digits != "" {
		x, err := strconv.ParseFloat(digits, 64)
		if err != nil {
			return nil, s.errorf(s.at, "%.40q is not a number up to 1.8e308", digits)
		}
		return &node{kind: numberNode, end: s.at + len(digits), text: digits, number: x}, nil
	}
	if name := nameSyntax().FindString(rest); slices.Contains(keywords, name) {
		return &node{kind: symbolNode, end: s.at + len(name), text: name}, nil
	} else if name != "" {
		return &node{kind: nameNode, end: s.at + len(name), text: name}, nil
	}
	return s.symbol()
}

func (s *scanner) quoted() (*node, error) {
	quote := s.rest()[:1]
	text, _, closed := strings.Cut(s.rest()[1:], quote)
	if !closed {
		return nil, s.errorf(s.at, "this %s is never closed", quote)
	}
	token := &node{kind: textNode, end: s.at + len(text) + 2, text: text}
	if quote == "`" {
		token.kind = nameNode
	}
	return token, nil
}

func (s *scanner) symbol() (*node, error) {
	rest := s.rest()
	for _, foreign := range foreignSymbols {
		if strings.HasPrefix(rest, foreign[0]) && !strings.HasPrefix(rest, "!=") {
			return nil, s.errorf(s.at, "unexpected %q; write %s", foreign[0], foreign[1])
		}
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol) {
			return &node{kind: symbolNode, end: s.at + len(symbol), text: symbol}, nil
		}
	}
	if rest[0] == '.' && nameSyntax().MatchString(rest[1:]) {
		return nil, s.errorf(s.at, `unexpected "."; a function needs no module, as in sqrt(x), and a result is quoted as experiment[].column`)
	}
	return nil, s.errorf(s.at, "unexpected %.1q", rest)
}
