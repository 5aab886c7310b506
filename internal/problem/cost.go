package problem

import (
	"cmp"
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// Rest is what is left after a prefix of a plan.
type Rest struct {
	Jobs []int
	// Front holds the time at which each factory finished its last batch.
	Front []int64
}

// Whole returns the rest of the empty prefix.
func (p *Problem) Whole() Rest { return Rest{Jobs: p.Jobs(), Front: p.Free} }

// Advance runs one batch, its jobs in the order given. It reads each factory's
// last finish from before, writes the new ones to after, which may be the same
// slice, and returns the batch's cost.
func (p *Problem) Advance(before, after []int64, jobs []int) int64 {
	clock := before[0] + p.Setup[0]
	for _, j := range jobs {
		clock = max(clock, p.Ready[j]) + p.Processing[j*p.F]
	}
	after[0] = clock
	for f := 1; f < p.F; f++ {
		clock = max(clock, before[f]+p.Setup[f])
		for _, j := range jobs {
			clock += p.Processing[j*p.F+f]
		}
		after[f] = clock
	}
	cost := p.Delivery
	for _, j := range jobs {
		cost += p.JobCost(j, clock)
	}
	return cost
}

// JobCost returns the holding and late cost of a job delivered at that time.
func (p *Problem) JobCost(job int, delivered int64) int64 {
	return p.Holding[job]*delivered + p.Late[job]*max(0, delivered-p.Due[job])
}

// Cost returns the cost of a plan.
func (p *Problem) Cost(plan models.Plan) int64 {
	finish := slices.Clone(p.Free)
	var cost int64
	for _, jobs := range plan {
		cost += p.Advance(finish, finish, jobs)
	}
	return cost
}

// Dominates reports whether prefix a, completed in the same way, costs no more
// than prefix b over the same jobs. If a is at most lag behind b at every factory,
// each job left is delivered at most lag later, and a unit of delay to them all
// costs at most urgency.
func Dominates(costA int64, frontA []int64, costB int64, frontB []int64, urgency int64) bool {
	saving := costB - costA
	if saving < 0 {
		return false
	}
	frontB = frontB[:len(frontA)]
	for f, time := range slices.Backward(frontA) {
		if (time-frontB[f])*urgency > saving {
			return false
		}
	}
	return true
}

// SortByReady puts a batch's jobs in their best order: that of ready time.
func (p *Problem) SortByReady(jobs []int) {
	const short = 16
	switch ready := p.Ready; {
	case !p.HasReady:
	case len(jobs) > short:
		slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(ready[a], ready[b]) })
	default:
		// Proofs sort millions of short batches, which is faster without a call for each comparison.
		for i, j := range jobs {
			for ; i > 0 && ready[jobs[i-1]] > ready[j]; i-- {
				jobs[i] = jobs[i-1]
			}
			jobs[i] = j
		}
	}
}

// Fill cuts a job order into batches that are each as full as the next job
// allows. The batches share the order's memory.
func (p *Problem) Fill(order []int) models.Plan {
	var plan models.Plan
	for first := 0; first < len(order); {
		end, load := first, int64(0)
		for end < len(order) && end-first < p.MaxBatch && load+p.Size[order[end]] <= p.Capacity {
			load += p.Size[order[end]]
			end++
		}
		plan = append(plan, order[first:end:end])
		first = end
	}
	return plan
}

// Jobs returns 0, 1, ..., N-1.
func (p *Problem) Jobs() []int {
	jobs := make([]int, p.N)
	for j := range jobs {
		jobs[j] = j
	}
	return jobs
}

// Clone returns a copy of a plan that shares no memory with it.
func Clone(plan models.Plan) models.Plan {
	order := slices.Concat(plan...)
	clone := make(models.Plan, len(plan))
	for b, jobs := range plan {
		clone[b], order = order[:len(jobs):len(jobs)], order[len(jobs):]
	}
	return clone
}
