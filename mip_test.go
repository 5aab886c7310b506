package flowbatch

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/clp"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func onEverySolver(t *testing.T, test func(t *testing.T, solver Solver)) {
	t.Helper()
	for _, solver := range []Solver{LPSolve, CBC, GLPK} {
		t.Run(string(solver), func(t *testing.T) {
			t.Parallel()
			testkit.Need(t, CheckSolver(solver))
			test(t, solver)
		})
	}
}

func TestMIPEqualsEnumeration(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver Solver) {
		t.Helper()
		for seed := range uint64(18) {
			in := testkit.Tiny(seed, 4, testkit.Mix(seed)...)
			want := testkit.Must(verify.Enumerate(in)).Cost
			result, err := Solve(t.Context(), in, Options{Method: MIP, Solver: solver, TimeLimit: unhurried})
			if err != nil || result.Cost != want || result.Status != models.Optimal || result.Solver.Claim != claimOptimal || *result.Solver.Cost != want {
				t.Fatalf("%s: got %+v, %v, want %s", in.Name, result, err, want)
			}
		}
	})
}

func TestMIPStoppedEarlyIsNotOptimal(t *testing.T) {
	in := testkit.Must(models.Generate(models.Recipe{Jobs: 20, Factories: 10, Regime: models.Pairs}))
	onEverySolver(t, func(t *testing.T, solver Solver) {
		t.Helper()
		for want, limit := range map[models.Stopped]time.Duration{models.TimeLimit: 300 * time.Millisecond, models.Interrupted: unhurried} {
			ctx, cancel := context.WithCancel(t.Context())
			if want == models.Interrupted {
				time.AfterFunc(300*time.Millisecond, cancel)
			}
			result, err := Solve(ctx, in, Options{Method: MIP, Solver: solver, Formulation: Batch, TimeLimit: limit})
			cancel()
			if err != nil || result.Status != models.Feasible || result.Stopped != want || result.Solver.Claim == claimOptimal {
				t.Errorf("got %+v, %v, want %s", result, err, want)
			}
		}
	})
}

// With so large an M a solver may be right or wrong. Either way it proves nothing.
func TestALargeMNeverGivesAFalseOptimum(t *testing.T) {
	in := coarse()
	want := testkit.Must(verify.Enumerate(in)).Cost
	onEverySolver(t, func(t *testing.T, solver Solver) {
		t.Helper()
		r := testkit.Must(newRun(t.Context(), in, Options{Method: MIP, Solver: solver, Formulation: Batch, TimeLimit: unhurried}))
		r.tracker.Offer(testkit.Must(verify.Enumerate(in)).Plan)
		switch err := r.solveMIP(t.Context()); {
		case err != nil && (!errors.Is(err, ErrSolver) || !strings.Contains(err.Error(), "big M")):
			t.Errorf("error %v", err)
		case err == nil && (*r.solver.Cost != want || r.tracker.Optimal() || !strings.Contains(strings.Join(r.notes, " "), "not taken as proof")):
			t.Errorf("answer %+v with notes %q, want %s", r.solver, r.notes, want)
		}
	})
}

