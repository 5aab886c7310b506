// Package problem is the timing core: an instance in the form that the solvers
// work on, and the one step that times and costs a batch.
//
// Numbers are whole, with common factors divided out. Time 0 is the first moment
// at which a job can start. Each factory's clock is set back by the travel time
// that leads to it, so that transport is a constant part of the cost. Fixed
// batches have run already: they are part of the start state, and their jobs are
// not among the problem's.
//
// The plain problem has sizes, ready times, set-ups, holding costs and due dates.
// Everything else is a [Rule], which hooks into [Problem.Step] and declares the
// properties that it keeps. Code that relies on a property asks [Problem.Keeps].
package problem

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// Problem is an instance in solver units. A plan's plain cost in these units is
//
//	Delivery x batches + sum of Holding[j] x C[j] + Late[j] x max(0, C[j] - Due[j])
//
// where C[j] is when job j's batch leaves the last factory. No cost or time
// exceeds 1e17. Methods must not change a Problem.
type Problem struct {
	Instance *models.Instance
	// N counts the jobs to plan, which may be none, and F the factories.
	N, F int
	// Index holds each job's index in the instance.
	Index []int
	// Processing holds F times for each job; see Times.
	Processing []int64
	// Setup and Free hold a value for each factory. Free stands for the finish of the
	// batch before the first in the plain recurrence. It is positive only without IdleStart.
	Setup, Free []int64
	// Start is the state before the first batch. With PlainTiming it begins with Free.
	Start State
	// These hold a value for each job. Due can be negative; it is 0 where Late is.
	Size, Ready, Holding, Due, Late []int64
	// Delivery is the least that a batch costs.
	Capacity, Delivery int64
	// MaxBatch is the most jobs that a batch needs to hold: the most that fit,
	// or fewer where some optimal plan has no larger batch.
	MaxBatch int

	// These tell which plain data is worth a look; what is sound follows from Keeps alone.
	// HasSizes is false when any MaxBatch jobs fit a vehicle, and HasWeights when all
	// jobs have one holding cost.
	HasSizes, HasWeights, HasReady, HasSetups, HasDue bool

	// Rules lists those beyond the plain problem.
	Rules []Rule
	hooks
	keeps Property
	// labels lists the slots of a state that are no times.
	labels []int
	// endRate is what a unit of delay to the last delivery costs, beside its jobs' own costs.
	endRate int64
	horizon int64

	// TimeUnit is the user's time for one unit of ours, and Origin that of our time 0.
	TimeUnit, Origin models.Decimal
	// The user's cost is (offset + unit x ours) / 10^costPlaces.
	offset, unit int64
	costPlaces   int
}

// Times returns a job's processing time at each factory.
func (p *Problem) Times(job int) []int64 { return p.Processing[job*p.F : (job+1)*p.F] }

// UserCost converts a cost or a bound to the user's units.
func (p *Problem) UserCost(cost int64) models.Decimal {
	return models.NewDecimal(p.offset+p.unit*cost, p.costPlaces)
}

// OwnCost is the reverse of UserCost. A bound between two costs is rounded up, and one with too many digits counts as 0.
func (p *Problem) OwnCost(cost models.Decimal) int64 {
	units := scaled(cost, p.costPlaces) - p.offset
	if units <= 0 {
		return units / p.unit
	}
	return (units + p.unit - 1) / p.unit
}

// Horizon returns a time by which every plan is finished.
func (p *Problem) Horizon() int64 { return p.horizon }

// Jobs returns 0, 1, ..., N-1.
func (p *Problem) Jobs() []int {
	jobs := make([]int, p.N)
	for j := range jobs {
		jobs[j] = j
	}
	return jobs
}

// Identical reports whether two jobs can change places in any plan at no cost.
func (p *Problem) Identical(a, b int) bool {
	for _, rule := range p.Rules {
		if comparer, ok := rule.(Comparer); !ok || !comparer.Same(a, b) {
			return false
		}
	}
	return slices.Equal(p.Times(a), p.Times(b)) && p.Size[a] == p.Size[b] && p.Ready[a] == p.Ready[b] &&
		p.Holding[a] == p.Holding[b] && p.Due[a] == p.Due[b] && p.Late[a] == p.Late[b]
}

// MinBatches returns a number of batches that no plan can go below.
func (p *Problem) MinBatches() int { return p.MinBatchesFor(p.Jobs()) }

// MinBatchesFor returns a number of batches that these jobs need at least.
func (p *Problem) MinBatchesFor(jobs []int) int {
	if p.groups == nil {
		return p.minBatches(jobs, 0)
	}
	count, seen := 0, make([]int, 0, 8)
	for _, j := range jobs {
		// A few groups are worth a pass each.
		if group := p.groups[j]; len(seen) < 64 && !slices.Contains(seen, group) {
			count, seen = count+p.minBatches(jobs, group), append(seen, group)
		}
	}
	return max(count, (len(jobs)+p.MaxBatch-1)/p.MaxBatch)
}

func (p *Problem) minBatches(jobs []int, group int) int {
	var load int64
	count, large := 0, 0
	for _, j := range jobs {
		if p.Group(j) != group {
			continue
		}
		if load, count = load+p.Size[j], count+1; 2*p.Size[j] > p.Capacity {
			large++
		}
	}
	return max(large, int((load+p.Capacity-1)/p.Capacity), (count+p.MaxBatch-1)/p.MaxBatch)
}

// MeanTime returns the mean processing time, or 1 if that is 0. Methods measure
// their steps in it, so that the scale of the data does not matter.
func (p *Problem) MeanTime() float64 {
	if total := sum(p.Processing); total > 0 {
		return float64(total) / float64(len(p.Processing))
	}
	return 1
}

// Scatter returns the standard deviation of the processing times at a factory.
func (p *Problem) Scatter() float64 {
	var variance float64
	for f := range p.F {
		var total, squares float64
		for j := range p.N {
			time := float64(p.Times(j)[f])
			total, squares = total+time, squares+float64(time*time)
		}
		variance += max(0, squares-total*total/float64(p.N)) / float64(p.N*p.F)
	}
	return math.Sqrt(variance)
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}
