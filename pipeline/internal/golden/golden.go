// Package golden answers one question: did our numbers, or our drawings, move?
package golden

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"wsnlab/internal/textfile"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/output"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

// Format is the version of a folder of goldens, which formatFile records.
const Format = 1

const (
	folder     = "data/golden"
	formatFile = folder + "/format.toml"
)

var errMissing = errors.New("the golden is missing; once you trust the result, accept it")

// A Store is the goldens of a project.
type Store struct {
	root    defs.Root
	project *plan.Project
	made    output.Presenter // has the results that were checked
}

// Open refuses goldens of an unknown format.
func Open(root defs.Root, project *plan.Project) (*Store, error) {
	data, err := fs.ReadFile(root.FS(), formatFile)
	if errors.Is(err, fs.ErrNotExist) {
		return &Store{root: root, project: project}, nil
	}
	var top tomlfile.Node
	if err == nil {
		top, err = tomlfile.Parse(root.Show(formatFile), data)
	}
	if err == nil {
		err = top.CheckFormat(Format)
	}
	return &Store{root: root, project: project}, err
}

// fileName marks the goldens of any profile but the default with its name.
func fileName(id, profile, ending string) string {
	if profile != defs.DefaultProfile {
		id += "@" + profile
	}
	return folder + "/" + id + ending
}

func tableFile(e *plan.Experiment) string { return fileName(e.ID, e.Profile, ".csv") }

// figureFile follows the profile if any of the figure's layers does.
func figureFile(e *plan.Experiment) string {
	for _, layer := range e.Layers() {
		if layer.Profile != defs.DefaultProfile {
			return fileName(e.ID, layer.Profile, ".svg")
		}
	}
	return fileName(e.ID, defs.DefaultProfile, ".svg")
}

// readBytes returns a file as UTF-8 with LF line ends, without copying one that is so already.
func (s *Store) readBytes(name string) ([]byte, error) {
	info, err := fs.Stat(s.root.FS(), name)
	var data []byte
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = errMissing
	case err == nil && !info.Mode().IsRegular():
		err = errors.New("it is not a regular file")
	case err == nil:
		data, err = fs.ReadFile(s.root.FS(), name)
	}
	if err == nil && (!utf8.Valid(data) || bytes.ContainsAny(data, "\r\x00") || bytes.HasPrefix(data, []byte("\uFEFF"))) {
		var text string
		text, err = textfile.Decode(data)
		data = []byte(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.root.Show(name), err)
	}
	return data, nil
}

func (s *Store) read(name string) (string, error) {
	data, err := s.readBytes(name)
	return string(data), err
}

// table reads a golden with the column types of the result, which may be nil if
// it is not at hand. If the golden is the result's CSV, it returns the result itself.
func (s *Store) table(e *plan.Experiment, result *table.Table) (*table.Table, error) {
	if result == nil {
		result = e.Layout.Shape
	} else if holdsCSV(s.root.FS(), tableFile(e), result) {
		return result, nil
	}
	data, err := s.readBytes(tableFile(e))
	if err != nil {
		return nil, err
	}
	golden, err := table.ParseCSV(data, result.Columns)
	if err != nil {
		// A column of a script or a file holds integers only as long as all its values are whole.
		if widened, widenedErr := table.ParseCSV(data, asReals(result.Columns, result.Swept)); widenedErr == nil {
			golden, err = widened, nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.root.Show(tableFile(e)), err)
	}
	return withEmptyEnds(golden, result), nil
}

// withEmptyEnds adds the columns for a value's method and ends that a golden lacks,
// if the result leaves them empty. A model may thus gain them without failing old goldens.
func withEmptyEnds(golden, result *table.Table) *table.Table {
	for i, column := range result.Columns {
		isEnd := slices.ContainsFunc([]string{"method", "_low", "_high"}, func(suffix string) bool { return strings.HasSuffix(column.Name, suffix) })
		if !isEnd || golden.Index(column.Name) >= 0 || slices.ContainsFunc(result.Rows, func(row []table.Value) bool { return row[i] != table.Value{} }) {
			continue
		}
		golden.Columns = append(slices.Clip(golden.Columns), column)
		for k, row := range golden.Rows {
			golden.Rows[k] = append(slices.Clip(row), table.Value{})
		}
	}
	return golden
}

func asReals(columns []table.Column, from int) []table.Column {
	columns = slices.Clone(columns)
	for i := from; i < len(columns); i++ {
		if columns[i].Kind == table.Integer {
			columns[i].Kind = table.Real
		}
	}
	return columns
}

// Orphans lists the golden files, among those that the patterns match, that no
// experiment has in any profile.
func (s *Store) Orphans(patterns []string) ([]string, error) {
	owned := map[string]bool{}
	for _, e := range s.project.Experiments {
		for _, profile := range append([]string{defs.DefaultProfile}, e.Profiles...) {
			owned[fileName(e.ID, profile, ".csv")] = true
		}
		for _, layer := range e.Layers() {
			for _, profile := range append([]string{defs.DefaultProfile}, layer.Profiles...) {
				owned[fileName(e.ID, profile, ".svg")] = e.Figure != nil
			}
		}
	}
	orphans := map[string]bool{}
	err := fs.WalkDir(s.root.FS(), folder, func(name string, entry fs.DirEntry, err error) error {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		ending := path.Ext(name)
		id, _, _ := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(name, folder+"/"), ending), "@")
		if err == nil && !entry.IsDir() && (ending == ".csv" || ending == ".svg") && entry.Name()[0] != '.' && !owned[name] && plan.Matches(patterns, id) {
			orphans[name] = true
		}
		return err
	})
	return slices.Sorted(maps.Keys(orphans)), err
}
