package defs

import (
	"path"
	"path/filepath"
	"strings"
)

// OnDisk returns the absolute path of a file that is named from the project's folder.
func (f *Files) OnDisk(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(f.project.Dir, name)
}

// canonical gives a file one name, however its path is written.
func (f *Files) canonical(name string) string {
	if f.project.Dir == "" || strings.HasPrefix(name, builtinPrefix) {
		return path.Clean(name)
	}
	if relative, err := filepath.Rel(f.project.Dir, f.OnDisk(name)); err == nil && (!filepath.IsAbs(name) || filepath.IsLocal(relative)) {
		return filepath.ToSlash(relative)
	}
	return filepath.Clean(name)
}

// show names a file for a message.
func (f *Files) show(name string) string {
	switch {
	case isAnchored(name):
		return name
	case strings.HasPrefix(f.project.Name, builtinPrefix):
		return builtinPrefix + name
	}
	return filepath.Join(filepath.Dir(f.project.Name), name)
}

// isAnchored reports whether a path means the same in every folder.
func isAnchored(name string) bool {
	return filepath.IsAbs(name) || strings.HasPrefix(name, builtinPrefix)
}

func joinPath(dir, name string) string {
	if dir == "." || isAnchored(name) || name == "" {
		return name
	}
	return path.Join(dir, strings.ReplaceAll(name, `\`, "/"))
}

// followLinks returns where a path leads, or the path itself if there is nothing yet.
func followLinks(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}
