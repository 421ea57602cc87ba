// Package mesh models Egeland and Engelstad, "The availability and reliability
// of wireless multi-hop networks with stochastic link failures": a backhaul whose
// links fail, and what redundant nodes, planned or scattered, do for it.
package mesh

import "wsnlab/pipeline/model"

// Models returns the paper's models.
func Models() []model.Model {
	return []model.Model{
		model.New("mesh.counts", "Counts tie sets and cut sets by size, exactly.", countsRows),
		model.Batch("mesh.availability", "Gives the exact availability of a planned topology.", availability),
		model.New("mesh.transient", "Gives the exact MTTF and MTBF of a planned topology.", transient),
		model.New("mesh.printed_transient", "Evaluates the paper's formulas for the MTTF and MTBF as it prints them, beside the exact values.", printedTransient),
		model.New("mesh.priority", "Orders the redundant nodes by Algorithm 1.", priorityRows),
		model.New("mesh.stages", "Follows Algorithm 1 node by node, as Tables I and II do.", stages),
		model.New("mesh.importance", "Weighs each redundant node by what its loss costs.", importance),
		model.New("mesh.crossover", "Finds the link failure probability at which one node overtakes another in importance.", crossoverRows),
		model.Simulate("mesh.scattered", "Averages the exact availability over random placements of a few redundant nodes, as for topology C.", scatteredSolved),
		model.Simulate("mesh.scattered_simulation", "Simulates the availability with many randomly placed nodes, as for topology D.", scatteredSampled),
		model.New("mesh.minimum_degree", "Approximates the probability that uniformly scattered nodes are k-connected, by Eq. 8.", minimumDegreeRows),
		model.Simulate("mesh.connected", "Simulates whether all nodes are connected, on the square and on the torus, beside Eq. 8.", connected),
		model.Simulate("mesh.mean_failure", "Relates the range r₀ of log-normal shadowing to the mean link failure probability in a square.", meanFailureSimulation),
		model.Simulate("mesh.shadowing", "Compares log-normal shadowing with a fixed link failure probability of the same mean over all pairs, where neither has a radio range. For the paper's comparison, see mesh.link_models.", shadowingSimulation),
		model.New("mesh.shadowed_links", "Gives the mean failure probability of the links that exist under log-normal shadowing, and the area that the fixed nodes cover.", shadowedLinks),
		model.Simulate("mesh.link_models", "Compares log-normal shadowing with links of a fixed range and failure probability, as Figs. 19 and 20 do.", linkModels),
		model.Simulate("mesh.transient_simulation", "Simulates link failures and repairs event by event for the MTTF or MTBF, beside the formula.", transientSimulation),
		model.New("mesh.topology", "Draws a topology from the file that the other models read.", topologyDiagram),
		model.New("mesh.concept", "Draws one of the paper's explanatory diagrams.", conceptDiagram),
	}
}
