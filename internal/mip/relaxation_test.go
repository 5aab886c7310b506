package mip_test

import (
	"context"
	"errors"
	"math"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/clp"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/lpsolve"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// lp_solve gets the whole relaxation, and Clp only the rows and columns that it comes to need.
func TestClpEqualsLPSolveOnTheRelaxation(t *testing.T) {
	testkit.Need(t, errors.Join(clp.Check(), lpsolve.Solver{}.Check()))
	instances := []*models.Instance{generated(24, 4, models.Paper), generated(16, 5, models.Pairs), generated(12, 3, models.Trucks)}
	for seed := range uint64(60) {
		instances = append(instances, testkit.Tiny(seed, 8, testkit.Mix(seed)...), forPosition(seed, 8))
	}
	for _, in := range instances {
		_, m := build(t, in, exactKinds(in)[0], formulation.SolverUnits)
		got := testkit.Must(clp.Bound(t.Context(), &m.Model, float64(m.Ceiling())))
		m.Relax()
		want := testkit.Must(lpsolve.Solver{}.Solve(t.Context(), &m.Model, mip.Settings{}))
		if want.Status != mip.Optimal || math.Abs(got-want.Objective) > 1e-7*max(1, want.Objective) {
			t.Errorf("%s: Clp has %v, and lp_solve %v", in.Name, got, want.Objective)
		}
	}
}

func TestEveryRouteSolvesTheRelaxationAlike(t *testing.T) {
	testkit.Need(t, clp.Check())
	in := generated(6, 4, models.Pairs)
	optimum := testkit.Must(verify.Enumerate(in)).Cost.Float64()
	onEveryRoute(t, func(t *testing.T, r route) {
		t.Helper()
		for _, kind := range exactKinds(in) {
			_, m := build(t, in, kind, formulation.UserUnits)
			bound := testkit.Must(clp.Bound(t.Context(), &m.Model, float64(m.Ceiling())))
			if bound >= optimum {
				t.Errorf("%s: the relaxation's %v is not below %v", kind, bound, optimum)
			}
			m.Relax()
			if r.solver() != "glpk" {
				r.wantOptimum(t, &m.Model, bound)
				continue
			}
			// The reader takes no values from GLPK's solution of an LP.
			stated := regexp.MustCompile(`cost = (\S+)`).FindSubmatch(r.output(t, &m.Model, ""))
			if got := testkit.Must(strconv.ParseFloat(string(stated[1]), 64)); math.Abs(got-bound) > 1e-3 {
				t.Errorf("%s: objective %v, want %v", kind, got, bound)
			}
		}
	})
}

// This relaxation takes Clp far longer than these limits.
func TestClpStopsWithTheContext(t *testing.T) {
	testkit.Need(t, clp.Check())
	_, m := build(t, generated(150, 30, models.Pairs), formulation.Position, formulation.SolverUnits)
	for _, limit := range []time.Duration{0, 300 * time.Millisecond} {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		_, err := clp.Bound(ctx, &m.Model, float64(m.Ceiling()))
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("error %v", err)
		}
	}
}
