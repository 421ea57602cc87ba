package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"wsnlab/internal/stats"
	"wsnlab/pipeline/internal/formula"
	"wsnlab/pipeline/internal/leastsq"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

const (
	mostFitParams = 50
	mostFitSteps  = 1000
)

// A Fit asks for the parameters with which a model comes nearest to y over the rows of a group, by least squares.
type Fit struct {
	Y, Model   string
	Names      []string // of the parameters
	Start      []float64
	ResidualSD string // the name of a column for the scatter about the model, if one is wanted
}

// A fit is a Fit whose formulas have been compiled.
type fit struct {
	*Fit
	y, model *formula.Formula
	row      []table.Column // what the model sees: the parameters, and then the input
}

// checkFit appends the fit's columns to the output's shape.
func (s *Step) checkFit(shapes formula.Tables) (err error) {
	if s.spec.Fit == nil {
		return nil
	}
	f := &fit{Fit: s.spec.Fit}
	if len(f.Names) > mostFitParams {
		return errorAt("fit", "%d parameters are past the limit of %d", len(f.Names), mostFitParams)
	}
	var added []table.Column
	for _, name := range f.Names {
		if err := formula.CheckName(name); err != nil {
			return &Error{"fit", "start", err}
		}
		if s.input.Index(name) >= 0 {
			return &Error{"fit", "start", fmt.Errorf("%s has a column %s; give the parameter another name", s.spec.From, name)}
		}
		f.row = append(f.row, table.Column{Name: name, Kind: table.Real})
		added = append(added, simulated.WithCompanions(table.Column{Name: name, Kind: table.Real, Doc: "fitted in " + f.Model})...)
	}
	if f.ResidualSD != "" {
		if err := formula.CheckName(f.ResidualSD); err != nil {
			return &Error{"fit", "residual_sd", err}
		}
		added = append(added, table.Column{Name: f.ResidualSD, Kind: table.Real, Doc: "standard deviation about " + f.Model})
	}
	for _, column := range added {
		if s.output.Index(column.Name) >= 0 {
			return errorAt("fit", "there is a column %s already; choose another name", column.Name)
		}
		s.output.Columns = append(s.output.Columns, column)
	}

	scope := formula.Scope{Row: s.input.Columns, OpenRow: !s.known, Constants: s.spec.Constants, Shapes: shapes, Common: s.common}
	if f.y, err = formula.CompileNumber(f.Y, scope); err != nil {
		return &Error{"fit", "y", err}
	}
	f.row = append(f.row, s.input.Columns...)
	scope.Row = f.row
	if f.model, err = formula.CompileNumber(f.Model, scope); err != nil {
		return &Error{"fit", "model", err}
	}
	for _, name := range f.Names {
		if !slices.Contains(f.model.Names(), name) {
			return &Error{"fit", "start", fmt.Errorf("the model does not use the parameter %s", name)}
		}
	}
	s.fit = f
	return nil
}

// A fitter fits one group after another.
type fitter struct {
	*fit
	input          *table.Table
	yOf, modelOf   *formula.Evaluator
	buffer         []table.Value
	skipped        bool   // a row had an empty cell
	corner         string // a parameter whose best value lay at a corner of the model
	lackingScatter int    // groups whose parameters have no interval
}

func (s *Step) newFitter(ctx context.Context, results formula.Tables) (f *fitter, err error) {
	f = &fitter{fit: s.fit, input: s.input}
	if f.yOf, err = f.y.Bind(ctx, s.input.Columns, results); err == nil {
		f.modelOf, err = f.model.Bind(ctx, f.row, results)
	}
	return f, err
}

func (f *fitter) predict(params []float64, row []table.Value) (float64, error) {
	f.buffer = f.buffer[:0]
	for _, x := range params {
		f.buffer = append(f.buffer, table.Float(x))
	}
	f.buffer = append(f.buffer, row...)
	value, err := f.modelOf.Value(f.buffer)
	return value.Float(), err
}

// usable returns the rows of a group in which neither y nor the model is empty, and their y.
// Members are the rows' places in the input.
func (f *fitter) usable(group formula.Group, members []int32) (kept formula.Group, ys []float64, _ error) {
	for i, row := range group.Rows {
		y, err := f.yOf.Value(row)
		predicted := math.NaN()
		if err == nil && y.IsNumber() {
			if predicted, err = f.predict(f.Start, row); err != nil {
				err = fmt.Errorf("with the values of start: %w", err)
			}
		}
		if err == nil && (math.IsInf(y.Float(), 0) || math.IsInf(predicted, 0)) {
			err = errors.New("y or the model is infinite")
		}
		switch {
		case err != nil:
			return kept, nil, fmt.Errorf("in %s: %w", formula.DescribeRow(f.input, int(members[i]), row), err)
		case math.IsNaN(predicted):
			f.skipped = true
			continue
		case len(group.Samples) > 0:
			kept.Samples = append(kept.Samples, group.Samples[i])
		}
		kept.Rows, ys = append(kept.Rows, row), append(ys, y.Float())
	}
	return kept, ys, nil
}

