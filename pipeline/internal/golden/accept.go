package golden

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/internal/atomicfile"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
)

// A goldenFile is one that Accept is about to write.
type goldenFile struct {
	name     string
	contents io.Reader
}

// Accept makes the results golden wherever the reports found a difference, brings
// their records up to date, and deletes the orphans. A golden within its tolerance
// stays, so that accepting on another processor changes no file. It returns the
// files that it wrote.
//
// Each file is replaced atomically, and a second Accept finishes an interrupted one.
func (s *Store) Accept(reports []Report, results formula.Tables, orphans []string) (written []string, err error) {
	var tables, records []goldenFile
	accepted := formula.Tables{}
	for _, report := range reports {
		e := report.Experiment
		if slices.ContainsFunc(report.Differences, func(d findings.Difference) bool { return !d.Figure }) {
			accepted[e.ID] = results[e.ID]
			tables = append(tables, goldenFile{tableFile(e), newCSVReader(results[e.ID])})
			if len(report.samples) > 0 {
				data, err := encodeSamples(results[e.ID], report.samples)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", e.ID, err)
				}
				records = append(records, goldenFile{samplesFile(e), bytes.NewReader(data)})
			}
		}
		now := s.describe(e)
		if old, err := s.record(e); err == nil && recipe.Compare(old, now).None() {
			continue
		}
		data, err := encodeRecord(now)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.ID, err)
		}
		records = append(records, goldenFile{recordFile(e), bytes.NewReader(data)})
	}
	pictures, err := s.redraw(reports, accepted, results)
	if err != nil {
		return nil, err
	}
	writer := atomicfile.Writer{Durable: true}
	if err := writer.Write(filepath.Join(s.root.Dir, formatFile), fmt.Appendf(nil, "format = %d\n", Format)); err != nil {
		return nil, err
	}
	for _, file := range slices.Concat(tables, pictures, records) {
		if err := writer.Copy(filepath.Join(s.root.Dir, file.name), file.contents); err != nil {
			return nil, err
		}
		written = append(written, file.name)
	}
	return written, s.sweep(orphans)
}

// redraw draws the golden figures that differ. A figure also follows the numbers
// of all its layers, whether it was selected or not.
func (s *Store) redraw(reports []Report, accepted, results formula.Tables) (pictures []goldenFile, err error) {
	for _, e := range s.project.Experiments {
		differs := slices.ContainsFunc(reports, func(r Report) bool { return r.Experiment == e && r.Differences != nil })
		follows := slices.ContainsFunc(e.Overlays, func(layer *plan.Experiment) bool { return accepted[layer.ID] != nil })
		if e.Figure == nil || !differs && !follows {
			continue
		}
		goldens := formula.Tables{}
		for _, layer := range e.Layers() {
			if goldens[layer.ID] = accepted[layer.ID]; goldens[layer.ID] == nil {
				goldens[layer.ID], _ = s.table(layer, results[layer.ID])
			}
		}
		svg, err := s.drawSVG(e, goldens)
		if err != nil && differs {
			return nil, fmt.Errorf("%s: %w", e.ID, err)
		}
		if old, _ := s.read(figureFile(e)); err == nil && compareSVG(old, string(svg)) != nil {
			pictures = append(pictures, goldenFile{figureFile(e), bytes.NewReader(svg)})
		}
	}
	return pictures, nil
}

// sweep deletes the orphans, unfinished writes, and the records and sample counts whose golden is gone.
func (s *Store) sweep(orphans []string) error {
	return fs.WalkDir(s.root.FS(), folder, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		unwanted := slices.Contains(orphans, name) || atomicfile.IsScratch(name)
		for _, ending := range []string{recordEnding, samplesEnding} {
			if stem, ok := strings.CutSuffix(name, ending); ok {
				_, err := fs.Stat(s.root.FS(), stem+".csv")
				unwanted = errors.Is(err, fs.ErrNotExist) || slices.Contains(orphans, stem+".csv")
			}
		}
		if unwanted {
			return os.Remove(filepath.Join(s.root.Dir, name))
		}
		return nil
	})
}
