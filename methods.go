package flowbatch

import (
	"context"

	"github.com/flowbatch/flowbatch/internal/bounds"
	"github.com/flowbatch/flowbatch/internal/bounds/tariff"
	"github.com/flowbatch/flowbatch/internal/heuristic"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/search"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

// Shares of the budget that is left at each point.
const (
	// quickShare goes to each of the bounds that need no long ascent.
	quickShare = 0.04
	// boundShare goes to the Lagrangian ascent, if it does not converge sooner.
	boundShare = 0.08
	// tariffShare goes to the tariff, if it is not found sooner.
	tariffShare = 0.3
)

// solve runs the chosen method, which reports to the tracker.
func (r *run) solve(ctx context.Context) error {
	switch r.options.Method {
	case Karimi:
		return r.solveAsPaper(heuristic.Karimi)
	case GA:
		return r.solveAsPaper(heuristic.GA)
	case MIP:
		r.newSearch().Run(r.opening())
		return r.solveMIP(ctx)
	case Search:
		r.newSearch().Run(r.budget)
	case Exact:
		r.solveExactly()
	default:
		r.solveAuto()
	}
	return nil
}

// solveAsPaper keeps our own plans out of the run, so that the result is the heuristic's.
func (r *run) solveAsPaper(method func(*problem.Problem, *track.Tracker, *track.Budget, uint64)) error {
	unreduced, err := problem.Unreduced(r.p.Instance)
	if err != nil {
		return err
	}
	r.bound(func([]int) {})
	method(unreduced, r.tracker, r.budget, r.options.Seed)
	if !r.budget.Done() {
		r.stopped = models.Finished
	}
	return nil
}

// bound raises the tracker's bound by every means short of a tree search. As
// soon as there is a promising job order, it hands that to start.
func (r *run) bound(start func(order []int)) {
	lagrangian := bounds.NewLagrangian(r.p)
	r.root = lagrangian.Start(r.budget.Share(quickShare))
	r.tracker.Raise(r.root.Bound)
	start(r.root.Order)
	r.tracker.Raise(bounds.LB1(r.p, r.budget.Share(quickShare)))
	r.tracker.Raise(bounds.LB2(r.p, r.budget.Share(quickShare)))
	lagrangian.Improve(r.root, r.budget.Share(boundShare))
	r.tracker.Raise(r.root.Bound)
	r.tracker.Raise(lagrangian.Neighbours(r.root, r.budget.Share(quickShare)))
}

// findTariff raises the bound on jobs with dates or their own costs. It needs a fair plan.
func (r *run) findTariff(b *track.Budget) {
	if !tariff.Suits(r.p) || b.Done() {
		return
	}
	r.tariff = tariff.Find(r.p, r.tracker.Plan(), r.tracker.Bound(), b, r.options.Threads)
	if r.tariff != nil {
		r.tracker.Raise(r.tariff.Bound(r.p.Whole()))
	}
}

// newSearch gets a first plan and the bounds, which guide the search.
func (r *run) newSearch() *search.Search {
	r.bound(func(order []int) { search.Start(r.p, r.tracker, order, r.budget.Share(quickShare)) })
	return r.searchFromRoot()
}

func (r *run) searchFromRoot() *search.Search {
	return search.New(r.p, r.tracker, r.root, search.Options{Threads: r.options.Threads, Seed: r.options.Seed, Memory: r.options.MemoryLimit})
}
