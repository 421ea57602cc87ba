package atomicfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// renamePatience is as long as the go command waits.
const renamePatience = 2 * time.Second

// Rename is os.Rename, except that on Windows it tries again for a moment. There,
// a rename fails while a virus scanner, an indexer or a reader has either file open.
func Rename(from, to string) error {
	if runtime.GOOS != "windows" {
		return os.Rename(from, to)
	}
	return retryWhileBusy(renamePatience, func() error { return os.Rename(from, to) })
}

func retryWhileBusy(patience time.Duration, attempt func() error) error {
	// Windows's codes. It also reports a file as not found while another rename replaces it.
	const notFound, accessDenied, sharingViolation syscall.Errno = 2, 5, 32
	for start := time.Now(); ; time.Sleep(retryPause) {
		err := attempt()
		busy := errors.Is(err, notFound) || errors.Is(err, accessDenied) || errors.Is(err, sharingViolation)
		if !busy || time.Since(start) >= patience {
			return err
		}
	}
}
