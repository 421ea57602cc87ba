package figures

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// assignLooks gives every curve a look of its own that also holds in grey.
//
// A group has a colour and a marker. With one line to a group it has a dash
// too; with several, the dash tells the quantity, and the lines carry sparse
// markers unless points already show the group. A quantity without groups is
// styled like a group of its own.
func (c *chart) assignLooks() {
	var lines, marked []int // the grouped quantities that have lines, and markers
	for k, q := range c.quantities {
		if q.grouped && q.style != stylePoints {
			lines = append(lines, k)
		}
		if q.grouped && q.style != styleLine {
			marked = append(marked, k)
		}
	}
	sparse := len(lines) > 1 && len(marked) == 0
	groupLook := func(slot int) look {
		return look{colour: palette[slot%len(palette)], dash: slot, marker: slot}
	}

	var ungrouped, quantities []legendEntry
	looks := make([]look, len(c.quantities))
	for k, q := range c.quantities {
		looks[k] = look{colour: black, dash: max(0, slices.Index(lines, k)), hollow: slices.Index(marked, k)%2 == 1}
		if !q.grouped {
			looks[k] = groupLook(len(c.groups) + len(ungrouped))
		}
		looks[k].line, looks[k].marked = q.style != stylePoints, q.style != styleLine
		if entry := (legendEntry{text: q.label, drawSample: looks[k].drawSample}); q.grouped {
			quantities = append(quantities, entry)
		} else {
			ungrouped = append(ungrouped, entry)
		}
	}
	for i := range c.series {
		s := &c.series[i]
		s.look = looks[s.quantity]
		if s.group < 0 {
			continue
		}
		own := groupLook(s.group)
		s.look.colour, s.look.marker = own.colour, own.marker
		if len(lines) == 1 {
			s.look.dash = own.dash
		}
		if sparse {
			s.look.marked, s.every = true, max(s.every, len(s.points)/6)
		}
	}

	for slot, label := range c.groups {
		sample := groupLook(slot)
		sample.line, sample.marked = len(lines) == 1, len(marked) > 0 || sparse
		c.legend = append(c.legend, legendEntry{text: label, drawSample: sample.drawSample})
	}
	if len(c.quantities) > 1 {
		if len(quantities) > 0 {
			quantities[0].startsPart = true
		}
		c.legend = slices.Concat(c.legend, quantities, ungrouped)
	}
	if c.hasLimits {
		c.legend = append(c.legend, legendEntry{text: "no event: 95% upper limit", drawSample: func(canvas draw.Canvas, at vg.Point) {
			look{colour: black, hollow: true}.drawMarker(canvas, at, limitMarker)
		}})
	}
}
