package graphfile

import "math"

const earthRadius = 6371008.8 // in metres

// allowAnyRange lets a radio law without a range link any two nodes.
func (b *builder) allowAnyRange() {
	if b.options.LinkSuccess != nil && b.options.Range == 0 {
		b.options.Range = math.Inf(1)
	}
}

// checkPairs refuses to try a law on more pairs than there may be links.
func (b *builder) checkPairs() {
	if n := len(b.Graph.Nodes); math.IsInf(b.options.Range, 1) && b.options.LinkSuccess != nil && n*(n-1)/2 > MaxLinks {
		b.refuse(0, "%d nodes make more pairs than the limit of %d links; give the longest useful link with %s", n, MaxLinks, b.options.Spell(option("Range")))
	}
}

// applyLaw gives its probability to a link whose ends are a straight distance apart. It reports whether the link can work.
func (b *builder) applyLaw(link *entry, distance float64) bool {
	if b.Geographic {
		distance = 2 * earthRadius * math.Asin(min(1, distance/(2*earthRadius)))
	}
	b.pairsTried++
	b.limit(link.line, b.pairsTried, 10*MaxLinks, "pairs in range")
	const place = "%s from %.60q to %.60q, where d is %.6g"
	p, err := b.options.LinkSuccess(distance)
	switch {
	case err != nil:
		b.refuse(link.line, place+": %v", option("LinkSuccess"), link.source, link.target, distance, err)
	case !isProbability(p):
		b.refuse(link.line, place+", gives %v, which is not a probability", option("LinkSuccess"), link.source, link.target, distance, p)
	}
	if b.linkOrigins == nil {
		b.linkOrigins = []string{b.options.Spell(option("LinkSuccess"))}
		if b.options.LinkFailure > 0 {
			b.linkOrigins = append(b.linkOrigins, b.options.Spell(option("LinkFailure")))
		}
	}
	link.chance, link.given = combine(Product, chance{1 - p, p}, chance{b.options.LinkFailure, 1 - b.options.LinkFailure}), true
	return p > 0
}
