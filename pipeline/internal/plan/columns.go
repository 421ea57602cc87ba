package plan

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/script"
	"wsnlab/pipeline/table"
)

// readStep checks the derived columns, and a table's other keys, against the rows that they get.
func (r *reading) readStep(spec query.Spec, input *table.Table) (*query.Step, error) {
	entries, err := entriesOf(r.definition.Columns)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		column := query.Column{Name: entry.Key()}
		if err := entry.Decode(&column.Formula); err != nil {
			return nil, err
		}
		if _, err := r.uses(column.Formula, entry); err != nil {
			return nil, err
		}
		spec.Columns = append(spec.Columns, column)
		r.settings["columns."+column.Name] = column.Formula
	}
	spec.Constants = r.fixed
	r.spec = spec
	step, err := query.Check(spec, input, r.project.shapes)
	if err != nil {
		return nil, r.blame(err)
	}
	r.noteConstants(step.Constants())
	spec.Constants = nil
	r.stepKey = slices.Concat([]string{fmt.Sprintf("%#v", spec)}, describeConstants(step.Constants()), r.fingerprints(step.Experiments()))
	return step, nil
}

// blame places a step's error at the key that it concerns.
func (e *Experiment) blame(err error) error {
	stepErr, ok := errors.AsType[*query.Error](err)
	if !ok {
		return err
	}
	node := e.place(stepErr.Key)
	if column := node.Get(stepErr.Column); column.Present() {
		node = column
	}
	return node.Errorf("%v", err)
}

// describeConstants stands for the values of constants in a key.
func describeConstants(constants formula.Constants) (parts []string) {
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		parts = append(parts, name, constants[name].Kind().String(), constants[name].String())
	}
	return parts
}

// noteConstants records those of some names that are the project's constants.
func (r *reading) noteConstants(used formula.Constants) {
	for name, value := range used {
		if c := r.project.constants[name]; c != nil && c.value == value {
			r.settings["constants."+name] = value.String()
		}
	}
}

// finalSharing describes the rows of the result. What a script's derived columns
// share is known only with the script's own columns.
func (e *Experiment) finalSharing() query.Sharing {
	shape := e.Shape()
	if !e.IsScript() || len(e.spec.Columns) == 0 || shape.Columns == nil {
		return e.sharing
	}
	shape.Columns = shape.Columns[:max(0, shape.Index(e.spec.Columns[0].Name))]
	step, err := query.Check(e.spec, shape, e.project.shapes)
	if err != nil {
		return e.sharing
	}
	return step.Sharing()
}

// modelSharing says which of the model's rows may rest on the same samples.
func (r *reading) modelSharing() query.Sharing {
	if r.Model.Simulation == nil && !r.Runs {
		return query.Sharing{}
	}
	sharing := query.Sharing{Shared: true}
	if r.Runs && !r.seeded { // whatever the program draws from {run} is the same at every point
		sharing.Apart = []string{script.Run}
		return sharing
	}
	for _, column := range r.Swept {
		if index := r.paramIndex(column.Name); index >= 0 && !r.params[index].Shared {
			sharing.Apart = append(sharing.Apart, column.Name)
		}
	}
	return sharing
}
