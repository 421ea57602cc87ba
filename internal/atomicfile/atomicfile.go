// Package atomicfile replaces files so that a reader sees the old contents or
// the new, whenever the writer dies. Unlike renameio it also runs on Windows.
package atomicfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const scratchPrefix = ".wsnlab-part-"

// A Writer holds the choices for a series of writes.
type Writer struct {
	// Scratch is the folder for unfinished files. If it is empty, or on another
	// file system, they are hidden files beside their targets.
	Scratch string
	// Durable also survives a power cut, for files that cannot be recomputed.
	Durable    bool
	Executable bool
}

// IsScratch reports whether a file name is that of an unfinished write.
func IsScratch(name string) bool { return strings.HasPrefix(filepath.Base(name), scratchPrefix) }

// Write gives path the contents data, making folders as needed. It leaves a
// file alone that has them already.
func (w Writer) Write(path string, data []byte) error {
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
		return nil
	}
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil && w.Scratch != "" {
		if err = os.MkdirAll(w.Scratch, 0o777); err == nil {
			err = w.writeVia(w.Scratch, path, data)
		}
	}
	if err == nil && w.Scratch == "" || errors.As(err, new(*os.LinkError)) {
		err = w.writeVia(filepath.Dir(path), path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func (w Writer) writeVia(folder, path string, data []byte) error {
	mode := fs.FileMode(0o666)
	if w.Executable {
		mode = 0o777
	}
	file, err := os.OpenFile(filepath.Join(folder, scratchPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err == nil && w.Durable {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		os.Remove(file.Name())
	}
	return err
}
