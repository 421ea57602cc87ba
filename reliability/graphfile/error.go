package graphfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/internal/textfile"
)

// An Error says why a file was refused. It prints as file:line: cause.
type Error struct {
	File     string
	Line     int // 0 if the file as a whole is at fault
	Cause    string
	Settings []Setting // those that the cause names; often, the choices that would settle it
}

func (e *Error) Error() string {
	return (&textfile.Error{File: e.File, Line: e.Line, Cause: e.Cause}).Error()
}

// A Setting is a field of [Options], and perhaps a value for it.
type Setting struct {
	Option string // the name of the field
	Value  string // empty if the user must supply it; the items of a list have commas between
}

// String spells the setting as Go, such as Options.Header = "yes".
func (s Setting) String() string {
	if s.Value == "" {
		return "Options." + s.Option
	}
	return fmt.Sprintf("Options.%s = %q", s.Option, s.Value)
}

func option(name string) Setting     { return Setting{Option: name} }
func set(name, value string) Setting { return Setting{name, value} }

func errorf(file string, line int, format string, args ...any) error {
	return fault.Input(&Error{File: file, Line: line, Cause: fmt.Sprintf(format, args...)})
}

// word formats a message, and spells the settings among its arguments as the caller wishes.
func (b *builder) word(format string, args ...any) (text string, settings []Setting) {
	spelled := slices.Clone(args)
	for i, arg := range args {
		if setting, ok := arg.(Setting); ok {
			if setting.Option == "Range" && math.IsInf(b.options.Range, 1) && b.options.LinkSuccess != nil {
				setting.Option = "LinkSuccess" // which stands in for it
			}
			settings, spelled[i] = append(settings, setting), b.options.Spell(setting)
		}
	}
	return fmt.Sprintf(format, spelled...), settings
}

// refuse stops the reading and does not return. Since a file's first fault is
// the only one reported, it unwinds to [Read] by a panic, as Go's own parsers do.
func (b *builder) refuse(line int, format string, args ...any) {
	cause, settings := b.word(format, args...)
	panic(&Error{b.Name, line, cause, settings})
}

// limit refuses a file that has more of something than is allowed.
func (b *builder) limit(line, amount, most int, what string) {
	if amount > most {
		b.refuse(line, "more than the limit of %d %s", most, what)
	}
}

// attempt runs read, and returns its refusal as an error. Any other panic goes on.
func attempt(read func()) (err error) {
	defer func() {
		switch stopped := recover().(type) {
		case nil:
		case *Error:
			err = fault.Input(stopped)
		default:
			panic(stopped)
		}
	}()
	read()
	return nil
}

// refuseText passes on an error of the package textfile.
func (b *builder) refuseText(err error) {
	if place, ok := errors.AsType[*textfile.Error](err); ok {
		b.refuse(place.Line, "%s", place.Cause)
	}
	b.refuse(0, "%v", err)
}

func (b *builder) notef(format string, args ...any) {
	note, _ := b.word(format, args...)
	b.Notes = append(b.Notes, note)
}

// count returns such as "1 link" or "2 links".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