// appendCells appends the fit of a group to its row.
func (f *fitter) appendCells(ctx context.Context, cells []table.Value, group formula.Group, members []int32) ([]table.Value, error) {
	group, ys, err := f.usable(group, members)
	if err != nil {
		return nil, err
	}
	if len(ys) < len(f.Names) {
		return nil, fmt.Errorf("%s cannot fix %s", counted(len(ys), "row"), counted(len(f.Names), "parameter"))
	}
	problem := leastsq.Problem{Targets: ys, MostSteps: mostFitSteps, Values: func(params, values []float64) (err error) {
		for i, row := range group.Rows {
			if values[i], err = f.predict(params, row); err != nil || math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
				return errors.Join(err, errors.New("the model has no finite value"))
			}
		}
		return nil
	}}
	result, err := problem.Solve(ctx, f.Start)
	if err != nil {
		return nil, err
	}
	if !result.Converged {
		if minimum, j := problem.AtCorner(ctx, result); minimum != nil {
			result, f.corner = minimum, f.Names[j]
		}
	}
	influence, undetermined := result.Influence()
	if !result.Converged || undetermined != nil {
		return nil, f.failure(result, undetermined)
	}
	scatter := floats.Norm(result.Residuals, 2) / cmp.Or(math.Sqrt(float64(len(ys)-len(f.Names))), math.NaN()) // empty if no row is spare
	stderrs, freedom := standardErrors(influence, result.Residuals, scatter, group.Samples)
	if freedom < 1 {
		f.lackingScatter++
	}
	for j, x := range result.X {
		stderr, reach := math.NaN(), math.NaN()
		if freedom >= 1 {
			stderr, reach = stderrs[j], stats.Student95(freedom)*stderrs[j]
		}
		cells = simulated.Append(cells, stats.Estimate{Value: x, Stderr: stderr, Low: x - reach, High: x + reach})
	}
	if f.ResidualSD != "" {
		cells = append(cells, table.Float(scatter))
	}
	return cells, nil
}

// standardErrors returns those of the linearised model: the roots of the diagonal of scatter²·(JᵀJ)⁻¹.
// Rows that share samples form a cluster. The errors then come from how far each cluster's residuals
// move the parameters, as for a mean, and each parameter takes a degree of freedom from the clusters.
func standardErrors(influence *mat.Dense, residuals []float64, scatter float64, samples []int32) (stderrs []float64, freedom float64) {
	rows, params := influence.Dims()
	clusters := slices.Compact(slices.Sorted(slices.Values(samples)))
	if len(clusters) == 0 || len(clusters) == rows {
		for j := range params {
			stderrs = append(stderrs, scatter*mat.Norm(influence.ColView(j), 2))
		}
		return stderrs, float64(rows - params)
	}
	freedom = float64(len(clusters) - params)
	for j := range params {
		shifts := make([]float64, len(clusters))
		for i, sample := range samples {
			cluster, _ := slices.BinarySearch(clusters, sample)
			shifts[cluster] += influence.At(i, j) * residuals[i]
		}
		stderrs = append(stderrs, floats.Norm(shifts, 2)*math.Sqrt(float64(len(clusters))/freedom))
	}
	return stderrs, freedom
}

// failure explains why the search has not found an answer.
func (f *fitter) failure(result *leastsq.Result, undetermined []int) error {
	var values, names []string
	for j, name := range f.Names {
		if values = append(values, fmt.Sprintf("%s=%.6g", name, result.X[j])); slices.Contains(undetermined, j) {
			names = append(names, name)
		}
	}
	end := strings.Join(values, ", ")
	switch {
	case !result.Converged, len(names) == 1 && result.X[undetermined[0]] != f.Start[undetermined[0]]: // it has run off to where it does not matter
		return fmt.Errorf("the fit does not converge; it stopped at %s. Try another start. The best values may also be infinite, or lie at a jump or an edge of the model", end)
	case len(names) == 1:
		return fmt.Errorf("the rows do not fix the parameter %s: at %s, it does not change the model. Remove it, or try another start", names[0], end)
	}
	return fmt.Errorf("the parameters %s cannot be told apart: at %s, other values fit the rows as well. Remove one, or try another start", strings.Join(names, " and "), end)
}

func (f *fitter) notes() (notes []string) {
	if f.skipped {
		notes = append(notes, "the fit leaves out rows with empty cells")
	}
	if f.lackingScatter > 0 {
		notes = append(notes, fmt.Sprintf("the fit has no intervals in %s: it needs more rows that share no samples than it has parameters", counted(f.lackingScatter, "group")))
	}
	if f.corner != "" {
		notes = append(notes, fmt.Sprintf("the best %s lies at a corner of the model, so the fit's intervals are rough; another start may find a better corner", f.corner))
	}
	if f.y.HasCommonError() || f.model.HasCommonError() {
		notes = append(notes, "the fit's intervals come from the scatter of the rows, and leave out an error that all rows have in common")
	}
	return notes
}
