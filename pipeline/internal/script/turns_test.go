package script

import (
	"sync"
	"testing"

	"wsnlab/pipeline/internal/cache"
)

func TestCallsOfTwoProcessesThatBeginTogetherSeeEachOther(t *testing.T) {
	store := cache.In(t.TempDir())
	for round := range 100 {
		var attempts [2]attempt
		var releases [2]func()
		var begun sync.WaitGroup
		for i := range attempts {
			site := newSite(store)
			site.HasNeighbours = true
			begun.Go(func() { releases[i], _ = site.takeTurn(t.Context(), &attempts[i]) })
		}
		begun.Wait()
		releases[0]()
		releases[1]()
		if !attempts[0].hadNeighbours || !attempts[1].hadNeighbours {
			t.Fatalf("in round %d, a call took itself to be alone", round)
		}
	}
}
