// Package flagvalue has the kinds of flag that the network commands take.
package flagvalue

import (
	"errors"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
)

// A Value is a flag that checks its own value.
type Value struct {
	kind, shown string
	set         func(string) error
}

func (s *Value) Type() string          { return s.kind }
func (s *Value) String() string        { return s.shown }
func (s *Value) Set(text string) error { return s.set(text) }

// Parsed hands its text to set. The kind names the value in the help.
func Parsed(kind string, set func(string) error) *Value { return &Value{kind: kind, set: set} }

// Choice makes the first of the choices the default.
func Choice(target *string, choices ...string) *Value {
	*target = choices[0]
	return &Value{strings.Join(choices, "|"), choices[0], func(text string) error {
		if *target = strings.ToLower(text); !slices.Contains(choices, *target) {
			return errors.New(fault.Suggest(text, choices))
		}
		return nil
	}}
}

// Probability leaves its target nil unless the flag is given.
func Probability(target **float64) *Value {
	return &Value{kind: "P", set: func(text string) error {
		p, err := textfile.Number(text)
		if *target = &p; err == nil && (p < 0 || p > 1) {
			return errors.New("a probability lies between 0 and 1")
		}
		if p == 1 && strings.Contains(text, "99") {
			return errors.New("it has too many nines to be told from 1; give the probability of success in the file instead")
		}
		return err
	}}
}

// Positive takes the text of its default, or "" if there is none.
func Positive(target *float64, fallback string) *Value {
	*target, _ = textfile.Number(fallback)
	return &Value{"X", fallback, func(text string) (err error) {
		if *target, err = textfile.Number(text); err == nil && *target <= 0 {
			return errors.New("it must be above 0")
		}
		return err
	}}
}

// Name leaves its target nil unless the flag is given.
func Name(target **string) *Value {
	return &Value{kind: "NAME", set: func(text string) error { *target = &text; return nil }}
}

// Names collects the lists of a flag that is given more than once.
func Names(target *string, fallback string) *Value {
	var lists []string
	*target = fallback
	return &Value{"LIST", fallback, func(text string) error {
		// An empty list, as from a shell variable that is not set, must not pass for no list.
		if text == "" {
			return errors.New("the list is empty")
		}
		lists = append(lists, text)
		*target = strings.Join(lists, ",")
		return nil
	}}
}
