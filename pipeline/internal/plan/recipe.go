package plan

import (
	"cmp"
	"slices"
	"strings"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/chunk"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/scripted"
	"wsnlab/pipeline/table"
)

// A recipe is what a reading makes of a definition.
type recipe struct {
	// ReadsFilesOf are the needs whose CSV a script reads from the output folder.
	ReadsFilesOf []*Experiment
	// Computes is the model with all the code that the result depends on.
	Computes *schema.Model

	params   []schema.Param
	cases    []sweepCase
	sweep    *chunk.Sweep
	solve    *pointwise.Solve
	files    map[string][]byte
	fixed    formula.Constants // what formulas know beside a row
	settings map[string]string // what shapes the result beside the parameters

	job     *chunk.Job  // nil for a table, and while the sweep waits for a result
	step    *query.Step // applied to the merged rows, or to those of from; may be nil
	spec    query.Spec
	stepKey []string
	quoted  pointwise.Results
	sharing query.Sharing
	bound   bool
}

func (r *reading) read() (err error) {
	r.recipe = recipe{Computes: r.Model, files: map[string][]byte{}, settings: map[string]string{}, sweep: new(chunk.Sweep)}
	r.Inputs = map[string]string{}
	if r.Model == tableModel {
		err = r.readTable()
	} else {
		err = r.readModel()
	}
	r.bound = err == nil && (r.results != nil || len(r.Needs) == 0)
	return err
}

func (r *reading) readTable() error {
	d := r.definition
	spec := query.Spec{From: d.From, Join: d.Join, On: d.On, Where: d.Where, By: d.By, Grouped: r.node.Get("by").Present()}
	for _, key := range []string{"from", "join"} {
		if id, ok := r.node.Get(key).Text(); ok {
			if err := r.need(id, r.node.Get(key)); err != nil {
				return err
			}
			r.settings[key] = id
		}
	}
	if d.Where != "" {
		if _, err := r.uses(d.Where, r.node.Get("where")); err != nil {
			return err
		}
		r.settings["where"] = d.Where
	}
	if d.On != nil {
		r.settings["on"] = strings.Join(d.On, ", ")
	}
	if spec.Grouped {
		r.settings["by"] = strings.Join(d.By, ", ")
	}
	from := r.project.Find(d.From)
	r.fixed, spec.Sharing = from.fixed, from.finalSharing()
	var err error
	if r.step, err = r.readStep(spec, from.Shape()); err != nil {
		return err
	}
	r.SetShape(r.step.Shape())
	r.sharing = r.step.Sharing()
	r.quoted = r.loader(append(r.step.Experiments(), d.From))
	r.Key = cache.KeyOf(slices.Concat([]string{r.project.world.Code(r.Model)}, r.stepKey, r.fingerprints([]string{d.From}))...)
	return nil
}

func (r *reading) readModel() (err error) {
	if r.params, err = r.declareParams(); err != nil {
		return err
	}
	r.sweep.Params = r.params
	model := *r.Model
	model.Params = r.params
	job := &chunk.Job{Model: &model, Sweep: r.sweep, Seed: r.project.Seed, Stream: cmp.Or(r.definition.Stream, r.ID), Files: r.files, Digests: r.Inputs}
	var program *scripted.Program
	if r.Model == scriptModel { // a mistake in runs must be found before they are listed
		if program, err = r.readScript(); err != nil {
			return err
		}
	}
	for _, read := range []func() error{r.readSolve, r.readSweep, r.readInputs} {
		if err := read(); err != nil {
			return err
		}
	}
	if program != nil {
		program.Taken = (&table.Table{Columns: r.Swept}).Names()
		job.Model = program.Declare(r.Model.Name)
	}
	r.fixed, r.sharing, r.Random = r.fixedValues(), r.modelSharing(), r.Random || r.Model.Simulation != nil
	if r.definition.Stream != "" {
		r.settings["stream"] = r.definition.Stream
	}
	shape, err := r.modelShape(job)
	if err != nil {
		return err
	}
	r.SetShape(shape)
	job.Code = r.project.world.Code(r.Model)
	if r.definition.Columns.Present() || r.solve != nil {
		if err := r.addColumns(job, shape); err != nil {
			return err
		}
	}
	if columns := r.Shape().Columns; r.Model == formulaModel && columns != nil && len(columns) == 0 {
		return r.node.Errorf("the model formula needs the key columns")
	}
	if r.waits {
		return nil
	}
	return r.addJob(job)
}

