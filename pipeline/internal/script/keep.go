package script

import (
	"maps"
	"slices"

	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/survey"
)

// mostVersions is how many earlier versions of a script's files are searched for calls to keep.
const mostVersions = 20

// NoteVersion adds to the journal that a run has used the present files, so that Earlier can find its calls again.
func (p *Program) NoteVersion() {
	versions := map[string]string{}
	for variant, counted := range p.variants {
		if p.site.journal.version(p.Name, variant, 0) != counted.Key {
			versions[variant] = counted.Key
		}
	}
	if len(versions) > 0 {
		p.site.journal.add(event{Script: p.Name, Versions: versions})
	}
}

// Earlier returns the program as it was with each earlier version of its files, the latest first.
func (p *Program) Earlier(name string) (models []*schema.Model) {
	for ago := range mostVersions {
		for variant := range p.variants {
			if p.site.journal.version(p.Name, variant, ago) != "" {
				models = append(models, p.declare(name, ago+1))
				break
			}
		}
	}
	return models
}

// Keep returns a stored call as if it had been made in today's surroundings, and marked as kept.
func (p *Program) Keep(stored []byte) ([]byte, error) {
	r, err := decodeRecord(stored)
	if err != nil {
		return nil, err
	}
	r.Kept = true
	return p.stamp(r)
}

// A file that the calls write may count until the first of them shows that. The keys then
// change, and the calls that were made under the old keys are carried over to the new ones.

// HasLearnt reports whether a file that counts has turned out to be one that the calls write.
func (p *Program) HasLearnt() bool {
	p.site.journal.catchUp()
	likes := slices.DeleteFunc(p.site.journal.likesOf(p.Name), func(like string) bool { return slices.Contains(p.view.Like, like) })
	for _, counted := range p.variants {
		for name := range counted.Files {
			if p.isWritten(name) || survey.MatchesAny(likes, name) {
				return true
			}
		}
	}
	return false
}

// BeforeLearning returns the program as it was while the files that its calls write still counted, or nil if none did.
func (p *Program) BeforeLearning(name string) *schema.Model {
	if p.view.Like == nil && !slices.ContainsFunc(slices.Collect(maps.Values(p.beforeWriting)), func(file *survey.File) bool { return file != nil }) {
		return nil
	}
	earlier, _ := p.site.NewProgram(p.Script, p.Name, p.view.Dir, p.Results)
	earlier.Params, earlier.Constants, earlier.view.Written, earlier.view.Like = p.Params, p.Constants, p.beforeWriting, nil
	earlier.named.Clear()
	return earlier.declare(name, 0)
}
