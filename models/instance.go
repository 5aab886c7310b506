package models

// The largest instance that flowbatch accepts.
const (
	MaxJobs      = 20_000
	MaxFactories = 200
)

// Instance is an order book and the chain of factories that makes it.
type Instance struct {
	Name string
	// Capacity limits the sum of the sizes in a batch.
	Capacity Decimal
	// HoldingCost is paid for each job and unit of time from ready to delivered.
	HoldingCost Decimal
	// DeliveryCost is paid once for each batch.
	DeliveryCost Decimal
	// LateCost is paid for each job and unit of time past its due date. Nil means 1.
	LateCost *Decimal
	// Factories are visited in this order by every job.
	Factories []Factory
	Jobs      []Job
}

// Factory is one stage of the chain. It works on one job at a time.
type Factory struct {
	Name string
	// Transport is the travel time to the next factory, or to the customer.
	Transport Decimal
	// Setup is spent before each batch, and may run before the batch arrives.
	Setup Decimal
}

// Job is one order. A nil field takes its default.
type Job struct {
	Name string
	// Processing holds a time for each factory.
	Processing []Decimal
	// Size is the job's share of a vehicle's capacity. Nil means 1.
	Size *Decimal
	// Ready is the earliest time that the first factory can start the job.
	Ready Decimal
	// HoldingCost replaces the instance's for this job.
	HoldingCost *Decimal
	// Due is the time of delivery after which the job is late. Nil means never.
	Due *Decimal
	// LateCost replaces the instance's for this job.
	LateCost *Decimal
}

// SizeOf returns the size in force for the job with that index.
func (in *Instance) SizeOf(job int) Decimal { return orElse(in.Jobs[job].Size, Int(1)) }

// HoldingCostOf returns the holding cost in force for the job with that index.
func (in *Instance) HoldingCostOf(job int) Decimal {
	return orElse(in.Jobs[job].HoldingCost, in.HoldingCost)
}

// LateCostOf returns the late cost in force for the job with that index: 0
// when it has no due date.
func (in *Instance) LateCostOf(job int) Decimal {
	if in.Jobs[job].Due == nil {
		return Decimal{}
	}
	return orElse(in.Jobs[job].LateCost, orElse(in.LateCost, Int(1)))
}

func orElse(value *Decimal, fallback Decimal) Decimal {
	if value == nil {
		return fallback
	}
	return *value
}

// Precision tells how many decimal places make each kind of number whole.
type Precision struct {
	Time, Size, Cost int
}

// Precision returns the decimal places that the instance's times, sizes and
// plan costs need. A cost rate needs Cost - Time.
func (in *Instance) Precision() Precision {
	p := Precision{Size: in.Capacity.Places()}
	rate := 0
	for _, factory := range in.Factories {
		p.Time = max(p.Time, factory.Transport.Places(), factory.Setup.Places())
	}
	for j, job := range in.Jobs {
		for _, time := range job.Processing {
			p.Time = max(p.Time, time.Places())
		}
		p.Time = max(p.Time, job.Ready.Places(), orElse(job.Due, Decimal{}).Places())
		p.Size = max(p.Size, in.SizeOf(j).Places())
		rate = max(rate, in.HoldingCostOf(j).Places(), in.LateCostOf(j).Places())
	}
	p.Cost = max(p.Time+rate, in.DeliveryCost.Places())
	return p
}
