//go:build !unix

package survey

import (
	"io/fs"
	"os"
)

// stampOf follows links. This system tells only when the contents were written.
func stampOf(path string) (Stamp, fs.FileMode) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return Stamp{}, fs.ModeIrregular
	case !info.Mode().IsRegular():
		return Stamp{}, info.Mode().Type()
	}
	return Stamp{Size: info.Size(), Modified: info.ModTime().UnixNano(), Changed: info.ModTime().UnixNano()}, 0
}
