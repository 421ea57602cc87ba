//go:build unix

package survey

import (
	"io/fs"

	"golang.org/x/sys/unix"
)

// stampOf follows links. Its mode says only whether there is a plain file, a folder, or neither.
func stampOf(path string) (Stamp, fs.FileMode) {
	var info unix.Stat_t
	switch err := unix.Stat(path, &info); {
	case err == nil && info.Mode&unix.S_IFMT == unix.S_IFDIR:
		return Stamp{}, fs.ModeDir
	case err != nil || info.Mode&unix.S_IFMT != unix.S_IFREG:
		return Stamp{}, fs.ModeIrregular
	}
	return Stamp{info.Size, info.Mtim.Nano(), info.Ctim.Nano(), uint64(info.Ino)}, 0
}
