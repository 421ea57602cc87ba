package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"wsnlab/internal/lazy"
)

// How long a pipe may lack a reader, and how long its reader may take nothing.
var readerPatience, stallPatience = 2 * time.Second, 10 * time.Second

const retryPause = 10 * time.Millisecond

var descriptorPath = lazy.Regexp(`^(/dev|/proc/[^/]+(/task/[^/]+)?)/fd/\d+$`)

// isDescriptor reports whether path names an open file, as /dev/stdout does once
// its link is followed. Replacing that file would lose all else that is sent to it.
func isDescriptor(path string) bool { return descriptorPath().MatchString(filepath.ToSlash(path)) }

// send writes to something that cannot be replaced, and gives up rather than hang.
func send(path string, info fs.FileInfo, from io.Reader) error {
	for _, own := range []*os.File{os.Stdout, os.Stderr} {
		if ownInfo, err := own.Stat(); err == nil && isDescriptor(path) && os.SameFile(info, ownInfo) {
			_, err := io.Copy(own, from) // in order with what else we print
			return err
		}
	}
	file, err := openStream(path, info)
	if err != nil {
		return err
	}
	_, err = io.Copy(impatient{file}, from)
	return errors.Join(err, file.Close())
}

// An impatient writer fails once its file has taken nothing for stallPatience.
type impatient struct{ file *os.File }

func (w impatient) Write(data []byte) (written int, err error) {
	for progress := time.Now(); written < len(data); {
		w.file.SetWriteDeadline(progress.Add(stallPatience)) // where there are no deadlines, EAGAIN comes instead
		n, err := w.file.Write(data[written:])
		written += n
		switch {
		case err != nil && !errors.Is(err, os.ErrDeadlineExceeded) && !errors.Is(err, syscall.EAGAIN):
			return written, err
		case n > 0:
			progress = time.Now()
		case time.Since(progress) >= stallPatience:
			return written, fmt.Errorf("its reader has taken nothing for %v", stallPatience)
		default:
			time.Sleep(retryPause)
		}
	}
	return written, nil
}

func openStream(path string, info fs.FileInfo) (*os.File, error) {
	flags := os.O_WRONLY | syscall.O_NONBLOCK
	if info.Mode().IsRegular() {
		flags |= os.O_APPEND
	}
	for start := time.Now(); ; time.Sleep(retryPause) {
		file, err := os.OpenFile(path, flags, 0)
		if info.Mode()&fs.ModeNamedPipe == 0 || !errors.Is(err, syscall.ENXIO) {
			return file, err
		}
		if time.Since(start) >= readerPatience {
			return nil, errors.New("it is a pipe that nothing reads; start its reader first")
		}
	}
}
