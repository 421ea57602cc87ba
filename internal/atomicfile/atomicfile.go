// Package atomicfile replaces files so that a reader sees the old contents or
// the new, whenever the writer dies. Unlike renameio it also runs on Windows.
//
// Only regular files are ever replaced. A symbolic link stays and its target is
// written; a device or a pipe stays and is sent the bytes.
package atomicfile

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
)

const (
	scratchPrefix = ".wsnlab-part-"
	mostLinks     = 40 // as Linux allows
	blockSize     = 64 << 10
)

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

// Read is os.ReadFile for regular files only, since reading back an output that
// is a pipe or a device might never end.
func Read(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "read", Path: path, Err: errors.New("not a regular file")}
	}
	return os.ReadFile(path)
}

// Write gives path the contents data, making folders as needed. It leaves a
// file alone that has them already, and keeps the permissions of one that it replaces.
func (w Writer) Write(path string, data []byte) error {
	if target, err := followLinks(path); err == nil && !isDescriptor(target) && holds(target, bytes.NewReader(data), int64(len(data))) {
		return nil
	}
	return w.Copy(path, bytes.NewReader(data))
}

// Copy is Write for contents too large to keep in memory. If reading them
// fails, a file stays as it was.
func (w Writer) Copy(path string, from io.Reader) error {
	if err := w.copy(path, from); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// holds reports whether path is a regular file with just these contents.
func holds(path string, contents io.Reader, size int64) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() != size {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	old, now := make([]byte, min(size, blockSize)), make([]byte, min(size, blockSize))
	for ; size > 0; size -= blockSize {
		n := min(size, blockSize)
		_, oldErr := io.ReadFull(file, old[:n])
		_, nowErr := io.ReadFull(contents, now[:n])
		if oldErr != nil || nowErr != nil || !bytes.Equal(old[:n], now[:n]) {
			return false
		}
	}
	return true
}

func (w Writer) copy(path string, from io.Reader) error {
	target, err := followLinks(path)
	if err != nil {
		return err
	}
	old, err := os.Stat(target)
	switch {
	case err != nil:
		old = nil
	case old.IsDir():
		return errors.New("it is a folder")
	case !old.Mode().IsRegular() || isDescriptor(target):
		return send(target, old, from)
	}
	folder := filepath.Dir(target)
	changed := foldersToChange(folder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	if err := w.replace(cmp.Or(w.Scratch, folder), target, old, from); err != nil || !w.Durable {
		return err
	}
	for _, folder := range changed {
		if err := syncFolder(folder); err != nil {
			return err
		}
	}
	return nil
}

// followLinks returns the file that path stands for, which need not exist yet.
func followLinks(path string) (string, error) {
	for range mostLinks {
		// No cleaning before this: a ".." after a linked folder leaves that folder's target.
		folder, name := filepath.Split(path)
		if real, err := filepath.EvalSymlinks(folder); err == nil && folder != "" {
			folder = strings.TrimSuffix(real, string(filepath.Separator)) + string(filepath.Separator)
			path = folder + name
		}
		next, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			return path, nil
		}
		path = next
		if !filepath.IsAbs(next) {
			path = folder + next
		}
	}
	return "", errors.New("its symbolic links form a loop")
}

// foldersToChange lists the folders that gain an entry when a file is made in folder.
func foldersToChange(folder string) []string {
	changed := []string{folder}
	for {
		if _, err := os.Stat(folder); err == nil || filepath.Dir(folder) == folder {
			return changed
		}
		folder = filepath.Dir(folder)
		changed = append(changed, folder)
	}
}

// replace fills a new file in the scratch folder and gives it the target's name.
func (w Writer) replace(scratch, target string, old fs.FileInfo, from io.Reader) error {
	if err := os.MkdirAll(scratch, 0o777); err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	if w.Executable {
		mode = 0o777
	}
	file, err := os.OpenFile(filepath.Join(scratch, scratchPrefix+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	size, err := io.Copy(file, from)
	if err != nil || holds(target, io.NewSectionReader(file, 0, size), size) {
		file.Close()
		return err
	}
	if old != nil && !w.Executable {
		file.Chmod(old.Mode().Perm()) // fails only where the file system has no permissions
	}
	if w.Durable {
		err = file.Sync()
	}
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	err = Rename(file.Name(), target)
	if err == nil || scratch == filepath.Dir(target) {
		return err
	}
	// The scratch folder is on another file system.
	if file, err = os.Open(file.Name()); err != nil {
		return err
	}
	defer file.Close()
	return w.replace(filepath.Dir(target), target, old, file)
}

// syncFolder makes a rename last. Windows and some network file systems cannot.
// It is a variable because nothing short of a power cut shows its effect to a test.
var syncFolder = func(folder string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	file, err := os.Open(folder)
	if err == nil {
		err = file.Sync()
		file.Close()
	}
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return err
}
