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

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/survey"
)

// This file decides whether calls that overlapped wrote one file. If so, a call may have read
// another's numbers. Two trials of different calls that write the same file prove it.

// A naming says how the calls name the files of one family.
type naming int

const (
	unknownNaming naming = iota
	// randomly means that a call never writes the same name twice, or that it is not the calls that write these files.
	randomly
	// byValues means that a name holds values of its call. Two calls with those values in common may still share it.
	byValues
	// opaquely means that a call always writes the same name, which does not show whose it is.
	opaquely
)

// A solo is what one call wrote while nothing ran beside it.
type solo struct {
	Run, State, Call string
	Files            []string          `json:",omitempty"`
	Namings          map[string]naming `json:",omitempty"` // by family, of those that were in question
	// IsProof says that no second call has to confirm the namings.
	IsProof bool `json:",omitempty"`
}

// A sharing is what is known of a script in one state.
type sharing struct {
	cause   string // why its calls must run one at a time, if they must
	namings map[string]naming
	seen    map[[2]string]naming // in one trial only, by run and family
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
		j.sharing[state] = &sharing{namings: map[string]naming{}, seen: map[[2]string]naming{}}
	}
	return j.sharing[state]
}

func (j *journal) observe(s solo) {
	known := j.sharingOf(s.State)
	for _, file := range s.Files {
		if earlier, ok := j.authors[[2]string{s.Run, file}]; ok && earlier.Call != s.Call {
			known.cause, j.sharingOf(earlier.State).cause = "its calls share the file "+file, "its calls share the file "+file
		}
		j.authors[[2]string{s.Run, file}] = s
	}
	for family, now := range s.Namings {
		if earlier := known.seen[[2]string{s.Run, family}]; s.IsProof || earlier != unknownNaming {
			known.namings[family] = max(now, earlier, known.namings[family])
		}
		if known.seen[[2]string{s.Run, family}] = now; known.namings[family] == opaquely {
			known.cause = cmp.Or(known.cause, "its calls write files "+family+" whose names do not show that each call has its own")
		}
	}
}

// known returns why the script's calls must run alone, if they must, and how they name a family of files.
func (p *Program) known(family string) (cause string, how naming) {
	p.site.journal.mu.Lock()
	defer p.site.journal.mu.Unlock()
	s := p.site.journal.sharingOf(p.state)
	return s.cause, s.namings[family]
}

// mustRunAlone reports whether the calls are known to share a file, and says so once.
func (p *Program) mustRunAlone() bool {
	if p.site.HasNeighbours {
		p.site.journal.catchUp()
	}
	cause, _ := p.known("")
	if result := p.Script.result; result != nil && !result[0].varies() && !p.isIsolated() {
		cause = "its calls share the file " + result[0].expand(nil)
	}
	if cause == "" {
		return false
	}
	remedy := "set isolate = true to give each a folder of its own, or isolate = false if the sharing is meant"
	if p.isIsolated() {
		remedy = "isolate = true cannot help, since they reach it by its real path"
	}
	p.sayAtMost(1, "sharing", fmt.Sprintf("note: %s: %s, so they run one at a time, and those that overlapped are repeated; %s", p.ID, printable(cause), remedy))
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
		cause, how := p.known(familyOf(name))
		switch declarers := a.declarers(name); {
		case p.Script.shares && name != a.result, p.isIsolated() && coversAny(a.outputs, name):
		case cause != "" || declarers > 1:
			names = append(names, name)
		case declarers == 1 && !a.hadNeighbours, a.hasSeedOfOne(name), how == randomly, how == byValues && a.isOwnedByName(name):
		case !p.mayUse(a, name), survey.IsCode(name) && c.before != survey.Stamp{} && !p.isWritten(name), isOurLog(p.site.Tree.Path(name)):
		default:
			names = append(names, name)
		}
	}
	return names
}

// mayUse reports whether a call may use a file for its work. It uses a document only if its command or its code names that.
func (p *Program) mayUse(a *attempt, name string) bool {
	if p.site.Tree.MayBeScratch(name) || strings.Contains(strings.Join(a.argv, " "), path.Base(name)) {
		return true
	}
	for counted := range a.counted.Files {
		if survey.IsCode(counted) && survey.MayBeRead(name) {
			if code, _ := os.ReadFile(p.site.Tree.Path(counted)); bytes.Contains(code, []byte(path.Base(name))) {
				return true
			}
		}
	}
	return false
}

// isOurLog knows a file into which wsnlab's own progress is sent.
func isOurLog(file string) bool {
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer f.Close()
	info, _ := f.Stat()
	stdout, _ := os.Stdout.Stat()
	f.Seek(-500, io.SeekEnd) // fails for a shorter file, which is then read whole
	end, _ := io.ReadAll(io.LimitReader(f, 500))
	return os.SameFile(info, stdout) || ourLine().Match(end)
}

var ourLine = lazy.Regexp(`(?m)% done, .* chunks, |^using \./\S+\.toml$|^note: \S+: its calls |^\d+ experiments? in .*: \d+ (computed|up to date)`)

// noteSolo adds a trial to the journal. It was made to clear up some suspects.
func (p *Program) noteSolo(first, trial *attempt, suspects []string) {
	s := solo{Run: p.site.run, State: p.state, Call: trial.id, Namings: map[string]naming{}}
	for _, name := range suspects {
		if trial.err == nil {
			s.Namings[familyOf(name)] = randomly
		}
	}
	for _, name := range slices.Sorted(maps.Keys(trial.changed)) {
		isMeant := p.Script.shares && name != trial.result || p.isIsolated() && coversAny(trial.outputs, name)
		if isMeant || !p.mayUse(trial, name) || isOurLog(p.site.Tree.Path(name)) {
			continue
		}
		s.Files = append(s.Files, name)
		if _, isRepeated := first.changed[name]; isRepeated && s.Namings[familyOf(name)] != unknownNaming {
			how := opaquely
			if trial.valuesIn(name) > 0 {
				how = byValues
			}
			s.Namings[familyOf(name)] = max(how, s.Namings[familyOf(name)])
		}
	}
	p.site.journal.add(event{Solo: &s})
	p.site.journal.flush() // before the next process takes its turn; a failure shows at the end of the call
	p.mustRunAlone()
}
