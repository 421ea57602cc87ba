package lifetime

import (
	"context"
	"fmt"
	"math"

	"wsnlab/pipeline/shape"
)

type ringsParams struct {
	Rings int `param:"rings" range:"[1, 8]" default:"4" doc:"rings, each one transmission range wide"`
}

func rings(_ context.Context, p ringsParams) (shapes []shape.Shape, _ error) {
	for ring := p.Rings; ring > 1; ring-- {
		shapes = append(shapes, shape.At(shape.Circle, 0, 0, float64(ring), "white"))
	}
	shapes = append(shapes, shape.At(shape.Circle, 0, 0, 1, "sky").Keyed("first ring"))
	// A sunflower's spiral spreads the sensors evenly. They keep off the labels.
	radius, sensors := float64(p.Rings), 6*p.Rings*p.Rings
	for i := 1; i < sensors; i++ {
		sin, cos := math.Sincos(float64(i) * math.Pi * (3 - math.Sqrt(5)))
		distance := 0.98 * radius * math.Sqrt((float64(i)+0.5)/float64(sensors))
		if x, y := distance*cos, distance*sin; math.Abs(y-0.15) > 0.42 && (y < 0.5 || math.Abs(x) > 0.3) {
			shapes = append(shapes, shape.At(shape.Circle, x, y, 0.014*radius, "black").Keyed("sensor"))
		}
	}
	for ring := 1; ring <= p.Rings; ring++ {
		shapes = append(shapes, shape.Note(0, float64(ring)-0.4, fmt.Sprint(ring)))
	}
	return append(shapes,
		shape.Between(shape.Arrow, 0, 0, 1, 0).Labelled("r"),
		shape.Between(shape.Arrow, 0, 0, -radius, 0), shape.Note(0.5-radius, 0.25, "R"),
		shape.At(shape.Square, 0, 0, 0.03*radius, "red").Keyed("sink"),
	), nil
}
