package flowbatch

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/flowbatch/flowbatch/internal/mip/clp"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/models"
)

// lpBound returns the LP relaxation of the default formulation, rounded down to
// the decimal places of the instance's costs. The value is nil, with a note,
// when the model is too large or the context ends first.
func lpBound(ctx context.Context, p *problem.Problem) (value *models.Decimal, notes []string, err error) {
	if err := clp.Check(); err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrSolver, err)
	}
	kind, notes, err := formulation.Choose(p, "")
	if err != nil {
		return nil, nil, err
	}
	var bound float64
	m, err := formulation.Build(ctx, p, kind, formulation.SolverUnits)
	if err == nil {
		bound, err = clp.Bound(ctx, &m.Model, float64(m.Ceiling()))
	}
	switch {
	case err == nil:
		return new(userBound(p, bound)), notes, nil
	case errors.Is(err, formulation.ErrTooLarge):
		return nil, append(notes, "no LP bound: "+err.Error()), nil
	case errors.Is(err, context.DeadlineExceeded):
		return nil, append(notes, "no LP bound: Clp did not finish within the time limit; give it longer, as with --time-limit 1m"), nil
	case errors.Is(err, context.Canceled):
		return nil, append(notes, "no LP bound: Clp was interrupted"), nil
	}
	return nil, nil, fmt.Errorf("%w: %w", ErrSolver, err)
}

// userBound converts a bound in solver units, in which every plan's cost is whole.
func userBound(p *problem.Problem, bound float64) models.Decimal {
	// Rounding up is as valid as rounding down, so an optimum that is whole but
	// was computed a hair too low may keep its value.
	const hair = 1e-4
	whole, fraction := math.Modf(max(0, bound))
	places := p.Instance.Precision().Cost
	step, _ := p.UserCost(1).Sub(p.UserCost(0)).Scaled(places)
	part := min(step, int64(fraction*float64(step)+hair))
	if fraction > 1-hair/100 {
		part = step
	}
	value := p.UserCost(int64(whole)).Add(models.NewDecimal(part, places))
	if value.Sign() < 0 {
		return models.Decimal{}
	}
	return value
}
