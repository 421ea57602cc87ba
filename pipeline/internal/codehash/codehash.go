// Package codehash identifies the code that made a result.
//
// A key covers the packages that the code can reach by imports, without their
// comments and layout; the modules that those use; and the toolchain. What cannot
// be read or pinned by a checksum is stood in for by the hash of the executable,
// so a doubt costs time and never gives a stale result.
package codehash

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"wsnlab/pipeline/internal/cache"
)

// An Identity differs between any two builds that could give different bytes.
type Identity struct {
	Models   string `json:"models"`  // of the whole program
	Drawing  string `json:"drawing"` // of everything that draws
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

const platform = runtime.GOOS + "/" + runtime.GOARCH

// toolchain hashes the compiler and those of its settings that can change a result.
func toolchain(info *debug.BuildInfo) string {
	facts := []string{runtime.Version(), platform}
	for _, key := range []string{
		"GOAMD64", "GOARM64", "GO386", "GOARM", "GOMIPS", "GOMIPS64", "GOPPC64", "GORISCV64", "GOEXPERIMENT",
		"CGO_ENABLED", "DefaultGODEBUG", "-asmflags", "-gcflags", "-pgo", "-race", "-tags",
	} {
		facts = append(facts, setting(info, key))
	}
	return cache.KeyOf(facts...).String()
}

// arithmetic tells apart processors on which one binary rounds differently.
func arithmetic() string {
	var sum uint64
	for x := 0.01; x < 20; x += 0.01 {
		for _, y := range []float64{math.Exp(x), math.Log(x), math.Pow(x, 0.3)} {
			sum = sum*31 + math.Float64bits(y)
		}
	}
	return fmt.Sprintf("%x", sum)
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
