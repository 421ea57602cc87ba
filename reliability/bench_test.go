package reliability

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"wsnlab/internal/fixture"
	"wsnlab/reliability/graphfile"
	"wsnlab/reliability/internal/graphtest"
)

func readShared(b *testing.B, name string, options graphfile.Options) *graphfile.Network {
	data, err := os.ReadFile(fixture.Shared(b, name))
	if err != nil {
		b.Fatal(err)
	}
	network, err := graphfile.Read(name, data, options)
	if err != nil {
		b.Fatal(err)
	}
	return network
}

// A hardCase is a row of hard/expected.csv.
type hardCase struct {
	*graphfile.Network
	terminals          []int
	precision, seconds float64 // the precision is 0 for an exact answer
	low, high          float64 // of the unreliability, to 12 digits
}

func eachHardCase(b *testing.B, run func(*testing.B, hardCase)) {
	for _, row := range graphtest.Rows(b, fixture.Shared(b, "hard/expected.csv")) {
		b.Run(row[0]+"/"+row[1]+"/"+row[2], func(b *testing.B) {
			number := func(column int) float64 {
				x, err := strconv.ParseFloat(row[column], 64)
				if err != nil && row[column] != "exact" {
					b.Fatal(err)
				}
				return x
			}
			c := hardCase{readShared(b, "hard/"+row[0], graphfile.Options{LinkFailure: number(2)}), nil, number(3), number(4), number(5), number(6)}
			c.terminals = c.Graph.AllNodes()
			if row[1] != "all" {
				var err error
				if c.terminals, err = c.Find("terminal", row[1]); err != nil {
					b.Fatal(err)
				}
			}
			run(b, c)
		})
	}
}

// measure runs each iteration with another seed. It reports the slowest, and the
// most that any allocated, garbage included, and returns both.
func measure(b *testing.B, run func(seed uint64)) (seconds, megabytes float64) {
	var before, after runtime.MemStats
	for seed := uint64(0); b.Loop(); seed++ {
		runtime.ReadMemStats(&before)
		start := time.Now()
		run(seed)
		seconds = max(seconds, time.Since(start).Seconds())
		runtime.ReadMemStats(&after)
		megabytes = max(megabytes, float64(after.TotalAlloc-before.TotalAlloc)/1e6)
	}
	b.ReportMetric(seconds, "worst-s")
	b.ReportMetric(megabytes, "allocated-MB")
	return seconds, megabytes
}

// BenchmarkHard solves another shuffle of each network in each iteration. It
// fails if one misses its value, its precision, its seconds or 300 MB.
func BenchmarkHard(b *testing.B) {
	eachHardCase(b, func(b *testing.B, c hardCase) {
		seconds, megabytes := measure(b, func(seed uint64) {
			g, terminals := graphtest.Shuffle(c.Graph, c.terminals, seed)
			got := solve(b, g, terminals, Options{Precision: c.precision})
			holds := got.Best.Unreliability <= c.high*(1+1e-12) && got.Worst.Unreliability >= c.low*(1-1e-12)
			precise := got.Method == Exact || got.Method == Bounded && got.Best.Gain(got.Worst)/2 <= c.precision*min(c.low, 1-c.high)
			if !holds || !precise {
				b.Errorf("shuffle %d: got %+v", seed, got)
			}
		})
		if seconds > c.seconds || megabytes > 300 {
			b.Errorf("took %.2f s and %.0f MB; the limits are %v s and 300 MB", seconds, megabytes, c.seconds)
		}
	})
}

// BenchmarkHardImportance finds the importance of every link, to the precision of
// each row. It fails if one allocates over 300 MB, but for the two grids.
func BenchmarkHardImportance(b *testing.B) {
	eachHardCase(b, func(b *testing.B, c hardCase) {
		_, megabytes := measure(b, func(seed uint64) {
			g, terminals := graphtest.Shuffle(c.Graph, c.terminals, seed)
			if _, err := LinkImportances(b.Context(), g, terminals, Options{Precision: c.precision}); err != nil {
				b.Fatal(err)
			}
		})
		if megabytes > 300 && !strings.Contains(b.Name(), "grid_") {
			b.Errorf("took %.0f MB; the limit is 300 MB", megabytes)
		}
	})
}

// BenchmarkReach includes dependants. On the disk graph, each shuffle has another gateway.
func BenchmarkReach(b *testing.B) {
	for name, limit := range map[string]float64{"networks/leipzig-meshviewer.json": 0.5, "hard/disk_500_d8.txt": 3} {
		b.Run(name, func(b *testing.B) {
			network := readShared(b, name, graphfile.Options{LinkFailure: 0.01})
			seconds, _ := measure(b, func(seed uint64) {
				g, gateways := graphtest.Shuffle(network.Graph, network.Gateways, seed)
				if len(gateways) == 0 {
					gateways = []int{0}
				}
				for v, node := range findReach(b, g, gateways, ReachOptions{}).Nodes {
					if node.Method != Exact || node.Dependants.Method != Exact {
						b.Fatalf("shuffle %d, node %d: got %+v", seed, v, node)
					}
				}
			})
			if seconds > limit {
				b.Errorf("took %.2f s; the limit is %v s", seconds, limit)
			}
		})
	}
}

// BenchmarkWide leaves out dependants. It fails if too few nodes meet the
// precision, if one misses its reference bounds by far, or if it takes too long.
func BenchmarkWide(b *testing.B) {
	for name, c := range map[string]struct{ failure, precision, share, seconds float64 }{
		"water_net6.txt": {0.01, 1e-3, 1, 3}, "cube_1000.txt": {0.1, 0.1, 0.99, 5}, "disk_20000.txt": {0.01, 0.1, 0.95, 10},
	} {
		b.Run(name, func(b *testing.B) {
			network := readShared(b, "wide/"+name, graphfile.Options{LinkFailure: c.failure})
			find := func(id string) []int {
				nodes, err := network.Find("node", id)
				if err != nil {
					b.Fatal(err)
				}
				return nodes
			}
			seconds, _ := measure(b, func(seed uint64) {
				got := findReach(b, network.Graph, find("0"), ReachOptions{Options: Options{Seed: seed}, SkipDependants: true})
				known := 0.0
				for _, node := range got.Nodes {
					if node.meets(c.precision) {
						known++
					}
				}
				if b.ReportMetric(known/float64(len(got.Nodes)), "known"); known < c.share*float64(len(got.Nodes)) {
					b.Errorf("seed %d: only %v nodes are known to %v", seed, known, c.precision)
				}
				for _, row := range graphtest.Rows(b, fixture.Shared(b, "wide/expected.csv")) {
					if row[0] != name {
						continue
					}
					low, _ := strconv.ParseFloat(row[3], 64)
					high, _ := strconv.ParseFloat(row[4], 64)
					if node := got.Nodes[find(row[2])[0]]; !graphtest.Holds(low, node.Unreliability, high, node.bounds().Width()+1e-12) {
						b.Errorf("seed %d, node %s: got %+v", seed, row[2], node)
					}
				}
			})
			if seconds > c.seconds {
				b.Errorf("took %.2f s; the limit is %v s", seconds, c.seconds)
			}
		})
	}
}
