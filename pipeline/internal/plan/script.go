package plan

import (
	"path"
	"path/filepath"
	"slices"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/script"
)

// readScript checks the key script, if there is one.
func (p *planner) readScript(e *Experiment) (err error) {
	if e.Keys.Script == nil {
		return nil
	}
	node := e.Node.Get("script")
	if p.Dir == "" || e.Source.IsBuiltIn() {
		return node.Errorf("built-in definitions have no folder in which to run a script")
	}
	names := (&schema.Model{Params: e.Sweep.Params}).ParamNames()
	if e.Runs {
		names = names[:len(names)-1]
	}
	for name := range p.Constants.Named() {
		if !slices.Contains(names, name) && name != script.Seed && name != script.Run {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	if e.Script, err = script.New(*e.Keys.Script, p.Files.OnDisk(e.Source.Dir()), names); err != nil {
		return node.Blame(err)
	}
	e.ResultFiles = map[string]*Experiment{}
	e.Random = e.Runs || e.Script.Uses(script.Seed)
	for _, name := range append(p.namedByScript(e), p.AlsoRead[e.ID]...) {
		producer := p.Files.Producer(name)
		if producer == nil {
			continue
		}
		if err := p.need(e, producer.ID, node); err != nil {
			return err
		}
		e.ResultFiles[path.Clean(filepath.ToSlash(name))] = p.Find(producer.ID)
	}
	return nil
}

// namedByScript returns what may be paths in a script's command and inputs. It
// goes by the text, since a result need not have been written yet.
func (p *planner) namedByScript(e *Experiment) (names []string) {
	spec := e.Keys.Script
	if program := spec.Command[0]; filepath.Base(program) != program {
		p.Files.Depend(e.Source.Resolve(program)) // it may not be built yet
	}
	for _, argument := range spec.Command {
		for _, word := range script.PossiblePaths(argument) {
			names = append(names, e.Source.Resolve(word))
		}
	}
	for _, input := range spec.Inputs {
		names = append(names, e.Source.Resolve(input))
		results := p.Files.ResultsMatching(e.Source, input)
		if results == nil {
			p.Files.Depend(e.Source.Resolve(input))
		}
		names = append(names, slices.DeleteFunc(results, func(name string) bool { return p.Files.Producer(name) == e.Experiment })...)
	}
	return names
}