// The gears' plans cost 70, 73 and more. The run knows the one at 73, and a bound of 62.
func TestJudgingAnAnswer(t *testing.T) {
	in := testkit.Gears()
	best, second, worst := testkit.Must(verify.Enumerate(in)).Plan, models.Plan{{1}, {0, 2}}, models.Plan{{0, 2}, {1}}
	for _, c := range []struct {
		status      mip.Status
		plan        models.Plan
		offBy       float64
		cost        int64
		proven      bool
		claim, text string
	}{
		{mip.Optimal, best, -1e-9, 70, true, claimOptimal, ""},
		{mip.Feasible, best, 4, 70, false, claimFeasible, ""},
		{mip.Feasible, worst, 0, 73, false, claimFeasible, "the plan is flowbatch's own"},
		{mip.NoSolution, nil, 0, 73, false, claimNone, "the plan is flowbatch's own"},
		{mip.Optimal, worst, 0, 0, false, "", "but one costs 73"},
		{mip.Optimal, best, -2, 0, false, "", "its own plan costs 70"},
		{mip.Feasible, best, -9, 0, false, "", "no plan costs less than 62"},
		{mip.Optimal, best[:1], 0, 0, false, "", "is no plan"},
		{mip.Infeasible, nil, 0, 0, false, "", "every instance has a plan"},
	} {
		r := testkit.Must(newRun(t.Context(), in, Options{Method: MIP, Start: second, TimeLimit: unhurried}))
		r.tracker.Raise(r.tracker.Cost() - 11)
		m := testkit.Must(formulation.Build(t.Context(), r.p, formulation.Position, formulation.SolverUnits))
		err := r.ask(t.Context(), pretender(func() (*mip.Answer, error) {
			return &mip.Answer{Status: c.status, Objective: float64(r.p.Cost(c.plan)) + c.offBy, Values: m.Values(c.plan)}, nil
		}))
		if c.claim == "" {
			if !errors.Is(err, ErrSolver) || !strings.Contains(err.Error(), c.text) {
				t.Errorf("error %v, want %q", err, c.text)
			}
			continue
		}
		result := testkit.Must(r.result(t.Context()))
		if err != nil || result.Cost != models.Int(c.cost) || (result.Status == models.Optimal) != c.proven ||
			result.Solver.Claim != c.claim || !strings.Contains(strings.Join(result.Notes, "; "), c.text) {
			t.Errorf("got %+v, %v, want %+v", result, err, c)
		}
		if c.plan != nil && *result.Solver.Cost != testkit.Must(verify.Schedule(in, c.plan)).Cost {
			t.Errorf("the solver's cost is %s, which is not that of its plan %v", result.Solver.Cost, c.plan)
		}
	}
}

func TestAMissingSolverIsASolverError(t *testing.T) {
	for _, variable := range []string{"FLOWBATCH_LPSOLVE", "FLOWBATCH_CLP"} {
		t.Setenv(variable, filepath.Join(t.TempDir(), "absent"))
	}
	if _, err := Solve(t.Context(), testkit.Gears(), Options{Method: MIP}); !errors.Is(err, ErrSolver) {
		t.Errorf("Solve gives %v", err)
	}
	if _, err := Bound(t.Context(), testkit.Gears(), BoundOptions{LP: true}); !errors.Is(err, ErrSolver) {
		t.Errorf("Bound gives %v", err)
	}
}

func TestLPBoundIsAtMostTheOptimum(t *testing.T) {
	testkit.Need(t, clp.Check())
	for seed := range uint64(256) {
		in := testkit.Tiny(seed, 5, testkit.Mix(seed)...)
		optimum := testkit.Must(verify.Enumerate(in)).Cost
		bound, _, err := lpBound(t.Context(), testkit.Must(problem.New(in)))
		// With one job there is nothing to relax.
		if err != nil || bound.Cmp(optimum) > 0 || (len(in.Jobs) == 1 && *bound != optimum) {
			t.Fatalf("%s: bound %v, %v, for an optimum of %s", in.Name, bound, err, optimum)
		}
	}
}

func TestLPBoundGivesWayToItsLimits(t *testing.T) {
	testkit.Need(t, clp.Check())
	for jobs, want := range map[int]string{150: "time limit", 2000: "too large"} {
		in := testkit.Must(models.Generate(models.Recipe{Jobs: jobs, Factories: 30, Regime: models.Pairs}))
		b, err := Bound(t.Context(), in, BoundOptions{LP: true, TimeLimit: 200 * time.Millisecond})
		if err != nil || b.LP != nil || b.Best.Sign() <= 0 || !strings.Contains(strings.Join(b.Notes, "; "), want) {
			t.Errorf("got %+v, %v, want %q", b, err, want)
		}
	}
}
