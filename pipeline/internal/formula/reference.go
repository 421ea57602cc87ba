package formula

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/table"
)

// A reference picks one column of some rows of one experiment.
type reference struct {
	id, column  string
	columnPlace int
	conditions  []condition
}

type condition struct {
	column, operator, operand string
	place                     int
	name                      *node // if the operand is {name}
}

var conditionSyntax = lazy.Regexp(`^\s*([^=!<>]+?)\s*(!=|<=|>=|=|<|>)\s*(.*?)\s*$`)

// parseReference takes the submatches of selection.
func parseReference(text source, id string, match []int) (*reference, error) {
	r := &reference{id: id, column: strings.Trim(string(text[match[4]:match[5]]), "`"), columnPlace: match[4]}
	selector, place := string(text[match[2]:match[3]]), match[2]
	if strings.TrimSpace(selector) == "" {
		return r, nil
	}
	for part := range strings.SplitSeq(selector, ",") {
		found := conditionSyntax().FindStringSubmatchIndex(part)
		if found == nil {
			return nil, text.errorf(place, "%.60q is not a condition such as nodes=100", part)
		}
		c := condition{column: part[found[2]:found[3]], operator: part[found[4]:found[5]], operand: part[found[6]:found[7]], place: place + found[2]}
		if name, ok := between(c.loosely(), "{", "}"); ok {
			c.name = &node{kind: nameNode, text: name, start: place + found[6], place: place + found[6], end: place + found[7]}
		}
		r.conditions = append(r.conditions, c)
		place += len(part) + 1
	}
	return r, nil
}

func between(text, opening, closing string) (string, bool) {
	rest, opened := strings.CutPrefix(text, opening)
	inner, closed := strings.CutSuffix(rest, closing)
	return inner, opened && closed
}

// loosely returns the operand as a formula would have it, after == and without quotes.
func (c condition) loosely() string {
	operand := c.operand
	if c.operator == "=" {
		operand = strings.TrimSpace(strings.TrimPrefix(operand, "="))
	}
	for _, quote := range []string{`"`, "'"} {
		if inner, ok := between(operand, quote, quote); ok {
			return inner
		}
	}
	return operand
}

// A test is a condition, compiled against a table.
type test struct {
	column   int
	outcomes [3]bool
	operand  table.Value
	varying  func() table.Value // gives the operand, if that depends on the row or a bound name
}

// compareCells orders empty cells, then numbers, then text. Numbers that agree
// to 14 digits are equal, so that a printed value finds a computed one.
func compareCells(a, b table.Value) int {
	if a.IsNumber() && b.IsNumber() {
		x, y := a.Float(), b.Float()
		if math.Abs(x-y) <= 1e-14*math.Abs(y) && !math.IsInf(y, 0) {
			return 0
		}
		return cmp.Compare(x, y)
	}
	if a.Kind() != b.Kind() {
		return cmp.Compare(a.Kind(), b.Kind())
	}
	return strings.Compare(a.String(), b.String())
}

func (t *test) holds(row []table.Value) bool {
	if row[t.column].Kind() == table.Missing || t.operand.Kind() == table.Missing {
		return t.outcomes == outcomesOf("!=")
	}
	return t.outcomes[1+compareCells(row[t.column], t.operand)]
}

// A selector is a compiled reference.
type selector struct {
	traits
	m      *machine
	node   *node
	table  *table.Table
	column column
	tests  []*test

	// candidates pass the tests that do not vary. They are sorted by the column of lookup, if there is one.
	candidates []int
	lookup     *test
	prepared   bool
}

func (c *compiler) selector(n *node) (*selector, error) {
	r, shape := n.reference, c.scope.Shapes[n.reference.id]
	s := &selector{traits: traits{cost: 2, reads: readsResults}, m: c.m, node: n, table: shape}
	known := c.final || shape != nil && shape.Columns != nil
	find := func(name string, place int) (column, error) {
		if !known {
			return column{}, nil
		}
		if shape.Index(name) < 0 {
			return column{}, c.errorf(place, "%s: no column %.60q; %s", c.textOf(n), name, suggest(name, shape.Names()))
		}
		return findColumn(shape.Columns, name), nil
	}
	var err error
	if s.column, err = find(r.column, r.columnPlace); err != nil {
		return nil, err
	}
	s.uncertain, s.common = s.column.simulated, s.column.simulated
	for _, condition := range r.conditions {
		tested, err := find(condition.column, condition.place)
		if err != nil {
			return nil, err
		}
		t, err := c.test(s, condition, tested)
		if err != nil {
			return nil, err
		}
		s.tests = append(s.tests, t)
	}
	return s, nil
}

