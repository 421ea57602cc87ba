package script

import (
	"fmt"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

// A template is text with placeholders. As in Python, {name} stands for a value,
// and {{ and }} for the braces themselves.
type template []piece

type piece struct {
	text          string
	isPlaceholder bool
}

const braceRemedy = "write {{ and }} for braces that the program should see"

var (
	braces    = lazy.Regexp(`\{\{|\}\}|\{[^{}]*\}|[{}]`)
	plainName = lazy.Regexp(`^[\pL_][-\pL\pN_]*$`)
)

func parseTemplates(texts, names []string) ([]template, error) {
	templates := make([]template, len(texts))
	for i, text := range texts {
		t, err := parseTemplate(text, names)
		if err != nil {
			return nil, fmt.Errorf("in %s: %w", excerpt(text), err)
		}
		templates[i] = t
	}
	return templates, nil
}

func parseTemplate(text string, names []string) (template, error) {
	if strings.ContainsRune(text, 0) {
		return nil, fmt.Errorf("no program can be given the character NUL")
	}
	var t template
	end := 0
	for _, span := range braces().FindAllStringIndex(text, -1) {
		t = append(t, piece{text: text[end:span[0]]})
		end = span[1]
		found := text[span[0]:end]
		name := strings.Trim(found, "{}")
		switch {
		case found == "{{" || found == "}}":
			t = append(t, piece{text: found[:1]})
		case len(found) == 1:
			return nil, fmt.Errorf("a single %s; %s", found, braceRemedy)
		case slices.Contains(names, name):
			t = append(t, piece{text: name, isPlaceholder: true})
		case plainName().MatchString(name):
			return nil, fmt.Errorf("%s is not a parameter; %s (%s)", found, fault.Suggest(name, names), braceRemedy)
		default:
			return nil, fmt.Errorf("a placeholder holds just a parameter's name, unlike %s; %s", excerpt(found), braceRemedy)
		}
	}
	return append(t, piece{text: text[end:]}), nil
}

func (t template) uses(name string) bool {
	return slices.Contains(t, piece{text: name, isPlaceholder: true})
}

func (t template) varies() bool {
	return slices.ContainsFunc(t, func(p piece) bool { return p.isPlaceholder })
}

func (t template) expand(value func(name string) string) string {
	if len(t) == 1 {
		return t[0].text
	}
	var text strings.Builder
	for _, p := range t {
		if p.isPlaceholder {
			text.WriteString(value(p.text))
		} else {
			text.WriteString(p.text)
		}
	}
	return text.String()
}
