// Package experiments is the science of wsnlab: the models of four papers, and
// those for a network of one's own.
package experiments

import (
	"slices"

	"wsnlab/experiments/lifetime"
	"wsnlab/experiments/mesh"
	"wsnlab/experiments/network"
	"wsnlab/experiments/polyhex"
	"wsnlab/experiments/random"
	"wsnlab/experiments/regular"
	"wsnlab/pipeline/model"
)

// Models returns every model that wsnlab has.
func Models() []model.Model {
	return slices.Concat(
		polyhex.Models(),
		lifetime.Models(),
		mesh.Models(),
		regular.Models(),
		network.Models(),
		random.Models(),
	)
}
