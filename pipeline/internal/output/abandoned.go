package output

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/cache"
)

// removeAbandoned deletes what we wrote for an experiment, a figure or a table that
// the definitions no longer have, since nothing would keep it current. A file that
// has changed since is no longer ours.
func (u *update) removeAbandoned() (err error) {
	var wanted []string
	for _, e := range u.Project.Experiments {
		if wanted = append(wanted, outputFiles(e)...); e.Script != nil {
			wanted = append(wanted, e.ID+".log")
		}
	}
	slices.Sort(wanted)
	for _, entry := range u.manifest.all() {
		if _, isWanted := slices.BinarySearch(wanted, entry.File); isWanted || entry.Experiment == "" || !u.isOurs(entry) {
			continue
		}
		u.manifest.remove(entry.File)
		file := filepath.Join(u.Out, entry.File)
		digest, readErr := cache.DigestFile(file)
		switch {
		case readErr != nil || u.isAlias(file, wanted):
		case digest != entry.SHA256:
			warn(u.Log, file, "no experiment makes this file any more, but it was edited, so it stays")
		default:
			err = errors.Join(err, os.Remove(file))
			u.outcome.Removed = append(u.outcome.Removed, entry.File)
			u.removeEmptyFolders(path.Dir(entry.File))
		}
	}
	return err
}

// isOurs tells this project's outputs from those of other definitions that share
// the folder. An entry that names none is taken for the usual file's.
func (f *Folder) isOurs(e entry) bool {
	return e.Definitions == f.definitions() || e.Definitions == "" && (f.definitions() == "experiments.toml" || f.Project.Find(e.Experiment) != nil)
}

// isAlias reports whether a file is a wanted one, on a file system that ignores case.
func (f *Folder) isAlias(file string, wanted []string) bool {
	info, _ := os.Lstat(file)
	return slices.ContainsFunc(wanted, func(name string) bool {
		if name = filepath.Join(f.Out, name); !strings.EqualFold(name, file) {
			return false
		}
		other, err := os.Lstat(name)
		return err == nil && os.SameFile(info, other)
	})
}

func (f *Folder) removeEmptyFolders(folder string) {
	for ; folder != "."; folder = path.Dir(folder) {
		name := filepath.Join(f.Out, folder)
		if info, err := os.Lstat(name); err != nil || !info.IsDir() || os.Remove(name) != nil {
			return
		}
	}
}
