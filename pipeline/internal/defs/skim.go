package defs

import (
	"maps"
	"slices"
)

// skim reads the files of a project as far as they can be read, and checks nothing.
func skim(request Request, disk Disk) *Project {
	p := newProject(request, disk)
	p.readSources()
	return p
}

// Includes returns the paths of the files that definitions include, directly or not.
func Includes(request Request, disk Disk) []string {
	return slices.Collect(maps.Keys(skim(request, disk).Files.contents))
}

// Names returns the ids and the profiles that definitions name, even if they have mistakes.
func Names(request Request, disk Disk) (ids, profiles []string) {
	profiles = slices.Clone(builtinProfiles)
	for _, s := range skim(request, disk).Sources {
		for _, node := range s.Experiments {
			if id, ok := node.Get("id").Text(); ok {
				ids = append(ids, id)
			}
			entries, _ := node.Get("profile").Entries()
			for _, entry := range entries {
				if !slices.Contains(profiles, entry.Key()) {
					profiles = append(profiles, entry.Key())
				}
			}
		}
	}
	return ids, profiles
}
