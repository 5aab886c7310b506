package flowbatch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/flowbatch/flowbatch/internal/bounds"
	"github.com/flowbatch/flowbatch/internal/bounds/tariff"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// run is one call of Solve.
type run struct {
	options Options
	began   time.Time
	p       *problem.Problem
	tracker *track.Tracker
	budget  *track.Budget
	root    *bounds.Root
	tariff  *tariff.Tariff
	// stopped is set by a method that knows better than the budget why it ended.
	stopped models.Stopped
	solver  *models.SolverAnswer
	notes   []string
}

func newRun(ctx context.Context, in *models.Instance, options Options) (*run, error) {
	r := &run{began: time.Now()}
	var err error
	if r.options, err = options.resolved(); err != nil {
		return nil, err
	}
	if r.p, err = problem.New(in); err != nil {
		return nil, err
	}
	r.tracker = track.New(r.p, options.Gap, options.Progress)
	var deadline time.Time
	if r.options.TimeLimit > 0 {
		deadline = r.began.Add(r.options.TimeLimit)
	}
	r.budget = track.NewBudget(ctx, r.tracker, deadline, r.options.Work*stepsPerWork)
	if options.Start != nil {
		if _, err := verify.Schedule(in, options.Start); err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		r.tracker.Offer(options.Start)
	}
	return r, nil
}

// plan returns the best plan. Within a batch only the order of ready times
// matters, so ties take the file's order, and equal plans read the same.
func (r *run) plan() models.Plan {
	plan := r.tracker.Plan()
	for _, jobs := range plan {
		slices.Sort(jobs)
		r.p.SortByReady(jobs)
	}
	return plan
}

// result passes the tracker's plan through the checker.
func (r *run) result(ctx context.Context) (*models.Result, error) {
	schedule, err := verify.Schedule(r.p.Instance, r.plan())
	if err != nil {
		return nil, fmt.Errorf("%w: method %s: %w", ErrCheck, r.options.Method, err)
	}
	cost, bound := r.p.UserCost(r.tracker.Cost()), r.p.UserCost(r.tracker.Bound())
	if cost != schedule.Cost || bound.Cmp(cost) > 0 {
		return nil, fmt.Errorf("%w: method %s has cost %s and bound %s for a plan that costs %s",
			ErrCheck, r.options.Method, cost, bound, schedule.Cost)
	}
	result := &models.Result{
		Schedule: *schedule, Method: string(r.options.Method), Status: models.Feasible, Stopped: r.reason(ctx),
		LowerBound: bound, Elapsed: time.Since(r.began), History: r.tracker.History(), Solver: r.solver, Notes: r.notes,
	}
	if r.tracker.Optimal() {
		result.Status = models.Optimal
	}
	return result, nil
}

func (r *run) reason(ctx context.Context) models.Stopped {
	switch {
	case r.tracker.Optimal():
		return models.Proven
	case errors.Is(ctx.Err(), context.Canceled):
		return models.Interrupted
	case r.tracker.Settled():
		return models.GapLimit
	case r.stopped != "":
		return r.stopped
	case r.budget.OutOfWork():
		return models.WorkLimit
	case r.budget.OutOfTime() || ctx.Err() != nil:
		return models.TimeLimit
	}
	return models.Finished
}
