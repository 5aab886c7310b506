package verify

import (
	"fmt"
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// enumerationLimit keeps Enumerate to seconds: n jobs have up to n! x 2^(n-1) plans.
const enumerationLimit = 9

// Enumerate returns a cheapest schedule by trying every order of the jobs with
// every way to cut it into batches. It prunes nothing, which makes it an oracle
// for tests, and it refuses more than nine jobs.
func Enumerate(in *models.Instance) (*models.Schedule, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	n := len(in.Jobs)
	if n > enumerationLimit {
		return nil, fmt.Errorf("enumeration takes at most %d jobs, not %d", enumerationLimit, n)
	}
	e := enumeration{in: in, order: make([]int, n), stops: make([][]models.Stop, n+1)}
	for j := range e.order {
		e.order[j] = j
	}
	for b := range e.stops {
		e.stops[b] = make([]models.Stop, len(in.Factories))
	}
	e.extend(0, 0, models.Costs{})
	return timetable(in, e.best), nil
}

type enumeration struct {
	in       *models.Instance
	order    []int
	stops    [][]models.Stop // of each closed batch, after a row of zeros
	plan     models.Plan
	best     models.Plan
	bestCost models.Decimal
}

// extend tries every next job for the open batch order[first:placed].
func (e *enumeration) extend(first, placed int, costs models.Costs) {
	if first == len(e.order) && (e.best == nil || total(costs).Cmp(e.bestCost) < 0) {
		e.best, e.bestCost = nil, total(costs)
		for _, jobs := range e.plan {
			e.best = append(e.best, slices.Clone(jobs))
		}
	}
	for i := placed; i < len(e.order); i++ {
		e.order[placed], e.order[i] = e.order[i], e.order[placed]
		if jobs := e.order[first : placed+1]; load(e.in, jobs).Cmp(e.in.Capacity) <= 0 {
			e.extend(first, placed+1, costs)
			b := len(e.plan)
			delivered := travel(e.in, jobs, e.stops[b], e.stops[b+1])
			e.plan = append(e.plan, jobs)
			e.extend(placed+1, placed+1, charge(e.in, jobs, delivered, costs))
			e.plan = e.plan[:b]
		}
		e.order[placed], e.order[i] = e.order[i], e.order[placed]
	}
}
