package command

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"text/tabwriter"
	"unicode"

	"wsnlab/experiments/network/internal/digits"
	"wsnlab/experiments/network/internal/problem"
	"wsnlab/reliability"
)

// A printable has a form for each value of --format.
type printable interface {
	text(*text)
	json(notes []string) any
	csv() []byte
}

func (r *request) print(p printable) (err error) {
	switch r.format {
	case "json":
		encoder := json.NewEncoder(r.stdout)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(p.json(r.notes))
	case "csv":
		_, err = r.stdout.Write(p.csv())
	default:
		var t text
		p.text(&t)
		_, err = r.stdout.Write(t.Bytes())
	}
	return err
}

// present returns nil for an empty cell, which JSON cannot hold.
func present(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

// A text is an answer for a terminal.
type text struct{ bytes.Buffer }

func (t *text) line(name, format string, args ...any) {
	fmt.Fprintf(t, "%-15s%s\n", name, plain(fmt.Sprintf(format, args...)))
}

// network writes the lines that the commands start with.
func (t *text) network(n *problem.Network) {
	t.line("read", "%s", n.File.Summary)
	t.line("nodes", "%d", len(n.Graph.Nodes))
	t.line("links", "%d", len(n.Graph.Links))
	if n.File.SelfLoops > 0 {
		t.line("self-loops", "%d, ignored", n.File.SelfLoops)
	}
}

// table writes rows of cells in columns, after an empty line.
func (t *text) table(rows [][]string) {
	t.WriteByte('\n')
	w := tabwriter.NewWriter(t, 0, 0, 2, ' ', 0)
	for _, cells := range rows {
		for i, cell := range cells {
			cells[i] = plain(cell)
		}
		fmt.Fprintln(w, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	w.Flush()
}

// shown is the number of digits in a table.
const shown = 6

// groups lists what the groups cost, in some unit.
func (t *text) groups(groups []problem.GroupRow, unit string) {
	const most = 30
	if len(groups) == 0 {
		return
	}
	rows := [][]string{{"group", "failure", "cost in " + unit}}
	for _, g := range groups[:min(len(groups), most)] {
		cost := digits.Number{Value: g.Cost, Low: g.Low, High: g.High, Method: reliability.Method(g.Method)}
		rows = append(rows, []string{fmt.Sprintf("%.60s", g.Group), fmt.Sprint(g.Failure), cost.Brief(shown)})
	}
	if t.table(rows); len(groups) > most {
		fmt.Fprintf(t, "and %d more, which JSON has\n", len(groups)-most)
	}
}

// plain keeps the names in a file from breaking a line or steering the terminal.
func plain(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}
