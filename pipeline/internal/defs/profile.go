package defs

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"wsnlab/internal/fault"
)

// DefaultProfile is the profile of a run that names none.
const DefaultProfile = "quick"

// builtinProfiles exist in every project, whether an experiment uses them or not.
var builtinProfiles = []string{DefaultProfile, "paper"}

// OwnProfiles returns the profiles under which the experiment has overrides, in order.
func (e *Experiment) OwnProfiles() []string { return slices.Sorted(maps.Keys(e.Keys.Profile)) }

// ProfilesThatChange returns the profiles that change an experiment itself, apart from what it needs.
func (p *Project) ProfilesThatChange(e *Experiment) []string {
	profiles := e.OwnProfiles()
	if slices.Contains(profiles, DefaultProfile) { // every other profile goes without these overrides
		profiles = append(profiles, p.Profiles[len(builtinProfiles):]...)
	}
	return profiles
}

func (e *Experiment) checkProfileNames() error {
	const mostBytes = 40
	for _, name := range e.OwnProfiles() {
		if name == "" || len(name) > mostBytes || strings.ContainsFunc(name, unicode.IsControl) || strings.ContainsAny(name, `/\:@*?"<>|`) {
			return e.Keys.Profile[name].Errorf(`a profile's name goes into the names of goldens, so it has 1 to %d bytes and none of / \ : @ * ? " < > |`, mostBytes)
		}
	}
	return nil
}

// listProfiles collects the profiles, and refuses a request for any other.
func (p *Project) listProfiles() error {
	p.Profiles = slices.Clone(builtinProfiles)
	for _, e := range p.Experiments {
		for _, name := range e.OwnProfiles() {
			i := slices.IndexFunc(p.Profiles, func(other string) bool { return strings.EqualFold(name, other) })
			if i < 0 {
				p.Profiles = append(p.Profiles, name)
			} else if p.Profiles[i] != name {
				return e.Keys.Profile[name].Errorf("this differs from the profile %q only in case", p.Profiles[i])
			}
		}
	}
	if !slices.Contains(p.Profiles, p.Profile) {
		return fault.Inputf("no profile %q; %s", p.Profile, fault.Suggest(p.Profile, p.Profiles))
	}
	return nil
}
