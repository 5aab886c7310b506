// Package makespan bounds the time of the last delivery, by keeping only one
// factory or two and giving the others no limit, or by a weighted mean of all. It holds under
// any rule that only delays, as a batch brings no job to a factory sooner than it would come alone.
package makespan

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
)

// effortLimit caps the steps of each part of New, which therefore needs no budget.
const effortLimit = 20_000_000

// Bound holds what the bounds of all rests of a problem share. It is safe for concurrent use.
type Bound struct {
	p *problem.Problem
	// rule is nil if there is nothing to add to the problem's own floor.
	rule        *problem.Makespan
	changeovers *changeovers
	releases    []release
	pairs       []pair
}

// New returns the bound for a problem, which need not have a makespan cost.
func New(p *problem.Problem) *Bound {
	b := &Bound{p: p}
	if p.N == 0 || !p.Keeps(problem.OnlyDelays) {
		return b
	}
	if b.rule = problem.Find[*problem.Makespan](p); b.rule == nil {
		return b
	}
	whole := p.Whole()
	loads := b.loads(whole, nil)
	busiest := make([]int, p.F)
	for f := range busiest {
		busiest[f] = f
	}
	slices.SortStableFunc(busiest, func(f, g int) int { return cmp.Compare(loads[g].work, loads[f].work) })
	b.changeovers = newChangeovers(p, busiest)
	if p.HasReady {
		for _, f := range busiest[:min(p.F, effortLimit/(p.N*(sortEffort+p.F)))] {
			b.releases = append(b.releases, b.newRelease(f))
		}
	}
	b.choosePairs(busiest, loads)
	return b
}

// Floor is [problem.Problem.Floor] with this bound on the makespan in place of the rule's own, if it is higher.
func (b *Bound) Floor(rest problem.Rest) int64 {
	floor := b.p.Floor(rest)
	if b.rule == nil || len(rest.Jobs) < 2 {
		return floor
	}
	return floor + max(0, b.rule.Rate()*b.latest(rest)-b.rule.Floor(b.p, rest))
}

// Effort returns the steps that Floor takes for a rest of so many jobs.
func (b *Bound) Effort(jobs int) int64 {
	if b.rule == nil {
		return int64(3 * b.p.F * jobs)
	}
	return int64(10*b.p.F*jobs + 2*b.p.N*(len(b.pairs)+len(b.releases)))
}

// Whole returns a bound on the whole cost, or 0 without a makespan cost. It weighs the
// cost of many batches against the delay that large ones cause, which a floor cannot.
func (b *Bound) Whole() int64 {
	if b.rule == nil {
		return 0
	}
	p, whole := b.p, b.p.Whole()
	own, loads := b.rule.Floor(p, whole), b.loads(whole, nil)
	others := p.Floor(whole) - own
	floor := max(b.Floor(whole)-others, b.rule.Rate()*b.bySuccessors())
	for j := range p.N {
		others += p.JobCost(j, p.Ready[j]+sum(p.Times(j)))
	}
	var shared, passing []int64
	for _, pair := range b.pairs {
		s, t := pair.split()
		shared, passing = append(shared, loads[pair.first].head.least+s+loads[pair.second].tail.least), append(passing, t)
	}
	least := int64(math.MaxInt64)
	for batches := int64(p.MinBatches()); batches <= int64(p.N) && p.Delivery*batches+floor < least; batches++ {
		var end int64
		for i := range shared {
			end = max(end, shared[i]+passing[i]/batches)
		}
		for f, l := range loads {
			end = max(end, l.head.least+l.work+(batches-1)*p.Setup[f]+l.tail.least)
		}
		least = min(least, p.Delivery*batches+max(floor, b.rule.Rate()*end))
	}
	return others + least
}

// latest returns a time before which a rest of two jobs or more cannot be delivered.
func (b *Bound) latest(rest problem.Rest) (end int64) {
	p := b.p
	var fewLoads [32]load
	var fewJobs [128]bool
	loads, open := b.loads(rest, fewLoads[:0]), slices.Grow(fewJobs[:0], p.N)[:p.N]
	for _, j := range rest.Jobs {
		open[j] = true
	}
	if p.HasSetups {
		setups := int64(p.MinBatchesFor(rest.Jobs) - 1)
		for f := range loads {
			loads[f].work += setups * p.Setup[f]
		}
	}
	b.changeovers.add(loads, rest.Jobs)
	for f, l := range loads {
		if l.head.job != l.tail.job {
			end = max(end, p.Work(f, l.head.least, l.work)+l.tail.least)
		} else {
			// One job cannot be both the first and the last.
			end = max(end, min(p.Work(f, l.head.least, l.work)+l.tail.second, p.Work(f, l.head.second, l.work)+l.tail.least))
		}
	}
	for _, r := range b.releases {
		end = max(end, r.latest(p, open))
	}
	for _, pair := range b.pairs {
		end = max(end, pair.latest(loads, open))
	}
	return end
}

// load is what some jobs ask of a factory: their work, when each can start it, and how long each takes after it.
type load struct {
	work       int64
	head, tail twoLeast
}

// twoLeast holds the two least of the jobs' values, and the job with the least.
type twoLeast struct {
	least, second int64
	job           int
}

func (t *twoLeast) add(job int, value int64) {
	if value < t.least {
		*t = twoLeast{value, t.least, job}
	} else {
		t.second = min(t.second, value)
	}
}

func (b *Bound) loads(rest problem.Rest, loads []load) []load {
	p, empty := b.p, twoLeast{least: math.MaxInt64, second: math.MaxInt64}
	for range p.F {
		loads = append(loads, load{head: empty, tail: empty})
	}
	for _, j := range rest.Jobs {
		clock, tail := p.Ready[j], b.rule.Tail[j]+sum(p.Times(j))
		for f, time := range p.Times(j) {
			clock, tail = max(clock, rest.Front[f]+p.Setup[f]), tail-time
			loads[f].head.add(j, clock)
			loads[f].tail.add(j, tail)
			loads[f].work += time
			clock = p.Work(f, clock, time)
		}
	}
	return loads
}

// release holds a factory's jobs, the last to arrive first.
type release struct {
	factory int
	jobs    []operation
}

// operation is a job's time at a factory, with the times before and after it.
type operation struct {
	job                 int
	before, time, after int64
}

func (b *Bound) newRelease(f int) release {
	r := release{factory: f}
	for j := range b.p.N {
		times := b.p.Times(j)
		r.jobs = append(r.jobs, operation{j, b.p.Ready[j] + sum(times[:f]), times[f], sum(times[f+1:]) + b.rule.Tail[j]})
	}
	slices.SortFunc(r.jobs, func(x, y operation) int { return cmp.Or(cmp.Compare(y.before, x.before), x.job-y.job) })
	return r
}

// latest takes, for each arrival, the work of the jobs that come no sooner.
func (r release) latest(p *problem.Problem, open []bool) (end int64) {
	work, tail := int64(0), int64(math.MaxInt64)
	for _, o := range r.jobs {
		if open[o.job] {
			work, tail = work+o.time, min(tail, o.after)
			end = max(end, p.Work(r.factory, o.before, work)+tail)
		}
	}
	return end
}

func sum(times []int64) (total int64) {
	for _, time := range times {
		total += time
	}
	return total
}
