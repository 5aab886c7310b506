package exact

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/bounds"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// twins returns for each job the last job before it that is the same in every respect.
func twins(p *problem.Problem) []set {
	before := make([]set, p.N)
	for j := range p.N {
		for i := range j {
			if slices.Equal(p.Times(i), p.Times(j)) && p.Size[i] == p.Size[j] && p.Ready[i] == p.Ready[j] &&
				p.Holding[i] == p.Holding[j] && p.Due[i] == p.Due[j] && p.Late[i] == p.Late[j] {
				before[j] = only(i)
			}
		}
	}
	return before
}

// arc numbers the batch of that size that starts at a place.
func (s *search) arc(place, size int) int { return place*s.p.MaxBatch + size - 1 }

// fix returns for each arc the jobs that it can hold in a plan cheaper than the
// best: those for which the root's cheapest path through the arc, with the job
// forced in, stays below that cost.
func (s *search) fix(root *bounds.Root) []set {
	p := s.p
	allowed := slices.Repeat([]set{{math.MaxUint64, math.MaxUint64}}, p.N*p.MaxBatch)
	grid := bounds.NewGrid(p)
	if grid == nil || !s.uses(pruneFixed) {
		return allowed
	}
	var c bounds.Certificate
	grid.Certify(p.Whole(), &root.Duals.Grid, &c)
	soFar := slices.Repeat([]int64{math.MaxInt64}, p.N+1)
	soFar[0] = c.Base
	costs, cheapest := make([]int64, p.N), []int64(nil)
	for place := range p.N {
		for size := 1; size <= min(p.MaxBatch, p.N-place); size++ {
			path := soFar[place] + c.Arc(place, size, costs)
			cheapest = bounds.Smallest(cheapest, costs, size)
			for _, cost := range cheapest {
				path += cost
			}
			soFar[place+size] = min(soFar[place+size], path-c.ToGo[place+size])
			arc := &allowed[s.arc(place, size)]
			for j, cost := range costs {
				if c.Round(path+max(0, cost-cheapest[size-1])) >= s.tracker.Cost() {
					*arc = arc.without(only(j))
				}
			}
		}
	}
	return allowed
}
