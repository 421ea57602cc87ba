package script

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"wsnlab/pipeline/internal/cache"
)

// takeTurn waits until an attempt may run: beside others, or alone. Other processes
// take part through a lock in the cache. The returned function ends the turn.
func (s *Site) takeTurn(ctx context.Context, a *attempt) (release func(), err error) {
	lock, unlock := s.turns.RLock, s.turns.RUnlock
	if a.alone {
		lock, unlock = s.turns.Lock, s.turns.Unlock
	}
	if lock(); !s.HasNeighbours {
		return unlock, nil
	}
	// Calls enter one by one, or two that begin together could each find nobody there.
	if leaveGate, _, err := cache.Share(ctx, s.path("gate"), true); err == nil {
		defer leaveGate()
	}
	unlockOthers, hadCompany, err := cache.Share(ctx, s.path("turns"), a.alone)
	switch {
	case errors.Is(err, errors.ErrUnsupported) && a.alone && !a.isTrial:
		err = errors.New("its calls share a file, and this file system has no locks by which other processes could take turns; set isolate = true")
	case errors.Is(err, errors.ErrUnsupported):
		err, unlockOthers = nil, func() {}
	}
	if err != nil {
		unlock()
		return nil, err
	}
	s.journal.catchUp()
	// Each call adds a byte to a file, so that the others can tell that it began during theirs.
	ticket := s.addTicket("\n")
	return func() {
		a.hadNeighbours = !a.alone && (hadCompany || s.addTicket("") != ticket)
		unlockOthers()
		unlock()
	}, nil
}

// addTicket appends to the file of tickets, and returns its size.
func (s *Site) addTicket(text string) int64 {
	file, err := os.OpenFile(s.path("tickets"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return time.Now().UnixNano() // unlike any other answer
	}
	defer file.Close()
	file.WriteString(text)
	size, _ := file.Seek(0, io.SeekEnd)
	return size
}
