package problem

import (
	"slices"

	"github.com/flowbatch/flowbatch/models"
)

// New validates and converts an instance, and applies the presolve on batch sizes.
func New(in *models.Instance) (*Problem, error) {
	p, err := Unreduced(in)
	if err != nil {
		return nil, err
	}
	p.MaxBatch = p.largestUsefulBatch()
	p.HasSizes = p.HasSizes && p.MaxBatch > 1
	return p, nil
}

// Unreduced is New without the presolve, for the paper's own methods.
func Unreduced(in *models.Instance) (*Problem, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	precision := in.Precision()
	p := &Problem{Instance: in, N: len(in.Jobs), F: len(in.Factories), costPlaces: precision.Cost}
	p.convert(precision)
	p.reduce(precision)
	p.classify()
	return p, nil
}

// scaled cannot fail: validation has bounded every number at its precision.
func scaled(d models.Decimal, places int) int64 {
	units, _ := d.Scaled(places)
	return units
}

func (p *Problem) convert(precision models.Precision) {
	in := p.Instance
	var road int64
	for _, factory := range in.Factories {
		setup := scaled(factory.Setup, precision.Time)
		p.Setup = append(p.Setup, setup)
		// No batch arrives before shifted time 0, so being free sooner is no gain.
		p.Free = append(p.Free, -min(road, setup))
		road += scaled(factory.Transport, precision.Time)
	}
	p.Capacity = scaled(in.Capacity, precision.Size)
	p.Delivery = scaled(in.DeliveryCost, precision.Cost)
	p.Processing = make([]int64, 0, p.N*p.F)
	ratePlaces := precision.Cost - precision.Time
	for j, job := range in.Jobs {
		for _, time := range job.Processing {
			p.Processing = append(p.Processing, scaled(time, precision.Time))
		}
		p.Size = append(p.Size, scaled(in.SizeOf(j), precision.Size))
		p.Ready = append(p.Ready, scaled(job.Ready, precision.Time))
		p.Holding = append(p.Holding, scaled(in.HoldingCostOf(j), ratePlaces))
		p.Late = append(p.Late, scaled(in.LateCostOf(j), ratePlaces))
		p.Due = append(p.Due, 0)
		if p.Late[j] > 0 {
			p.Due[j] = scaled(*job.Due, precision.Time) - road
		}
		p.offset += p.Holding[j] * (road - p.Ready[j])
	}
}

// reduce divides out common factors. Smaller numbers fit narrower vector lanes
// and MIP tolerances, and a bound rounds up to the next possible cost.
func (p *Problem) reduce(precision models.Precision) {
	timeUnit := divideOut(0, p.Processing, p.Setup, p.Free, p.Ready, p.Due)
	p.TimeUnit = models.NewDecimal(timeUnit, precision.Time)
	for j := range p.N {
		p.Holding[j] *= timeUnit
		p.Late[j] *= timeUnit
	}
	p.unit = divideOut(p.Delivery, p.Holding, p.Late)
	p.Delivery /= p.unit
	p.Capacity /= divideOut(p.Capacity, p.Size)
}

// divideOut divides the lists by the greatest divisor that they share with
// extra, and returns it.
func divideOut(extra int64, lists ...[]int64) int64 {
	divisor := extra
	for _, list := range lists {
		for _, value := range list {
			for value = max(value, -value); value != 0; {
				divisor, value = value, divisor%value
			}
			if divisor == 1 {
				return 1
			}
		}
	}
	divisor = max(divisor, 1)
	for _, list := range lists {
		for i := range list {
			list[i] /= divisor
		}
	}
	return divisor
}

func (p *Problem) classify() {
	sizes := slices.Sorted(slices.Values(p.Size))
	var smallest, largest int64
	for p.MaxBatch < p.N && smallest+sizes[p.MaxBatch] <= p.Capacity {
		smallest += sizes[p.MaxBatch]
		p.MaxBatch++
		largest += sizes[p.N-p.MaxBatch]
	}
	p.HasSizes = largest > p.Capacity
	p.HasWeights = slices.Min(p.Holding) != slices.Max(p.Holding)
	p.HasReady = slices.Max(p.Ready) > 0
	p.HasSetups = slices.Max(p.Setup) > 0
	p.HasDue = slices.Max(p.Late) > 0
}

// largestUsefulBatch rules out batches that are no cheaper than their two halves.
// Without set-ups a split delays nobody, and it delivers the first half sooner
// by the second half's time at the last factory. At two jobs this is the
// no-batching presolve: delivery cost <= holding cost x the shortest such time.
func (p *Problem) largestUsefulBatch() int {
	if p.HasSetups {
		return p.MaxBatch
	}
	last := make([]int64, p.N)
	for j := range last {
		last[j] = p.Times(j)[p.F-1]
	}
	slices.Sort(last)
	holding := slices.Min(p.Holding)
	var secondHalf int64
	for size := 2; size <= p.MaxBatch; size++ {
		if size%2 == 0 {
			secondHalf += last[size/2-1]
		}
		if p.Delivery <= holding*int64((size+1)/2)*secondHalf {
			return size - 1
		}
	}
	return p.MaxBatch
}
