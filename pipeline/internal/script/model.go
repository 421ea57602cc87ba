package script

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/survey"
)

// Origin is where the code that calls programs starts.
var Origin = []string{reflect.TypeFor[Program]().PkgPath()}

// A Program is a script in its project, with what its placeholders stand for.
type Program struct {
	Script    *Script
	ID        string         // of its experiment
	Name      string         // what the journal calls it; it outlasts a rename if the seeds do
	Params    []schema.Param // with Run last, if the script has runs
	Constants map[string]string
	Taken     []string // the columns that the sweep has
	// Results are those that it may read, by their names in the tree.
	Results map[string]ResultFile

	site          *Site
	view          *survey.View
	beforeWriting map[string]*survey.File // the files that its calls write, as they were before that was known
	// state is the hash of the command and the files that all calls share. What has been found of sharing holds for one state.
	state string

	named, counts sync.Map // what an argument names, and what counts with a set of named files
	mu            sync.Mutex
	variants      map[string]*survey.Counted
	commands      []string        // the distinct programs of its calls
	rewritten     map[string]bool // counted files that its calls write again as they were
	said          map[string]int
}

// A ResultFile is the CSV of another experiment.
type ResultFile struct{ Path, Digest string }

// NewProgram places a script in a folder of the project. It returns the files that all its calls depend on, too.
func (s *Site) NewProgram(script *Script, name, dir string, results map[string]ResultFile) (*Program, *survey.Counted) {
	p := &Program{
		Script: script, Name: name, site: s, view: &survey.View{Tree: s.Tree, Written: map[string]*survey.File{}, Dir: "."},
		variants: map[string]*survey.Counted{}, rewritten: map[string]bool{}, said: map[string]int{},
	}
	p.Results = map[string]ResultFile{}
	for name, result := range results {
		p.Results[p.view.Name(name)] = result
	}
	p.view.Dir = p.view.Name(dir)
	p.beforeWriting, p.view.Like = s.writtenBy(name)
	maps.DeleteFunc(p.beforeWriting, func(file string, _ *survey.File) bool { return p.isInput(file) })
	for file := range p.beforeWriting {
		p.view.Written[file] = nil
	}
	common := p.countForAnyCall()
	p.state = cache.KeyOf(name, p.view.Dir, fmt.Sprint(script.command, script.outputs, script.result, script.isolate), common.Key).String()
	return p, common
}

// Declare returns the program as a model.
func (p *Program) Declare(name string) *schema.Model {
	p.site.declared.Store(p.ID, p)
	return p.declare(name, 0)
}

// declare keys each call by the files that it had so many versions ago. With 0, those are today's.
func (p *Program) declare(name string, ago int) *schema.Model {
	m := &schema.Model{Name: name, Params: p.Params, Origin: Origin}
	m.Program = &schema.Program{
		RunParam: m.ParamIndex(Run), Common: p.Script.common, Cost: p.Script.Cost(), Combine: p.combine,
		Identify: func(point schema.Point, seed int) (string, error) {
			c, err := p.plan(point, seed)
			if err != nil {
				return "", err
			}
			if ago > 0 {
				return c.id + p.site.journal.version(p.Name, c.variant, ago-1), nil
			}
			return c.id + c.counted.Key, nil
		},
		Call: func(ctx context.Context, point schema.Point, seed int) ([]byte, error) {
			c, err := p.plan(point, seed)
			if err != nil {
				return nil, err
			}
			made, err := p.makeCall(ctx, c)
			if err = cmp.Or(err, p.site.journal.flush()); err != nil {
				return nil, err
			}
			return p.stamp(made)
		},
	}
	return m
}

// A planned is a call with all that it depends on.
type planned struct {
	Call
	argv    []string
	telling []string // the values that the program is given, and that may differ from another call's
	result  string   // the file that its rows come from, if any
	outputs []string // the globs of what it writes, with result
	roots   []string // the files that the command and inputs name by their paths
	absent  []string // those that the command names where the project is not listed, and that it may write
	counted *survey.Counted
	// variant is the same for the calls that name the same files, whatever those hold.
	variant string
	id      string // the hash of all but the contents of its files
}

func (p *Program) plan(point schema.Point, seed int) (_ *planned, err error) {
	c := &planned{Call: Call{Values: make(map[string]string, len(p.Params)+len(p.Constants)), Seed: seed, Run: 1}}
	maps.Copy(c.Values, p.Constants)
	for i, param := range p.Params {
		if param.Name == Run {
			c.Run = int(point.Values[i].Float())
		} else {
			c.Values[param.Name] = point.Values[i].String()
		}
	}
	c.argv = p.Script.Argv(c.Call)
	for _, name := range append(slices.Clip(p.Taken), Seed) {
		if p.Script.Uses(name) {
			c.telling = append(c.telling, c.value(name))
		}
	}
	if err := p.findFiles(c); err != nil {
		return nil, err
	}
	parts := []string{p.view.Dir, c.result, fmt.Sprint(c.Run, len(c.argv))}
	for _, name := range slices.Sorted(maps.Keys(p.Results)) {
		if c.counted.Files[name] != nil {
			parts = append(parts, name, p.Results[name].Digest)
		}
	}
	c.id = cache.KeyOf(append(parts, c.argv...)...).String()
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.variants[c.variant] = c.counted; !slices.Contains(p.commands, c.argv[0]) {
		p.commands = append(p.commands, c.argv[0])
	}
	return c, nil
}

// Inputs returns the SHA-256 of each file that counts for one of the calls, and for those
// that count only because another mentions them, the chain: "sim.py → channel.py".
func (p *Program) Inputs() (digests, chains map[string]string) {
	digests, chains = map[string]string{}, map[string]string{}
	for _, variant := range slices.Sorted(maps.Keys(p.variants)) {
		counted := p.variants[variant]
		for name, file := range counted.Files {
			digest := cmp.Or(p.Results[name].Digest, file.Digest)
			if digest == "" || digests[name] != "" {
				continue
			}
			if digests[name] = digest; counted.Via[name] != "" {
				chains[name] = counted.Chain(name)
			}
		}
	}
	return digests, chains
}

// Unfollowed warns of a path that a counted file puts together and that leads out of the
// project's list, unless the definition says what the program reads or writes.
func (p *Program) Unfollowed() []string {
	files := p.countForAnyCall().Files
	for _, name := range slices.Sorted(maps.Keys(files)) {
		pattern := p.view.Version(name).Mentions.Pattern
		isListed := pattern == "" || strings.HasPrefix(pattern, "../") && filepath.IsLocal(path.Join(path.Dir(name), pattern)) && !strings.Contains(pattern, "out/")
		if !isListed && len(p.Script.inputs)+len(p.Script.outputs) == 0 {
			return []string{fmt.Sprintf("%s uses %s, and changes to those files go unnoticed; name them in inputs if it reads them, or else in outputs", name, printable(pattern))}
		}
	}
	return nil
}

// sayAtMost prints a line, unless so many of its topic have been printed.
func (p *Program) sayAtMost(times int, topic, line string) {
	p.mu.Lock()
	p.said[topic]++
	isDue := p.said[topic] <= times
	p.mu.Unlock()
	if isDue {
		p.site.Say(line)
	}
}

func (p *Program) warnOfSlowCall(a *attempt, length, median time.Duration) {
	p.sayAtMost(5, "slow", fmt.Sprintf("note: %s: one call has run for %v, where most take %v: %s",
		p.ID, length.Round(time.Second), median.Round(time.Millisecond), commandLine(p.Script.dir, a.argv)))
}
