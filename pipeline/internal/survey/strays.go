package survey

import (
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Strays returns the files in the output folders that wsnlab does not write. A call may use such a file for its work.
func (t *Tree) Strays() map[string]Stamp {
	const mostEntries = 5000
	t.mu.Lock()
	defer t.mu.Unlock()
	stamps := map[string]Stamp{}
	for _, out := range slices.Compact(slices.Clone(t.Skipped)) {
		entries, folder := 0, t.nameFrom(".", out)
		filepath.WalkDir(out, func(file string, entry fs.DirEntry, err error) error {
			inside, _ := filepath.Rel(out, file)
			name := path.Join(folder, filepath.ToSlash(inside))
			result := t.Files[strings.TrimSuffix(name, path.Ext(name))+".csv"]
			switch entries++; {
			case err != nil || entries > mostEntries || Holds(out, t.Root):
				return fs.SkipAll
			case entry.IsDir() && inside != "." && isLitter(entry.Name(), true):
				return fs.SkipDir
			case entry.IsDir() || isLitter(entry.Name(), false) || isListed(inside, " manifest.json values.tex claims.csv "):
			case result == nil || result.Class != Result || !isListed(path.Ext(name), " .csv .md .tex .svg .png .pdf .log "):
				stamps[name], _ = stampOf(file)
			}
			return nil
		})
	}
	return stamps
}
