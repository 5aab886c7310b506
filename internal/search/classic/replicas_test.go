package classic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// Noise that is large but at one position sends each lane's jobs there.
func TestAShiftTimesEveryPosition(t *testing.T) {
	exact := 0
	eachShop(t, 600, 12, func(seed uint64, s *shop, rng *rand.Rand) {
		n, origin := s.p.N, max(0, s.p.Start[0])
		r := newReplicas(s.newSequence(rng.Perm(n)))
		for range 12 {
			count := 1 + rng.IntN(min(n, mostBlock))
			from, noise, wants := rng.IntN(n-count+1), make([]kernel.Shorts, n), [lanes][]int{}
			for lane, order := range r.orders {
				at := rng.IntN(n - count + 1)
				for i := range noise {
					if i != at {
						noise[i][lane] = math.MaxUint16
					}
				}
				wants[lane] = slices.Insert(slices.Delete(slices.Clone(order), from, from+count), at, order[from:from+count]...)
			}
			for lane, end := range r.shift(from, count, noise) {
				want, rounding := r.scale*float64(s.newSequence(wants[lane]).makespan()-origin), 0.0
				if r.scale < 1 {
					rounding = float64(2 * n * s.p.F)
				} else {
					exact++
				}
				if want+rounding < math.MaxUint16 && (!slices.Equal(r.orders[lane], wants[lane]) || math.Abs(float64(end)-want) > rounding) {
					t.Fatalf("seed %d: %v ends at %d, want %v at %v", seed, r.orders[lane], end, wants[lane], want)
				}
			}
			if !s.setups {
				r.swap(rng.IntN(n), make([]kernel.Shorts, n))
			}
		}
	})
	if exact == 0 {
		t.Error("every shop was rounded")
	}
}

func TestAnnealingAloneFindsTinyOptima(t *testing.T) {
	tried, missed := 0, 0
	eachShop(t, 300, 7, func(_ uint64, s *shop, rng *rand.Rand) {
		if s.p.N <= mostBlock {
			return
		}
		least, dearest := s.extremes(s.p.Jobs(), 0, s.p.N)
		own := &thread{sequence: s.newSequence(dearest), rng: rng}
		own.end = own.makespan()
		own.anneal(newMeter(budget(nil, 1e6)), 1)
		// Rounded times hide small differences.
		if tried++; float64(s.stepCost(own.order)) > 1.001*float64(least) {
			missed++
		}
	})
	if tried == 0 || missed > tried/20 {
		t.Errorf("%d of %d optima are missed", missed, tried)
	}
}
