package mip_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/mip/cbc"
	"github.com/flowbatch/flowbatch/internal/mip/formulation"
	"github.com/flowbatch/flowbatch/internal/mip/glpk"
	"github.com/flowbatch/flowbatch/internal/mip/lpsolve"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

// onEverySolver runs one test on each back end.
func onEverySolver(t *testing.T, test func(t *testing.T, solver mip.Solver)) {
	t.Helper()
	for _, solver := range []mip.Solver{lpsolve.Solver{}, cbc.Solver{}, glpk.Solver{}} {
		t.Run(solver.Traits().Title, func(t *testing.T) {
			t.Parallel()
			testkit.Need(t, solver.Check())
			test(t, solver)
		})
	}
}

func build(t *testing.T, in *models.Instance, kind formulation.Kind, units formulation.Units) (*problem.Problem, *formulation.MIP) {
	t.Helper()
	p := testkit.Must(problem.New(in))
	return p, testkit.Must(formulation.Build(t.Context(), p, kind, units))
}

func generated(jobs, factories int, regime models.Regime) *models.Instance {
	return testkit.Must(models.Generate(models.Recipe{Jobs: jobs, Factories: factories, Regime: regime, Seed: 3}))
}

// exactKinds lists the formulations that hold the instance.
func exactKinds(in *models.Instance) []formulation.Kind {
	if _, _, err := formulation.Choose(testkit.Must(problem.New(in)), formulation.Position); err != nil {
		return []formulation.Kind{formulation.Batch}
	}
	return []formulation.Kind{formulation.Position, formulation.Batch}
}

// proves checks that a solver, with no help, gives the optimum that enumeration does.
func proves(t *testing.T, solver mip.Solver, in *models.Instance, kind formulation.Kind) {
	t.Helper()
	p, m := build(t, in, kind, formulation.SolverUnits)
	answer, err := solver.Solve(t.Context(), &m.Model, mip.Settings{})
	if err != nil || answer.Status != mip.Optimal {
		t.Fatalf("%s, %s: answer %+v, error %v", in.Name, kind, answer, err)
	}
	plan, err := m.Plan(answer.Values)
	if err != nil {
		t.Fatalf("%s, %s: %v", in.Name, kind, err)
	}
	got, want := testkit.Must(verify.Schedule(in, plan)).Cost, testkit.Must(verify.Enumerate(in)).Cost
	if got != want || math.Abs(answer.Objective-float64(p.Cost(plan))) > 0.25 {
		t.Errorf("%s, %s: cost %s, want %s; objective %v, want %d", in.Name, kind, got, want, answer.Objective, p.Cost(plan))
	}
}

func TestBothFormulationsEqualEnumeration(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		// These seeds have each attribute alone and, but with the slow CBC, every mix.
		seeds, jobs := uint64(128), 4
		switch solver.(type) {
		case cbc.Solver:
			seeds = 24
		case lpsolve.Solver:
			seeds, jobs = 256, 5
		}
		for seed := range seeds {
			in := testkit.Tiny(seed, jobs, testkit.Mix(seed)...)
			for _, kind := range exactKinds(in) {
				proves(t, solver, in, kind)
			}
		}
	})
}

// forPosition returns an instance with all that position holds. In turn it has
// no due dates, one for all jobs, and one for each job that ships alone.
func forPosition(seed uint64, jobs int) *models.Instance {
	in := testkit.Tiny(seed, jobs, models.Sizes, models.ReadyTimes, models.Setups, models.DueDates)
	for j := range in.Jobs {
		job := &in.Jobs[j]
		job.LateCost = nil
		switch seed % 3 {
		case 0:
			job.Due = nil
		case 1:
			job.Due = in.Jobs[0].Due
		default:
			job.Size = &in.Capacity
		}
	}
	return in
}

func TestPositionWithEveryAttributeThatItHolds(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		seeds := uint64(150)
		if solver == (cbc.Solver{}) {
			seeds = 9
		}
		for seed := range seeds {
			proves(t, solver, forPosition(seed, 5), formulation.Position)
		}
	})
}

func TestInfeasibleModel(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		if answer, err := solver.Solve(t.Context(), noIntegerSolution(), mip.Settings{}); err != nil || answer.Status != mip.Infeasible || answer.Values != nil {
			t.Errorf("answer %+v, error %v", answer, err)
		}
	})
}

// noIntegerSolution has a feasible relaxation: 2x + 2y = 1.
func noIntegerSolution() *mip.Model {
	m := &mip.Model{}
	for i := range 2 {
		m.Add(2, m.AddColumn(mip.Column{Name: mip.NewName("x", i), Kind: mip.Binary, Cost: models.Int(1)}))
	}
	m.EndRow(mip.Row{Name: mip.NewName("odd"), Sense: mip.Equal, Limit: 1})
	return m
}

