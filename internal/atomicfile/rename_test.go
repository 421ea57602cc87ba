package atomicfile

import (
	"os"
	"syscall"
	"testing"
	"testing/synctest"
)

func TestRenameWaitsOnlyForABusyFile(t *testing.T) {
	const accessDenied, otherDevice, sharingViolation syscall.Errno = 5, 17, 32
	for _, c := range []struct {
		code               syscall.Errno
		failures, attempts int
		succeeds           bool
	}{
		{sharingViolation, 3, 4, true},
		{accessDenied, 1000, 1 + int(renamePatience/retryPause), false},
		{otherDevice, 3, 1, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			attempts := 0
			err := retryWhileBusy(renamePatience, func() error {
				if attempts++; attempts > c.failures {
					return nil
				}
				return &os.LinkError{Op: "rename", Err: c.code}
			})
			if attempts != c.attempts || (err == nil) != c.succeeds {
				t.Errorf("code %d: %d attempts and %v; want %d", c.code, attempts, err, c.attempts)
			}
		})
	}
}
