package textfile

import (
	"fmt"

	"wsnlab/internal/fault"
)

// An Error is a mistake in an input file. It prints as file:line: cause.
type Error struct {
	File  string
	Line  int // 0 if the file as a whole is at fault
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

// Errorf returns an *Error, marked as bad input.
func Errorf(file string, line int, format string, args ...any) error {
	return fault.Input(&Error{file, line, fmt.Sprintf(format, args...)})
}
