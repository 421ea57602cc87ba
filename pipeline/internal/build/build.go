// Package build identifies the code that made a result.
package build

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"wsnlab/pipeline/internal/cache"
)

// An Identity differs between any two builds that could give different bytes.
type Identity struct {
	Models   string `json:"models"`  // of everything that computes
	Drawing  string `json:"drawing"` // of that and everything that draws
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

// Identify hashes the program's own source, its dependencies and its compiler.
// Hashing the executable would be simpler, but that embeds the definitions, and
// editing a comment in them must not recompute anything. Without source, or with
// a dependency that has no checksum, the executable is hashed after all.
func Identify(source fs.FS) (Identity, error) {
	id := Identity{Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	models := []string{id.Go, id.Platform, arithmetic()}
	settings, pinned := toolchain()
	if source == nil || !pinned {
		executable, err := Executable()
		id.Models = cache.KeyOf(append(models, executable)...).String()
		id.Drawing = id.Models
		return id, err
	}
	models = append(models, settings...)
	var drawing []string
	err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
			return err
		}
		data, err := fs.ReadFile(source, name)
		if strings.HasPrefix(name, "figures/") {
			drawing = append(drawing, name, cache.Digest(data))
		} else {
			models = append(models, name, cache.Digest(data))
		}
		return err
	})
	id.Models = cache.KeyOf(models...).String()
	id.Drawing = cache.KeyOf(append(drawing, id.Models)...).String()
	return id, err
}

// toolchain lists the dependencies and build settings, and reports whether
// checksums pin all dependencies.
func toolchain() (facts []string, pinned bool) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return nil, false
	}
	for _, dependency := range info.Deps {
		if dependency.Sum == "" || dependency.Replace != nil {
			return nil, false
		}
		facts = append(facts, dependency.Path, dependency.Sum)
	}
	relevant := []string{"GOAMD64", "GOARM64", "GO386", "GOARM", "GOEXPERIMENT", "-gcflags", "-tags"}
	for _, setting := range info.Settings {
		if slices.Contains(relevant, setting.Key) {
			facts = append(facts, setting.Key, setting.Value)
		}
	}
	return facts, true
}

// arithmetic tells apart processors on which one binary rounds differently.
func arithmetic() string {
	var sum uint64
	for x := 0.01; x < 20; x += 0.01 {
		for _, y := range []float64{math.Exp(x), math.Log(x), math.Pow(x, 0.3)} {
			sum = sum*31 + math.Float64bits(y)
		}
	}
	return fmt.Sprint(sum)
}

// Executable returns the SHA-256 of the running program.
var Executable = sync.OnceValues(func() (string, error) {
	file, err := OpenExecutable()
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
})

// OpenExecutable opens the running program: on Linux, even if an upgrade has
// since replaced its file.
func OpenExecutable() (*os.File, error) {
	if file, err := os.Open("/proc/self/exe"); err == nil {
		return file, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}
