package paper

import (
	"encoding/base64"
	"html/template"
	"net/url"
	"path"
	"slices"
	"strconv"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/findings"
)

const (
	mostDifferences = 20
	// A larger result would slow the page, so its CSV is a link to the file beside it.
	mostEmbeddedCells = 100_000
)

type itemView struct {
	findings.Item
	Profile string
	Seed    int64

	Caption         template.HTML
	Number          string // "Figure 3", or "Table 2" without a figure
	Figure          template.HTML
	Wide            bool
	SecondNumber    string // of the table under a figure
	SecondID        string
	Grid            *tableView
	CSV             template.URL
	CSVName         string
	Notes           []noteView
	Claims          []claimView
	Failed          bool
	GoldenFigure    template.URL
	MoreDifferences int
}

var svgWidth = lazy.Regexp(`<svg width="([\d.]+)pt"`)

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

func hasTable(item findings.Item) bool {
	return item.Result != nil && (item.Table != nil || item.SVG == "")
}

func (b *builder) item(item findings.Item) template.HTML {
	view := itemView{Item: item, Profile: b.Profile, Seed: b.Seed, Failed: findings.Fails(item.Differences), Number: b.targets[item.ID].as("")}
	view.Caption = b.caption(item)
	if match := svgWidth().FindStringSubmatchIndex(item.SVG); match != nil {
		// We drew this SVG ourselves, with all text escaped. The golden one comes from
		// a file, so it is only ever shown as an image.
		width, _ := strconv.ParseFloat(item.SVG[match[2]:match[3]], 64)
		view.Figure, view.Wide = template.HTML(item.SVG[match[0]:]), width > 340
		if view.Failed && item.GoldenSVG != "" {
			view.GoldenFigure = dataURL("image/svg+xml", []byte(item.GoldenSVG))
		}
		second := b.targets[tablePrefix+item.ID]
		view.SecondNumber, view.SecondID = second.as(""), second.id
	}
	if len(item.Differences) > mostDifferences {
		// Drift must not crowd out what failed.
		failures := slices.DeleteFunc(slices.Clone(item.Differences), func(d findings.Difference) bool { return d.Drift })
		view.Differences = failures[:min(len(failures), mostDifferences)]
		view.MoreDifferences = len(item.Differences) - len(view.Differences)
	}
	if t := item.Result; t != nil {
		view.CSV, view.CSVName = template.URL((&url.URL{Path: "../" + item.ID + ".csv"}).String()), path.Base(item.ID)+".csv"
		if len(t.Rows)*len(t.Columns) <= mostEmbeddedCells {
			view.CSV = dataURL("text/csv", t.CSV())
		}
	}
	claims := b.claimsAt(item.ID)
	if hasTable(item) {
		var inCells []findings.Claim
		view.Grid, inCells, claims = setTable(item, claims)
		view.Notes = b.notes(inCells)
	}
	view.Claims = b.claimViews(claims)
	return part("item", view)
}
