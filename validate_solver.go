package flowbatch

import (
	"context"
	"errors"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// findSolver refuses a solver or formulation that cannot serve, before any work.
func (v *validator) findSolver() error {
	p, err := problem.New(v.in)
	if err != nil {
		return err
	}
	if _, v.result.Notes, err = formulation.Choose(p, formulation.Kind(v.options.Formulation)); err != nil {
		return err
	}
	v.solver, err = findSolver(v.options.Solver)
	return err
}

// askSolver gets the second proof. The solver's run knows none of our plans
// and bounds, only the jobs in file order, so that its answer is its own.
func (v *validator) askSolver(ctx context.Context) error {
	r, err := newRun(ctx, v.in, Options{
		Method: MIP, TimeLimit: v.left(), Threads: v.options.Threads, Solver: v.options.Solver, Formulation: v.options.Formulation,
	})
	if err != nil {
		return err
	}
	r.tracker.Offer(r.p.Fill(r.p.Jobs()))
	solver, title := &watchedSolver{Solver: v.solver}, v.solver.Traits().Title
	err = r.ask(ctx, solver)
	v.result.Solver = r.solver
	switch {
	case err != nil && solver.answered:
		v.result.Contradictions = append(v.result.Contradictions, err.Error())
	case errors.Is(err, formulation.ErrTooLarge):
		v.note("%s did not run: %v", title, err)
	case err != nil:
		return err
	case r.solver.Claim == claimNone:
		v.note("%s was stopped with no plan of its own", title)
	case r.solver.Claim == claimFeasible:
		v.note("%s was stopped before a proof, with a plan that costs %s", title, r.solver.Cost)
	}
	return nil
}

// watchedSolver tells an answer that was refused as false, which is a finding,
// from a failure to answer, which is an error.
type watchedSolver struct {
	mip.Solver
	answered bool
}

func (w *watchedSolver) Solve(ctx context.Context, m *mip.Model, settings mip.Settings) (*mip.Answer, error) {
	answer, err := w.Solver.Solve(ctx, m, settings)
	w.answered = err == nil
	return answer, err
}
