// Package recipe holds all that a result depends on. One Recipe gives the result's
// key in the cache, its entry in the manifest, its golden's record, and the answer
// to "what changed?".
package recipe

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/codehash"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/table"
)

// A Recipe says how one result is made.
type Recipe struct {
	Model  string
	Code   codehash.Code
	Seed   int64
	Random bool // the seed counts
	// Cases has the values of every parameter in each case. A table has none.
	Cases []map[string][]table.Value
	// Settings shape the result beside the parameters. Each is named by its key in
	// the definition: "columns.gain", "constants.radio", "script.command", "where".
	Settings map[string]string
	Inputs   map[string]string // the SHA-256 of each file
	// Chains say how a script comes to depend on the inputs that it does not name itself.
	Chains map[string]string
	Needs  map[string]string // the SHA-256 of each needed result's CSV

	// Points is the key of the rows that the model makes. It covers the parameters,
	// the inputs, and the seed where that counts.
	Points cache.Key
	// Rules say what formulas then make of those rows.
	Rules Rules
}

// Key returns the result's key in the cache.
func (r *Recipe) Key() cache.Key { return r.Rules.Key(r.Code.Key, r.Points.String()) }

// AddRule adds a setting that is also a rule.
func (r *Recipe) AddRule(name, text string) {
	r.Settings[name] = text
	r.Rules.Add(name, text)
}

// Rules are the ingredients of a key, in order. Each has a name.
type Rules struct{ parts []string }

// Add adds an ingredient that is text.
func (r *Rules) Add(name string, texts ...string) {
	r.parts = append(append(r.parts, name, strconv.Itoa(len(texts))), texts...)
}

// AddJSON adds an ingredient that is a struct of exported fields.
func AddJSON[T any](r *Rules, name string, value T) {
	text, _ := json.Marshal(value)
	r.Add(name, string(text))
}

// AddConstants adds the values that formulas read by name.
func (r *Rules) AddConstants(constants formula.Constants) {
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		r.Add("constant", name, constants[name].Kind().String(), constants[name].String())
	}
}

// AddResult adds the contents of a result. So a result that comes out the same stops a change from spreading.
func (r *Rules) AddResult(id string, result *chunk.Result) { r.Add("result", id, result.Fingerprint()) }

// Key hashes the rules, and what they are applied to.
func (r Rules) Key(basis ...string) cache.Key { return cache.KeyOf(slices.Concat(basis, r.parts)...) }
