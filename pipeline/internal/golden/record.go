package golden

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/recipe"
)

const recordEnding = ".params.toml"

// A record says what a golden was made from. It never fails a check; it explains one that fails.
func recordFile(e *plan.Experiment) string { return fileName(e.ID, e.Profile, recordEnding) }

// describe returns the record of an experiment's result.
func (s *Store) describe(e *plan.Experiment) recipe.Record {
	return s.made.Results[e.ID].Job.Recipe.Record()
}

func encodeRecord(r recipe.Record) ([]byte, error) {
	var text strings.Builder
	text.WriteString("# What the golden beside this file was made from. Written by wsnlab accept.\n")
	encoder := toml.NewEncoder(&text)
	encoder.Indent = ""
	err := encoder.Encode(r)
	return []byte(strings.ToValidUTF8(text.String(), "\uFFFD")), err
}

func (s *Store) record(e *plan.Experiment) (r recipe.Record, err error) {
	text, err := s.read(recordFile(e))
	if err != nil {
		return r, err
	}
	if _, err := toml.Decode(text, &r); err != nil || r.Settings == nil {
		return r, fmt.Errorf("%s is damaged, so what changed is unknown; accept writes it anew", s.root.Show(recordFile(e)))
	}
	return r, nil
}

// A history is what has changed since an experiment's golden was accepted.
type history struct {
	notes []string
	// seedChanged reports that the seed or the stream differs from the golden's, and the
	// definition does not. A script with runs may have been edited as well.
	seedChanged bool
	// onlyReseeded is seedChanged, and no script has been edited either.
	onlyReseeded bool
	inputsMoved  bool // a parameter or a file that may come from a random result
}

// history goes through the experiment and all that it is computed from.
func (s *Store) history(e *plan.Experiment) history {
	var h history
	reseeded, edited, rewritten := false, false, false
	for _, step := range plan.WithNeeds(e) {
		old, err := s.record(step)
		if err != nil {
			reseeded = reseeded || step.Random && s.project.Request.Seed != nil
			if !errors.Is(err, errMissing) {
				h.notes = append(h.notes, err.Error())
			}
			continue
		}
		changes, place := recipe.Compare(old, s.describe(step)), ""
		if step != e {
			place = "in " + step.ID + ", "
		}
		params, files := changes.Params, changes.Inputs
		switch {
		case params == nil && files == nil:
		case params == nil && step.Runs && len(step.ResultFiles) == 0:
			rewritten = true
		case quotesRandomResults(step):
			h.inputsMoved = true
			rewritten = rewritten || files != nil && step.Runs && len(step.ResultFiles) == 0
		default:
			edited = true
		}
		for _, change := range params {
			h.notes = append(h.notes, place+change.String())
		}
		for _, change := range changes.Settings {
			name := change.Name
			isSeed := name == "seed" || name == "stream"
			isMoved := name == "solve" && quotesRandomResults(step) // by the ends of its range
			reseeded, edited = reseeded || isSeed, edited || !isSeed && !isMoved
			if note := change.String(); name != "seed" || !slices.Contains(h.notes, note) {
				h.notes = append(h.notes, place+note)
			}
		}
		if files != nil {
			h.notes = append(h.notes, place+describeFiles(files))
		}
	}
	h.seedChanged = reseeded && !edited
	h.onlyReseeded = h.seedChanged && !rewritten
	return h
}

func quotesRandomResults(e *plan.Experiment) bool {
	return slices.ContainsFunc(e.Needs, func(need *plan.Experiment) bool { return need.Random })
}

func describeFiles(files []recipe.Change) string {
	if len(files) == 1 {
		return "the file " + files[0].Name + " changed"
	}
	return fmt.Sprintf("the file %s and %d more changed", files[0].Name, len(files)-1)
}
