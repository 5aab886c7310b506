package tardiness

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func steps(limit int64) *track.Budget {
	return track.NewBudget(context.Background(), nil, time.Time{}, limit)
}

// singles draws jobs that travel alone, with due dates and in turn every mix of what else a window takes.
func singles(seed uint64, maxJobs int) *models.Instance {
	with := []models.Attribute{models.DueDates}
	for i, more := range []models.Attribute{models.ReadyTimes, models.Setups, models.HoldingCosts, models.LateFees, models.FixedBatches} {
		if seed>>i&1 == 1 {
			with = append(with, more)
		}
	}
	in := testkit.Tiny(seed, maxJobs, with...)
	if in.Capacity = models.Int(1); seed%3 == 0 {
		in.HoldingCost = models.Int(0)
	}
	for f := 1; seed%5 < 2 && seed&2 == 0 && f < len(in.Factories); f++ {
		in.Factories[f].Buffer = new(int)
	}
	for i, names := range in.Fixed {
		in.Fixed[i] = names[:1]
	}
	return in
}

// each runs a check on the problems of so many seeds that the search suits.
func each(t *testing.T, seeds uint64, draw func(seed uint64) *models.Instance, check func(seed uint64, p *problem.Problem, rng *rand.Rand)) {
	t.Helper()
	var count uint64
	for seed := range seeds {
		if p := testkit.Must(problem.New(draw(seed))); Suits(p) {
			check(seed, p, rand.New(rand.NewPCG(seed, 0)))
			count++
		}
	}
	if count < seeds/3 {
		t.Fatalf("only %d of %d instances suit", count, seeds)
	}
}

func upTo(jobs int) func(uint64) *models.Instance {
	return func(seed uint64) *models.Instance { return singles(seed, jobs) }
}

func costOf(p *problem.Problem, order []int) int64 { return p.Cost(p.Fill(order)) }

// With at most one job after the window its probe is exact, so every lane must change the cost as the step does.
func TestEveryLaneCostsItsMoveAsTheStepDoes(t *testing.T) {
	each(t, 300, upTo(40), func(seed uint64, p *problem.Problem, rng *rand.Rand) {
		s, order := New(p, rng), rng.Perm(p.N)
		first, end := rng.IntN(p.N)/2, p.N-rng.IntN(2)
		for i := range first {
			p.Step(s.state, s.state, order[i:i+1])
		}
		if s.load(s.state, order[first:end], 0); len(s.jobs) < 2 || s.Rounds() || (slices.Max(p.Holding) == 0 && !p.HasDue) {
			return
		}
		s.probes.choose(&s.window, s.state, order[end:], 0)
		base, before := s.begin(), costOf(p, order)
		for range 10 {
			m, from, lanes := s.draw()
			s.try(m, from)
			for lane := range lanes {
				moved := slices.Clone(order)
				apply(m, moved[first+from+lane:])
				if got, want := s.probes.total(&s.window, lane)-base, float64(costOf(p, moved)-before); math.Abs(got-want) > 1e-6*(base+want) {
					t.Fatalf("seed %d: %+v at %d changes the cost by %v, want %v", seed, m, from+lane, got, want)
				}
			}
			s.commit(m, from+rng.IntN(lanes))
		}
	})
}

func TestInsertionFindsTheBestPosition(t *testing.T) {
	each(t, 200, upTo(40), func(seed uint64, p *problem.Problem, rng *rand.Rand) {
		s := New(p, rng)
		s.load(p.Start, p.Jobs(), kernel.Lanes*p.N)
		if s.begin(); s.Rounds() || (slices.Max(p.Holding) == 0 && !p.HasDue) {
			return
		}
		s.number()
		for range 4 {
			job, lowest := rng.IntN(p.N), int64(math.MaxInt64)
			s.remove(job)
			for at := range p.N {
				lowest = min(lowest, costOf(p, slices.Insert(slices.Clone(s.greedy.present), at, job)))
			}
			total := s.insertBest(job)
			if got := costOf(p, s.greedy.present); float64(got-lowest) > 1e-6*total {
				t.Fatalf("seed %d: inserting job %d gives %d, want %d", seed, job, got, lowest)
			}
		}
	})
}

