package schema

import "wsnlab/pipeline/internal/cache"

// Calls say how the calls behind a script's result went.
type Calls struct {
	// Files and Programs are the digests of the surroundings in which they were made.
	Files, Programs []cache.Key
	// Kept says that the user has declared some of them good for files that they were not made with.
	Kept  bool     `json:",omitempty"`
	Log   string   `json:",omitempty"` // what they wrote to stderr
	Notes []string `json:",omitempty"`
}

// An Installed is a program on this machine that a script starts.
type Installed struct {
	Name   string `json:"name"`
	Path   string `json:"path,omitempty"`
	SHA256 string `json:"sha256"`
	// The rest is known only of a Python interpreter.
	Version  string   `json:"version,omitempty"`
	Folders  []string `json:"folders,omitempty"` // those that it imports from
	Packages []string `json:"packages,omitempty"`
}
