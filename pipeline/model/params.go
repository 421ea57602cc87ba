package model

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A Parameter is the documentation of one field of a parameter struct.
type Parameter struct {
	Name, Symbol, Unit, Doc string
}

// Describe returns the documentation of the parameter struct P.
func Describe[P any]() []Parameter {
	var described []Parameter
	for _, p := range newParamCodec[P]().params {
		described = append(described, Parameter{p.Name, p.Symbol, p.Unit, p.Doc})
	}
	return described
}

// A paramCodec fills a P from the values of a point.
type paramCodec[P any] struct {
	params []schema.Param
	fields []reflect.StructField
}

var paramTypes = map[reflect.Type]schema.Type{
	reflect.TypeFor[int]():     schema.Integer,
	reflect.TypeFor[float64](): schema.Real,
	reflect.TypeFor[string]():  schema.Text,
	reflect.TypeFor[bool]():    schema.Boolean,
	reflect.TypeFor[File]():    schema.File,
	reflect.TypeFor[Formula](): schema.Formula,
}

func newParamCodec[P any]() paramCodec[P] {
	codec := paramCodec[P]{fields: taggedFields(reflect.TypeFor[P](), "param")}
	for _, field := range codec.fields {
		param, err := declareParam(field)
		if err != nil {
			panic(fmt.Sprintf("model: field %s of %s: %v", field.Name, reflect.TypeFor[P](), err))
		}
		codec.params = append(codec.params, param)
	}
	return codec
}

// taggedFields lists the fields of a struct, with embedded structs flattened.
func taggedFields(structure reflect.Type, tag string) []reflect.StructField {
	var fields []reflect.StructField
	for _, field := range reflect.VisibleFields(structure) {
		if field.Anonymous && field.Tag.Get(tag) == "" {
			continue
		}
		if !field.IsExported() || field.Tag.Get(tag) == "" {
			panic(fmt.Sprintf("model: field %s of %s must be exported and have a %s tag", field.Name, structure, tag))
		}
		fields = append(fields, field)
	}
	return fields
}

func declareParam(field reflect.StructField) (param schema.Param, err error) {
	tag, base := field.Tag, field.Type
	optional := base.Kind() == reflect.Pointer
	if optional {
		base = base.Elem()
	}
	fallback, hasDefault := tag.Lookup("default")
	param = schema.Param{
		Name: tag.Get("param"), Symbol: tag.Get("symbol"), Unit: tag.Get("unit"), Doc: tag.Get("doc"),
		Type: paramTypes[base], Required: !optional && !hasDefault, Shared: tag.Get("shared") == "true",
	}
	if param.Type == "" {
		return param, fmt.Errorf("a parameter cannot be of type %s", field.Type)
	}
	if param.Type == schema.Formula {
		if param.Variables = strings.Split(tag.Get("of"), ","); slices.Contains(param.Variables, "") {
			return param, errors.New(`a formula needs a tag such as of:"d" for its variables`)
		}
	}
	if choices := tag.Get("choices"); choices != "" {
		param.Choices = strings.Split(choices, ",")
	}
	if text := tag.Get("range"); text != "" {
		if param.Range, err = schema.ParseRange(text); err != nil {
			return param, err
		}
	}
	if hasDefault {
		param.Default, err = parseDefault(&param, fallback)
	}
	return param, err
}

func parseDefault(param *schema.Param, text string) (table.Value, error) {
	switch param.Type {
	case schema.Integer, schema.Real:
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return param.Number(x)
		}
	case schema.Boolean:
		if b, err := strconv.ParseBool(text); err == nil {
			return param.Truth(b)
		}
	}
	return param.Word(text)
}

func (c paramCodec[P]) decode(point schema.Point) P {
	var typed P
	structure := reflect.ValueOf(&typed).Elem()
	for i, value := range point.Values {
		if value.Kind() == table.Missing {
			continue
		}
		field := structure.FieldByIndex(c.fields[i].Index)
		if field.Kind() == reflect.Pointer {
			field.Set(reflect.New(field.Type().Elem()))
			field = field.Elem()
		}
		switch c.params[i].Type {
		case schema.Integer:
			field.SetInt(int64(value.Float()))
		case schema.Real:
			field.SetFloat(value.Float())
		case schema.Text:
			field.SetString(value.String())
		case schema.Boolean:
			field.SetBool(value.String() == "true")
		case schema.File:
			field.Set(reflect.ValueOf(File{value.String(), point.Files[value.String()]}))
		case schema.Formula:
			field.Set(reflect.ValueOf(formulaAt(point, i)))
		}
	}
	return typed
}

func (c paramCodec[P]) decodeAll(points []schema.Point) []P {
	typed := make([]P, len(points))
	for i, point := range points {
		typed[i] = c.decode(point)
	}
	return typed
}
