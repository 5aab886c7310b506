// Package problem restates an instance in the form that the solvers work on:
// whole numbers with common factors divided out, and no transport.
//
// Transport goes by shifting each factory's clock back by the travel time that
// leads to it. A batch is then delivered when it finishes at the last factory,
// and the time on the road is a constant part of the cost.
package problem

import (
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// Problem is an instance in solver units. A plan's cost in these units is
//
//	Delivery x batches + sum of Holding[j] x C[j] + Late[j] x max(0, C[j] - Due[j])
//
// where C[j] is when job j's batch finishes at the last factory. No such cost
// or time exceeds 1e17. Methods must not change a Problem.
type Problem struct {
	Instance *models.Instance
	// N counts the jobs and F the factories.
	N, F int
	// Processing holds F times for each job; see Times.
	Processing []int64
	// Setup and Free hold a value for each factory. Free, which is never
	// positive, stands for the finish of the batch before the first.
	Setup, Free []int64
	// These hold a value for each job. Due can be negative; it is 0 where Late is.
	Size, Ready, Holding, Due, Late []int64
	Capacity, Delivery              int64
	// MaxBatch is the most jobs that a batch needs to hold: the most that fit,
	// or fewer where some optimal plan has no larger batch.
	MaxBatch int

	// HasSizes is false when any MaxBatch jobs fit a vehicle, and HasWeights
	// when all jobs have one holding cost.
	HasSizes, HasWeights, HasReady, HasSetups, HasDue bool

	// TimeUnit is the user's time for one unit of ours.
	TimeUnit models.Decimal
	// The user's cost is (offset + unit x ours) / 10^costPlaces.
	offset, unit int64
	costPlaces   int
}

// Times returns a job's processing time at each factory.
func (p *Problem) Times(job int) []int64 { return p.Processing[job*p.F : (job+1)*p.F] }

// Base reports whether this is the paper's problem: jobs differ only in their
// processing times, and there are no set-ups.
func (p *Problem) Base() bool {
	return !p.HasSizes && !p.HasWeights && !p.HasReady && !p.HasSetups && !p.HasDue
}

// UserCost converts a cost or a bound to the user's units.
func (p *Problem) UserCost(cost int64) models.Decimal {
	return models.NewDecimal(p.offset+p.unit*cost, p.costPlaces)
}

// Horizon returns a time by which every plan is finished.
func (p *Problem) Horizon() int64 {
	horizon := slices.Max(p.Ready)
	for _, time := range p.Processing {
		horizon += time
	}
	for _, setup := range p.Setup {
		horizon += setup * int64(p.N)
	}
	return horizon
}

// MinBatches returns a number of batches that no plan can go below.
func (p *Problem) MinBatches() int { return p.MinBatchesFor(p.Jobs()) }

// MinBatchesFor returns a number of batches that these jobs need at least.
func (p *Problem) MinBatchesFor(jobs []int) int {
	var load int64
	large := 0
	for _, j := range jobs {
		load += p.Size[j]
		if 2*p.Size[j] > p.Capacity {
			large++
		}
	}
	return max(large, int((load+p.Capacity-1)/p.Capacity), (len(jobs)+p.MaxBatch-1)/p.MaxBatch)
}

// MeanTime returns the mean processing time, or 1 if that is 0. Methods measure
// their steps in it, so that the scale of the data does not matter.
func (p *Problem) MeanTime() float64 {
	var sum int64
	for _, time := range p.Processing {
		sum += time
	}
	if sum == 0 {
		return 1
	}
	return float64(sum) / float64(len(p.Processing))
}
