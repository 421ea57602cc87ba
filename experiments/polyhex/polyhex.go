// Package polyhex models Sastry, Radeva, Chen and Welch, "Reliable networks
// with unreliable sensors": a plane of hexagonal cells, each empty with
// probability ρ^D, grouped by sevens into ever larger polyhexes.
package polyhex

import "wsnlab/pipeline/model"

// Models returns the paper's models.
func Models() []model.Model {
	return []model.Model{
		model.New("polyhex.counts", "Counts the patterns of empty cells that leave a polyhex connected.", counts),
		model.New("polyhex.bound", "Bounds the probability that a region stays connected, by Lemma 2, Lemma 4 and Theorem 3, or by the repaired bound.", bound),
		model.New("polyhex.tolerance", "Finds the largest node failure rate at which the paper's bound, or the repaired one, meets a target.", toleranceRows),
		model.New("polyhex.design", "Answers Section 7: the level, node count and tolerable failure rate for an area, a radio range and a target.", design),
		model.New("polyhex.theorem1", "Looks for a counterexample to Theorem 1: two neighbouring polyhexes that meet its conditions and do not touch.", theorem1),
		model.New("polyhex.seam", "Counts the patterns that break the seam between two polyhexes, for the repaired bound.", seamRows),
		model.Simulate("polyhex.simulate", "Simulates how often a polyhex really splits, beside the paper's bound.", simulation),
		model.Simulate("polyhex.true_tolerance", "Finds the node failure rate that a polyhex really tolerates, beside the one that the bound allows.", trueTolerance),
		model.New("polyhex.diagram", "Draws a polyhex with its seven parts told apart, beside one part.", diagram),
		model.New("polyhex.counterexample", "Draws two neighbouring polyhexes with the pattern that polyhex.theorem1 finds: the fullest sides that do not touch.", counterexample),
	}
}
