package figures

import (
	"strings"
	"testing"
)

// A long word shows the layout: the fitted one breaks it, and the fixed one lets it stick out.
func TestLayouts(t *testing.T) {
	word := strings.Repeat("long", 30)
	source := sheet(t, "x,y,t 1,1,"+word+" 1,2,b 1,3,c 1,4,d 1,5,e 1,6,f 1,7,g 1,8,h 1,9,i 1,10,j 1,11,k 1,12,l")
	type broken struct{ title, legend bool }
	brokenIn := func(f *Figure) broken {
		return broken{strings.Contains(f.title, "\n"), strings.Contains(f.legend.entries[0].text, "\n")}
	}
	for place, old := range map[string]broken{
		"":         {false, false},
		"below":    {false, false},
		"above":    {true, true},
		"top-left": {true, false}, // too large for its corner, so it moves below
	} {
		spec := Spec{Layer: Layer{X: "x", Y: []string{"y"}, Group: []string{"t"}}, Title: word, Legend: place}
		for layout, want := range map[string]broken{"": {true, true}, layoutFitted: {true, true}, layoutFixed: {false, false}} {
			spec.Layout = layout
			figure, err := New(spec, source)
			if err != nil {
				t.Fatal(err)
			}
			if got := brokenIn(figure); got != want {
				t.Errorf("legend %q, layout %q: got %+v, want %+v", place, layout, got, want)
			}
			if layout == "" {
				want = old
			}
			if got := brokenIn(figure.AsReleased()); got != want {
				t.Errorf("legend %q, layout %q, as released: got %+v, want %+v", place, layout, got, want)
			}
		}
	}
}
