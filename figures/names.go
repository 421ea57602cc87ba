package figures

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A numbering gives each text a number, in order of first appearance.
type numbering struct {
	items   []string
	numbers map[string]int
}

// intern returns the number of an item, which it adds if it is new.
func (n *numbering) intern(item string) int {
	number, ok := n.numbers[item]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[string]int{}
		}
		number = len(n.items)
		n.numbers[item], n.items = number, append(n.items, item)
	}
	return number
}

// numberNames writes ascending numbers, with all their digits if six do not tell them apart.
func numberNames(values []float64) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = number(value)
	}
	if len(slices.Compact(slices.Clone(names))) < len(names) {
		for i, value := range values {
			names[i] = strings.ReplaceAll(strconv.FormatFloat(value, 'g', -1, 64), "-", "−")
		}
	}
	return names
}

func turn(x *plot.Axis) {
	x.Tick.Label.Rotation, x.Tick.Label.XAlign, x.Tick.Label.YAlign = math.Pi/2, draw.XRight-0.1, draw.YCenter
}

// labelNamesPlainly is labelAcross for the fixed layout. It wraps no name, and cuts each at 20 letters.
func (a *axis) labelNamesPlainly(x *plot.Axis, length vg.Length) {
	names := a.names.items
	if len(names) == 0 {
		return
	}
	room := length / vg.Length(len(names))
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += strideFor(room) {
		name := names[i]
		if runes := []rune(name); len(runes) > 20 {
			name = string(runes[:19]) + "…"
		}
		if textWidth(name, smallSize) > room-2 {
			turn(x)
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
	}
	x.Tick.Marker = ticks
}

// strideFor returns every how-manyth name can be written, side by side, if each has room.
func strideFor(room vg.Length) int { return int(math.Ceil(float64(smallSize / max(room, 1e-9)))) }

type nameLayout struct {
	ticks  plot.ConstantTicks
	turned bool
	depth  vg.Length // below the axis
}

// layOutNames writes the names upright if they fit on a few lines, else turned,
// and thins them out when even those would collide.
func (a *axis) layOutNames(length vg.Length) nameLayout {
	const longestTurned, clearance = 80, "  "
	names, style := a.names.items, typesetter{}.style(smallSize)
	room := max(length, tickRoom) / vg.Length(len(names))
	var upright, turned nameLayout
	for i := 0; i < len(names); i += strideFor(room) {
		label := wrap(names[i], room-3, smallSize)
		turned.turned = turned.turned || style.Width(label) > room-3 || strings.Count(label, "\n") >= mostLines
		upright.ticks = append(upright.ticks, plot.Tick{Value: float64(i), Label: label})
		upright.depth = max(upright.depth, style.Height(label))

		label = abridge(names[i], longestTurned, linesIn(room))
		label = strings.ReplaceAll(label, "\n", clearance+"\n") + clearance
		turned.ticks = append(turned.ticks, plot.Tick{Value: float64(i), Label: label})
		turned.depth = max(turned.depth, style.Width(label))
	}
	if turned.turned {
		return turned
	}
	return upright
}

func linesIn(room vg.Length) int { return min(max(1, int(room/(1.3*smallSize))), 3) }

// labelAcross labels a horizontal axis of about the given length so that no labels collide.
func (a *axis) labelAcross(x *plot.Axis, length vg.Length) {
	if len(a.names.items) == 0 {
		a.labelNumbers(x, length, func(label string) vg.Length { return textWidth(label, smallSize) + 4 })
		return
	}
	layout := a.layOutNames(length)
	x.Tick.Marker = layout.ticks
	if layout.turned {
		turn(x)
		x.Tick.Label.XAlign = draw.XRight
		return
	}
	// plot aligns by a share of each label's own height, so all get the same height.
	lines := int(math.Round(float64(layout.depth / ((ascent + descent) * smallSize))))
	for i, tick := range layout.ticks {
		layout.ticks[i].Label += strings.Repeat("\n", lines-1-strings.Count(tick.Label, "\n"))
	}
	x.Tick.Label.YAlign = draw.YAlignment(-1 - 0.3/float64(lines))
}

// widestUpright is the share of an area's width that the names on its vertical axis may take.
const widestUpright = 0.35

// labelUpright labels the vertical axis of an area.
func (a *axis) labelUpright(y *plot.Axis, area vg.Point) {
	length, names := max(area.Y-20, tickRoom), a.names.items
	if len(names) == 0 {
		a.labelNumbers(y, length, func(string) vg.Length { return smallSize })
		return
	}
	room := length / vg.Length(len(names))
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += strideFor(room) {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: abridge(names[i], widestUpright*area.X, linesIn(room))})
	}
	y.Tick.Marker = ticks
}

// labelNumbers marks the axis's own values if it has few, and else thins out
// the labels of the usual ticks until each has the extent that it needs.
func (a *axis) labelNumbers(target *plot.Axis, length vg.Length, extent func(label string) vg.Length) {
	fit := func(ticks []plot.Tick) bool {
		end := vg.Length(math.Inf(-1))
		for _, tick := range ticks {
			if tick.IsMinor() {
				continue
			}
			at := vg.Length(target.Norm(tick.Value)) * length
			if at-extent(tick.Label)/2 < end {
				return false
			}
			end = at + extent(tick.Label)/2
		}
		return true
	}
	const mostMarked = 12
	if count := len(a.values); count > 0 && count <= mostMarked {
		var own plot.ConstantTicks
		for i, name := range numberNames(a.values) {
			own = append(own, plot.Tick{Value: a.values[i], Label: name})
		}
		if fit(own) {
			target.Tick.Marker = own
			return
		}
	}
	ticks := target.Tick.Marker.Ticks(target.Min, target.Max)
	for !fit(ticks) {
		keep := true
		for i, tick := range ticks {
			if tick.IsMinor() {
				continue
			}
			if !keep {
				ticks[i].Label = ""
			}
			keep = !keep
		}
	}
	target.Tick.Marker = plot.ConstantTicks(ticks)
}
