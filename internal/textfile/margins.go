package textfile

import (
	"math"
	"slices"
	"strings"

	"wsnlab/internal/lazy"
)

var (
	totalsLabel    = lazy.Regexp(`(?i)^((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|insgesamt|gesamtergebnis|mean|average|avg|mittelwert|moyenne|median|σ|合計|合计|总计|итого)\.?( ?\(.*\))? ?:?$|^totals? [\pL ]+:?$`)
	statisticLabel = lazy.Regexp(`(?i)^(min|max|count)(?:imum)?\.? ?:?$`)
	unit           = lazy.Regexp(`^(\[.*\]|\(.*\)|%|‰|° ?[CFNE]?|(?i:deg(rees?)?|percent|meters?|metres?|seconds?|dB[mi]?|ppm|min|ft)|` +
		`[pnuµμmckKMG]?(m|s|g|h|Hz|W|Wh|Ah|J|V|A|K|Pa|B|bit|bps)(/[a-zA-Z]+)?[²³]?|1/[a-z]+)$`)
)

// IsTotals reports whether a row sums up the rows above it and is no record of
// its own. It must start with a word such as Total, Mean or Max, or else have an
// empty first cell where no other row has one, and hold nothing but their sums.
func (s *Sheet) IsTotals(row Row, above []Row) bool {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
	if first < 0 || len(above) == 0 {
		return false
	}
	if totalsLabel().MatchString(row.Cells[first]) {
		return true
	}
	if statistic := statisticLabel().FindStringSubmatch(row.Cells[first]); statistic != nil {
		return s.holdsStatistic(strings.ToLower(statistic[1]), row, above)
	}
	const mostSummed = 10_000_000 // cells
	if first == 0 || len(above) < 2 || len(above)*len(row.Cells) > mostSummed || slices.ContainsFunc(above, func(r Row) bool { return r.Cell(0) == "" }) {
		return false
	}
	for column, cell := range row.Cells {
		if cell != "" && !s.IsSum(cell, column, above) {
			return false
		}
	}
	return true
}

// holdsStatistic reports whether a row has numbers, and each is the min, max or
// count of its column. These words may as well name a record, so they prove nothing alone.
func (s *Sheet) holdsStatistic(statistic string, row Row, above []Row) bool {
	found := false
	for column, cell := range row.Cells {
		stated, err := s.Number(cell)
		if err != nil {
			continue
		}
		low, high, count := math.Inf(1), math.Inf(-1), 0.0
		for _, other := range above {
			x, err := s.Number(other.Cell(column))
			if err == nil && !totalsLabel().MatchString(other.Cells[0]) && !statisticLabel().MatchString(other.Cells[0]) {
				low, high, count = min(low, x), max(high, x), count+1
			}
		}
		if found = stated == map[string]float64{"min": low, "max": high, "count": count}[statistic]; !found {
			return false
		}
	}
	return found
}

// IsSum reports whether a cell holds the sum of a column.
func (s *Sheet) IsSum(cell string, column int, rows []Row) bool {
	total, err := s.Number(cell)
	if err != nil {
		return false
	}
	sum := 0.0
	for _, row := range rows {
		x, _ := s.Number(row.Cell(column))
		sum += x
	}
	return math.Abs(sum-total) <= 1e-6*math.Abs(total)
}

// IsUnits reports whether a row, the first below a header, gives the units of
// the rows below it: it has only units and dashes, and a unit above a number.
func (s *Sheet) IsUnits(row Row, below []Row) bool {
	const enough = 50
	below = below[:min(len(below), enough)]
	aboveNumber := false
	for column, cell := range row.Cells {
		if strings.Trim(cell, "-–—") == "" {
			continue
		}
		if !unit().MatchString(cell) {
			return false
		}
		aboveNumber = aboveNumber || slices.ContainsFunc(below, func(r Row) bool { return s.IsNumber(r.Cell(column)) })
	}
	return aboveNumber
}
