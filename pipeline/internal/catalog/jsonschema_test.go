package catalog

import (
	"context"
	"encoding/json"
	"testing"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/model"
)

func TestTheSchemaFollowsTheDeclarations(t *testing.T) {
	type params struct {
		Share float64 `param:"share" range:"(0, 1]" default:"0.5" doc:"of the whole"`
		Side  string  `param:"side" choices:"left,right" default:"left" doc:"which"`
	}
	type row struct{}
	m := model.New("toy", "A toy.", func(context.Context, params) ([]row, error) { return nil, nil })
	data, err := JSONSchema([]schema.Handle{m})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path []string
		want string
	}{
		{[]string{"definitions", "params-toy", "properties", "share", "default"}, `0.5`},
		{[]string{"definitions", "params-toy", "properties", "share", "anyOf", "0"}, `{"type":"number","exclusiveMinimum":0,"maximum":1}`},
		{[]string{"definitions", "params-toy", "properties", "side", "anyOf", "0", "enum"}, `["left","right"]`},
		{[]string{"definitions", "params-toy", "additionalProperties"}, `false`},
		{[]string{"definitions", "experiment", "properties", "figure", "properties", "y_log", "type"}, `"boolean"`},
		{[]string{"definitions", "experiment", "properties", "script", "properties", "runs", "type"}, `"number"`},
		{[]string{"definitions", "experiment", "allOf", "1", "then", "properties", "params"}, `{"$ref":"#/definitions/params-toy"}`},
		{[]string{"definitions", "experiment", "properties", "fit", "properties", "start", "additionalProperties"}, `{"type":"number"}`},
		{[]string{"definitions", "experiment", "properties", "chain", "properties", "moves", "anyOf", "0", "required"}, `["to"]`},
		{[]string{"properties", "functions", "additionalProperties"}, `{"type":"string"}`},
		{[]string{"properties", "slurm", "properties", "time", "type"}, `"string"`},
	} {
		part := json.RawMessage(data)
		for _, key := range c.path {
			var object map[string]json.RawMessage
			var list []json.RawMessage
			if json.Unmarshal(part, &list) == nil {
				object = map[string]json.RawMessage{"0": list[0], "1": list[1]}
			}
			json.Unmarshal(part, &object)
			part = object[key]
		}
		if got, _ := json.Marshal(part); string(got) != c.want {
			t.Errorf("%v is %s, want %s", c.path, got, c.want)
		}
	}
}
