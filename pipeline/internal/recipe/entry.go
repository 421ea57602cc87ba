package recipe

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/table"
)

// A longer sweep is recorded by its ends, its length and a hash.
const mostListedValues = 1000

// Parameters are values in JSON, by name.
type Parameters map[string]json.RawMessage

// An Entry is a recipe as the manifest stores it.
type Entry struct {
	Model      string            `json:"model"`
	Seed       int64             `json:"seed"`
	Parameters Parameters        `json:"parameters"`
	Cases      []Parameters      `json:"cases,omitempty"` // what differs between them
	Settings   map[string]string `json:"settings,omitempty"`
	Inputs     map[string]string `json:"inputs"`
	Needs      map[string]string `json:"needs,omitempty"`
	Code       string            `json:"code,omitempty"` // a key of the manifest's code
}

// Entry returns the recipe for the manifest.
func (r *Recipe) Entry() Entry {
	e := Entry{Model: r.Model, Seed: r.Seed, Parameters: Parameters{}, Settings: r.Settings, Inputs: r.Inputs, Needs: r.Needs, Code: r.Code.Key}
	for _, values := range r.Cases {
		encoded := Parameters{}
		for name, list := range values {
			encoded[name] = encodeValues(list)
		}
		if e.Cases = append(e.Cases, encoded); len(e.Cases) == 1 {
			e.Parameters = maps.Clone(encoded)
		}
		maps.DeleteFunc(e.Parameters, func(name string, value json.RawMessage) bool { return !bytes.Equal(value, encoded[name]) })
	}
	for _, c := range e.Cases {
		maps.DeleteFunc(c, func(name string, _ json.RawMessage) bool { return e.Parameters[name] != nil })
	}
	if len(e.Cases) == 1 {
		e.Cases = nil
	}
	return e
}

// Record returns the entry in the form that Compare takes. Its cases become one setting.
func (e Entry) Record(random bool) Record {
	r := newRecord(e.Model, e.Settings, e.Inputs, random, e.Seed)
	for name, value := range e.Parameters {
		text, _ := json.Marshal(value) // without the indentation that it has in the file
		r.Params[name] = string(text)
	}
	cases, _ := json.Marshal(e.Cases)
	r.Settings["cases"], r.Needs = string(cases), e.Needs
	return r
}

func encodeValues(values []table.Value) json.RawMessage {
	var joined []byte
	for _, value := range values {
		joined = append(append(joined, ','), encodeValue(value)...)
	}
	switch joined = joined[1:]; {
	case len(values) == 1:
		return joined
	case len(values) <= mostListedValues:
		return fmt.Appendf(nil, "[%s]", joined)
	}
	return fmt.Appendf(nil, `{"first":%s,"last":%s,"count":%d,"sha256":%q}`,
		encodeValue(values[0]), encodeValue(values[len(values)-1]), len(values), cache.Digest(joined))
}

func encodeValue(value table.Value) string {
	if value.IsNumber() {
		return value.String()
	}
	quoted, _ := json.Marshal(value.String())
	return string(quoted)
}
