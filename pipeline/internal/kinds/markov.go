package kinds

import (
	"fmt"
	"slices"

	"wsnlab/internal/fault"
	"wsnlab/pipeline/internal/defs"
	"wsnlab/pipeline/internal/markov"
	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/pointwise"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/tomlfile"
	"wsnlab/pipeline/table"
)

const (
	mostChainVariables = 64
	mostMoves          = 1000
	mostMeasures       = 32 // of each sort
)

var markovModel = &schema.Model{
	Name: "markov", Origin: markov.Origin,
	Doc: "Solves the Markov chain of the key chain. It takes any parameters, and has a column for each entry of means, times_to and reached.",
}

type markovKind struct{}

func (markovKind) Model() *schema.Model { return markovModel }

func (markovKind) Traits() plan.Traits {
	return plan.Traits{Keys: slices.Concat(sweepKeys, []string{"solve", "chain"}), NeededKey: "chain", AnyParams: true}
}

func (markovKind) Input(e *plan.Experiment, known plan.Known) (plan.Outline, error) {
	return readChain(e, known).outline()
}

func (markovKind) build(b *builder) error {
	return b.buildWritten(readChain(b.e, b.layout.Known))
}

func readChain(e *plan.Experiment, known plan.Known) *writtenModel {
	w, chain, keys, node := newWrittenModel(e, known), new(markov.Chain), e.Keys.Chain, e.Node.Get("chain")
	w.rowsAt = chain.Rows
	for _, entry := range w.entries(keys.Start, mostChainVariables) {
		w.Variables = w.appendNamed(w.Variables, entry, table.Integer)
		chain.Start = append(chain.Start, w.read("chain.start."+entry.Key(), entry, ofParams))
	}
	if len(chain.Start) == 0 || len(keys.Moves) == 0 || len(keys.Moves) > mostMoves {
		w.fail(node.Errorf("a chain has start, with a value for each variable, and from 1 to %d moves", mostMoves))
		return w
	}
	chain.Discrete = keys.Moves[0].Get("chance").Present()
	for i, move := range keys.Moves {
		chain.Moves = append(chain.Moves, w.readMove(fmt.Sprintf("chain.moves[%d].", i+1), move, chain.Discrete))
	}

	for _, entry := range w.entries(keys.Means, mostMeasures) {
		w.columns = w.appendNamed(w.columns, entry, table.Real)
		chain.Means = append(chain.Means, w.read("chain.means."+entry.Key(), entry, ofVariables))
	}
	for _, entry := range w.entries(keys.TimesTo, mostMeasures) {
		w.columns = w.appendNamed(w.columns, entry, table.Real)
		chain.Targets = append(chain.Targets, markov.Target{When: w.read("chain.times_to."+entry.Key(), entry, condition)})
	}
	for _, entry := range w.entries(keys.Reached, mostMeasures) {
		var target defs.ReachedKeys
		if w.fail(entry.Decode(&target)); !target.When.Present() || !target.By.Present() {
			w.fail(entry.Errorf(`write { when = "condition", by = time }`))
			break
		}
		w.columns = w.appendNamed(w.columns, entry, table.Real)
		key := "chain.reached." + entry.Key()
		chain.Targets = append(chain.Targets, markov.Target{When: w.read(key+".when", target.When, condition), By: w.read(key+".by", target.By, ofParams)})
	}
	if w.columns == nil {
		w.fail(node.Errorf("nothing is asked of the chain; add means, times_to or reached"))
	}
	return w
}

func (w *writtenModel) readMove(prefix string, node tomlfile.Node, discrete bool) (move markov.Move) {
	var keys defs.MoveKeys
	w.fail(node.Decode(&keys))
	switch {
	case keys.Rate.Present() == keys.Chance.Present() || !keys.To.Present():
		w.fail(node.Errorf("a move has to, and either rate or chance"))
		return move
	case keys.Chance.Present() != discrete:
		w.fail(node.Errorf("all moves have a rate, for continuous time, or all have a chance, for steps"))
	case discrete:
		move.Rate = w.read(prefix+"chance", keys.Chance, ofVariables)
	default:
		move.Rate = w.read(prefix+"rate", keys.Rate, ofVariables)
	}
	if keys.When.Present() {
		move.When = w.read(prefix+"when", keys.When, condition)
	}
	variables := &table.Table{Columns: w.Variables}
	move.To = make([]*pointwise.Term, len(w.Variables))
	for _, entry := range w.entries(keys.To, mostChainVariables) {
		if i := variables.Index(entry.Key()); i >= 0 {
			move.To[i] = w.read(prefix+"to."+entry.Key(), entry, ofVariables)
		} else {
			w.fail(entry.Errorf("start has no such variable; %s", fault.Suggest(entry.Key(), variables.Names())))
		}
	}
	return move
}
