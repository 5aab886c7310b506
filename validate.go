package flowbatch

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/models"
)

// ValidateOptions steer [Validate]. The zero value needs no solver, and takes
// all cores for at most [DefaultTimeLimit].
type ValidateOptions struct {
	// TimeLimit is for all the methods together; 0 means DefaultTimeLimit.
	// The proofs get at least half of it.
	TimeLimit time.Duration
	// Threads of 0 means one for each core.
	Threads int
	Seed    uint64
	// Solver, if not empty, proves the optimum a second time, with Formulation.
	Solver      Solver
	Formulation Formulation
}

// Validate proves an instance's optimum, and measures every heuristic and
// bound against it. Results that cannot both be right are no error: they are
// listed in [Validation.Contradictions]. When the context ends, Validate
// returns what it has. A missing solver is an [ErrSolver] before any work.
func Validate(ctx context.Context, in *models.Instance, options ValidateOptions) (*Validation, error) {
	v, err := newValidator(in, options)
	if err != nil {
		return nil, err
	}
	return v.validate(ctx)
}

// validator is one call of Validate.
type validator struct {
	in       *models.Instance
	options  ValidateOptions
	deadline time.Time
	result   Validation
	// solver is nil when there is no second proof.
	solver mip.Solver
	// solve is Solve, unless a test puts a faulty method in its place.
	solve func(context.Context, *models.Instance, Options) (*models.Result, error)
}

func newValidator(in *models.Instance, options ValidateOptions) (*validator, error) {
	began := time.Now()
	limits, err := Options{TimeLimit: options.TimeLimit, Threads: options.Threads}.resolved()
	if err != nil {
		return nil, err
	}
	options.TimeLimit = limits.TimeLimit
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if options.Solver == "" && options.Formulation != "" {
		return nil, errors.New("a formulation goes with a solver: name one")
	}
	v := &validator{
		in: in, options: options, deadline: began.Add(options.TimeLimit), solve: Solve,
		result: Validation{
			Instance: in.Name, Jobs: len(in.Jobs), Factories: len(in.Factories),
			Heuristics: []Comparison{}, Bounds: []Comparison{}, Contradictions: []string{},
		},
	}
	if options.Solver != "" {
		err = v.findSolver()
	}
	return v, err
}

func (v *validator) validate(ctx context.Context) (*Validation, error) {
	for _, method := range []Method{Karimi, GA, Search} {
		if err := v.measure(ctx, method); err != nil {
			return nil, err
		}
	}
	if err := v.bound(ctx); err != nil {
		return nil, err
	}
	limit := v.left()
	if v.solver != nil {
		limit = max(limit/2, time.Nanosecond)
	}
	proof, err := v.run(ctx, Options{Method: Exact, TimeLimit: limit})
	if err != nil {
		return nil, err
	}
	if v.solver != nil && ctx.Err() == nil {
		if err := v.askSolver(ctx); err != nil {
			return nil, err
		}
	}
	result := &v.result
	result.conclude(proof)
	result.Interrupted = errors.Is(ctx.Err(), context.Canceled)
	if !result.Proven && len(result.Contradictions) == 0 {
		v.note("the optimum is not proven: it lies from %s to %s, and the gaps are to the latter", result.LowerBound, result.Optimum)
	}
	return result, nil
}

// left and share are never 0, which would mean the default limit.
func (v *validator) left() time.Duration { return max(time.Until(v.deadline), time.Nanosecond) }

// share is the most time for one heuristic, or for the bounds.
func (v *validator) share() time.Duration {
	return min(max(v.options.TimeLimit/8, time.Nanosecond), v.left())
}

func (v *validator) note(format string, values ...any) {
	v.result.Notes = append(v.result.Notes, fmt.Sprintf(format, values...))
}

// run returns no result and no error for a method that fails the checker, as
// that is a finding.
func (v *validator) run(ctx context.Context, options Options) (*models.Result, error) {
	options.Threads, options.Seed = v.options.Threads, v.options.Seed
	result, err := v.solve(ctx, v.in, options)
	if errors.Is(err, ErrCheck) {
		v.result.Contradictions = append(v.result.Contradictions, err.Error())
		return nil, nil
	}
	return result, err
}

func (v *validator) measure(ctx context.Context, method Method) error {
	options := Options{Method: method, TimeLimit: v.share()}
	// The search runs until it is stopped, so a small instance gets a small allowance.
	jobs, factories := int64(len(v.in.Jobs)), int64(len(v.in.Factories))
	if work := 10_000 + 100*jobs*jobs*factories; method == Search && work < options.TimeLimit.Microseconds() {
		options.Work = work
	}
	result, err := v.run(ctx, options)
	if result == nil {
		return err
	}
	v.result.Heuristics = append(v.result.Heuristics, Comparison{Name: string(method), Value: result.Cost})
	if method != Search && (result.Stopped == models.TimeLimit || result.Stopped == models.Interrupted) {
		v.note("%s was stopped before its own end", method)
	}
	return nil
}

func (v *validator) bound(ctx context.Context) error {
	bounds, err := Bound(ctx, v.in, BoundOptions{TimeLimit: v.share()})
	if err != nil {
		return err
	}
	for _, bound := range bounds.List() {
		v.result.Bounds = append(v.result.Bounds, Comparison{Name: bound.Name, Value: bound.Value})
	}
	return nil
}
