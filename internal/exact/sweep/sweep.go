// Package sweep proves small instances of the base problem in which every job
// ships alone, by dynamic programming over the sets of jobs.
//
// A label is a prefix of a plan: its cost, and when each factory is free. The
// sweep builds all labels of one length from those a job shorter, and keeps the
// ones that no other dominates and that some next job could lead to a better
// plan. Its bounds are far weaker than the tree search's, but a label costs a
// few hundred times less than a node. With many factories no bound is tight, and
// that wins.
package sweep

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	maxJobs = 32
	// A label remembers only its first openingJobs jobs, of jobBits each.
	openingJobs, jobBits = 6, 5
	// share is the number of sets that a worker takes at a time.
	share = 16
)

// Fits reports whether Solve takes a problem: no sum may exceed the kernel's 31 bits.
func Fits(p *problem.Problem) bool {
	return p.Base() && p.MaxBatch == 1 && p.Holding[0] > 0 && p.N <= maxJobs &&
		p.Horizon() <= math.MaxInt32/int64(4*kernel.BlendSize*p.N)
}

// rule is a set of pruning rules. Tests run each alone.
type rule uint

const (
	// pruneFactories and pruneBlends drop a next job whose bound reaches the best plan's cost.
	pruneFactories rule = 1 << iota
	pruneBlends
	// pruneDominated drops a label that another is sure to match.
	pruneDominated
	// liftFronts counts a factory as busy until a job that may come next reaches it.
	liftFronts

	allRules = liftFronts<<1 - 1
)

// sweep is the state that the workers share. Its costs are flow times: a plan
// costs its flow time x the holding cost, plus a delivery for each job.
type sweep struct {
	p       *problem.Problem
	tracker *track.Tracker
	budget  *track.Budget
	rules   rule
	times   []int32
	relaxed *relaxation
	store   store
	workers []*worker
	// limit is the highest flow time that is still of interest.
	limit int32
}

// Solve raises the tracker's bound until it meets the best plan, or until the
// budget or the bytes of memory run out. The tracker must hold a plan.
func Solve(p *problem.Problem, t *track.Tracker, b *track.Budget, threads int, memory int64) {
	solve(p, t, b, threads, memory, allRules)
}

func solve(p *problem.Problem, t *track.Tracker, b *track.Budget, threads int, memory int64, rules rule) {
	s := &sweep{p: p, tracker: t, budget: b, rules: rules, store: store{room: memory}}
	for _, time := range p.Processing {
		s.times = append(s.times, int32(time))
	}
	s.relaxed = s.relax()
	for range threads {
		s.workers = append(s.workers, s.newWorker())
	}
	s.limit = int32((t.Cost()-s.cost(0)+p.Holding[0]-1)/p.Holding[0]) - 1

	// The first run finds the least flow time and how that plan opens. Each
	// further run, a tiny one, finds the next few jobs.
	var order []int
	for len(order) < p.N {
		best, finished := s.run(order)
		if !finished {
			return
		}
		if best.flowTime > s.limit {
			t.Raise(s.cost(s.limit + 1))
			return
		}
		s.limit = best.flowTime
		t.Raise(s.cost(s.limit))
		for i := range min(openingJobs, p.N-len(order)) {
			order = append(order, int(best.opening>>(jobBits*i))&(maxJobs-1))
		}
	}
	t.Offer(p.Fill(order))
}

func (s *sweep) cost(flowTime int32) int64 {
	return s.p.Holding[0]*int64(flowTime) + s.p.Delivery*int64(s.p.N)
}

// ending is a whole plan.
type ending struct{ flowTime, opening int32 }

// run returns the best plan within the limit that begins with a prefix, if there is one.
func (s *sweep) run(prefix []int) (best ending, finished bool) {
	current := s.root(prefix)
	for depth := 0; len(prefix)+depth < s.p.N-1 && len(current.groups) > 0; depth++ {
		next := s.extend(current, depth)
		s.store.release(current)
		if current = next; current == nil {
			return best, false
		}
		if len(prefix) == 0 {
			s.tracker.Raise(s.cost(min(current.least, s.limit+1)))
		}
	}
	defer s.store.release(current)
	best.flowTime = math.MaxInt32
	for _, g := range current.groups {
		last := bits.TrailingZeros32(g.left)
		for i := range g.next {
			row := g.row(i, s.p.F)
			clock := int32(0)
			for f, time := range s.timesOf(last) {
				clock = max(clock, row[f]) + time
			}
			if flowTime := row[s.p.F] + clock; flowTime < best.flowTime {
				best = ending{flowTime, opened(row[s.p.F+1], s.p.N-1-len(prefix), last)}
			}
		}
	}
	return best, true
}

// opened adds the job at a depth to what a label remembers.
func opened(opening int32, depth, job int) int32 {
	if depth >= openingJobs {
		return opening
	}
	return opening | int32(job)<<(jobBits*depth)
}

func (s *sweep) timesOf(job int) []int32 { return s.times[job*s.p.F:][:s.p.F] }

// root returns the level whose one label is the prefix.
func (s *sweep) root(prefix []int) *level {
	row, left := make([]int32, s.p.F+2), uint32(1<<s.p.N-1)
	for _, j := range prefix {
		clock := int32(0)
		for f, time := range s.timesOf(j) {
			clock = max(clock, row[f]) + time
			row[f] = clock
		}
		row[s.p.F] += clock
		left &^= 1 << j
	}
	return &level{groups: []group{{left: left, anyNext: left, next: []int32{int32(left)}, rows: row}}}
}

// extend returns the level after one, or nil if the budget or the memory runs out.
func (s *sweep) extend(from *level, depth int) *level {
	sets, fits := s.store.successors(from)
	if !fits || !s.budget.Spend(int64(100*len(sets))) {
		return nil
	}
	to := &level{groups: make([]group, len(sets)), least: math.MaxInt32}
	var taken atomic.Int64
	var failed atomic.Bool
	var running sync.WaitGroup
	for _, w := range s.workers[:min(len(s.workers), 1+len(sets)/share)] {
		w.begin(from, depth)
		running.Go(func() {
			for !failed.Load() {
				first := int(taken.Add(share)) - share
				if first >= len(sets) {
					return
				}
				for i := first; i < min(first+share, len(sets)); i++ {
					if !w.build(&to.groups[i], sets[i]) {
						failed.Store(true)
						return
					}
				}
			}
		})
	}
	running.Wait()
	if failed.Load() {
		return nil
	}
	for _, w := range s.workers {
		w.end(to)
	}
	to.groups = slices.DeleteFunc(to.groups, func(g group) bool { return len(g.next) == 0 })
	return to
}
