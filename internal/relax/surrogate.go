package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// roundingMargin is taken off a bound worked out in float64, relative to the
// sum of its terms' magnitudes. No term passes through more than about 1e5
// roundings of 1e-16 each, so the margin is ten times the worst error.
const roundingMargin = 1e-10

// Mix holds the multipliers of a Surrogate; any values in [0, 1] give a valid bound.
type Mix struct {
	// Factories holds each factory's weight. They are not all 0.
	Factories []float32
	// Late holds the share of each job's late cost that is charged on time or
	// not: late x max(0, C - due) >= share x late x (C - due).
	Late []float32
}

// CopyFrom makes m a copy of another mix.
func (m *Mix) CopyFrom(from *Mix) {
	m.Factories, m.Late = append(m.Factories[:0], from.Factories...), append(m.Late[:0], from.Late...)
}

// Surrogate is a one-factory relaxation that takes every attribute. All factories
// run the jobs in one order, so a weighted mean of their clocks is itself the
// clock of a factory, with mean processing, release and tail times. The bound
// is that factory's preemptive weighted mean busy time (Goemans, Queyranne,
// Schulz, Skutella and Wang, "Single machine scheduling with release dates"),
// plus the least that deliveries and waiting for batch mates can add.
//
// A round costs O(nF + n log n). It is a workspace for one goroutine.
type Surrogate struct {
	p *problem.Problem
	// These say which part of the cost it bounds: the holding costs above
	// discount, the late costs above lateDiscount, and delivery for a batch.
	discount, lateDiscount, delivery int64
	// Work at a factory takes at least its stretch times as long, less its lead.
	stretch, lead []float64

	rest       problem.Rest
	minBatches int
	// starts holds each job's earliest start at each factory.
	starts []float64
	jobs   []surrogateJob
	// shares holds each factory's weight, and rates that times its stretch.
	shares, rates []float64
	slope         []float64
	clocks        []float64
	byStart       []int
	waiting       []int
	// order lists the jobs as the relaxed factory finishes them.
	order []int
	// crowd is the mean over the batches of the sum of their jobs' bulk.
	crowd float64
}

// surrogateJob is a job in the relaxed factory.
type surrogateJob struct {
	weight, release, length, tail float64
	// ratio is length / weight, the order of priority.
	ratio float64
	left  float64
	// bulk is such that two jobs in one batch delay each other at a cost of at
	// least twice the product of theirs.
	bulk float64
}

// NewSurrogate returns the relaxation of the whole cost.
func NewSurrogate(p *problem.Problem) *Surrogate { return newSurrogate(p, 0, 0, p.Delivery) }

func newSurrogate(p *problem.Problem, discount, lateDiscount, delivery int64) *Surrogate {
	return &Surrogate{
		p: p, discount: discount, lateDiscount: lateDiscount, delivery: delivery,
		stretch: slices.Repeat([]float64{1}, p.F), lead: make([]float64, p.F),
		shares: make([]float64, p.F), rates: make([]float64, p.F), slope: make([]float64, p.F), clocks: make([]float64, p.F),
	}
}

// Even returns the mix to start from.
func (b *Surrogate) Even() Mix {
	m := Mix{Factories: slices.Repeat([]float32{1 / float32(b.p.F)}, b.p.F)}
	if b.p.HasDue {
		m.Late = make([]float32, b.p.N)
	}
	return m
}

// Begin turns to a rest, which must not change until the next Begin.
func (b *Surrogate) Begin(rest problem.Rest) {
	p := b.p
	b.rest, b.minBatches = rest, p.MinBatchesFor(rest.Jobs)
	b.starts = kernel.Resize(b.starts, len(rest.Jobs)*p.F)
	b.jobs = kernel.Resize(b.jobs, len(rest.Jobs))
	b.byStart = kernel.Resize(b.byStart, len(rest.Jobs))
	for i, j := range rest.Jobs {
		b.byStart[i] = i
		clock := p.Ready[j]
		for f, time := range p.Times(j) {
			start := max(clock, rest.Front[f]+p.Setup[f])
			b.starts[i*p.F+f] = float64(start)
			clock = start + time
		}
	}
}

// Steps estimates the effort of one round.
func (b *Surrogate) Steps() int64 { return int64(len(b.jobs)) * int64(5*b.p.F+150) }

// Bound returns a cost that the rest cannot go below.
func (b *Surrogate) Bound(m *Mix) int64 {
	dues, sooner := b.describe(m)
	busy := b.meanBusyTime()
	sum, magnitude := busy-dues, math.Abs(busy)+math.Abs(dues)
	for i, job := range b.jobs {
		sum += float64(job.weight * (job.length/2 + job.tail))
		magnitude += float64(job.weight*(job.length+job.tail+float64(4*sooner))) + float64(job.bulk*job.bulk)
		if j := b.rest.Jobs[i]; b.p.Due[j] < 0 {
			magnitude -= 2 * float64(b.p.Late[j]*b.p.Due[j])
		}
	}
	batching := b.batching()
	return int64(math.Ceil(max(0, sum+batching-float64(roundingMargin*(magnitude+batching)))))
}

