package script

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A record is what the cache keeps of one call: a line of JSON, and then its rows.
type record struct {
	Seconds float64
	Stderr  string `json:",omitempty"`
	// Files and Programs are the digests of the records of its surroundings.
	Files, Programs cache.Key
	// Kept says that it was made with other files, and that the user has declared them as good.
	Kept bool `json:",omitempty"`

	sheet []byte
}

func (r record) encode() []byte {
	header, _ := json.Marshal(r)
	return slices.Concat(header, []byte("\n"), r.sheet)
}

func decodeRecord(stored []byte) (r record, err error) {
	header, sheet, _ := bytes.Cut(stored, []byte("\n"))
	if json.Unmarshal(header, &r) != nil {
		return r, errors.New("its stored output is damaged")
	}
	r.sheet = sheet
	return r, nil
}

// Seconds returns how long a stored call took.
func Seconds(stored []byte) float64 {
	r, _ := decodeRecord(stored)
	return r.Seconds
}

// MayAgree reports whether two stored calls have the same rows, or one of them is missing.
func MayAgree(a, b []byte) bool {
	first, _ := decodeRecord(a)
	second, _ := decodeRecord(b)
	return a == nil || b == nil || bytes.Equal(first.sheet, second.sheet)
}

// Summarise says in which surroundings some stored calls were made.
func Summarise(stored [][]byte) *schema.Calls {
	calls := new(schema.Calls)
	for _, data := range stored {
		if r, err := decodeRecord(data); err == nil {
			r.addTo(calls)
		}
	}
	return calls
}

func (r record) addTo(calls *schema.Calls) {
	if calls.Kept = calls.Kept || r.Kept; !slices.Contains(calls.Files, r.Files) {
		calls.Files = append(calls.Files, r.Files)
	}
	if !slices.Contains(calls.Programs, r.Programs) {
		calls.Programs = append(calls.Programs, r.Programs)
	}
}

func (p *Program) combine(stored [][]byte, describe func(call int) string) ([]table.Column, []schema.Rows, *schema.Calls, error) {
	calls, sheets, stderr := new(schema.Calls), make([][]byte, len(stored)), make([]string, len(stored))
	for i, data := range stored {
		r, err := decodeRecord(data)
		if err != nil {
			return nil, nil, nil, fmt.Errorf("%s: %w", describe(i), err)
		}
		r.addTo(calls)
		sheets[i], stderr[i] = r.sheet, r.Stderr
	}
	columns, rows, err := Combine(sheets, p.Taken, describe)
	calls.Log, calls.Notes = summariseStderr(p.ID, stderr, describe)
	calls.Notes = append(calls.Notes, warnOfProse(columns, rows)...)
	return columns, rows, calls, err
}
