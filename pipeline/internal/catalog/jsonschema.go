package catalog

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/slurm"
	"wsnlab/pipeline/internal/sweep"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// A jsonSchema is the part of JSON Schema, draft 7, that editors need.
type jsonSchema struct {
	Dialect     string                 `json:"$schema,omitempty"`
	Ref         string                 `json:"$ref,omitempty"`
	Description string                 `json:"description,omitempty"`
	Type        string                 `json:"type,omitempty"`
	Enum        []string               `json:"enum,omitempty"`
	Default     json.RawMessage        `json:"default,omitempty"`
	Minimum     *float64               `json:"minimum,omitempty"`
	Above       *float64               `json:"exclusiveMinimum,omitempty"`
	Maximum     *float64               `json:"maximum,omitempty"`
	Below       *float64               `json:"exclusiveMaximum,omitempty"`
	Items       *jsonSchema            `json:"items,omitempty"`
	Required    []string               `json:"required,omitempty"`
	Properties  map[string]*jsonSchema `json:"properties,omitempty"`
	Others      *jsonSchema            `json:"additionalProperties,omitempty"`
	Not         *jsonSchema            `json:"not,omitempty"`
	AnyOf       []*jsonSchema          `json:"anyOf,omitempty"`
	AllOf       []*jsonSchema          `json:"allOf,omitempty"`
	If          *jsonSchema            `json:"if,omitempty"`
	Then        *jsonSchema            `json:"then,omitempty"`
	Definitions map[string]*jsonSchema `json:"definitions,omitempty"`
}

// nothing is the schema that no value fits.
var nothing = &jsonSchema{Not: &jsonSchema{}}

// MarshalJSON writes nothing as false, which editors word best.
func (s *jsonSchema) MarshalJSON() ([]byte, error) {
	if s == nothing {
		return []byte("false"), nil
	}
	type plain jsonSchema
	return json.Marshal((*plain)(s))
}

func ref(name string) *jsonSchema { return &jsonSchema{Ref: "#/definitions/" + name} }

func anyOf(choices ...*jsonSchema) *jsonSchema { return &jsonSchema{AnyOf: choices} }

func oneOrMany(item *jsonSchema) *jsonSchema {
	return anyOf(item, &jsonSchema{Type: "array", Items: item})
}

func tableOf(values *jsonSchema) *jsonSchema { return &jsonSchema{Type: "object", Others: values} }

// JSONSchema describes definitions files, from the structs that decode them and
// from the models' declarations.
func JSONSchema(registered []schema.Handle) ([]byte, error) {
	all, err := kindsByName(registered)
	if err != nil {
		return nil, err
	}
	text, number := &jsonSchema{Type: "string"}, &jsonSchema{Type: "number"}
	end := anyOf(number, ref("formula"))
	span := schemaOf(reflect.TypeFor[defs.RangeKeys]())
	delete(span.Properties, "formula")
	span.Required = []string{"from", "to"}
	span.Properties["from"], span.Properties["to"], span.Properties["step"] = end, end, end

	experiment := schemaOf(reflect.TypeFor[defs.Keys]())
	experiment.Required = []string{"id", "model"}
	experiment.Properties["columns"] = tableOf(text)
	experiment.Properties["solve"].Properties["from"], experiment.Properties["solve"].Properties["to"] = end, end
	describeTerms(experiment.Properties)

	top := schemaOf(reflect.TypeFor[defs.Source]())
	top.Dialect, top.Description = "http://json-schema.org/draft-07/schema#", "Definitions of experiments for wsnlab."
	top.Properties["include"] = oneOrMany(text)
	top.Properties["constants"] = tableOf(anyOf(number, text, ref("formula")))
	top.Properties["functions"] = tableOf(text)
	top.Properties["values"] = tableOf(text)
	top.Properties["slurm"] = schemaOf(reflect.TypeFor[slurm.Settings]())
	top.Properties["experiment"] = oneOrMany(ref("experiment"))
	top.Definitions = map[string]*jsonSchema{
		"experiment": experiment, "range": span,
		"formula": {Type: "object", Required: []string{"formula"}, Properties: map[string]*jsonSchema{"formula": text}, Others: nothing},
	}
	names := &jsonSchema{}
	experiment.Properties["model"] = names
	for _, kind := range all {
		m := kind.Model()
		isModel := &jsonSchema{Enum: []string{m.Name}}
		names.AnyOf = append(names.AnyOf, &jsonSchema{Enum: isModel.Enum, Description: m.Doc})
		if traits := kind.Traits(); traits.AnyParams || !slices.Contains(traits.Keys, "params") {
			continue
		}
		name := "params-" + strings.NewReplacer("/", "-", "~", "-", " ", "-", "%", "-", "#", "-").Replace(m.Name)
		top.Definitions[name] = paramsSchema(m)
		experiment.AllOf = append(experiment.AllOf, &jsonSchema{
			If:   &jsonSchema{Required: []string{"model"}, Properties: map[string]*jsonSchema{"model": isModel}},
			Then: &jsonSchema{Properties: map[string]*jsonSchema{"params": ref(name), "cases": oneOrMany(ref(name)), "profile": tableOf(ref(name))}},
		})
	}
	data, err := json.Marshal(top)
	return append(data, '\n'), err
}

