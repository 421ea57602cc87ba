package figures

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"

	"wsnlab/internal/fault"
)

// The colours are Okabe and Ito's, which the colour-blind can tell apart.
var (
	black  = color.NRGBA{0, 0, 0, 255}
	white  = color.NRGBA{255, 255, 255, 255}
	grey   = color.NRGBA{120, 120, 120, 255}
	blue   = color.NRGBA{0, 114, 178, 255}
	red    = color.NRGBA{213, 94, 0, 255}
	green  = color.NRGBA{0, 158, 115, 255}
	purple = color.NRGBA{204, 121, 167, 255}
	orange = color.NRGBA{230, 159, 0, 255}
	sky    = color.NRGBA{86, 180, 233, 255}

	palette = []color.NRGBA{blue, red, green, purple, orange, sky, black}
	tones   = map[string]color.NRGBA{
		"white": white, "grey": grey, "black": black, "blue": blue, "red": red,
		"green": green, "purple": purple, "orange": orange, "sky": sky,
	}

	// heatScale darkens at a nearly even pace, so that it keeps its order in grey.
	heatScale = []color.NRGBA{{246, 236, 150, 255}, {130, 200, 130, 255}, {20, 150, 160, 255}, {10, 88, 160, 255}, {24, 24, 80, 255}}
)

// parseColour reads the name of a tone, "#rrggbb" or "#rgb".
func parseColour(name string) (color.NRGBA, error) {
	if tone, ok := tones[name]; ok {
		return tone, nil
	}
	digits, isHex := strings.CutPrefix(name, "#")
	if !isHex {
		return black, fmt.Errorf("unknown colour %q; %s (or write #rrggbb)", name, fault.Suggest(name, slices.Sorted(maps.Keys(tones))))
	}
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	if err != nil || len(rgb) != 3 {
		return black, fmt.Errorf("the colour %q is not of the form #rrggbb", name)
	}
	return color.NRGBA{rgb[0], rgb[1], rgb[2], 255}, nil
}

// coloursOr returns the spec's colours, which have been checked, or else the usual ones.
func (s Spec) coloursOr(usual []color.NRGBA) []color.NRGBA {
	if len(s.Colors) == 0 {
		return usual
	}
	colours := make([]color.NRGBA, len(s.Colors))
	for i, name := range s.Colors {
		colours[i], _ = parseColour(name)
	}
	return colours
}

// tint mixes a share of a colour into white.
func tint(c color.NRGBA, share float64) color.NRGBA {
	mix := func(channel uint8) uint8 { return 255 - uint8(share*float64(255-channel)) }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), 255}
}

// darker keeps thin lines of a light colour visible in grey.
func darker(c color.NRGBA) color.NRGBA {
	return color.NRGBA{c.R - c.R/4, c.G - c.G/4, c.B - c.B/4, 255}
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

func isDark(c color.NRGBA) bool { return color.GrayModel.Convert(c).(color.Gray).Y < 110 }

// newGradient returns colours that pass through the stops in equal steps. With a single stop, they
// start from nearly white. It computes in integers, so that every processor gives the same
// colours.
func newGradient(stops []color.NRGBA, steps int) color.Palette {
	if len(stops) == 1 {
		stops = []color.NRGBA{tint(stops[0], 0.12), stops[0]}
	}
	g, last := make(color.Palette, steps), steps-1
	for i := range g {
		stop, part := i*(len(stops)-1)/last, i*(len(stops)-1)%last
		from, to := stops[stop], stops[min(stop+1, len(stops)-1)]
		mix := func(a, b uint8) uint8 { return uint8((int(a)*(last-part) + int(b)*part + last/2) / last) }
		g[i] = color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
	}
	return g
}
