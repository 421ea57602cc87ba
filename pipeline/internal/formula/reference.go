package formula

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/table"
)

// A reference picks one column of some rows of one experiment.
type reference struct {
	source     string
	id, column string
	conditions []condition
}

type condition struct{ column, operator, operand string }

var conditionSyntax = regexp.MustCompile(`^\s*([^=!<>]+?)\s*(!=|<=|>=|=|<|>)\s*(.*?)\s*$`)

func newReference(source, id, selector, column string, shape *table.Table) (reference, error) {
	r := reference{source: source, id: id, column: column}
	names := []string{column}
	for part := range strings.SplitSeq(selector, ",") {
		if strings.TrimSpace(selector) == "" {
			break
		}
		match := conditionSyntax.FindStringSubmatch(part)
		if match == nil {
			return r, fmt.Errorf("%s: %q is not a condition such as nodes=100", source, part)
		}
		r.conditions, names = append(r.conditions, condition{match[1], match[2], match[3]}), append(names, match[1])
	}
	for _, name := range names {
		if shape.Index(name) < 0 {
			return r, fmt.Errorf("%s: no column %q; %s", source, name, fault.Suggest(name, shape.Names()))
		}
	}
	for _, c := range r.conditions {
		if _, err := strconv.ParseFloat(c.operand, 64); err != nil && shape.Columns[shape.Index(c.column)].Kind != table.Text {
			return r, fmt.Errorf("%s: column %s holds numbers, and %q is not one", source, c.column, c.operand)
		}
	}
	return r, nil
}

func (c condition) holds(value table.Value) bool {
	if value.Kind() == table.Missing {
		return c.operator == "!="
	}
	order := strings.Compare(value.String(), c.operand)
	if value.IsNumber() {
		operand, _ := strconv.ParseFloat(c.operand, 64)
		if order = cmp.Compare(value.Float(), operand); math.Abs(value.Float()-operand) <= 1e-14*math.Abs(operand) {
			order = 0
		}
	}
	if c.operator == "!=" {
		return order != 0
	}
	return strings.Contains(c.operator, []string{"<", "=", ">"}[order+1])
}

func (r reference) rows(t *table.Table) (rows []int) {
next:
	for i, row := range t.Rows {
		for _, c := range r.conditions {
			if !c.holds(row[t.Index(c.column)]) {
				continue next
			}
		}
		rows = append(rows, i)
	}
	return rows
}

func (r reference) values(t *table.Table) ([]table.Value, error) {
	if t == nil {
		return nil, fmt.Errorf("%s: the experiment has no result", r.source)
	}
	var values []table.Value
	for _, row := range r.rows(t) {
		value := t.Rows[row][t.Index(r.column)]
		if value.Kind() == table.Missing {
			return nil, fmt.Errorf("%s: the cell in row %d is empty", r.source, row+1)
		}
		values = append(values, value)
	}
	if values == nil {
		return nil, fmt.Errorf("%s: no row matches", r.source)
	}
	return values, nil
}
