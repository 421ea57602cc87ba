package tomlfile

import (
	"math"
	"reflect"
	"strings"

	"wsnlab/internal/fault"
)

// Decode fills the struct that target points to, by its toml tags, and rejects
// any other key. A whole float passes for an int, an integer for a float, and
// one value for a list of one. A field of type Node keeps its value undecoded.
func (n Node) Decode(target any) error { return n.decode(reflect.ValueOf(target).Elem()) }

// CheckFormat refuses a file whose format key is not a version that we read.
func (n Node) CheckFormat(newest int) error {
	format := n.Get("format")
	if !format.Present() {
		return nil
	}
	var version int
	if err := format.Decode(&version); err != nil {
		return err
	}
	if version < 1 || version > newest {
		return format.Errorf("version %d is unknown; this wsnlab reads up to version %d, so a newer one may be needed", version, newest)
	}
	return nil
}

func (n Node) decode(target reflect.Value) error {
	if target.Type() == reflect.TypeFor[Node]() {
		target.Set(reflect.ValueOf(n))
		return nil
	}
	expected := ""
	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return n.decode(target.Elem())
	case reflect.Slice:
		return n.decodeList(target)
	case reflect.Struct, reflect.Map:
		if entries, ok := n.Entries(); ok {
			return decodeTable(entries, target)
		}
		expected = "a table"
	case reflect.String:
		if text, ok := n.Text(); ok {
			target.SetString(text)
			return nil
		}
		expected = "text in quotes"
	case reflect.Bool:
		if b, ok := n.Bool(); ok {
			target.SetBool(b)
			return nil
		}
		expected = "true or false"
	case reflect.Float64:
		if x, ok := n.Number(); ok && !math.IsNaN(x) && !math.IsInf(x, 0) {
			target.SetFloat(x)
			return nil
		}
		expected = "a finite number"
	case reflect.Int, reflect.Int64:
		if whole, ok := n.value.(int64); ok {
			target.SetInt(whole)
			return nil
		}
		if x, ok := n.Number(); ok && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			target.SetInt(int64(x))
			return nil
		}
		expected = "a whole number"
	}
	return n.Errorf("expected %s, found %s", expected, n.Describe())
}

func (n Node) decodeList(target reflect.Value) error {
	items, ok := n.Items()
	if !ok {
		items = []Node{n}
	}
	target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
	for i, item := range items {
		if err := item.decode(target.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeTable(entries []Node, target reflect.Value) error {
	if target.Kind() == reflect.Map {
		target.Set(reflect.MakeMap(target.Type()))
		for _, entry := range entries {
			value := reflect.New(target.Type().Elem()).Elem()
			if err := entry.decode(value); err != nil {
				return err
			}
			target.SetMapIndex(reflect.ValueOf(entry.key), value)
		}
		return nil
	}
	var keys []string
	fields := map[string][]int{}
	for _, field := range reflect.VisibleFields(target.Type()) {
		if key := field.Tag.Get("toml"); key != "" {
			keys, fields[key] = append(keys, key), field.Index
		}
	}
	for _, entry := range entries {
		index, ok := fields[entry.key]
		if !ok {
			return entry.Errorf("unknown key; %s", fault.Suggest(strings.TrimSpace(entry.key), keys))
		}
		if err := entry.decode(target.FieldByIndex(index)); err != nil {
			return err
		}
	}
	return nil
}
