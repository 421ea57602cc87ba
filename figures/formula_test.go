package figures

import (
	"slices"
	"strings"
	"testing"

	"wsnlab/internal/mathml"
)

func legendOf(f *Figure) (texts []string) {
	for _, entry := range f.legend.entries {
		texts = append(texts, strings.ReplaceAll(entry.text, "\u00a0", " "))
	}
	return texts
}

func TestFormulasInLabels(t *testing.T) {
	for label, want := range map[string][]run{
		"$5 to $10":            {{"$5 to $10", 0, 0}},
		`$\lambda_{\rm tx}$ s`: {{"λ", 0, 0}, {"tx", -1, 0}, {" s", 0, 0}},
		`$e^{-x^2}$`:           {{"e", 0, 0}, {"−x", 1, 0}, {"2", 1, 1}},
		`$p_{\{1\}}$`:          {{"p", 0, 0}, {"{1}", -1, 0}},
		`Loss (\%) in C:\log`:  {{`Loss (%) in C:\log`, 0, 0}},
		`$90^\circ f'$`:        {{"90°f′", 0, 0}},
	} {
		text, warnings := mathml.SetLabel(label, mathml.Unescape, labelNotation.Write)
		runs := splitRuns(text)
		if runs = slices.DeleteFunc(runs, func(r run) bool { return r.text == "" }); !slices.Equal(runs, want) || warnings != nil {
			t.Errorf("%s: got %v with the warnings %q, want %v", label, runs, warnings, want)
		}
	}
	for _, label := range []string{`at \lambda`, `see \cite{a}`, `$ P_1 $ (W)`, `$$\beta$$`} {
		if text, warnings := mathml.SetLabel(label, mathml.Unescape, labelNotation.Write); text != label || len(warnings) != 1 {
			t.Errorf("%s: got %q with the warnings %q", label, text, warnings)
		}
	}
	spec := Spec{Layer: Layer{X: "x", Y: []string{"y"}, Group: []string{"n"}, GroupLabel: `$\mathrm{n}_{a} = {n}$`}, Title: `$\oops$`, XLabel: `$x \in \mathbb{R}$`}
	figure, err := New(spec, sheet(t, "x,y,n 1,1,5 2,2,5"))
	if err != nil {
		t.Fatal(err)
	}
	if got := legendOf(figure); !slices.Equal(got, []string{"n_{a} = 5"}) || len(figure.Warnings()) != 1 || !strings.Contains(figure.Warnings()[0], `\oops`) {
		t.Errorf("the legend is %q, with the warnings %q", got, figure.Warnings())
	}
	for _, format := range []string{"png", "pdf"} {
		if _, err := figure.Render(format); err != nil {
			t.Error(err)
		}
	}
	if svg, _ := figure.AsReleased().Render("svg"); !strings.Contains(string(svg), spec.XLabel) {
		t.Error("the releases showed TeX as typed")
	}
}

func TestGroupNamesAndTheLegendOfAnOverlay(t *testing.T) {
	overlay := Layer{Y: []string{"y"}, Labels: []string{"seen"}, Group: []string{"n"}, GroupNames: map[string]string{"1e12": "tera", "0.50": "half", "7": "none"}}
	spec := Spec{Layer: Layer{X: "x", Y: []string{"y"}}, Overlay: []Overlay{{overlay, "lab"}}}
	figure, err := New(spec, sheet(t, "x,y 1,1 2,2"), sheet(t, "x,y,n 1,1,1000000000000 2,2,1000000000000 1,3,0.5 2,4,0.5"))
	if err != nil {
		t.Fatal(err)
	}
	if got := legendOf(figure); !slices.Equal(got, []string{"tera, seen", "half, seen", "y"}) {
		t.Errorf("the legend is %q", got)
	}
	if got := figure.Warnings(); len(got) != 1 || !strings.Contains(got[0], "n = 7") {
		t.Errorf("the warnings are %q", got)
	}
	if got := legendOf(figure.AsReleased()); !slices.Equal(got, []string{"n = 10^{12}", "n = 0.5", "seen", "y"}) {
		t.Errorf("the legend was %q", got)
	}
}
