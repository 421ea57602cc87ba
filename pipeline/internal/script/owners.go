package script

import (
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/survey"
)

// This file tells from a file's name which of some overlapping calls has written it.

// group returns the attempt and those that overlapped it.
func (a *attempt) group() []peer {
	return append([]peer{{a.planned, a.program, a.changed}}, a.peers...)
}

// declarers counts the calls of the group that name a file in outputs or result, other than by a wildcard.
func (a *attempt) declarers(name string) (count int) {
	for _, c := range a.group() {
		if slices.Contains(c.outputs, name) {
			count++
		}
	}
	return count
}

// hasSeedOfOne reports whether a name holds the seed of exactly one call of the group.
func (a *attempt) hasSeedOfOne(name string) bool {
	count := 0
	for _, c := range a.group() {
		if slices.Contains(numeral().FindAllString(strings.ReplaceAll(name, ".", " "), -1), c.value(Seed)) {
			count++
		}
	}
	return count == 1
}

var numeral = lazy.Regexp(`\d+(\.\d+)?(e-\d+)?`)

// valuesIn counts the values of a call that a name holds. Each number in the name serves
// one value, however it is spelt: n05_p0.10.csv holds 5 and 0.1.
func (c *planned) valuesIn(name string) (count int) {
	numerals := numeral().FindAllString(name, -1)
	for _, value := range c.telling {
		x, err := strconv.ParseFloat(value, 64)
		i := slices.IndexFunc(numerals, func(text string) bool { y, _ := strconv.ParseFloat(text, 64); return y == math.Abs(x) })
		switch {
		case err != nil && value != "" && strings.Contains(strings.TrimSuffix(name, path.Ext(name)), strings.TrimSuffix(path.Base(value), path.Ext(value))):
			count++
		case err == nil && i >= 0:
			count, numerals = count+1, slices.Delete(numerals, i, i+1)
		}
	}
	return count
}

var wordOrNumber = lazy.Regexp(`[A-Za-z]+|\d+(\.\d+)?`)

// globOf leaves open the numbers and the command's words in a name: traces/aodv_5.tr is like traces/*_[0-9]*.tr. It is "" if there are none.
func (c *planned) globOf(name string) string {
	words := wordOrNumber().FindAllString(strings.Join(c.argv, " "), -1)
	top, rest, _ := strings.Cut(strings.TrimSuffix(name, path.Ext(name)), "/")
	open := wordOrNumber().ReplaceAllStringFunc(rest, func(word string) string {
		if word[0] <= '9' {
			return "[0-9]*"
		} else if slices.Contains(words, word) {
			return "*"
		}
		return word
	})
	if open == rest || survey.IsCode(name) {
		return ""
	}
	return top + "/" + open + path.Ext(name)
}

// ownerByName returns the one call of the group that has more of its values in a name than any other, or nil.
func (a *attempt) ownerByName(name string) (owner *planned) {
	best := 0
	for _, c := range a.group() {
		if count := c.valuesIn(name); count > best {
			owner, best = c.planned, count
		} else if count == best {
			owner = nil
		}
	}
	return owner
}

// isOwnedByName reports whether a file has one owner, and the attempt has a file of that family of its own.
// The calls of another process are not known, so its name must then hold all that tells two calls apart.
func (a *attempt) isOwnedByName(name string) bool {
	for own := range a.changed {
		if familyOf(own) == familyOf(name) && a.ownerByName(own) == a.planned {
			if a.hadNeighbours {
				return a.valuesIn(own) >= len(a.program.Taken) || a.hasSeedOfOne(own)
			}
			return a.ownerByName(name) != nil
		}
	}
	return false
}

// explainByNames finds, without a trial, the families in which each of the script's calls
// in the group has a file of its own. The whole group must have ended.
func (p *Program) explainByNames(a *attempt) {
	namings := map[string]naming{}
	for name := range a.changed {
		owners, calls := 0, 0
		for _, c := range a.group() {
			isOwn := func(own string) bool { return familyOf(own) == familyOf(name) && a.ownerByName(own) == c.planned }
			if c.program == p {
				if calls++; slices.ContainsFunc(slices.Collect(maps.Keys(c.changed)), isOwn) {
					owners++
				}
			}
		}
		if owners < max(calls, 2) || a.ownerByName(name) == nil {
			continue
		}
		namings[familyOf(name)] = byValues
		if w, isKnown := p.site.journal.writeOf(p.Name, name); isKnown && !w.IsSure {
			w.IsSure = true
			p.site.journal.add(event{Script: p.Name, Write: &w})
		}
	}
	if len(namings) > 0 {
		p.site.journal.add(event{Solo: &solo{State: p.state, Namings: namings, IsProof: true}})
	}
}
