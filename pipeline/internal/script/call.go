package script

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/survey"
)

// makeCall makes a call, and sees to it that the record is of the planned files and of this call alone.
//
// If a counted file was touched meanwhile, or a file was written while other calls ran, it is
// not known who did that. So the call is made once more with nothing beside it, as a trial.
func (p *Program) makeCall(ctx context.Context, c *planned) (record, error) {
	first := &attempt{planned: c, program: p, alone: p.mustRunAlone()}
	release, err := p.site.takeTurn(ctx, first)
	if err != nil {
		return record{}, err
	}
	err = p.try(ctx, first)
	release()
	touched, suspects := p.touchedInputs(first), p.suspects(first)
	if err = cmp.Or(err, p.checkEdits(first, slices.DeleteFunc(slices.Clone(touched), c.mayBeWritten))); err != nil || len(touched)+len(suspects) == 0 {
		return first.record, cmp.Or(err, first.err)
	}

	trial := &attempt{planned: c, program: p, alone: true, isTrial: true}
	if release, err = p.site.takeTurn(ctx, trial); err != nil {
		return record{}, err
	}
	defer release()
	// The calls that overlapped have ended now, and may have settled the question.
	p.explainByNames(first)
	if touched = p.touchedInputs(first); len(touched)+len(p.suspects(first)) == 0 && !(p.isIsolated() && suspects != nil) {
		return first.record, first.err
	}
	waitForClock(first)
	if err := p.try(ctx, trial); err != nil {
		return record{}, err
	}
	if slices.ContainsFunc(trial.moved, func(name string) bool { return p.isPutBack(trial, name) }) {
		waitForClock(trial)
		trial = &attempt{planned: c, program: p, alone: true, isTrial: true}
		if err := p.try(ctx, trial); err != nil {
			return record{}, err
		}
	}
	p.noteSolo(first, trial, suspects)
	for _, name := range p.touchedInputs(trial) {
		p.mu.Lock()
		p.rewritten[name] = slices.Contains(touched, name)
		p.mu.Unlock()
	}
	if again := p.touchedInputs(trial); again != nil {
		return record{}, editedError(again[0])
	}
	return trial.record, trial.err
}

// isPutBack reports whether a counted file was restored during an attempt, as by git stash pop. Such an attempt shows nothing.
func (p *Program) isPutBack(a *attempt, name string) bool {
	return slices.Contains(a.moved, name) && p.isIntact(a, name)
}

// waitForClock lets the file system's clock move on, so that writing a file again changes its stamp.
func waitForClock(a *attempt) {
	pause := 20 * time.Millisecond
	for _, c := range a.changed {
		if c.after.Changed != 0 && c.after.Changed%1e9 == 0 { // it counts in seconds, or in pairs of them
			pause = 2 * time.Second
		}
	}
	time.Sleep(pause)
}

// try executes an attempt. The call's own failure goes into the attempt, since another call may be its cause.
func (p *Program) try(ctx context.Context, a *attempt) (err error) {
	dir, result := p.Script.dir, p.site.Tree.Path(a.result)
	var own *mirror
	if p.isIsolated() {
		if own, err = p.site.mirrors.take(a); err != nil {
			return fmt.Errorf("cannot make a working folder for the call: %w", err)
		}
		dir, result = own.path(p.view.Dir), own.path(a.result)
	}
	if a.result == "" {
		result = ""
	} else {
		os.Remove(result) // an earlier call's must not pass for this one's
	}
	p.site.monitor.begin(a)
	if err = p.checkInputs(a); err == nil {
		a.record, a.err = p.Script.run(ctx, a.Call, dir, result, p.Taken)
	}
	if own != nil {
		err = errors.Join(err, p.site.mirrors.giveBack(own, a))
	}
	p.site.monitor.end(a)
	for name, c := range a.changed {
		p.noteWrite(a, name, c)
	}
	return cmp.Or(ctx.Err(), err, p.checkResults(a))
}

// noteWrite adds to the journal that a file changed during a call. a is nil if it is not known which.
func (p *Program) noteWrite(a *attempt, name string, c change) {
	old, isKnown := p.site.journal.writeOf(p.Name, name)
	w := write{File: name, Existed: c.before != survey.Stamp{}, Frozen: p.view.Version(name), Stamp: c.after, Noted: time.Now().UnixNano()}
	if isKnown {
		w.Noted = old.Noted
	}
	if isKnown && old.isBelieved() {
		w.Existed, w.Frozen, w.IsSure = old.Existed, old.Frozen, old.IsSure
	}
	if _, wasWritten := p.view.Written[name]; survey.IsCode(name) && w.Existed && !wasWritten || a != nil && slices.Contains(a.roots, name) && !wasWritten {
		return // source code and the files that a call is given always count
	}
	if w.Like = old.Like; a != nil {
		w.Like = cmp.Or(old.Like, a.globOf(name))
		isAgain := isKnown && old.Noted < a.started.UnixNano() && (a.isTrial && !p.isPutBack(a, name) || a.counted.Files[name] == nil)
		if isAgain && !w.IsSure && a.counted.Files[name] != nil && !isBuilt(p.site.Tree.Path(name)) {
			p.sayAtMost(3, "written", fmt.Sprintf("note: %s: its calls seem to write %s, so that is no input; if it was you who changed it, name it in inputs and run again", p.ID, printable(name)))
		}
		w.IsSure = w.IsSure || isAgain || a.counted.Files[name] == nil && a.valuesIn(name) > 0 || a.hasSeedOfOne(name) || a.declarers(name) > 0 || isBuilt(p.site.Tree.Path(name))
	}
	if !isKnown || w.IsSure != old.IsSure || !w.IsSure || w.Existed || survey.IsCode(name) {
		p.site.journal.add(event{Script: p.Name, Write: &w})
	}
}

