package plan

import (
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/schema"
)

// A Kind is a way of making rows, such as a Go model or a script. Package kinds has them all.
type Kind interface {
	Model() *schema.Model
	Traits() Traits
	// Input describes the rows that the kind makes, before any column is derived.
	Input(e *Experiment, known Known) (Outline, error)
}

// Traits are what the other stages must know about a kind.
type Traits struct {
	// Keys are those of restrictedKeys that it takes, and NeededKey one that it cannot do without.
	Keys      []string
	NeededKey string
	// AnyParams says that the definition declares the parameters, and not the model.
	AnyParams bool
	// Costly says that its chunks simulate or call a program.
	Costly bool
	// KeepsGoing says that its other chunks are still worth computing after one has failed.
	KeepsGoing bool
}

// restrictedKeys are those that only some kinds take, each with the reason for refusing it. MODEL stands for the model's name.
var restrictedKeys = []struct {
	keys   []string
	reason string
}{
	{[]string{"from", "join", "on", "where", "by", "fit"}, `this key belongs to model = "table", which can take its rows from this experiment`},
	{[]string{"params", "cases", "profile"}, "a table has no parameters; it takes the rows of the experiment in from"},
	{[]string{"script"}, `this key belongs to model = "script"`},
	{[]string{"chain"}, `this key belongs to model = "markov"`},
	{[]string{"unknowns", "equations"}, `this key belongs to model = "formula"`},
	{[]string{"solve"}, "only a deterministic model with parameters can be solved, which MODEL is not"},
	{[]string{"stream"}, "MODEL draws no random numbers"},
}

// FindKind returns the kind of the model with a name, or an error that names the nearest.
func FindKind(kinds []Kind, model string) (Kind, error) {
	var names []string
	for _, kind := range kinds {
		if names = append(names, kind.Model().Name); kind.Model().Name == model {
			return kind, nil
		}
	}
	return nil, fault.Inputf("unknown model %q; %s", model, fault.Suggest(model, names))
}

// chooseKind also refuses the keys that the kind would ignore, and asks for the one that it needs.
func (e *Experiment) chooseKind(kinds []Kind) (err error) {
	if e.Kind, err = FindKind(kinds, e.Keys.Model); err != nil {
		return e.Node.Get("model").Place(err)
	}
	e.Model = e.Kind.Model()
	traits := e.Kind.Traits()
	for _, rule := range restrictedKeys {
		for _, key := range rule.keys {
			if node := e.Node.Get(key); node.Present() && !slices.Contains(traits.Keys, key) {
				return node.Errorf("%s", strings.ReplaceAll(rule.reason, "MODEL", e.Model.Name))
			}
		}
	}
	if traits.NeededKey != "" && !e.Node.Get(traits.NeededKey).Present() {
		return e.Node.Errorf("the model %s needs the key %s", e.Model.Name, traits.NeededKey)
	}
	return nil
}
