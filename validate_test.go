package flowbatch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// unhurried is a limit that no test of a tiny instance comes near.
const unhurried = 10 * time.Minute

func TestValidateAgreesWithEnumeration(t *testing.T) {
	for seed := range uint64(80) {
		in := testkit.Tiny(seed, 6, testkit.Mix(seed)...)
		optimum := testkit.Must(verify.Enumerate(in)).Cost
		v, err := Validate(t.Context(), in, ValidateOptions{TimeLimit: unhurried, Threads: 1, Seed: seed})
		if err != nil || !v.Proven || v.Optimum != optimum || v.LowerBound != optimum || v.Confirmed || len(v.Contradictions) > 0 {
			t.Fatalf("seed %d: the optimum is %s, but got %+v, %v", seed, optimum, v, err)
		}
		var names []string
		for _, c := range slices.Concat(v.Heuristics, v.Bounds) {
			names = append(names, c.Name)
			if c.Gap < 0 || (c.Gap == 0) != (c.Value == optimum) {
				t.Fatalf("seed %d: %+v for an optimum of %s", seed, c, optimum)
			}
		}
		if got := strings.Join(names, " "); !strings.HasPrefix(got, "karimi ga search lb1 lb2") || !strings.Contains(got, "lagrangian") {
			t.Fatalf("seed %d: the table has %s", seed, got)
		}
		if _, err := json.Marshal(v); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestValidateWithEachSolver(t *testing.T) {
	for _, solver := range []Solver{LPSolve, CBC, GLPK} {
		t.Run(string(solver), func(t *testing.T) {
			testkit.Need(t, CheckSolver(solver))
			// One job is proven by the first bound, and the solver must be heard even so.
			for _, in := range []*models.Instance{testkit.Gears(), testkit.FlowShop([]int64{3, 4})} {
				for _, formulation := range []Formulation{Position, Batch} {
					v, err := Validate(t.Context(), in, ValidateOptions{TimeLimit: unhurried, Solver: solver, Formulation: formulation})
					if err != nil || !v.Confirmed || *v.Solver.Cost != v.Optimum || v.Solver.Formulation != string(formulation) {
						t.Errorf("%s with %s: %+v, %v", in.Name, formulation, v, err)
					}
				}
			}
		})
	}
}

// The gears' optimum is 70.
func TestValidationFindsEachContradiction(t *testing.T) {
	proof := func(cost, bound int64) *models.Result {
		result := &models.Result{Schedule: models.Schedule{Cost: models.Int(cost)}, LowerBound: models.Int(bound)}
		if cost == bound {
			result.Status = models.Optimal
		}
		return result
	}
	answer := func(claim string, cost int64) *models.SolverAnswer {
		return &models.SolverAnswer{Name: "cbc", Claim: claim, Cost: new(models.Int(cost))}
	}
	for _, c := range []struct {
		proof             *models.Result
		ga, lb1           int64
		solver            *models.SolverAnswer
		proven, confirmed bool
		want              string
	}{
		{proof(70, 70), 73, 62, nil, true, false, ""},
		{proof(70, 70), 70, 70, answer("optimal", 70), true, true, ""},
		{proof(70, 70), 73, 62, answer("feasible", 73), true, false, ""},
		{proof(70, 70), 73, 62, &models.SolverAnswer{Claim: "none"}, true, false, ""},
		{proof(73, 65), 70, 62, nil, false, false, ""},
		{proof(70, 65), 70, 62, answer("optimal", 70), false, false, ""},
		{proof(70, 70), 73, 71, nil, false, false, "lb1 gives a lower bound of 71, but exact has a verified plan that costs 70"},
		{proof(73, 73), 70, 62, nil, false, false, "exact calls 73 optimal, but ga has a verified plan that costs 70"},
		{proof(73, 71), 70, 62, nil, false, false, "exact gives a lower bound of 71, but ga has a verified plan that costs 70"},
		{proof(73, 73), 73, 62, answer("optimal", 70), false, false, "exact calls 73 optimal, but cbc has a verified plan that costs 70"},
		{proof(73, 73), 73, 62, answer("feasible", 70), false, false, "exact calls 73 optimal, but cbc has a verified plan that costs 70"},
		{proof(70, 70), 73, 62, answer("optimal", 73), false, false, "cbc calls 73 optimal, but exact has a verified plan that costs 70"},
	} {
		v := &Validation{
			Heuristics: []Comparison{{Name: "ga", Value: models.Int(c.ga)}},
			Bounds:     []Comparison{{Name: "lb1", Value: models.Int(c.lb1)}}, Solver: c.solver,
		}
		v.conclude(c.proof)
		if strings.Join(v.Contradictions, "; ") != c.want || v.Proven != c.proven || v.Confirmed != c.confirmed || v.Optimum != models.Int(70) {
			t.Errorf("got %+v, want %q, proven %t and confirmed %t", v, c.want, c.proven, c.confirmed)
		}
		if want := float64(c.ga-70) / 70; v.Heuristics[0].Gap != want {
			t.Errorf("a cost of %d has a gap of %v, want %v", c.ga, v.Heuristics[0].Gap, want)
		}
	}
}

func TestValidateReportsAFaultyMethod(t *testing.T) {
	for want, fault := range map[string]func(*models.Result) (*models.Result, error){
		"exact calls 99 optimal": func(r *models.Result) (*models.Result, error) {
			r.Cost, r.LowerBound = models.Int(99), models.Int(99)
			return r, nil
		},
		"job lost": func(*models.Result) (*models.Result, error) { return nil, fmt.Errorf("%w: job lost", ErrCheck) },
	} {
		v := testkit.Must(newValidator(testkit.Gears(), ValidateOptions{TimeLimit: unhurried}))
		v.solve = func(ctx context.Context, in *models.Instance, options Options) (*models.Result, error) {
			result, err := Solve(ctx, in, options)
			if options.Method == Exact {
				return fault(result)
			}
			return result, err
		}
		result, err := v.validate(t.Context())
		if err != nil || result.Proven || len(result.Contradictions) != 1 || !strings.Contains(result.Contradictions[0], want) {
			t.Errorf("got %+v, %v, want %q", result, err, want)
		}
	}
}

// pretender is a solver that gives the answer it is told to.
type pretender func() (*mip.Answer, error)

func (pretender) Traits() mip.Traits { return mip.Traits{Title: "pretender"} }

func (pretender) Check() error { return nil }

func (p pretender) Solve(context.Context, *mip.Model, mip.Settings) (*mip.Answer, error) { return p() }

func TestValidateHoldsASolversOwnAnswerAgainstTheProof(t *testing.T) {
	in := testkit.Gears()
	p := testkit.Must(problem.New(in))
	m := testkit.Must(formulation.Build(t.Context(), p, formulation.Position, formulation.SolverUnits))
	says := func(status mip.Status, plan models.Plan, offBy int64) *mip.Answer {
		return &mip.Answer{Status: status, Objective: float64(p.Cost(plan) + offBy), Values: m.Values(plan)}
	}
	best, second, worst := testkit.Must(verify.Enumerate(in)).Plan, models.Plan{{1}, {0, 2}}, models.Plan{{0, 2}, {1}}
	for _, c := range []struct {
		answer              *mip.Answer
		confirmed           bool
		contradiction, note string
	}{
		{says(mip.Optimal, best, 0), true, "", ""},
		{says(mip.Feasible, second, 0), false, "", "73"},
		{&mip.Answer{Status: mip.NoSolution}, false, "", "no plan"},
		{says(mip.Optimal, second, 0), false, "calls 73 optimal", ""},
		{says(mip.Optimal, worst, 0), false, "claims that no plan costs less", ""},
		{says(mip.Optimal, best, -5), false, "its own plan costs 70", ""},
		{&mip.Answer{Status: mip.Infeasible}, false, "infeasible", ""},
	} {
		v := testkit.Must(newValidator(in, ValidateOptions{TimeLimit: unhurried}))
		v.solver = pretender(func() (*mip.Answer, error) { return c.answer, nil })
		result, err := v.validate(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		found := strings.Join(result.Contradictions, "; ")
		if result.Confirmed != c.confirmed || (found == "") != (c.contradiction == "") ||
			!strings.Contains(found, c.contradiction) || !strings.Contains(strings.Join(result.Notes, "; "), c.note) {
			t.Errorf("got %+v, want %+v", result, c)
		}
	}
	v := testkit.Must(newValidator(in, ValidateOptions{TimeLimit: unhurried}))
	v.solver = pretender(func() (*mip.Answer, error) { return nil, errors.New("crashed") })
	if _, err := v.validate(t.Context()); !errors.Is(err, ErrSolver) {
		t.Errorf("a solver that crashes gives %v", err)
	}
}

func TestValidateLabelsAnUnprovenOptimum(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, limit := range map[context.Context]time.Duration{t.Context(): time.Millisecond, cancelled: unhurried} {
		v, err := Validate(ctx, testkit.Must(models.Taillard(51)), ValidateOptions{TimeLimit: limit})
		if err != nil || v.Proven || v.Interrupted != (ctx == cancelled) || len(v.Contradictions) > 0 ||
			v.LowerBound.Cmp(v.Optimum) >= 0 || !strings.Contains(strings.Join(v.Notes, " "), "not proven") {
			t.Errorf("got %+v, %v", v, err)
		}
	}
}

func TestValidateRefusesBeforeAnyWork(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := newValidator(testkit.Gears(), ValidateOptions{Solver: CBC}); !errors.Is(err, ErrSolver) {
		t.Errorf("a missing solver gives %v", err)
	}
	for _, options := range []ValidateOptions{
		{TimeLimit: -1}, {Threads: -1}, {Solver: "abacus"}, {Formulation: Batch}, {Solver: CBC, Formulation: "arcs"},
	} {
		if _, err := newValidator(testkit.Gears(), options); err == nil || errors.Is(err, ErrSolver) {
			t.Errorf("%+v gives %v, want bad usage", options, err)
		}
	}
	if _, err := Validate(t.Context(), nil, ValidateOptions{}); err == nil {
		t.Error("no instance passes")
	}
}
