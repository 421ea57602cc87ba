package codehash

import (
	"maps"
	"slices"

	"wsnlab/pipeline/internal/cache"
)

// Code identifies what a result depends on in the program.
type Code struct {
	Key   string            `json:"key"`   // of all the parts
	Parts map[string]string `json:"parts"` // the digest of each package and dependency, by name
}

// The parts that are neither a package nor a module.
const (
	toolchainPart  = "the Go toolchain"
	arithmeticPart = "the processor's arithmetic"
	executablePart = "the executable"
	sourcePart     = "the program's source"
)

func codeOf(parts map[string]string) Code {
	var listing []string
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		listing = append(listing, name, parts[name])
	}
	return Code{cache.KeyOf(listing...).String(), parts}
}

// Changed names the parts that differ between two keys, in order.
func Changed(before, after Code) []string {
	var names []string
	for name, digest := range after.Parts {
		if before.Parts[name] != digest {
			names = append(names, name)
		}
	}
	for name := range before.Parts {
		if _, kept := after.Parts[name]; !kept {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
