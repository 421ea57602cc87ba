package script

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

const (
	// MostOutput is the limit on the bytes that one call prints.
	MostOutput = 64 << 20

	// lingering is how long a process that the program left behind may take
	// to finish printing, as tee does.
	lingering = 500 * time.Millisecond

	splitRemedy = `no shell splits the command, so write each word on its own: ["python3", "sim.py"]`
)

var (
	errTooMuch       = fmt.Errorf("printed more than the limit of %d MiB", MostOutput>>20)
	errStillPrinting = errors.New("ended while a process that it started was still printing; wait for that process")
)

// run makes one call in a folder. Its rows come from the file result, or else from stdout.
// Only an echo may have one of the taken names.
func (s *Script) run(ctx context.Context, c Call, dir, result string, taken []string) (r record, err error) {
	if err := ctx.Err(); err != nil {
		return r, err
	}
	argv, started := s.Argv(c), time.Now()
	stdout, stderr := limitedBuffer{discards: result != ""}, tail{}
	err = s.execute(ctx, argv, dir, &stdout, &stderr)
	if ctx.Err() != nil {
		return r, ctx.Err()
	}
	r.Seconds, r.Stderr = time.Since(started).Seconds(), stderr.text()
	if err == nil && result != "" {
		r.sheet, err = readResult(result, s.result[0].expand(c.value), s.given(c), taken)
	} else if err == nil {
		r.sheet, err = readOutput(stdout.data, s.given(c), taken)
	}
	if err != nil {
		return r, fmt.Errorf("%s %v\n%sto repeat it: %s", printable(argv[0]), err, stderr.report(), commandLine(s.dir, argv))
	}
	return r, nil
}

// readResult is readOutput for a file, which messages call shown.
func readResult(file, shown string, given map[string]string, taken []string) ([]byte, error) {
	switch info, err := os.Stat(file); {
	case err != nil || !info.Mode().IsRegular():
		return nil, fmt.Errorf("did not write its result, %s", shown)
	case info.Size() > MostOutput:
		return nil, fmt.Errorf("wrote more than the limit of %d MiB to %s", MostOutput>>20, shown)
	}
	written, err := os.ReadFile(file)
	if err == nil {
		written, err = readOutput(written, given, taken)
	}
	if err != nil {
		return nil, fmt.Errorf("%v (in its result, %s)", err, shown)
	}
	return written, nil
}

// execute returns once the program and all that it started have ended. Its
// errors continue a sentence that starts with the program's name.
func (s *Script) execute(ctx context.Context, argv []string, dir string, stdout *limitedBuffer, stderr *tail) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if s.timeout > 0 {
		timer := time.AfterFunc(s.timeout, func() { stop(fmt.Errorf("was stopped at its timeout of %v", s.timeout)) })
		defer timer.Stop()
	}
	program := argv[0]
	if isPath(program) && !filepath.IsAbs(program) {
		program = filepath.Join(dir, program)
	}
	cmd := exec.Command(program, argv[1:]...)
	cmd.Dir = dir

	streams := streams{fail: stop}
	defer streams.abandon()
	var outErr, errErr error
	cmd.Stdout, outErr = streams.pipeTo(stdout)
	cmd.Stderr, errErr = streams.pipeTo(stderr)
	if err := errors.Join(outErr, errErr); err != nil {
		return startFailure(argv[0], err)
	}
	family, err := startFamily(cmd)
	drained := streams.handOver()
	if err != nil {
		return startFailure(argv[0], err)
	}
	defer family.release()

	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	select {
	case err = <-exited:
	case <-ctx.Done():
		family.stop()
		closesWithin(drained, 50*time.Millisecond) // for its last words
		return context.Cause(ctx)
	}
	if err != nil {
		closesWithin(drained, 50*time.Millisecond)
		family.stop()
		return fmt.Errorf("failed: %v", err)
	}
	if !closesWithin(drained, lingering) {
		// Something holds a pipe. If it is silent, then the output is complete.
		size := stdout.size.Load()
		if !closesWithin(drained, lingering) && stdout.size.Load() != size {
			err = errStillPrinting
		}
		family.stop()
		closesWithin(drained, lingering)
	}
	streams.abandon()
	if context.Cause(ctx) == errTooMuch {
		return errTooMuch
	}
	return err
}

func closesWithin(done <-chan struct{}, limit time.Duration) bool {
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}

func startFailure(program string, err error) error {
	var remedy string
	switch {
	case errors.Is(err, exec.ErrNotFound) && strings.Contains(program, " "):
		return fmt.Errorf("is not on the PATH; %s", splitRemedy)
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, exec.ErrDot):
		return fmt.Errorf("is not on the PATH; a program in the definition's folder is written %q", "./"+program)
	case errors.Is(err, fs.ErrPermission):
		remedy = "; make it executable, or put its interpreter first in the command"
	case errors.Is(err, syscall.ENOEXEC):
		remedy = "; it needs a first line such as #!/bin/sh, or was built for another machine"
	case errors.Is(err, fs.ErrNotExist):
		remedy = "; it is missing, or the interpreter on its #! line is"
	}
	return fmt.Errorf("could not start: %v%s", err, remedy)
}

// streams copy what a program prints. Unlike those of os/exec, they can be
// waited for apart from the program.
type streams struct {
	fail         func(error)
	ours, theirs []*os.File
	copying      sync.WaitGroup
}

func (s *streams) pipeTo(destination io.Writer) (*os.File, error) {
	ours, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s.ours, s.theirs = append(s.ours, ours), append(s.theirs, theirs)
	s.copying.Go(func() {
		if _, err := io.Copy(destination, ours); errors.Is(err, errTooMuch) {
			s.fail(errTooMuch)
		}
	})
	return theirs, nil
}

// handOver leaves the writing ends to the program. The channel closes when no
// process has them any more, and all is read.
func (s *streams) handOver() <-chan struct{} {
	for _, end := range s.theirs {
		end.Close()
	}
	drained := make(chan struct{})
	go func() {
		s.copying.Wait()
		close(drained)
	}()
	return drained
}

func (s *streams) abandon() {
	for _, end := range append(s.theirs, s.ours...) {
		end.Close()
	}
	s.copying.Wait()
}
