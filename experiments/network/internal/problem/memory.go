package problem

import (
	"fmt"
	"strconv"
	"strings"

	"wsnlab/internal/lazy"
)

var memorySize = lazy.Regexp(`^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$`)

// parseMemory reads a size such as 500MB, 2G or 1.5GiB.
func parseMemory(text string) (int64, error) {
	const least, most = 1e6, 1e15
	if match := memorySize().FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); match != nil {
		size, _ := strconv.ParseFloat(match[1], 64)
		step := 1000.0
		if match[3] != "" {
			step = 1024
		}
		for range strings.Index(" kmgt", match[2]) {
			size *= step
		}
		if size >= least {
			return int64(min(size, most)), nil
		}
	}
	return 0, fmt.Errorf("expected a size of 1MB or more, such as 500MB or 4GB, found %q", text)
}

// engineMemory is the budget less what the program, the graph and the search for an order take.
func (n *Network) engineMemory() int64 {
	const program, perPart = 32e6, 600
	rest := program + int64(len(n.File.Graph.Nodes)+len(n.File.Graph.Links))*perPart
	return max(n.Memory/20*19-rest, n.Memory/4)
}
