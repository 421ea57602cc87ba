// Package bundle packs files into an archive for a reviewer or a preprint server, and finds the files of a LaTeX paper.
package bundle

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"wsnlab/internal/atomicfile"
	"wsnlab/internal/fault"
)

// mostBytes is the limit on the contents of one archive.
const mostBytes = 4 << 30

// A File is one on disk, or else some contents.
type File struct {
	Path     string
	Contents []byte
}

// Files are by their name in the archive.
type Files map[string]File

// Names returns the names in the archive's order.
func (files Files) Names() []string { return slices.Sorted(maps.Keys(files)) }

// CheckName refuses a name whose ending tells no format.
func CheckName(archive string) error {
	if name := strings.ToLower(archive); !strings.HasSuffix(name, ".zip") && !strings.HasSuffix(name, ".tar.gz") && !strings.HasSuffix(name, ".tgz") {
		return fault.Inputf("%s: the name of a bundle ends in .tar.gz or .zip", archive)
	}
	return nil
}

// Write writes the archive. It holds no time and no owner, so the same files give the same bytes.
func (files Files) Write(archive string) error {
	reader, writer := io.Pipe()
	defer reader.Close()
	go func() { writer.CloseWithError(files.pack(writer, strings.HasSuffix(strings.ToLower(archive), ".zip"))) }()
	return atomicfile.Writer{}.Copy(archive, reader)
}

func (files Files) pack(w io.Writer, asZip bool) error {
	when := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	if asZip {
		zipped := zip.NewWriter(w)
		return cmp.Or(files.each(func(name string, _ int64, mode fs.FileMode) (io.Writer, error) {
			header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: when}
			header.SetMode(mode)
			return zipped.CreateHeader(header)
		}), zipped.Close())
	}
	compressed := gzip.NewWriter(w)
	tarred := tar.NewWriter(compressed)
	return cmp.Or(files.each(func(name string, size int64, mode fs.FileMode) (io.Writer, error) {
		return tarred, tarred.WriteHeader(&tar.Header{Name: name, Size: size, Mode: int64(mode), ModTime: when})
	}), tarred.Close(), compressed.Close())
}

// each copies every file to the writer that start returns for it.
func (files Files) each(start func(name string, size int64, mode fs.FileMode) (io.Writer, error)) error {
	var total int64
	sizes, modes := map[string]int64{}, map[string]fs.FileMode{}
	for name, file := range files {
		sizes[name], modes[name] = int64(len(file.Contents)), 0o644
		if info, err := os.Stat(file.Path); err == nil && file.Contents == nil {
			if sizes[name] = info.Size(); info.Mode()&0o100 != 0 {
				modes[name] = 0o755
			}
		}
		if total += sizes[name]; total > mostBytes {
			return fault.Inputf("the files are past the limit of %d GiB for a bundle", mostBytes>>30)
		}
	}
	for _, name := range files.Names() {
		to, err := start(name, sizes[name], modes[name])
		if err == nil {
			err = files[name].copyTo(to)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (f File) copyTo(w io.Writer) error {
	if f.Contents != nil {
		_, err := w.Write(f.Contents)
		return err
	}
	file, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}
