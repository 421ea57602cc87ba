package graph

import "math"

// Works returns the probability that the node is up, with all its digits.
func (n Node) Works() float64 { return works(n.Failure, n.Success) }

// Works returns the probability that the link is up, with all its digits.
func (l Link) Works() float64 { return works(l.Failure, l.Success) }

// Works returns the probability that the group is up, with all its digits.
func (r Group) Works() float64 { return works(r.Failure, r.Success) }

// WithSuccess returns the node as one that is up with probability p, however small.
func (n Node) WithSuccess(p float64) Node {
	n.Failure, n.Success = fromSuccess(p)
	return n
}

// WithSuccess returns the link as one that is up with probability p, however small.
func (l Link) WithSuccess(p float64) Link {
	l.Failure, l.Success = fromSuccess(p)
	return l
}

// works ignores a success that does not go with the failure, so setting Failure alone is always right.
func works(failure, success float64) float64 {
	if success > 0 && failure == failureBeside(success) {
		return success
	}
	return 1 - failure
}

func fromSuccess(p float64) (failure, success float64) {
	if p > 0 && p < 0.5 {
		return failureBeside(p), p
	}
	return 1 - p, 0
}

// failureBeside stays below 1, which is kept for a part that never works.
func failureBeside(success float64) float64 { return min(1-success, math.Nextafter(1, 0)) }
