package script

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"wsnlab/pipeline/internal/survey"
)

// This file decides whether calls that overlapped wrote one file. If so, a call may
// have read another's numbers. Two trials of different calls that write the same file prove it.

// A solo is what one call wrote while nothing ran beside it.
type solo struct {
	Run, State, Call string
	Files            []string `json:",omitempty"`
	// Families are those of the files that were in question.
	Families []string `json:",omitempty"`
	// IsByName says that no trial was needed: each call that overlapped had files with its own values in their names.
	IsByName bool `json:",omitempty"`
}

// A sharing is what is known of a script in one state.
type sharing struct {
	file string // that its calls share, if any
	// The calls write files of their own in these families. In the first, the names tell whose.
	byName, byTrial map[string]bool
	trials          map[[2]string]int // by run and family
}

// familyOf groups the files that calls make in the same way: by folder and ending.
func familyOf(name string) string {
	ending := path.Ext(name)
	if len(ending) > 5 { // as in tmp.Xb3kq9
		ending = ""
	}
	folder, _, _ := strings.Cut(path.Dir(name), "/")
	if path.Dir(name) != "." {
		return folder[:min(len(folder), 3)] + "/*" + ending // a call may make a folder of its own
	}
	return "*" + ending
}

func (j *journal) sharingOf(state string) *sharing {
	if j.sharing[state] == nil {
		j.sharing[state] = &sharing{byName: map[string]bool{}, byTrial: map[string]bool{}, trials: map[[2]string]int{}}
	}
	return j.sharing[state]
}

func (j *journal) observe(s solo) {
	known := j.sharingOf(s.State)
	for _, file := range s.Files {
		if earlier, ok := j.authors[[2]string{s.Run, file}]; ok && earlier.Call != s.Call {
			known.file, j.sharingOf(earlier.State).file = cmp.Or(known.file, file), cmp.Or(j.sharingOf(earlier.State).file, file)
		}
		j.authors[[2]string{s.Run, file}] = s
	}
	for _, family := range s.Families {
		if s.IsByName {
			known.byName[family] = true
		} else if known.trials[[2]string{s.Run, family}]++; known.trials[[2]string{s.Run, family}] >= 2 && !known.byName[family] {
			known.byTrial[family] = true
		}
	}
}

// known returns the file that the script's calls share, and what is known of a family of files.
func (p *Program) known(family string) (shared string, isByName, isByTrial bool) {
	p.site.journal.mu.Lock()
	defer p.site.journal.mu.Unlock()
	s := p.site.journal.sharingOf(p.state)
	return s.file, s.byName[family], s.byTrial[family]
}

// mustRunAlone reports whether the calls are known to share a file, and says so once.
func (p *Program) mustRunAlone() bool {
	if p.site.HasNeighbours {
		p.site.journal.catchUp()
	}
	shared, _, _ := p.known("")
	if result := p.Script.result; result != nil && !result[0].varies() && !p.isIsolated() {
		shared = result[0].expand(nil)
	}
	if shared == "" {
		return false
	}
	remedy := "set isolate = true to give each a folder of its own, or isolate = false if the sharing is meant"
	if p.isIsolated() {
		remedy = "isolate = true cannot help, since they reach it by its real path"
	}
	p.sayAtMost(1, "sharing", fmt.Sprintf("note: %s: its calls all write %s, so they run one at a time, and those that overlapped are repeated; %s", p.ID, shared, remedy))
	return true
}

func (p *Program) isIsolated() bool {
	for name, result := range p.Results { // under --out, only a folder of its own can show a result where the script looks for it
		if !sameFolder(filepath.Dir(result.Path), filepath.Dir(p.site.Tree.Path(name))) {
			return true
		}
	}
	return p.Script.isolate
}

