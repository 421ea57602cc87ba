package recipe

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"wsnlab/pipeline/table"
)

// A Record is a recipe in words, as it is stored beside a golden.
type Record struct {
	Params   map[string]string `toml:"params,omitempty"`
	Settings map[string]string `toml:"settings"`
	Inputs   map[string]string `toml:"inputs,omitempty"`
	Needs    map[string]string `toml:"-"` // they have goldens of their own
}

func newRecord(model string, settings, inputs map[string]string, random bool, seed int64) Record {
	r := Record{Params: map[string]string{}, Settings: map[string]string{"model": model}, Inputs: inputs}
	maps.Copy(r.Settings, settings)
	if random {
		r.Settings["seed"] = fmt.Sprint(seed)
	}
	return r
}

// Record returns the recipe for a golden.
func (r *Recipe) Record() Record {
	record := newRecord(r.Model, r.Settings, r.Inputs, r.Random, r.Seed)
	record.Params = describeCases(r.Cases)
	return record
}

// describeCases words each parameter once if all cases agree on it, and else case by case.
func describeCases(cases []map[string][]table.Value) map[string]string {
	params := map[string]string{}
	for _, own := range cases {
		for name := range own {
			if _, done := params[name]; done {
				continue
			}
			texts := make([]string, len(cases))
			for i, values := range cases {
				texts[i] = cmp.Or(describeList(values[name]), "none")
			}
			if len(slices.Compact(slices.Clone(texts))) == 1 {
				params[name] = texts[0]
			} else {
				params[name] = abbreviate(len(texts), func(i int) string { return texts[i] }, " | ", "cases")
			}
		}
	}
	return params
}

// Rounded keeps 12 digits of a real, on which processors agree.
func Rounded(value table.Value) string {
	if value.Kind() == table.Real {
		return strconv.FormatFloat(value.Float(), 'g', 12, 64)
	}
	return value.String()
}

func describeList(values []table.Value) string {
	text := abbreviate(len(values), func(i int) string { return Rounded(values[i]) }, ", ", "values")
	if len(values) > 1 {
		return "[" + text + "]"
	}
	return text
}

// abbreviate joins items. Of many it gives the ends, and a hash that shows a change between them.
func abbreviate(count int, item func(int) string, separator, noun string) string {
	const most = 12
	if count <= most {
		items := make([]string, count)
		for i := range items {
			items[i] = item(i)
		}
		return strings.Join(items, separator)
	}
	hash := sha256.New()
	for i := range count {
		hash.Write([]byte(item(i) + "\x00"))
	}
	ends := strings.Join([]string{item(0), item(1), "…", item(count - 1)}, separator)
	return fmt.Sprintf("%s (%d %s, hash %.4x)", ends, count, noun, hash.Sum(nil))
}