func (c *compiler) test(s *selector, condition condition, tested column) (*test, error) {
	t := &test{column: tested.index, outcomes: outcomesOf(condition.operator)}
	if condition.name != nil {
		lists := c.lists
		c.lists = nil // a function may put any formula here, which must have one value
		operand, err := c.compile(condition.name)
		c.lists = lists
		switch {
		case err == nil:
			if t.outcomes[0] != t.outcomes[2] {
				c.watchLookUp(s, t, operand)
			}
			return t, s.vary(t, operand, condition, tested)
		case tested.kind == table.Integer || tested.kind == table.Real || c.scope.Row != nil || "{"+condition.name.text+"}" != condition.loosely():
			return nil, err
		} // otherwise it may be a text in braces
	}
	if tested.kind == table.Text {
		t.operand = table.String(condition.operand)
		asWritten := func(row []table.Value) bool { return row[t.column] == t.operand }
		if loose := condition.loosely(); loose != condition.operand && !slices.ContainsFunc(s.table.Rows, asWritten) {
			t.operand = table.String(loose)
		}
		return t, nil
	}
	x, err := strconv.ParseFloat(condition.loosely(), 64)
	if err != nil && tested.kind != table.Missing {
		remedy := ""
		if CheckName(condition.operand) == nil {
			remedy = "; for the value of a name, write {" + condition.operand + "}"
		}
		return nil, c.errorf(condition.place, "%s: column %s holds numbers, and %q is not one%s", c.textOf(s.node), condition.column, condition.operand, remedy)
	}
	t.operand = table.Float(x)
	return t, nil
}

// vary makes a test take its operand from a name.
func (s *selector) vary(t *test, operand term, condition condition, tested column) error {
	if operand.kind != table.Missing && tested.kind != table.Missing && (operand.kind == table.Text) != (tested.kind == table.Text) {
		return s.m.errorf(condition.place, "column %s is %s, but %s is %s", condition.column, tested.kind, condition.operand, operand.kind)
	}
	if t.varying = operand.cell; t.varying == nil {
		t.varying = func() table.Value {
			x := operand.eval()
			if operand.kind == table.Text && !x.IsNaN() {
				return table.String(s.m.texts[int(x.Float())])
			}
			return table.Float(x.Float())
		}
	}
	s.reads, s.bound, s.cost = s.reads|operand.reads, s.bound|operand.bound, s.cost+operand.cost
	if s.lookup == nil && condition.operator == "=" {
		s.lookup = t
	}
	return nil
}

func (s *selector) prepare() {
	rows := s.table.Rows
	for i, row := range rows {
		if !slices.ContainsFunc(s.tests, func(t *test) bool { return t.varying == nil && !t.holds(row) }) {
			s.candidates = append(s.candidates, i)
		}
	}
	if s.lookup != nil {
		column := s.lookup.column
		slices.SortFunc(s.candidates, func(a, b int) int { return compareCells(rows[a][column], rows[b][column]) })
	}
	s.prepared = true
}

// rows returns the positions of the rows that meet the conditions, in order.
func (s *selector) rows() []int {
	if !s.prepared {
		s.prepare()
	}
	varies := false
	for _, t := range s.tests {
		if t.varying != nil {
			t.operand, varies = t.varying(), true
		}
	}
	all, candidates := s.table.Rows, s.candidates
	if !varies {
		return candidates
	}
	if t := s.lookup; t != nil {
		first := func(order int) int {
			return sort.Search(len(candidates), func(i int) bool { return compareCells(all[candidates[i]][t.column], t.operand) >= order })
		}
		from := first(0)
		candidates = candidates[from:max(from, first(1))]
	}
	s.m.spend(50 + 4*float64(len(candidates)))
	var rows []int
	for _, i := range candidates {
		if !slices.ContainsFunc(s.tests, func(t *test) bool { return !t.holds(all[i]) }) {
			rows = append(rows, i)
		}
	}
	slices.Sort(rows)
	return rows
}

func (s *selector) text() source { return s.m.source[s.node.start:s.node.end] }

// list returns the cells that the reference picks, or nil after a failure.
func (s *selector) list() *list {
	rows := s.rows()
	if len(rows) == 0 {
		s.m.fail(s.node, "%s: no row matches", s.text())
		return nil
	}
	for _, row := range rows {
		if s.table.Rows[row][s.column.index].Kind() == table.Missing {
			s.m.fail(s.node, "%s: the cell in row %d is empty", s.text(), row+1)
			return nil
		}
	}
	return &list{length: len(rows), origin: origin{table: s.table, rows: rows, filtered: len(s.tests) > 0}}
}

func (c *compiler) reference(n *node) (term, error) {
	s, err := c.selector(n)
	if err != nil {
		return term{}, err
	}
	m := c.m
	t, item := c.listed(n, s.traits, s.list)
	t.kind = s.column.kind
	t.eval = func() number {
		l, i := item()
		if l == nil {
			return empty
		}
		return m.readColumn(n, s.table.Rows[l.rows[i]], &s.column)
	}
	t.cell = func() table.Value {
		l, i := item()
		if l == nil {
			return table.Value{}
		}
		return s.table.Rows[l.rows[i]][s.column.index]
	}
	return t, nil
}