// describe works out the relaxed jobs. It returns the due dates' credit, and how
// much sooner they are released: by the lead, and by a whole set-up, since each
// takes on the share of a set-up that it takes of a vehicle.
func (b *Surrogate) describe(m *Mix) (dues, sooner float64) {
	p := b.p
	var total, setup float64
	for _, weight := range m.Factories {
		total += float64(weight)
	}
	for f, weight := range m.Factories {
		b.shares[f] = float64(weight) / total
		b.rates[f] = float64(b.shares[f] * b.stretch[f])
		setup += float64(b.rates[f] * float64(p.Setup[f]))
		sooner += float64(b.shares[f] * b.lead[f])
	}
	sooner += setup
	leastRatio := math.Inf(1)
	for i, j := range b.rest.Jobs {
		job := surrogateJob{weight: float64(p.Holding[j] - b.discount), ratio: math.Inf(1)}
		if p.HasDue {
			charged := float64(float64(m.Late[j]) * float64(p.Late[j]-b.lateDiscount))
			job.weight += charged
			dues += float64(charged * float64(p.Due[j]))
		}
		times, starts, tail := p.Times(j), b.starts[i*p.F:][:p.F], int64(0)
		for f := p.F - 1; f >= 0; f-- {
			job.release += float64(b.shares[f] * starts[f])
			job.length += float64(b.rates[f] * float64(times[f]))
			job.tail += float64(b.shares[f] * float64(tail))
			tail += times[f]
		}
		if job.weight > 0 {
			leastRatio = min(leastRatio, job.length/job.weight)
		}
		job.release -= sooner
		job.length += float64(setup * b.vehicleShare(j))
		if job.weight > 0 {
			job.ratio = job.length / job.weight
		}
		b.jobs[i] = job
	}
	// Batch mates i and j wait for each other's tails, and one waits for the
	// other's length: at least w[i] z[j] + w[j] z[i], with z = tail + leastRatio x w / 2.
	for i := range b.jobs {
		if job := &b.jobs[i]; job.weight > 0 {
			job.bulk = math.Sqrt(job.weight * (job.tail + leastRatio*job.weight/2))
		}
	}
	return dues, sooner
}

// vehicleShare adds up to at most 1 over the jobs of any batch.
func (b *Surrogate) vehicleShare(job int) float64 {
	if b.p.HasSizes {
		return float64(b.p.Size[job]) / float64(b.p.Capacity)
	}
	return 1 / float64(b.p.MaxBatch)
}

// meanBusyTime always runs the released job of least ratio, and returns the
// weighted sum of the mean times at which the jobs run.
func (b *Surrogate) meanBusyTime() float64 {
	jobs := b.jobs
	slices.SortFunc(b.byStart, func(i, j int) int {
		return cmp.Or(cmp.Compare(jobs[i].release, jobs[j].release), i-j)
	})
	b.order, b.waiting = b.order[:0], b.waiting[:0]
	var sum float64
	clock := math.Inf(-1)
	for next := 0; len(b.order) < len(jobs); {
		if len(b.waiting) == 0 {
			clock = max(clock, jobs[b.byStart[next]].release)
		}
		for ; next < len(jobs) && jobs[b.byStart[next]].release <= clock; next++ {
			jobs[b.byStart[next]].left = 1
			b.admit(b.byStart[next])
		}
		job := &jobs[b.waiting[0]]
		part, end := job.left, clock+float64(job.left*job.length)
		if next < len(jobs) && jobs[b.byStart[next]].release < end {
			end = jobs[b.byStart[next]].release
			part = min(part, (end-clock)/job.length)
		} else {
			b.order = append(b.order, b.dismiss())
		}
		sum += job.weight * part * (clock + end) / 2
		job.left -= part
		clock = end
	}
	return sum
}

// admit and dismiss keep waiting as a heap with the least ratio on top.
func (b *Surrogate) admit(job int) {
	b.waiting = append(b.waiting, job)
	at := len(b.waiting) - 1
	for ; at > 0 && b.jobs[job].ratio < b.jobs[b.waiting[(at-1)/2]].ratio; at = (at - 1) / 2 {
		b.waiting[at] = b.waiting[(at-1)/2]
	}
	b.waiting[at] = job
}

func (b *Surrogate) dismiss() int {
	heap, last := b.waiting, len(b.waiting)-1
	top, at := heap[0], 0
	for child := 1; child < last; at, child = child, 2*child+1 {
		if child+1 < last && b.jobs[heap[child+1]].ratio < b.jobs[heap[child]].ratio {
			child++
		}
		if b.jobs[heap[last]].ratio <= b.jobs[heap[child]].ratio {
			break
		}
		heap[at] = heap[child]
	}
	heap[at], b.waiting = heap[last], heap[:last]
	return top
}

// batching bounds the deliveries and the waiting within batches. With m batches
// that waiting is at least (sum of bulk)^2 / m - sum of bulk^2.
func (b *Surrogate) batching() float64 {
	var sum, squares float64
	for _, job := range b.jobs {
		sum += job.bulk
		squares += float64(job.bulk * job.bulk)
	}
	best := math.Inf(1)
	for m := b.minBatches; m <= len(b.jobs); m++ {
		if cost := float64(b.delivery*int64(m)) + max(0, sum*sum/float64(m)-squares); cost < best {
			best, b.crowd = cost, sum/float64(m)
		}
	}
	return best
}

// Order returns the rest's jobs as the relaxed factory last finished them.
func (b *Surrogate) Order() []int {
	order := make([]int, len(b.order))
	for position, i := range b.order {
		order[position] = b.rest.Jobs[i]
	}
	return order
}
