// Package disjoint keeps track of which elements have been joined.
package disjoint

// Sets is a union-find structure. An entry holds its parent, or for a root the
// negated size of its set.
type Sets []int32

// NewSets returns n sets of one element each.
func NewSets(n int) Sets {
	s := make(Sets, n)
	s.Reset()
	return s
}

// Reset separates all elements again.
func (s Sets) Reset() {
	for i := range s {
		s[i] = -1
	}
}

// Root returns the element that stands for the set of v.
func (s Sets) Root(v int) int {
	for s[v] >= 0 {
		if grandparent := s[s[v]]; grandparent >= 0 {
			s[v] = grandparent
		}
		v = int(s[v])
	}
	return v
}

// Size returns the number of elements in the set of a root.
func (s Sets) Size(root int) int { return int(-s[root]) }

// Join unites the sets of a and b.
func (s Sets) Join(a, b int) {
	if a, b = s.Root(a), s.Root(b); a != b {
		s.JoinRoots(a, b)
	}
}

// JoinRoots unites the sets of two different roots, and returns the one that stays a root.
func (s Sets) JoinRoots(a, b int) int {
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = int32(a)
	return a
}
