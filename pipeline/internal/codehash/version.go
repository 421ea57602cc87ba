package codehash

import (
	"context"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"golang.org/x/mod/module"

	"wsnlab/internal/source"
)

// wsnlab is the path of this module.
const wsnlab = "wsnlab"

// A Version says which wsnlab is running.
type Version struct {
	Version string `json:"version"`          // a tag, a pseudo-version, or "devel"
	Commit  string `json:"commit,omitempty"` // ends in "+dirty" if there were uncommitted changes
}

// Running returns the version of wsnlab, also inside another module's program.
func Running() Version {
	if folder := source.Folders[wsnlab+"/internal"]; folder != nil {
		if line, err := fs.ReadFile(folder, source.VersionFile); err == nil {
			return parseVersion(string(line))
		}
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return Version{Version: "devel"}
	}
	return versionIn(info)
}

func versionIn(info *debug.BuildInfo) Version {
	var v Version
	if info.Main.Path == wsnlab {
		v = Version{info.Main.Version, setting(info, "vcs.revision")}
		if setting(info, "vcs.modified") == "true" {
			v.Commit += dirty
		}
	}
	for _, dependency := range info.Deps {
		if dependency.Path == wsnlab {
			v.Version = effective(dependency).Version
		}
	}
	if v.Version == "" || v.Version == "(devel)" {
		v.Version = "devel"
	}
	if v.Commit == "" {
		v.Commit, _ = module.PseudoVersionRev(v.Version)
	}
	return v
}

// String returns the line of --version, without the program's name.
func (v Version) String() string {
	commit := v.Commit
	if commit == "" {
		commit = "unknown"
	}
	return v.Version + ", commit " + commit + ", " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH
}

// parseVersion undoes String.
func parseVersion(line string) Version {
	version, rest, _ := strings.Cut(strings.TrimSpace(line), ", commit ")
	commit, _, _ := strings.Cut(rest, ",")
	return Version{version, strings.TrimPrefix(commit, "unknown")}
}

func setting(info *debug.BuildInfo, key string) string {
	for _, s := range info.Settings {
		if s.Key == key {
			return s.Value
		}
	}
	return ""
}

func effective(m *debug.Module) *debug.Module {
	if m.Replace != nil {
		return m.Replace
	}
	return m
}

const dirty = "+dirty"

// ProjectCommit returns the commit that is checked out in dir, with "+dirty" if a
// tracked file in dir has changed since. It returns "" if dir is "", is not
// under version control or has no commit, and if git is not installed.
func ProjectCommit(dir string) string {
	if dir == "" || !inRepository(dir) {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	git := exec.CommandContext(ctx, "git", "--no-optional-locks", "-c", "core.fsmonitor=false",
		"status", "--porcelain=v2", "--branch", "--no-ahead-behind", "--untracked-files=no", "--", ".")
	git.Dir = dir
	status, err := git.Output()
	if err != nil {
		return ""
	}
	commit, suffix := "", ""
	for line := range strings.Lines(string(status)) {
		if id, ok := strings.CutPrefix(line, "# branch.oid "); ok {
			commit = strings.TrimSpace(id)
		} else if !strings.HasPrefix(line, "#") {
			suffix = dirty
		}
	}
	if commit == "" || commit == "(initial)" {
		return ""
	}
	return commit + suffix
}

// inRepository saves starting git where it would find nothing.
func inRepository(dir string) bool {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return false
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return true
		}
		if dir == filepath.Dir(dir) {
			return false
		}
		dir = filepath.Dir(dir)
	}
}