// describeTerms completes those keys of an experiment that define a model by formulas.
func describeTerms(keys map[string]*jsonSchema) {
	text, number := &jsonSchema{Type: "string"}, &jsonSchema{Type: "number"}
	term := anyOf(number, text, ref("formula"))
	move, reached := schemaOf(reflect.TypeFor[defs.MoveKeys]()), schemaOf(reflect.TypeFor[defs.ReachedKeys]())
	chain, fit := keys["chain"], keys["fit"]
	move.Required, reached.Required = []string{"to"}, []string{"when", "by"}
	chain.Required, fit.Required = []string{"start", "moves"}, []string{"y", "model", "start"}
	for undescribed, s := range map[*jsonSchema]*jsonSchema{
		keys["unknowns"]:             tableOf(&jsonSchema{Type: "array", Items: term}),
		keys["equations"]:            oneOrMany(text),
		chain.Properties["start"]:    tableOf(term),
		chain.Properties["moves"]:    oneOrMany(move),
		chain.Properties["means"]:    tableOf(term),
		chain.Properties["times_to"]: tableOf(text),
		chain.Properties["reached"]:  tableOf(reached),
		move.Properties["when"]:      text,
		move.Properties["rate"]:      term,
		move.Properties["chance"]:    term,
		move.Properties["to"]:        tableOf(term),
		reached.Properties["when"]:   text,
		reached.Properties["by"]:     term,
		fit.Properties["start"]:      tableOf(number),
	} {
		description := undescribed.Description
		*undescribed = *s
		undescribed.Description = description
	}
}

// schemaOf describes what tomlfile decodes into a type.
func schemaOf(t reflect.Type) *jsonSchema {
	if t == reflect.TypeFor[tomlfile.Node]() {
		return &jsonSchema{}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return schemaOf(t.Elem())
	case reflect.Slice:
		return oneOrMany(schemaOf(t.Elem()))
	case reflect.Map:
		return tableOf(schemaOf(t.Elem()))
	case reflect.Struct:
		s := &jsonSchema{Type: "object", Properties: map[string]*jsonSchema{}, Others: nothing}
		for _, field := range reflect.VisibleFields(t) {
			if key := field.Tag.Get("toml"); key != "" {
				s.Properties[key] = schemaOf(field.Type)
				s.Properties[key].Description = field.Tag.Get("doc")
			}
		}
		return s
	case reflect.Bool:
		return &jsonSchema{Type: "boolean"}
	case reflect.String:
		return &jsonSchema{Type: "string"}
	}
	return &jsonSchema{Type: "number"} // a count may be written 1e4
}

func paramsSchema(m *schema.Model) *jsonSchema {
	s := &jsonSchema{Type: "object", Others: nothing, Properties: map[string]*jsonSchema{
		sweep.CaseKey: {Type: "string", Description: "in cases: the name of the case"},
	}}
	for _, param := range m.Params {
		literal := literalSchema(param)
		value := anyOf(literal, ref("formula"), &jsonSchema{Type: "array", Items: anyOf(literal, ref("formula"))})
		if literal.Type == "number" {
			value.AnyOf = append(value.AnyOf, ref("range"))
		}
		value.Description = param.Doc + "; " + param.Expected()
		if param.Unit != "" {
			value.Description += ", in " + param.Unit
		}
		if param.Default.Kind() != table.Missing {
			value.Default = []byte(param.Default.String())
			if literal.Type == "string" {
				value.Default, _ = json.Marshal(param.Default.String())
			}
		}
		s.Properties[param.Name] = value
	}
	return s
}

func literalSchema(param schema.Param) *jsonSchema {
	switch param.Type {
	case schema.Boolean:
		return &jsonSchema{Type: "boolean"}
	case schema.Text, schema.File, schema.Formula:
		return &jsonSchema{Type: "string", Enum: param.Choices}
	}
	s := &jsonSchema{Type: "number"}
	if r := param.Range; r != nil {
		bound := func(x float64, open bool, closedEnd, openEnd **float64) {
			if open && !math.IsInf(x, 0) {
				*openEnd = &x
			} else if !math.IsInf(x, 0) {
				*closedEnd = &x
			}
		}
		bound(r.Low, r.LowOpen, &s.Minimum, &s.Above)
		bound(r.High, r.HighOpen, &s.Maximum, &s.Below)
	}
	return s
}