func TestMethodsFindTinyOptima(t *testing.T) {
	each(t, 150, upTo(6), func(seed uint64, p *problem.Problem, rng *rand.Rand) {
		optimum, s := testkit.Must(verify.Enumerate(p.Instance)).Cost, New(p, rng)
		plan := s.Greedy(s.Anneal(p.Fill(p.Jobs()), 1, steps(300_000)), 0.1, steps(300_000))
		if cost := testkit.Must(verify.Schedule(p.Instance, p.UserPlan(plan))).Cost; cost != optimum {
			t.Errorf("seed %d: the plan costs %s, and the optimum %s", seed, cost, optimum)
		}
	})
}

func TestLongSequencesImproveAtAnyScale(t *testing.T) {
	var plans [2][2]models.Plan
	var small *problem.Problem
	for i, factor := range []int64{1e5, 1} {
		in := testkit.Must(models.Generate(models.Recipe{Jobs: 400, Factories: 4, With: []models.Attribute{models.DueDates}}))
		for j, job := range in.Jobs {
			*job.Due = job.Due.Mul(models.Int(factor))
			for f, time := range job.Processing {
				// The addend keeps the factor from being divided out.
				job.Processing[f], in.Factories[f].Transport = time.Mul(models.Int(factor)).Add(models.Int(int64(j)%factor)), models.Int(0)
			}
		}
		small = testkit.Must(problem.New(in))
		s := New(small, rand.New(rand.NewPCG(0, 0)))
		plans[i] = [2]models.Plan{s.Anneal(First(small), 0.03, steps(2e7)), s.Greedy(First(small), 0.03, steps(2e7))}
		if s.Rounds() != (factor > 1) {
			t.Errorf("at a factor of %d, rounding is %v", factor, s.Rounds())
		}
	}
	for method := range 2 {
		huge, usual, first := small.Cost(plans[0][method]), small.Cost(plans[1][method]), small.Cost(First(small))
		if huge > usual+usual/20 || usual > first-first/10 {
			t.Errorf("method %d: the plan for huge times costs %d, for small ones %d, and the first %d", method, huge, usual, first)
		}
	}
}

func oneFactory(jobs int) func(uint64) *models.Instance {
	return func(seed uint64) *models.Instance {
		// These bits of the seed would bring ready times and fees.
		in := singles(seed<<1&6|seed>>2<<4, jobs)
		in.Factories = in.Factories[:1]
		for j := range in.Jobs {
			in.Jobs[j].Processing = in.Jobs[j].Processing[:1]
		}
		return in
	}
}

func TestADescentLeavesNoBetterMove(t *testing.T) {
	each(t, 100, oneFactory(14), func(seed uint64, p *problem.Problem, rng *rand.Rand) {
		d := NewDynasearch(p, rng)
		jobs := d.load(p.Fill(rng.Perm(p.N)))
		cost := d.descend(jobs, steps(0)) + int64(p.N)*p.Delivery
		if order := orderOf(jobs); cost != costOf(p, order) {
			t.Fatalf("seed %d: %v costs %d, not %d", seed, order, costOf(p, order), cost)
		}
		for span := 1; span < p.N; span++ {
			for at := range p.N - span {
				for _, turn := range []int{0, 1, span} {
					order := orderOf(jobs)
					if apply(move{span, turn}, order[at:]); costOf(p, order) < cost {
						t.Fatalf("seed %d: %v beats %v", seed, order, orderOf(jobs))
					}
				}
			}
		}
	})
}

func TestDynasearchReportsOnlyGains(t *testing.T) {
	each(t, 30, oneFactory(300), func(seed uint64, p *problem.Problem, rng *rand.Rand) {
		lowest := int64(math.MaxInt64)
		NewDynasearch(p, rng).Improve(First(p), steps(1<<(seed%24)), func(plan models.Plan) int64 {
			if _, err := verify.Schedule(p.Instance, p.UserPlan(plan)); err != nil || p.Cost(plan) >= lowest {
				t.Fatalf("seed %d: %d follows %d (%v)", seed, p.Cost(plan), lowest, err)
			}
			lowest = p.Cost(plan)
			return lowest
		})
		if lowest > p.Cost(First(p)) {
			t.Errorf("seed %d: the cost rose to %d", seed, lowest)
		}
	})
}
