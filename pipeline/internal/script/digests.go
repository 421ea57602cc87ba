package script

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"sync"

	"wsnlab/pipeline/internal/cache"
)

// Digests are the hashes of the files that scripts read. The files may be
// large, so only the program itself sees their contents.
type Digests struct {
	mu      sync.Mutex
	digests map[string]string
	seen    map[string]fs.FileInfo // the file when it last had its digest
}

func (s *Digests) Expect(name, digest string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.digests == nil {
		s.digests, s.seen = map[string]string{}, map[string]fs.FileInfo{}
	}
	s.digests[name] = digest
}

func (s *Digests) All() map[string]string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return maps.Clone(s.digests)
}

// Of returns the hash that the file had when it was first asked for.
func (s *Digests) Of(name, path string) (string, error) {
	s.mu.Lock()
	digest := s.digests[name]
	s.mu.Unlock()
	if digest != "" {
		return digest, nil
	}
	info, err := os.Stat(path)
	if err == nil {
		digest, err = cache.DigestFile(path)
	}
	if err != nil {
		return "", err
	}
	s.Expect(name, digest)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.seen[name] = info
	return digest, nil
}

// Verify hashes a file again only if its size or time has changed.
func (s *Digests) Verify(name, path string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.digests[name] == "" { // a call has made it, so it is no input
		return nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if seen := s.seen[name]; seen != nil && os.SameFile(seen, info) && seen.Size() == info.Size() && seen.ModTime().Equal(info.ModTime()) {
		return nil
	}
	digest, err := cache.DigestFile(path)
	if err != nil {
		return err
	}
	if digest != s.digests[name] {
		return fmt.Errorf("%s has changed since this work was planned; run again or, if the script writes it, name it in outputs", name)
	}
	s.seen[name] = info
	return nil
}
