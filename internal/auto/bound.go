package auto

import (
	"github.com/flowbatch/flowbatch/bounds"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/relax/timeindexed"
	"github.com/flowbatch/flowbatch/internal/track"
)

// Shares of the budget that is left at each point.
const (
	// quickShare goes to each of the bounds that need no long ascent.
	quickShare = 0.04
	// boundShare goes to each Lagrangian ascent, if it does not converge sooner.
	boundShare = 0.08
	// timeIndexedShare goes to Tighten, if that is not done sooner. Exact pricing of large batches is
	// worth nothing unless it ends, so it may take up to pricingShare, and plans for less.
	timeIndexedShare, pricingShare = 0.35, 0.7
	// neighbourShare of that goes to the neighbours bound.
	neighbourShare = 0.5
	// Beside the search, that bound gets from leastBeside to mostBeside of a thread, by besidePerGap times the gap.
	leastBeside, mostBeside, besidePerGap = 0.45, 0.85, 3
)

// Bound raises the tracker's bound by every means that is quick and needs no plan.
// As soon as there is a promising job order, it hands that to start.
func (s *Solver) Bound(start func(order []int)) {
	p, t, b := s.Problem, s.Tracker, s.Budget
	lagrangian := relax.NewLagrangian(p)
	s.Root = lagrangian.Start(b.Share(quickShare))
	t.RaisePlain(s.Root.Bound)
	start(s.Root.Order)
	for _, paper := range []bounds.Bound{bounds.LB1{}, bounds.LB2{}} {
		// In a shared run a bound raises the tracker itself, and its only error is that it does not apply.
		_, _ = paper.Compute(s.Sharing(b.Share(quickShare)), p.Instance)
	}
	lagrangian.Improve(s.Root, b.Share(boundShare))
	t.RaisePlain(s.Root.Bound)
	lagrangian.Tardiness(s.Root, relax.NeighboursLacks(p) == "", b.Share(boundShare))
	t.RaisePlain(s.Root.Bound)
	t.RaisePlain(s.Root.Neighbours(relax.Brief, s.Memory, b.Share(quickShare)))
}

// tighteningShare is the share of the budget for Tighten.
func (s *Solver) tighteningShare() float64 {
	if s.Problem.MaxBatch > 2 && timeindexed.Suits(s.Problem) {
		return pricingShare
	}
	return timeIndexedShare
}

// Tighten spends a budget on the bounds that take long: the time-indexed one, and the
// neighbours bound in full if that has a chance to be the best. It needs a fair plan.
func (s *Solver) Tighten(b *track.Budget) {
	forNeighbours := int64(neighbourShare * float64(b.Left()))
	if s.timeIndex(b); s.neighboursMayLead() {
		s.Tracker.RaisePlain(s.Root.Neighbours(relax.Thorough, s.Memory, b.Take(forNeighbours)))
	}
}

// timeIndex leaves a part of the budget if the neighbours bound looks promising.
func (s *Solver) timeIndex(b *track.Budget) {
	p, t := s.Problem, s.Tracker
	if !timeindexed.Suits(p) || (p.N > smallJobs && s.gap() <= looseGap) || timeindexed.Bytes(p, s.Threads) > s.Memory || b.Done() {
		return
	}
	if s.Root.NeighbourBound > s.Root.Bound {
		b = b.Share(1 - neighbourShare)
	}
	if s.timeIndexed = timeindexed.Find(p, t.Plan(), t.Bound()-p.Floor(p.Whole()), b, s.Threads); s.timeIndexed != nil {
		t.RaisePlain(s.timeIndexed.Bound(p.Whole()))
	}
}

// neighboursMayLead counts on a full run to gain about as much again as the brief one did. Few jobs are proven sooner.
func (s *Solver) neighboursMayLead() bool {
	p, brief := s.Problem, s.Root.NeighbourBound
	return p.N > smallOrders && relax.NeighboursLacks(p) == "" && (brief == 0 || 2*brief-s.Root.Bound+p.Floor(p.Whole()) > s.Tracker.Bound())
}

// searchBesideNeighbours spends the rest of the budget. The neighbours bound has use for one
// thread only, so the others search meanwhile. The wider the gap, the longer it gets.
func (s *Solver) searchBesideNeighbours() {
	if !s.neighboursMayLead() || s.Budget.Done() {
		s.search.Run(s.Budget)
		return
	}
	share, bound := min(mostBeside, leastBeside+float64(besidePerGap*s.gap())), int64(0)
	if s.Threads == 1 {
		share /= 3
	}
	s.search.RunBeside(s.Budget, func(b *track.Budget) {
		// A bound can end the run, so a counted one must not learn of it while threads race.
		if bound = s.Root.Neighbours(relax.Patient, s.Memory/2, b.Share(share)); !b.Counted() {
			s.Tracker.RaisePlain(bound)
		}
	})
	s.Tracker.RaisePlain(bound)
}