// No solver proves this model in days, so a run that returns at all has obeyed its limit.
func unprovable(t *testing.T) *formulation.MIP {
	t.Helper()
	_, m := build(t, generated(16, 3, models.Pairs), formulation.Batch, formulation.SolverUnits)
	return m
}

// stoppedHonestly checks the answer of a run that was cut short.
func stoppedHonestly(t *testing.T, m *formulation.MIP, answer *mip.Answer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	switch answer.Status {
	case mip.Feasible:
		if _, err := m.Plan(answer.Values); err != nil {
			t.Error(err)
		}
	case mip.NoSolution:
	default:
		t.Errorf("status %v after a stop", answer.Status)
	}
}

// With a limit of a few milliseconds CBC can call a feasible model infeasible.
func TestTimeLimitIsNeverOptimalOrInfeasible(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		m := unprovable(t)
		for _, limit := range []time.Duration{0, 2, 5, 10, 15, 20, 30, 45, 70, 300} {
			ctx, cancel := context.WithTimeout(t.Context(), limit*time.Millisecond)
			answer, err := solver.Solve(ctx, &m.Model, mip.Settings{})
			cancel()
			stoppedHonestly(t, m, answer, err)
		}
	})
}

func TestAStopKeepsTheBestPlan(t *testing.T) {
	interruptAfter := func(parent context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
		ctx, cancel := context.WithCancel(parent)
		time.AfterFunc(delay, cancel)
		return ctx, cancel
	}
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		m := unprovable(t)
		// Longer and longer, until the machine has given the solver time for a plan.
		delay := 100 * time.Millisecond
		for _, stopAfter := range []func(context.Context, time.Duration) (context.Context, context.CancelFunc){interruptAfter, context.WithTimeout} {
			for ; ; delay *= 2 {
				ctx, cancel := stopAfter(t.Context(), delay)
				answer, err := solver.Solve(ctx, &m.Model, mip.Settings{})
				cancel()
				if stoppedHonestly(t, m, answer, err); answer.Solved() {
					break
				} else if delay > time.Minute {
					t.Fatal("no stopped run kept a plan")
				}
			}
		}
	})
}

func TestGapIsNoProof(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		if !solver.Traits().TakesGap {
			return
		}
		_, m := build(t, generated(9, 8, models.Pairs), formulation.Position, formulation.SolverUnits)
		if answer, err := solver.Solve(t.Context(), &m.Model, mip.Settings{Gap: 0.5}); err != nil || answer.Status != mip.WithinGap {
			t.Errorf("answer %+v, error %v", answer, err)
		}
	})
}

func TestWarmStart(t *testing.T) {
	onEverySolver(t, func(t *testing.T, solver mip.Solver) {
		t.Helper()
		// A poor start must not pass for the optimum, as it can with glpsol --use.
		in := generated(5, 3, models.Pairs)
		for _, kind := range exactKinds(in) {
			p, m := build(t, in, kind, formulation.SolverUnits)
			answer := testkit.Must(solver.Solve(t.Context(), &m.Model, mip.Settings{Start: m.Values(p.Fill(p.Jobs())), Threads: 2}))
			got, want := p.UserCost(p.Cost(testkit.Must(m.Plan(answer.Values)))), testkit.Must(verify.Enumerate(in)).Cost
			if answer.Status != mip.Optimal || got != want {
				t.Errorf("%s: status %v and cost %s, want the optimum %s", kind, answer.Status, got, want)
			}
		}
	})
}

// CBC runs on without a start that it cannot use, and says so only in its log.
func TestCBCTakesTheStart(t *testing.T) {
	program, err := exec.LookPath("cbc")
	testkit.Need(t, err)
	log := filepath.Join(t.TempDir(), "log")
	t.Setenv("PROGRAM", program)
	t.Setenv("LOG", log)
	t.Setenv("FLOWBATCH_CBC", script(t, `exec "$PROGRAM" "$@" >"$LOG"`))
	in := generated(4, 3, models.Pairs)
	for _, kind := range exactKinds(in) {
		p, m := build(t, in, kind, formulation.SolverUnits)
		start := p.Fill(p.Jobs())
		testkit.Must(cbc.Solver{}.Solve(t.Context(), &m.Model, mip.Settings{Start: m.Values(start)}))
		printed := string(testkit.Must(os.ReadFile(log)))
		if want := fmt.Sprintf("Integer solution of %d found by Reduced search after 0 iterations", p.Cost(start)); !strings.Contains(printed, want) {
			t.Errorf("%s: no %q in\n%s", kind, want, printed)
		}
	}
}
