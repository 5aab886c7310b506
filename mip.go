package flowbatch

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/cbc"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/glpk"
	"github.com/flowbatch/flowbatch/internal/mip/lpsolve"
	"github.com/flowbatch/flowbatch/models"
)

// CheckSolver returns nil if the solver can be run. For one that is not
// installed, the error wraps [ErrSolver] and gives the install command. The
// empty name means the default solver.
func CheckSolver(name Solver) error {
	_, err := findSolver(name)
	return err
}

func findSolver(name Solver) (mip.Solver, error) {
	solver, known := map[Solver]mip.Solver{
		LPSolve: lpsolve.Solver{}, CBC: cbc.Solver{}, GLPK: glpk.Solver{},
	}[cmp.Or(name, LPSolve)]
	if !known {
		return nil, fmt.Errorf("unknown solver %q: use lpsolve, cbc or glpk", name)
	}
	if err := solver.Check(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSolver, err)
	}
	return solver, nil
}

// solveMIP runs the solver even when the tracker has a proof already: the
// caller asked for the solver's answer, perhaps as a second proof.
func (r *run) solveMIP(ctx context.Context) error {
	solver, err := findSolver(r.options.Solver)
	if err != nil {
		return err
	}
	return r.ask(ctx, solver)
}

func (r *run) ask(ctx context.Context, solver mip.Solver) error {
	kind, notes, err := formulation.Choose(r.p, formulation.Kind(r.options.Formulation))
	if err != nil {
		return err
	}
	r.notes = append(r.notes, notes...)
	r.solver = &models.SolverAnswer{Name: string(cmp.Or(r.options.Solver, LPSolve)), Formulation: string(kind), Claim: claimNone}
	traits := solver.Traits()
	r.noteUntaken(traits)

	ctx, cancel := context.WithDeadline(ctx, r.began.Add(r.options.TimeLimit))
	defer cancel()
	m, err := formulation.Build(ctx, r.p, kind, formulation.SolverUnits)
	if ctx.Err() != nil {
		r.stopped = models.TimeLimit
		r.note("the run ended before %s could start: the plan is flowbatch's own", traits.Title)
		return nil
	} else if err != nil {
		return err
	}
	question := question{m: m, title: traits.Title}
	if traits.TakesThreads {
		question.settings.Threads = r.options.Threads
	}
	if traits.TakesGap {
		question.settings.Gap = r.solverGap()
	}
	if plan := r.tracker.Plan(); traits.TakesStart && len(plan) > 0 {
		// The presolve may split a start plan's batches, and so lower its cost.
		plan = m.Admit(plan)
		r.tracker.Offer(plan)
		question.settings.Start = m.Values(plan)
	}
	answer, err := solver.Solve(ctx, &m.Model, question.settings)
	if err == nil {
		err = r.judge(question, answer)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrSolver, err)
	}
	return nil
}

func (r *run) noteUntaken(traits mip.Traits) {
	var untaken []string
	if r.options.Threads > 1 && !traits.TakesThreads {
		untaken = append(untaken, "runs on one thread")
	}
	if r.options.Gap > 0 && !traits.TakesGap {
		untaken = append(untaken, "does not stop at a gap")
	}
	if r.options.Start != nil && !traits.TakesStart {
		untaken = append(untaken, "takes no start plan")
	}
	if untaken != nil {
		r.note("%s %s", traits.Title, strings.Join(untaken, " and "))
	}
}

// solverGap restates the user's gap for an objective that lacks the cost's
// constant part. It holds for any cost between our bound and our plan's.
func (r *run) solverGap() float64 {
	unit := r.p.UserCost(1).Sub(r.p.UserCost(0)).Float64()
	scale := func(cost int64) float64 {
		return r.p.UserCost(cost).Float64() / (unit * float64(max(1, cost)))
	}
	const loosest = 0.99
	return min(loosest, r.options.Gap*min(scale(r.tracker.Bound()), scale(r.tracker.Cost())))
}

func (r *run) note(format string, values ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, values...))
}
