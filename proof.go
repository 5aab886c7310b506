package flowbatch

import (
	"runtime"

	"github.com/flowbatch/flowbatch/internal/bounds/tariff"
	"github.com/flowbatch/flowbatch/internal/exact"
	"github.com/flowbatch/flowbatch/internal/exact/sweep"
	"github.com/flowbatch/flowbatch/internal/search"
	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	// openingShare of what is left may go to finding a good plan ahead of a proof.
	openingShare = 0.15
	// proofShare goes to a proof that may well succeed, and tryShare to finding out if it may.
	proofShare, tryShare = 0.9, 0.1
	// Up to smallJobs the search is soon done, so time is better spent on the bound.
	// With attributes that holds up to smallOrders.
	smallJobs, smallOrders = 30, 20
	// A larger instance is tried if its jobs times its relative gap are at most tryGap.
	// The proof goes on if the try leaves at most hopefulGap of that gap.
	tryGap, hopefulGap = 1.0, 0.35
	// Below looseGap a tariff gains too little to take time from the search.
	looseGap = 0.02
)

// solveAuto shares the budget between search and proof.
func (r *run) solveAuto() {
	s, n := r.newSearch(), r.p.N
	if n <= smallOrders || (n <= smallJobs && r.p.Base()) {
		s.Run(r.opening())
		r.prove(s, proofShare)
	} else {
		if s.Open(r.budget); n <= smallJobs || r.gap() > looseGap {
			r.findTariff(r.budget.Share(tariffShare))
		}
		r.tryProof(s)
	}
	s.Run(r.budget)
}

func (r *run) tryProof(s *search.Search) {
	if n := r.p.N; n <= smallJobs || (n <= exact.MaxJobs && r.gap()*float64(n) <= tryGap) {
		s.Run(r.opening())
		before := r.gap()
		if r.branchAndBound(r.budget.Share(tryShare)); r.gap() <= hopefulGap*before {
			r.branchAndBound(r.budget.Share(proofShare))
		}
	}
}

func (r *run) solveExactly() {
	s := r.newSearch()
	if r.p.N > exact.MaxJobs {
		r.notes = append(r.notes, exact.TooLarge)
		s.Open(r.budget)
		r.findTariff(r.budget.Share(tariffShare))
	} else {
		s.Run(r.opening())
		r.prove(s, 1)
	}
	s.Run(r.budget)
}

// gap leaves out the cost of transport, which no plan can change.
func (r *run) gap() float64 {
	return 1 - float64(r.tracker.Bound())/float64(max(1, r.tracker.Cost()))
}

// opening is the budget of a search that most often finds the optimum of an
// instance small enough to prove, in a small part of the proof's time.
func (r *run) opening() *track.Budget {
	n := int64(min(r.p.N, 200))
	return r.budget.Take(min(n*n*n*n*int64(5*r.p.F+50), int64(openingShare*float64(r.budget.Left()))))
}

// prove runs the tree search, which is quick where the bound is tight. If that takes
// longer than the sweep's table would, the sweep takes over for as long as its memory
// lasts. It gains most at its very end, so the share limits only the tree search.
func (r *run) prove(s *search.Search, share float64) {
	b := r.budget
	if sweep.Fits(r.p, r.options.MemoryLimit) && sweep.Effort(r.p) < b.Left()/4 {
		r.branchAndBound(b.Take(sweep.Effort(r.p) / 2))
		// The sweep finds no plan until its end, and a better one shortens it.
		n, f := int64(r.p.N), int64(r.p.F)
		s.Run(b.Take(min(5*n*n*n*n*f*f, b.Left()/10)))
		sweep.Solve(r.p, r.tracker, b, sweep.Options{
			Threads: r.options.Threads, Memory: r.options.MemoryLimit, Shares: r.root.Duals.Grid.Shares(r.p.F),
		})
		if !b.Done() {
			// The sweep has filled the memory, and the tree search needs it back.
			runtime.GC()
		}
	}
	if tariff.Suits(r.p) {
		// A few jobs are proven sooner than a tariff is found.
		r.branchAndBound(b.Take(min(tariff.Effort(r.p)/4, b.Left()/20)))
		r.findTariff(b.Share(tariffShare))
		// On such jobs the opening often misses the optimum, and the proof is slow enough to wait.
		s.Run(b.Take(min(4*r.opening().Left(), b.Left()/10)))
	}
	r.branchAndBound(b.Share(share))
}

func (r *run) branchAndBound(b *track.Budget) {
	exact.Solve(r.p, r.tracker, b, r.root, exact.Options{Threads: r.options.Threads, Memory: r.options.MemoryLimit, Tariff: r.tariff})
}
