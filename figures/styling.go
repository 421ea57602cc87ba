package figures

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// assignLooks gives every curve a look of its own that also holds in grey.
//
// A group has a colour and a marker. With one line to a group it has a dash
// too; with several, the dash tells the quantity, and the lines carry sparse
// markers unless points already show the group. A quantity without groups is
// styled like a group of its own. Over bars, all curves are black.
func (c *chart) assignLooks() {
	colours := c.spec.coloursOr(palette)
	if c.assignBarLooks(colours) {
		colours = []color.NRGBA{black}
	}
	var lines, marked []int // the grouped quantities that have lines, and markers
	for k, q := range c.quantities {
		if q.grouped && q.hasLine() {
			lines = append(lines, k)
		}
		if q.grouped && q.hasMarkers() {
			marked = append(marked, k)
		}
	}
	sparse := len(lines) > 1 && len(marked) == 0
	groupLook := func(slot int) look {
		return look{colour: colours[slot%len(colours)], dash: slot, marker: slot}
	}
	var groups []int // that have curves
	if lines != nil || marked != nil {
		groups = c.groupsOfCurves()
	}

	var ungrouped, quantities []legendEntry
	looks := make([]look, len(c.quantities))
	for k, q := range c.quantities {
		if q.style == styleBar {
			continue
		}
		looks[k] = look{colour: black, dash: max(0, slices.Index(lines, k)), hollow: slices.Index(marked, k)%2 == 1}
		if !q.grouped {
			looks[k] = groupLook(len(groups) + len(ungrouped))
		}
		looks[k].line, looks[k].marked = q.hasLine(), q.hasMarkers()
		looks[k].shaded = q.style == styleBand || q.sampled && c.spec.Kind == kindHistogram
		if entry := (legendEntry{text: q.label, drawSample: looks[k].drawSample}); q.grouped {
			quantities = append(quantities, entry)
		} else {
			ungrouped = append(ungrouped, entry)
		}
	}
	for i := range c.series {
		s := &c.series[i]
		if c.quantities[s.quantity].style == styleBar {
			continue
		}
		s.look = looks[s.quantity]
		if s.group < 0 {
			continue
		}
		slot, _ := slices.BinarySearch(groups, s.group)
		own := groupLook(slot)
		s.look.colour, s.look.marker = own.colour, own.marker
		if len(lines) == 1 {
			s.look.dash = own.dash
		}
		if sparse {
			s.look.marked, s.every = true, max(s.every, len(s.points)/6)
		}
	}

	// A key has an entry for each group, and a black one for each quantity. An overlay
	// makes that hard to read, so its few curves are listed as they are drawn.
	curves := c.groupedCurves(len(quantities) > 1)
	if !c.released && len(c.spec.Overlay) > 0 && len(curves) <= max(mostListedCurves, len(groups)) {
		c.legend = slices.Concat(c.legend, curves, ungrouped)
	} else {
		for slot, group := range groups {
			sample := groupLook(slot)
			sample.line, sample.marked = len(lines) == 1, len(marked) > 0 || sparse
			sample.shaded = sample.line && looks[lines[0]].shaded
			c.legend = append(c.legend, legendEntry{text: c.groups.items[group], drawSample: sample.drawSample})
		}
		if len(quantities) > 0 {
			quantities[0].startsPart = true
		}
		if len(c.quantities) > 1 {
			c.legend = slices.Concat(c.legend, quantities, ungrouped)
		}
	}
	if c.hasLimits {
		c.legend = append(c.legend, legendEntry{text: "no event: 95% upper limit", drawSample: func(canvas draw.Canvas, at vg.Point) {
			look{colour: black, hollow: true}.drawMarker(canvas, at, limitMarker)
		}})
	}
}

const mostListedCurves = 8

// groupedCurves returns an entry for each curve of a group, whichever panels it is in.
func (c *chart) groupedCurves(severalQuantities bool) (entries []legendEntry) {
	listed := map[[2]int]bool{}
	for _, s := range c.series {
		if q, key := c.quantities[s.quantity], [2]int{s.group, s.quantity}; s.group >= 0 && q.style != styleBar && !listed[key] {
			listed[key] = true
			text := c.groups.items[s.group]
			if severalQuantities || q.labelled && q.label != "" {
				text += ", " + q.label
			}
			entries = append(entries, legendEntry{text: text, drawSample: s.look.drawSample})
		}
	}
	return entries
}

// groupsOfCurves returns, ascending, the groups that have more than bars.
func (c *chart) groupsOfCurves() (groups []int) {
	for _, s := range c.series {
		if s.group >= 0 && c.quantities[s.quantity].style != styleBar {
			groups = append(groups, s.group)
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups)
}
