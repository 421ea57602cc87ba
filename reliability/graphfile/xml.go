package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

func (d *document) isXML() bool { return d.start[0] == '<' }

// xmlRoot returns the name of the outermost element in lower case, or "".
func (d *document) xmlRoot() string {
	if !d.isXML() {
		return ""
	}
	for decoder := newXMLDecoder(d.text); ; {
		token, err := decoder.Token()
		if err != nil {
			return ""
		}
		if start, ok := token.(xml.StartElement); ok {
			return strings.ToLower(start.Name.Local)
		}
	}
}

func newXMLDecoder(text string) *xml.Decoder {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Entity = xml.HTMLEntity
	return decoder
}

// parseXML makes attributes and elements alike into children, without their namespaces.
func (b *builder) parseXML(text string) *element {
	decoder := newXMLDecoder(text)
	t := b.newTree()
	var content []byte
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if t.top().text == "" { // yEd puts elements after a label's text
				t.top().text = strings.TrimSpace(string(content))
			}
			content = content[:0]
			t.open(token.Name.Local, line)
			for _, attribute := range token.Attr {
				t.leaf(element{name: attribute.Name.Local, text: attribute.Value, line: line})
			}
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			t.top().text, content = cmp.Or(t.top().text, strings.TrimSpace(string(content))), content[:0]
			t.close()
		case nil:
			if err == io.EOF {
				return t.top()
			}
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				b.refuse(syntax.Line, "not valid XML: %.200s", syntax.Msg)
			}
			b.refuse(line, "%.200s", err)
		}
	}
}
