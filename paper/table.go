package paper

import (
	"cmp"
	"html"
	"html/template"
	"slices"
	"strings"
	"unicode/utf8"

	"wsnlab/figures/typeset"
	"wsnlab/pipeline/findings"
	"wsnlab/pipeline/table"
)

const (
	mostRows     = 200 // the CSV has them all
	mostUnfolded = 24  // a longer table shows foldedRows until it is opened
	foldedRows   = 8   // as report.css has it
)

type tableView struct {
	Markup      template.HTML
	Rows        int
	FoldedMarks int // cells under the fold whose verdict is not reproduced
	OmittedRows int
}

func (v tableView) IsLong() bool { return v.Rows > mostUnfolded }

// Ems estimates the table's width in a wide font, with every cell wrapped. Paper
// cannot scroll, and a browser would shrink all pages for one table that overflows.
func (v tableView) Ems() int {
	const letter, padding = 0.66, 1.4
	var longest []int
	for row := range strings.SplitSeq(string(v.Markup), "</tr>") {
		for i, cell := range strings.Split(strings.ReplaceAll(row, "</th>", "</td>"), "</td>") {
			if i == len(longest) {
				longest = append(longest, 0)
			}
			cell = html.UnescapeString(anyTag().ReplaceAllString(strings.ReplaceAll(cell, "<small", " <small"), ""))
			for word := range strings.SplitSeq(strings.TrimSpace(cell), " ") {
				longest[i] = max(longest[i], utf8.RuneCountInString(word))
			}
		}
	}
	width := 0.0
	for _, letters := range longest {
		width += letter*float64(letters) + padding
	}
	return int(width)
}

type cellView struct {
	Content      template.HTML
	Text, Header bool
	Printed      []findings.Claim
	Verdict      string // the worst of them
}

// setTable puts each printed value beside ours. It returns the claims that have a cell here, and the others.
func setTable(item findings.Item, claims []findings.Claim) (view *tableView, inCells, others []findings.Claim) {
	spec, shown := cmp.Or(item.Table, new(typeset.TableSpec)), *cmp.Or(item.TableRows, item.Result)
	view = new(tableView)
	if spec.Pivot == "" && len(shown.Rows) > mostRows { // a pivot needs every row to fill its first lines
		view.OmittedRows, shown.Rows = len(shown.Rows)-mostRows, shown.Rows[:mostRows]
	}
	grid := spec.Grid(&shown, typeset.HTML)
	if len(grid) > 1+mostRows && !spec.Transpose {
		view.OmittedRows, grid = len(grid)-1-mostRows, grid[:1+mostRows]
	}
	view.Rows = len(grid) - 1
	var rows [][]cellView
	for i, row := range grid {
		var cells []cellView
		for _, cell := range row {
			v := cellView{Content: template.HTML(cell.Markup), Text: cell.Text, Header: i == 0 || cell.Row < 0}
			if i == 0 { // a header may wrap, but not within "D = 3"
				v.Content = template.HTML(strings.ReplaceAll(cell.Markup, " = ", "\u00a0=\u00a0"))
			}
			for _, c := range claims {
				if isAt(c, item, &shown, cell) && !slices.Contains(inCells, c) {
					v.Printed, inCells = append(v.Printed, c), append(inCells, c)
					if v.Verdict == "" || c.Verdict != findings.Reproduced {
						v.Verdict = c.Verdict
					}
				}
			}
			if i > foldedRows && v.Verdict != "" && v.Verdict != findings.Reproduced {
				view.FoldedMarks++
			}
			cells = append(cells, v)
		}
		rows = append(rows, cells)
	}
	view.Markup = part("grid", rows)
	others = slices.DeleteFunc(slices.Clone(claims), func(c findings.Claim) bool { return slices.Contains(inCells, c) && !hasSentences(c) })
	return view, slices.DeleteFunc(inCells, hasSentences), others
}

// hasSentences reports whether a claim says more than a cell can show.
func hasSentences(c findings.Claim) bool { return c.Says+c.Evidence+c.WrongModel != "" }

// isAt knows a row by its memory, which a filtered table shares with the result.
func isAt(c findings.Claim, item findings.Item, shown *table.Table, cell typeset.Cell) bool {
	if c.Experiment != item.ID || c.Column != cell.Column || c.Row < 0 || cell.Row < 0 || c.Row >= len(item.Result.Rows) {
		return false
	}
	return &item.Result.Rows[c.Row][0] == &shown.Rows[cell.Row][0]
}

// A noteView is the reason that some marked cells share.
type noteView struct {
	Verdict string
	Text    template.HTML
	Cells   []template.HTML // what each one's claim is called
}

func (b *builder) notes(claims []findings.Claim) (notes []noteView) {
	for _, c := range claims {
		if strings.TrimSpace(c.Note) == "" {
			continue
		}
		text := b.line(c.Note, place{c.File, c.Line}, b.doubt)
		i := slices.IndexFunc(notes, func(n noteView) bool { return n.Verdict == c.Verdict && n.Text == text })
		if i < 0 {
			i, notes = len(notes), append(notes, noteView{Verdict: c.Verdict, Text: text})
		}
		notes[i].Cells = append(notes[i].Cells, b.line(c.Claim, place{c.File, c.Line}, b.doubt))
	}
	return notes
}
