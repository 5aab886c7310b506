// Package auto shares a run's budget among the bounds, the search and the proofs.
package auto

import (
	"github.com/flowbatch/flowbatch/internal/exact"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/relax/timeindexed"
	"github.com/flowbatch/flowbatch/internal/search"
	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	// openingShare of what is left may go to finding a good plan ahead of a proof.
	openingShare = 0.15
	// proofShare goes to a proof that may well succeed, and tryShare to finding out if it may.
	proofShare, tryShare = 0.9, 0.1
	// balancedShare goes to the proof of a makespan, and costs its search little.
	balancedShare = 0.12
	// Up to smallJobs the search is soon done, so time is better spent on the bound.
	// With attributes that holds up to smallOrders.
	smallJobs, smallOrders = 30, 20
	// A larger instance is tried if its jobs times its relative gap are at most tryGap.
	// The proof goes on if the try leaves at most hopefulGap of that gap.
	tryGap, hopefulGap = 1.0, 0.35
	// Above provableGap, on that scale, a tree seldom reaches even the neighbours bound.
	provableGap = 0.4
	// Below looseGap the time-indexed bound gains too little to take time from the search.
	looseGap = 0.02
)

// Solver is a run on a problem that has jobs to plan. Call one of its methods Auto, Exact, Search and Open.
type Solver struct {
	*track.Run
	Threads int
	Seed    uint64
	Memory  int64
	// Certifying is set when a certificate must follow the bound. On the base
	// problem the run then keeps to the bounds that one can state.
	Certifying bool
	// Root holds the multipliers of the Lagrangian bound, once Bound has run.
	Root *relax.Root
	// Notes are remarks for the user.
	Notes []string

	search      *search.Search
	timeIndexed *timeindexed.Dual
}

// Auto shares the budget between search and proof.
func (s *Solver) Auto() {
	if s.makespan(balancedShare) {
		return
	}
	s.Prepare()
	if n := s.Problem.N; n <= smallOrders || (n <= smallJobs && s.Problem.Base()) || s.networkFits(s.Budget.Left()/2) {
		s.search.Run(s.Opening())
		s.prove(proofShare)
		s.search.Run(s.Budget)
		return
	}
	s.search.Open(s.Budget)
	s.timeIndex(s.Budget.Share(s.tighteningShare()))
	s.tryProof()
	s.searchBesideNeighbours()
}

// Exact gives all but an opening search to the proof.
func (s *Solver) Exact() {
	if s.makespan(proofShare) {
		return
	}
	s.Prepare()
	if s.Problem.N > exact.MaxJobs {
		s.Notes = append(s.Notes, exact.TooLarge)
		s.search.Open(s.Budget)
		s.Tighten(s.Budget.Share(s.tighteningShare()))
	} else {
		s.search.Run(s.Opening())
		if n := s.Problem.N; n > smallJobs && s.gap()*float64(n) > provableGap && s.neighboursMayLead() && !s.networkFits(s.Budget.Left()) {
			s.Tracker.RaisePlain(s.Root.Neighbours(relax.Patient, s.Memory, s.Budget.Share(timeIndexedShare)))
		}
		s.prove(1)
	}
	s.search.Run(s.Budget)
}

// Search gives all but the first bounds to the search.
func (s *Solver) Search() {
	if !s.makespan(0) {
		s.Prepare().Run(s.Budget)
	}
}

func (s *Solver) makespan(proof float64) bool {
	return search.Makespan(s.Problem, s.Tracker, s.Budget, s.searchOptions(), proof)
}

func (s *Solver) searchOptions() search.Options {
	return search.Options{Threads: s.Threads, Seed: s.Seed, Memory: s.Memory}
}

// Open gets the first bounds and a good plan, and leaves most of the budget.
func (s *Solver) Open() { s.Prepare().Run(s.Opening()) }

// Prepare gets a first plan and the bounds, and returns the search that they guide.
func (s *Solver) Prepare() *search.Search {
	s.Bound(func(order []int) { search.Start(s.Problem, s.Tracker, order, s.Budget.Share(quickShare)) })
	s.search = search.New(s.Problem, s.Tracker, s.Root, s.searchOptions())
	return s.search
}

// gap leaves out the cost of transport, which no plan can change.
func (s *Solver) gap() float64 {
	return 1 - float64(s.Tracker.Bound())/float64(max(1, s.Tracker.Cost()))
}

// Opening is the budget of a search that most often finds the optimum of an
// instance small enough to prove, in a small part of the proof's time.
func (s *Solver) Opening() *track.Budget {
	n := int64(min(s.Problem.N, 200))
	return s.Budget.Take(min(n*n*n*n*int64(5*s.Problem.F+50), int64(openingShare*float64(s.Budget.Left()))))
}