// modelShape returns the columns before any are derived. They are nil if only a result can tell.
func (r *reading) modelShape(job *chunk.Job) (_ *table.Table, err error) {
	job.Outputs = r.Model.Columns
	if r.Model == scriptModel || r.Model.ColumnsOf != nil && r.waits {
		return &table.Table{Swept: len(r.Swept)}, nil
	}
	if r.Model.ColumnsOf != nil {
		points := make([]schema.Point, r.sweep.Points())
		for i := range points {
			points[i] = job.Point(i)
		}
		if job.Outputs, err = r.Model.ColumnsOf(points); err != nil {
			return nil, r.place("params").Errorf("%v", err)
		}
	}
	columns := append([]table.Column{}, r.Swept...)
	for _, column := range r.Swept {
		if (&table.Table{Columns: job.Outputs}).Index(column.Name) >= 0 {
			return nil, r.place("params").Errorf("the input has a column %q, and so has the sweep", column.Name)
		}
	}
	for _, param := range r.solve.Columns() {
		columns = append(columns, r.params[param].Column())
	}
	return &table.Table{Columns: append(columns, job.Outputs...), Swept: len(r.Swept)}, nil
}

// addColumns derives columns from the merged rows, so that editing one repeats
// no chunk. Where they are the work itself, they go into the chunks instead.
func (r *reading) addColumns(job *chunk.Job, input *table.Table) error {
	step, err := r.readStep(query.Spec{Sharing: r.sharing}, input)
	if err != nil {
		return err
	}
	r.SetShape(step.Shape())
	r.sharing = step.Sharing()
	r.Computes = &schema.Model{Name: r.Model.Name, Origin: slices.Concat(r.Model.Origin, pointwise.Origin), Callers: r.Model.Callers}
	if r.Model != formulaModel && r.solve == nil {
		r.step, r.quoted = step, r.loader(step.Experiments())
		return nil
	}
	settings, quoted, err := r.readCondition(step.Shape().Columns)
	if err != nil {
		return err
	}
	if r.results == nil && len(r.Needs) > 0 {
		r.waits = true
		return nil
	}
	each := &pointwise.Pointwise{
		Model: job.Model, Sweep: r.sweep, Solve: r.solve, Input: input, Step: step,
		Results: r.loader(append(quoted, step.Experiments()...)),
	}
	job.Model = each.Declare()
	job.Outputs = job.Model.Columns
	job.Code = cache.KeyOf(slices.Concat([]string{job.Code, r.project.world.Code(formulaModel)}, r.stepKey, settings, r.fingerprints(quoted))...).String()
	return nil
}

func (r *reading) addJob(job *chunk.Job) error {
	// Dividing gives the key, and so comes first. If it fails, an invalid point is the likelier cause.
	divided := job.Divide()
	r.job, r.Key = job, job.Key()
	if r.step != nil {
		r.Key = cache.KeyOf(append([]string{r.Key.String(), r.project.world.Code(formulaModel)}, r.stepKey...)...)
	}
	if computed := r.project.world.Computed; divided != nil || computed == nil || !computed(r.Key) {
		if err := r.validate(); err != nil {
			return err
		}
	}
	switch {
	case divided == nil:
		return nil
	case r.Model == scriptModel:
		return r.node.Get("script").Blame(divided)
	}
	return r.place("params").Errorf("%v", divided)
}

func (r *reading) validate() error {
	if r.job.Model.Validate == nil {
		return nil
	}
	check := func(index int) (err error) {
		defer chunk.RecoverInto(&err)
		return r.job.Model.Validate(r.job.Point(index))
	}
	for index := range r.sweep.Points() {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if err := check(index); err != nil {
			return r.place("params").Errorf("%s%v", r.sweep.At(index), err)
		}
	}
	return nil
}
