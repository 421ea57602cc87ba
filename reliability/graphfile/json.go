package graphfile

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
)

var jsonStart = textWith(`^(\{|\[\s*[\[{]|\[\s*("[^"\n]*"|\d+)\s*,)`)

func (d *document) isJSON() bool { return !d.isXML() && (d.extension == ".json" || jsonStart(d)) }

// jsonRoot is for recognising. It returns an empty element unless the document is valid JSON.
func (d *document) jsonRoot() *element {
	root := &element{}
	if d.isJSON() {
		_ = attempt(func() { root = d.json() })
	}
	return root
}

// parseJSON gives the items of an array no name, and null no text. Several
// values in a row, as in JSON Lines, make an array.
func (b *builder) parseJSON(text string) *element {
	b.limit(0, strings.Count(text, ","), maxValues, "values")
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	t := b.newTree()
	inObject := []bool{false}
	line, counted := 1, 0
	key, expectKey := "", false
	for {
		token, err := decoder.Token()
		offset := int(decoder.InputOffset())
		line, counted = line+strings.Count(text[counted:offset], "\n"), offset
		switch {
		case err == io.EOF && len(t.path) > 1:
			b.refuse(t.top().line, "not valid JSON: a bracket is never closed")
		case err == io.EOF && len(t.top().children) == 1:
			return t.top().first()
		case err == io.EOF:
			t.top().array = true
			return t.top()
		case err != nil:
			b.refuse(line, "not valid JSON: %v", err)
		case len(t.path) == 1 && len(t.top().children) > 0 && token != json.Delim('{') && token != json.Delim('['):
			b.refuse(line, "not valid JSON: more follows the first value")
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			t.open(key, line)
			t.top().array = token == json.Delim('[')
			inObject = append(inObject, token == json.Delim('{'))
		case json.Delim('}'), json.Delim(']'):
			t.close()
			inObject = inObject[:len(inObject)-1]
		case nil:
			t.leaf(element{name: key, line: line})
		default:
			if expectKey {
				key, expectKey = fmt.Sprint(token), false
				continue
			}
			_, quoted := token.(string)
			t.leaf(element{name: key, text: fmt.Sprint(token), quoted: quoted, line: line})
		}
		key, expectKey = "", inObject[len(inObject)-1]
	}
}
