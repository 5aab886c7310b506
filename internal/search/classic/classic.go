// Package classic minimises the makespan of a permutation flow shop: the plain one, the one
// with blocking, and the one with set-ups that depend on the sequence.
//
// It works in rounds that grow in length. In each, every thread builds a sequence from both
// ends by beam search, and improves the best one by beams on small windows.
// With blocking or set-ups it also anneals. One thread also works on a branch and bound.
package classic

import (
	"slices"
	"sync"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

// Each round is growth times as long as the one before, and the first has at least firstRound steps.
const growth, firstRound = 4, 200_000

// Options steer Solve.
type Options struct {
	Threads int
	Seed    uint64
	// Memory caps the bytes of the beams and their tables.
	Memory int64
	// Proof is the share of the budget for branch and bound, which takes at most one thread.
	Proof float64
}

// solver is one call of Solve.
type solver struct {
	*shop
	tracker *track.Tracker
	options Options
	threads []*thread
	proof   *proof
}

// Solve improves the tracker's plan, if it has one, and its bound, until the budget ends. It offers
// a plan even on a spent budget. It does nothing for a problem that [Suits] refuses.
func Solve(p *problem.Problem, t *track.Tracker, b *track.Budget, options Options) {
	s := &solver{shop: newShop(p), tracker: t, options: options}
	if s.shop == nil {
		return
	}
	if t.Offer(p.Fill(p.Jobs())); b.Done() {
		return
	}
	// The collector lets the heap grow to twice what is live.
	memory := options.Memory / 2
	s.tabulate(min(memory/64, b.Left()/200))
	if options.Proof > 0 && p.N <= proofJobs && s.proofBytes() <= min(memory/4, b.Left()/20) {
		s.proof = s.newProof()
	}
	// A thread keeps the fronts of its sequence, with room to spare.
	fronts := int64(32 * (p.N + 1) * p.F)
	threads := int(max(1, min(int64(options.Threads), memory/8/fronts)))
	for id := range threads {
		s.threads = append(s.threads, &thread{
			sequence: s.newSequence(p.Jobs()), rng: track.NewRandom(options.Seed, id),
			memory: memory / 2 / int64(threads),
		})
	}
	for least := max(firstRound, 4*int64(p.N)*s.nodeEffort(min(p.N, 64))); !b.Done(); {
		// The lengths are counted back from the end, so that the last round is the longest.
		length := b.Left()
		for length/growth >= least {
			length /= growth
		}
		s.round(b.Take(length))
		least = min(length*growth/2, 1<<60)
	}
}

// round sets all threads to work from the best plan. In a counted run they report
// in turn afterwards, so that the result does not depend on which is faster.
func (s *solver) round(b *track.Budget) {
	var running sync.WaitGroup
	best := slices.Concat(s.tracker.Plan()...)
	for id, own := range b.Split(len(s.threads)) {
		t := s.threads[id]
		if !b.Counted() || len(s.threads) == 1 {
			t.improved = s.eagerly(b)
		}
		running.Go(func() {
			t.set(best)
			if t.end = t.makespan(); id == 0 && s.proof != nil {
				s.prove(t, own.Share(min(1, s.options.Proof*float64(len(s.threads)))))
			}
			t.search(own)
		})
	}
	running.Wait()
	for _, t := range s.threads {
		s.offer(t)
	}
	if s.proof != nil {
		s.tracker.Raise(s.cost(s.proof.proven))
	}
}

// eagerly returns a function that reports a thread's gains at once, as often as that takes little of the budget.
func (s *solver) eagerly(b *track.Budget) func(*thread) {
	var next int64
	return func(t *thread) {
		if now := b.Spent(); now >= next || s.cost(t.end) <= s.tracker.Bound() {
			s.offer(t)
			next = now + 100*int64(s.p.N)*s.p.StepEffort(1)
		}
	}
}

func (s *solver) offer(t *thread) {
	if s.cost(t.end) < s.tracker.Cost() {
		s.tracker.Offer(s.p.Fill(t.order))
	}
}

// prove goes on with the branch and bound.
func (s *solver) prove(t *thread, b *track.Budget) {
	r := s.proof
	if known := s.least(s.tracker.Bound()); r.nodes == 0 {
		r.bound = max(r.bound, known)
	}
	r.run(t.end, newMeter(b), func(order []int) { t.try(0, order) })
	if t.improved != nil {
		s.offer(t)
		s.tracker.Raise(s.cost(r.proven))
	}
}