func sameFolder(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

// suspects names the files that an attempt may have shared with another call.
func (p *Program) suspects(a *attempt) (names []string) {
	if p.Script.shares && a.result == "" || a.peers == nil && !a.hadNeighbours {
		return nil
	}
	for name, c := range a.changed {
		shared, isByName, isByTrial := p.known(familyOf(name))
		switch declarers := a.declarers(name); {
		case p.Script.shares && name != a.result, p.isIsolated() && coversAny(a.outputs, name):
		case name == shared || declarers > 1:
			names = append(names, name)
		case declarers == 1 && !a.hadNeighbours, a.claimants(name) > 0, isByTrial, isByName && a.ownerByName(name) != nil:
		case !p.site.Tree.MayBeScratch(name), survey.IsCode(name) && c.before != survey.Stamp{} && !p.isWritten(name), isOurLog(p.site.Tree.Path(name)):
		default:
			names = append(names, name)
		}
	}
	return names
}

// isOurLog knows a file into which wsnlab's own progress is sent.
func isOurLog(file string) bool {
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer f.Close()
	f.Seek(-500, io.SeekEnd) // fails for a shorter file, which is then read whole
	end, _ := io.ReadAll(io.LimitReader(f, 500))
	return bytes.Contains(end, []byte("% done, ")) && bytes.Contains(end, []byte(" chunks, ")) || bytes.HasPrefix(end, []byte("using ./")) || bytes.Contains(end, []byte("\nnote: "))
}

// group returns the attempt and those that overlapped it.
func (a *attempt) group() []peer { return append([]peer{{a.planned, a.changed}}, a.peers...) }

// declarers counts the calls of the group that name a file in outputs or result, other than by a wildcard.
func (a *attempt) declarers(name string) (count int) {
	for _, c := range a.group() {
		if slices.Contains(c.outputs, name) {
			count++
		}
	}
	return count
}

// claimants is 1 if the seed of exactly one call of the group is in a file's name.
func (a *attempt) claimants(name string) (count int) {
	for _, c := range a.group() {
		if holdsValue(name, c.value(Seed)) {
			count++
		}
	}
	return count * max(0, 2-count)
}

// ownerByName returns the one call of the group that has more of its values in a file's name than any other, or nil.
func (a *attempt) ownerByName(name string) (owner *planned) {
	best := 0
	for _, c := range a.group() {
		score := 0
		for _, value := range append(slices.Collect(maps.Values(c.Values)), c.value(Run)) {
			if holdsValue(name, value) {
				score++
			}
		}
		if score > best {
			owner, best = c.planned, score
		} else if score == best {
			owner = nil
		}
	}
	return owner
}

// holdsValue reports whether a value is in a name, and is not part of a longer number there.
func holdsValue(name, value string) bool {
	isDigit := func(at int) bool { return at >= 0 && at < len(name) && name[at] >= '0' && name[at] <= '9' }
	for at := 0; value != "" && at+len(value) <= len(name); at++ {
		if strings.HasPrefix(name[at:], value) && !isDigit(at-1) && !isDigit(at+len(value)) {
			return true
		}
	}
	return false
}

// explainByNames clears the files in question if each has one owner by its name, and each call of the group owns some.
// The whole group must have ended.
func (p *Program) explainByNames(a *attempt) {
	owners, families := map[*planned]bool{}, map[string]bool{}
	for _, c := range a.group() {
		for name := range c.changed {
			if owner := a.ownerByName(name); owner != nil {
				owners[owner] = true
			}
		}
	}
	for name := range a.changed {
		if a.ownerByName(name) != nil && len(owners) == len(a.peers)+1 && len(owners) > 1 && !a.hadNeighbours {
			families[familyOf(name)] = true
			if w, isKnown := p.site.journal.writeOf(p.Name, name); isKnown && !w.IsSure {
				w.IsSure = true
				p.site.journal.add(event{Script: p.Name, Write: &w})
			}
		}
	}
	if len(families) > 0 {
		p.site.journal.add(event{Solo: &solo{State: p.state, Families: slices.Sorted(maps.Keys(families)), IsByName: true}})
	}
}

// noteSolo adds a trial to the journal. It was made to clear up some suspects.
func (p *Program) noteSolo(trial *attempt, suspects []string) {
	s := solo{Run: p.site.run, State: p.state, Call: trial.id}
	for _, name := range slices.Sorted(maps.Keys(trial.changed)) {
		isMeant := p.Script.shares && name != trial.result || p.isIsolated() && coversAny(trial.outputs, name)
		if !isMeant && p.site.Tree.MayBeScratch(name) && !isOurLog(p.site.Tree.Path(name)) {
			s.Files = append(s.Files, name)
		}
	}
	for _, name := range suspects {
		if trial.err == nil && !slices.Contains(s.Families, familyOf(name)) {
			s.Families = append(s.Families, familyOf(name))
		}
	}
	p.site.journal.add(event{Solo: &s})
	p.site.journal.flush() // before the next process takes its turn; a failure shows at the end of the call
	p.mustRunAlone()
}
