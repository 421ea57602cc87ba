package graphfile

// settleRepeats deals with several entries for one pair of nodes. They are
// parallel links, but in a file of bare links they may as well be a log of measurements.
func (b *builder) settleRepeats() {
	switch {
	case b.options.Repeated == Mean:
		rows := len(b.links)
		b.averageRepeats()
		if rows > len(b.links) {
			b.notef("averaged %d rows into %d", rows, len(b.links))
		}
	case b.options.Repeated == "" && b.onlyLinks:
		b.noteRepeats()
	}
}

// pair is the same for entries that repeat each other.
func (link entry) pair() [3]string {
	if (link.sense == undirected || link.sense == whole) && link.source > link.target {
		return [3]string{link.target, link.source, link.candidate}
	}
	return [3]string{link.source, link.target, link.candidate}
}

func (b *builder) noteRepeats() {
	lines := map[[3]string]int{}
	repeats, example := 0, entry{}
	for _, link := range b.links {
		if link.down {
			continue
		}
		if _, seen := lines[link.pair()]; !seen {
			lines[link.pair()] = link.line
		} else if repeats++; repeats == 1 {
			example = link
		}
	}
	if repeats > 0 {
		b.notef("line %d repeats the pair on line %d, and each repeated row (%d in all) counts as a parallel link; "+
			"if they are measurements of one link, %s averages them, and otherwise %s ends this note",
			example.line, lines[example.pair()], repeats, set("Repeated", Mean), set("Repeated", Parallel))
	}
}

// averageRepeats makes one entry of those that repeat each other. An entry that
// is down counts as a certain failure, and the link is down only if all are.
func (b *builder) averageRepeats() {
	var links []entry
	var samples []int
	index := map[[3]string]int{}
	for _, link := range b.links {
		i, seen := index[link.pair()]
		if !seen {
			i, index[link.pair()] = len(links), len(links)
			links = append(links, entry{source: link.source, target: link.target, sense: link.sense, line: link.line, marks: link.marks, down: true})
			samples = append(samples, 0)
		}
		mean := &links[i]
		mean.join(link.marks)
		mean.down, mean.given = mean.down && link.down, mean.given || link.given && !link.down
		if link.down {
			link.chance = alwaysDown
		}
		if link.given || link.down {
			samples[i]++
			mean.failure += (link.failure - mean.failure) / float64(samples[i]) // exact for equal values
			mean.success += (link.success - mean.success) / float64(samples[i])
		}
	}
	b.links = links
}
