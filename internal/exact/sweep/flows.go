package sweep

import (
	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/tune"
)

// flow is one choice of the Lagrangian multipliers, in whole numbers. With r jobs
// left, r units of flow reach the front, and flow[r][f] is the part that does so
// at factory f or a later one; each row ends with a 0. Flow only moves towards the
// first factory, so any table that falls along its rows and rises by at most a
// unit from one row to the next gives a valid bound.
type flow [][]int32

var tPull, tEven = tune.F("AL", -1), tune.F("EV", 0)

// flows returns a flow for each cut. Each leans from the root's shares towards one
// factory, since the front of a label most often makes one the bottleneck.
func (s *sweep) flows(shares []float32) (all [kernel.Lanes]flow) {
	factories := s.p.F
	for k := range all {
		pull, factory := s.lean(k)
		all[k] = flow{make([]int32, factories+1)}
		for r := 1; r <= s.p.N; r++ {
			row, share := make([]int32, factories+1), 0.0
			for f := factories - 1; f > 0; f-- {
				share += float64((1 - pull) * ((1-tEven)*float64(shares[(s.p.N-r)*factories+f]) + tEven/float64(factories)))
				if f == factory {
					share += pull
				}
				row[f] = max(row[f+1], min(int32(float64(share*float64(int32(r)*s.unit))+0.5), all[k][r-1][f]+s.unit))
			}
			row[0] = int32(r) * s.unit
			all[k] = append(all[k], row)
		}
	}
	return all
}

// lean returns how far a cut leans, and towards which factory.
func (s *sweep) lean(cut int) (pull float64, factory int) {
	factories := s.p.F
	spread := min(factories, kernel.Lanes)
	pull = tPull
	if pull < 0 {
		pull = min(1, float64(factories)/30)
		if s.p.MaxBatch == 1 {
			pull = 1
		}
	}
	// Cuts to spare go round the factories again, and lean less.
	for range cut / spread {
		pull *= tune.F("DECAY", 0.4)
	}
	inRound := min(spread, kernel.Lanes-cut/spread*spread)
	return pull, (2*(cut%spread) + 1) * factories / (2 * inRound)
}

// terms returns the weights of a front with r jobs left, as the kernel takes them.
func terms(all *[kernel.Lanes]flow, r int) (cuts []int32) {
	for _, flow := range all {
		count := len(cuts)
		cuts = append(cuts, 0)
		for f, later := range flow[r][1:] {
			if weight := flow[r][f] - later; weight > 0 {
				cuts = append(cuts, int32(f*kernel.Lanes), weight)
				cuts[count]++
			}
		}
	}
	return cuts
}
