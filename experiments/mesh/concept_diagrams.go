package mesh

import (
	"context"
	"math"

	"wsnlab/pipeline/shape"
)

type conceptParams struct {
	Subject string `param:"subject" choices:"backhaul,coverage,link_chain,network_chain" doc:"what to draw"`
}

func conceptDiagram(_ context.Context, p conceptParams) ([]shape.Shape, error) {
	return map[string]func() []shape.Shape{
		"backhaul": backhaulDiagram, "coverage": coverageDiagram, "link_chain": linkChain, "network_chain": networkChain,
	}[p.Subject](), nil
}

func joining(kind string, a, b shape.Shape) shape.Shape {
	return shape.Between(kind, a.X, a.Y, b.X, b.Y)
}

func backhaulDiagram() (shapes []shape.Shape) {
	terminal := func(x, y float64, label, key string) shape.Shape {
		return shape.At(shape.Square, x, y, 0.3, "orange").Labelled(label).Keyed(key)
	}
	relay := func(x, y float64) shape.Shape {
		return shape.At(shape.Circle, x, y, 0.3, "sky").Labelled("MP").Keyed("mesh point")
	}
	const ends = "access point or portal"
	portal, left, right := terminal(0, 0, "MPP", ends), relay(-1.2, 1), relay(1.2, 1)
	leftAccess, rightAccess := terminal(-1.7, 2.3, "MAP", ends), terminal(1.7, 2.3, "MAP", ends)
	spare := shape.At(shape.Hexagon, 0, 1.8, 0.36, "white").Labelled("MP").Keyed("redundant mesh point")
	wire := shape.Between(shape.Box, -1.2, -1.1, 1.2, -0.7).Toned("grey").Labelled("wired network")
	for _, pair := range [][2]shape.Shape{{portal, left}, {portal, right}, {left, leftAccess}, {right, rightAccess}} {
		shapes = append(shapes, joining(shape.Line, pair[0], pair[1]).Drawn("bold").Keyed("usual path"))
	}
	for _, other := range []shape.Shape{leftAccess, rightAccess, portal} {
		shapes = append(shapes, joining(shape.Line, spare, other).Drawn("dashed").Keyed("failover path"))
	}
	for _, x := range []float64{-2.6, -1.7, -0.8, 1.2, 2.2} {
		station, access := shape.At(shape.Circle, x, 3.3, 0.08, "black").Keyed("station"), leftAccess
		if x > 0 {
			access = rightAccess
		}
		shapes = append(shapes, joining(shape.Line, station, access).Drawn("dotted"), station)
	}
	return append(shapes, shape.Between(shape.Line, 0, 0, 0, -0.7), wire, portal, left, right, leftAccess, rightAccess, spare)
}

func coverageDiagram() (shapes []shape.Shape) {
	// A few waves in the logarithm of the range stand for one draw of the shadowing.
	shadowedRange := func(angle float64) float64 {
		return math.Exp(0.22*math.Sin(3*angle+0.6) + 0.14*math.Sin(5*angle+2) + 0.06*math.Sin(11*angle))
	}
	neighbours := [][2]float64{{1.2, 0.2}, {0.55, 0.9}, {0.85, 1.65}, {1.15, 2.6}, {0.6, 3.1}, {0.9, 3.55}, {1.2, 4.3}, {0.6, 4.8}, {1.3, 5.5}} // distance, angle
	for panel, rangeAt := range []func(float64) float64{func(float64) float64 { return 1 }, shadowedRange} {
		centre := 2.9 * float64(panel)
		at := func(distance, angle float64, tone string) shape.Shape {
			return shape.At(shape.Circle, centre+distance*math.Cos(angle), distance*math.Sin(angle), 0.055, tone)
		}
		const steps = 120
		for i := range steps {
			from, to := 2*math.Pi*float64(i)/steps, 2*math.Pi*float64(i+1)/steps
			shapes = append(shapes, joining(shape.Line, at(rangeAt(from), from, ""), at(rangeAt(to), to, "")).Toned("blue").Keyed("edge of coverage"))
		}
		sender := shape.At(shape.Square, centre, 0, 0.07, "orange").Keyed("sender")
		for _, n := range neighbours {
			if reached := at(n[0], n[1], "black").Keyed("in reach"); n[0] <= rangeAt(n[1]) {
				shapes = append(shapes, joining(shape.Line, sender, reached).Drawn("thin"), reached)
			} else {
				shapes = append(shapes, reached.Toned("white").Keyed("out of reach"))
			}
		}
		shapes = append(shapes, shape.At(shape.Circle, centre, 0, 1, "").Drawn("dotted").Keyed("range r_{0}"), sender,
			shape.Note(centre, -1.6, []string{"(a) path loss alone", "(b) with shadowing"}[panel]))
	}
	return shapes
}

// transitions draws an arrow each way between two states.
func transitions(a, b shape.Shape, forth, back string) []shape.Shape {
	arrow := func(from, to shape.Shape, label string) shape.Shape {
		const aside = 0.3 // radians off the line between the centres
		angle := math.Atan2(to.Y-from.Y, to.X-from.X)
		return shape.Between(shape.Arrow, from.X+from.Size*math.Cos(angle+aside), from.Y+from.Size*math.Sin(angle+aside),
			to.X-to.Size*math.Cos(angle-aside), to.Y-to.Size*math.Sin(angle-aside)).Labelled(label)
	}
	return []shape.Shape{arrow(a, b, forth), arrow(b, a, back)}
}

func linkChain() []shape.Shape {
	up := shape.At(shape.Circle, 0, 0, 0.4, "sky").Labelled("up\np_{u}")
	down := shape.At(shape.Circle, 2.2, 0, 0.4, "white").Labelled("down\np_{d}")
	arrows := transitions(up, down, "failure rate λ", "repair rate µ")
	return []shape.Shape{arrows[0].Bowed(0.15), arrows[1].Bowed(0.15), up, down}
}

func networkChain() (shapes []shape.Shape) {
	state := func(column int, label string, connected bool) shape.Shape {
		s := shape.At(shape.Circle, 1.6*float64(column), -1.9, 0.36, "white").Keyed("disconnected, with this many links down")
		if connected {
			s = shape.At(shape.Circle, 1.6*float64(column), 0, 0.36, "sky").Keyed("connected, with this many links down")
		}
		if label == "…" {
			s.Kind, s.Key = shape.Text, ""
		}
		return s.Labelled(label)
	}
	labels := []string{"0", "…", "β−1", "β", "…", "α−1", "α", "…", "m"}
	const firstDisconnected, lastConnected = 3, 5
	for column, label := range labels {
		for _, connected := range []bool{true, false} {
			if connected && column > lastConnected || !connected && column < firstDisconnected {
				continue
			}
			here := state(column, label, connected)
			shapes = append(shapes, here)
			if column+1 < len(labels) && (!connected || column < lastConnected) {
				shapes = append(shapes, transitions(here, state(column+1, labels[column+1], connected), "λ", "µ")...)
			}
			if connected && column >= firstDisconnected-1 && label != "…" {
				shapes = append(shapes, transitions(here, state(column+1, labels[column+1], false), "λ", "µ")...)
			}
		}
	}
	return shapes
}
