package cache

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// Lock gives one process at a time the output folder. The operating system
// releases the lock when its holder dies. If another process has it, Lock calls
// busy once, and waits unless that returns an error.
//
// Some cluster file systems have no locks. Lock then succeeds, since every
// write is atomic anyway; two runs at once only repeat each other's work.
func (c Cache) Lock(ctx context.Context, busy func() error) (unlock func(), err error) {
	if err := os.MkdirAll(c.Dir, 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(c.Dir, "lock"), flock.SetPermissions(0o666))
	locked, err := tryLock(lock)
	if err == nil && !locked {
		if err = busy(); err == nil {
			_, err = lock.TryLockContext(ctx, 50*time.Millisecond)
		}
	}
	if err != nil && !lacksLocks(err) {
		return nil, err
	}
	return func() { lock.Close() }, nil
}

// tryLock is a variable because a test has no file system without locks at hand.
var tryLock = (*flock.Flock).TryLock

// lacksLocks reports whether a lock failed because the file system has none.
// Lustre without flock says ENOSYS, and NFS without its lock daemon ENOLCK. Cray
// DVS passes on ENOTSUPP, which is meant to stay inside Linux and has no name outside.
func lacksLocks(err error) bool {
	const linuxENOTSUPP = syscall.Errno(524)
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) ||
		runtime.GOOS == "linux" && errors.Is(err, linuxENOTSUPP)
}

// Share waits for the lock in a file: beside other holders, or alone. It reports whether it found
// the lock held. On a file system without locks, it fails with errors.ErrUnsupported.
func Share(ctx context.Context, file string, alone bool) (unlock func(), wasHeld bool, err error) {
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return nil, false, err
	}
	lock := flock.New(file, flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	wasFree, err := tryLock(lock)
	switch {
	case err != nil || wasFree && alone:
	case alone:
		_, err = lock.TryLockContext(ctx, 10*time.Millisecond)
	default:
		lock.Unlock()
		_, err = lock.TryRLockContext(ctx, 10*time.Millisecond)
	}
	if lacksLocks(err) {
		err = errors.ErrUnsupported
	}
	return func() { lock.Close() }, !wasFree, err
}