// isBuilt reports whether a compiler has made a file, as a call of make would.
func isBuilt(file string) bool {
	start := make([]byte, 4)
	if f, err := os.Open(file); err == nil {
		f.Read(start)
		f.Close()
	}
	return slices.Contains([]string{"\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe", "MZ\x90\x00", "!<ar"}, string(start))
}

// mayBeWritten reports whether a counted file may turn out to be one that the calls write.
func (c *planned) mayBeWritten(name string) bool {
	return !survey.IsCode(name) && !slices.Contains(c.roots, name)
}

func (p *Program) isWritten(name string) bool {
	_, wasKnown := p.view.Written[name]
	w, isKnown := p.site.journal.writeOf(p.Name, name)
	return wasKnown || isKnown && w.isBelieved() && !survey.IsCode(name) && !p.isInput(name)
}

// touchedInputs names the counted files that were written during an attempt, and not by the calls so far as is known.
func (p *Program) touchedInputs(a *attempt) (names []string) {
	for _, name := range slices.AppendSeq(slices.Clone(a.moved), maps.Keys(a.changed)) {
		p.mu.Lock()
		isRewritten := p.rewritten[name]
		p.mu.Unlock()
		if a.counted.Files[name] != nil && !p.isWritten(name) && !(isRewritten && p.isIntact(a, name)) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// checkInputs fails before a call if a counted file has changed, unless another script's calls write it.
// This script's may do so too, which only the call can show.
func (p *Program) checkInputs(a *attempt) error {
	for name, file := range a.counted.Files {
		if file.Class == survey.Result || p.isIntact(a, name) || p.isWritten(name) {
			continue
		}
		if _, isKnown := p.site.journal.writeOf(p.Name, name); !a.mayBeWritten(name) || !isKnown && p.site.journal.writesOf(name) == nil && a.peers == nil {
			return editedError(name)
		}
		a.moved = append(a.moved, name)
	}
	return p.checkResults(a)
}

// warnIfOvertaken speaks up at the end of a run if a counted file has changed, as when another script writes it.
func (p *Program) warnIfOvertaken() {
	digests, _ := p.Inputs()
	for name, planned := range digests {
		stamp := p.site.monitor.stamp(name)
		if stamp != (survey.Stamp{}) && p.Results[name].Path == "" && !p.isWritten(name) && !p.site.Tree.Sealed && p.view.Version(name).Stamp != stamp && p.site.digest(name, stamp) != planned {
			p.sayAtMost(1, "overtaken", fmt.Sprintf("warning: %s: %s changed during this run, so its result is stale already; run again", p.ID, printable(name)))
		}
	}
}

// checkEdits fails if one of some files is no longer as planned.
func (p *Program) checkEdits(a *attempt, names []string) error {
	for _, name := range names {
		if !p.isIntact(a, name) {
			return editedError(name)
		}
	}
	return nil
}

func (p *Program) checkResults(a *attempt) error {
	for name, result := range p.Results {
		if a.counted.Files[name] != nil && p.site.digest(result.Path, p.site.Tree.StampOf(result.Path)) != result.Digest {
			return editedError(name)
		}
	}
	return nil
}

// isIntact reports whether a counted file had its planned contents at the last look.
func (p *Program) isIntact(a *attempt, name string) bool {
	planned, stamp := a.counted.Files[name], p.site.monitor.stamp(name)
	return stamp == planned.Stamp || p.site.digest(name, stamp) == planned.Digest
}

// digest hashes a file once for each stamp. It is "" if the file cannot be read.
func (s *Site) digest(name string, stamp survey.Stamp) string {
	type version struct {
		name  string
		stamp survey.Stamp
	}
	known, ok := s.digests.Load(version{name, stamp})
	if !ok {
		known, _ = cache.DigestFile(s.Tree.Path(name))
		s.digests.Store(version{name, stamp}, known)
	}
	return known.(string)
}

func editedError(name string) error {
	return fmt.Errorf("%s has changed since this work was planned; run again or, if the script writes it, name it in outputs", name)
}
