package flowbatch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/solution"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/models"
)

// ImportOptions steer [Import].
type ImportOptions struct {
	// Formulation is the one that was given to [Export].
	Formulation Formulation
}

// Import turns a solver's solution of a model from [Export] into a verified
// plan. It recognises the files of CBC, glpsol (-w and -o) and lp_solve, takes
// only the binary decisions, and works out times and cost exactly.
//
// The solver's "optimal" is reported in the result's Solver field, as its claim.
// The result's own status rests on flowbatch's bound alone. A file that holds no
// plan for this instance and formulation gives an error that wraps [ErrCheck].
func Import(in *models.Instance, file io.Reader, options ImportOptions) (*models.Result, error) {
	ctx := context.Background()
	r, err := newRun(ctx, in, Options{Method: MIP})
	if err != nil {
		return nil, err
	}
	kind, notes, err := formulation.Choose(r.p, formulation.Kind(options.Formulation))
	if err != nil {
		return nil, err
	}
	if file == nil {
		return nil, errors.New("there is no solution to read")
	}
	stated, err := solution.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%w: the solution file: %w", ErrCheck, err)
	}
	plan, err := importedPlan(ctx, r.p, kind, stated)
	if err != nil {
		return nil, fmt.Errorf("%w: the solution from %s: %w", ErrCheck, stated.Solver, err)
	}
	r.tracker.Offer(plan)
	cost := r.p.UserCost(r.tracker.Cost())
	r.notes, r.stopped = notes, models.Finished
	r.solver = &models.SolverAnswer{Name: stated.Solver, Formulation: string(kind), Claim: claimFeasible, Cost: &cost}
	if stated.Status == mip.Optimal {
		r.solver.Claim = claimOptimal
	}
	// Files keep as few as six digits. A plan short of the optimum may have slack in its times.
	excess := (stated.Objective - cost.Float64()) / max(1, cost.Float64())
	if excess < -1e-5 || (stated.Status == mip.Optimal && math.Abs(excess) > 1e-5) {
		r.note("the file's objective is %.10g, but its plan costs %s: do not rely on the solver's claim", stated.Objective, cost)
	}
	return r.result(ctx)
}

func importedPlan(ctx context.Context, p *problem.Problem, kind formulation.Kind, stated *solution.File) (models.Plan, error) {
	if stated.Status < mip.Feasible {
		return nil, fmt.Errorf("it holds no integer solution: the outcome is %.80q", stated.Words)
	}
	if err := checkMark(p, kind, stated); err != nil {
		return nil, err
	}
	m, err := formulation.Build(ctx, p, kind, formulation.UserUnits)
	if err != nil {
		return nil, err
	}
	answer, err := stated.Answer(&m.Model)
	if err != nil {
		return nil, err
	}
	return m.Plan(answer.Values)
}

func checkMark(p *problem.Problem, kind formulation.Kind, stated *solution.File) error {
	mark, found := stated.First(formulation.MarkName)
	if !found {
		return fmt.Errorf("it is not for a model that flowbatch exported, which has a column %q", formulation.MarkName)
	}
	marks := func(k formulation.Kind) bool { return math.Round(mark) == float64(formulation.Mark(p, k)) }
	if marks(kind) {
		return nil
	}
	for _, other := range []formulation.Kind{formulation.Position, formulation.Batch} {
		if marks(other) {
			return fmt.Errorf("it is for formulation %s, not %s: import it with formulation %s", other, kind, other)
		}
	}
	return errors.New("it is for another instance, or for this one with other times, costs or capacity")
}
