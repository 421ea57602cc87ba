package defs

import (
	"fmt"
	"strings"

	"wsnlab/pipeline/internal/query"
	"wsnlab/pipeline/internal/tomlfile"
)

// This file reads the keys that define a model by formulas: unknowns, equations, chain and fit.

// ReadTerm reads a formula that may also be written as a number, or as { formula = "…" }.
func ReadTerm(node tomlfile.Node) (text string, err error) {
	if x, ok := node.Number(); ok {
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(x), "+")), nil // Go writes infinity as +Inf
	}
	if text, isFormula, err := FormulaIn(node); isFormula {
		return text, err
	}
	err = node.Decode(&text)
	return text, err
}

// addTexts adds every text in or below a node to the formulas.
func (e *Experiment) addTexts(node tomlfile.Node) {
	if text, ok := node.Text(); ok {
		e.Formulas = append(e.Formulas, Formula{text, node})
	}
	entries, _ := node.Entries()
	items, _ := node.Items()
	for _, part := range append(entries, items...) {
		e.addTexts(part)
	}
}

func (e *Experiment) readFit() error {
	keys, node := e.Keys.Fit, e.Node.Get("fit")
	if keys == nil {
		return nil
	}
	entries, err := keys.Start.Table()
	if err != nil {
		return err
	}
	if keys.Y == "" || keys.Model == "" || len(entries) == 0 {
		return node.Errorf(`a fit has y, model and start, as in fit = { y = "rssi", model = "a + b * d", start = { a = 0, b = 1 } }`)
	}
	e.Fit = &query.Fit{Y: keys.Y, Model: keys.Model, ResidualSD: keys.ResidualSD, Start: make([]float64, len(entries))}
	for i, entry := range entries {
		e.Fit.Names = append(e.Fit.Names, entry.Key())
		if err := entry.Decode(&e.Fit.Start[i]); err != nil {
			return err
		}
	}
	e.addTexts(node.Get("y"))
	e.addTexts(node.Get("model"))
	return nil
}
