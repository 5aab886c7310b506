package track

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func gears() *problem.Problem { return testkit.Must(problem.New(testkit.Gears())) }

func TestTrackerKeepsACopyOfTheBestPlan(t *testing.T) {
	p := gears()
	tracker, good := New(p, 0, nil), models.Plan{{1}, {0, 2}}
	if len(tracker.Plan()) > 0 || tracker.Optimal() || tracker.Settled() {
		t.Fatal("a new tracker has a result")
	}
	poor := models.Plan{{0, 2}, {1}}
	if got := []bool{tracker.Offer(poor), tracker.Offer(good), tracker.Offer(good), tracker.Offer(poor)}; !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("the offers were taken as %v", got)
	}
	good[0][0], tracker.Plan()[0][0] = 2, 2
	if plan := tracker.Plan(); plan[0][0] != 1 || p.UserCost(tracker.Cost()) != models.Int(73) {
		t.Errorf("the tracker holds %v at %s", plan, p.UserCost(tracker.Cost()))
	}
}

func TestTrackerPutsABatchInOrderOfReadyTime(t *testing.T) {
	in := testkit.Gears()
	in.Jobs[0].Ready = models.Int(9)
	tracker := New(testkit.Must(problem.New(in)), 0, nil)
	tracker.Offer(models.Plan{{1}, {0, 2}})
	if got := tracker.Plan()[1]; !slices.Equal(got, []int{2, 0}) {
		t.Errorf("the batch runs as %v", got)
	}
}

func TestOnlyAnEqualBoundIsOptimal(t *testing.T) {
	// The plan costs 73, and one unit of the solvers' is one of the user's.
	for _, c := range []struct {
		gap              float64
		below            int64
		settled, optimal bool
	}{{0, 1, false, false}, {0, 0, true, true}, {0.1, 8, false, false}, {0.1, 7, true, false}, {0, -1, true, false}} {
		tracker := New(gears(), c.gap, nil)
		tracker.Offer(models.Plan{{1}, {0, 2}})
		tracker.Raise(tracker.Cost() - c.below)
		tracker.Raise(0)
		if tracker.Settled() != c.settled || tracker.Optimal() != c.optimal {
			t.Errorf("%+v: settled is %t and optimal %t", c, tracker.Settled(), tracker.Optimal())
		}
	}
}

func TestFirstBoundIsZeroToTheOptimum(t *testing.T) {
	for seed := range uint64(500) {
		in := testkit.Tiny(seed, 4, testkit.Mix(seed)...)
		p := testkit.Must(problem.New(in))
		bound, optimum := p.UserCost(New(p, 0, nil).Bound()), testkit.Must(verify.Enumerate(in)).Cost
		if bound.Sign() < 0 || bound.Cmp(optimum) > 0 {
			t.Fatalf("seed %d: the first bound is %s and the optimum %s", seed, bound, optimum)
		}
	}
}

func TestProgressOnlyImprovesUnderManyThreads(t *testing.T) {
	p := testkit.Must(problem.New(testkit.Must(models.Taillard(1))))
	var seen []models.Progress
	tracker := New(p, 0, func(now models.Progress) { seen = append(seen, now) })
	var group sync.WaitGroup
	for thread := range uint64(4) {
		group.Go(func() {
			rng := rand.New(rand.NewPCG(thread, 0))
			for bound := range int64(3 * historyLimit) {
				tracker.Offer(p.Fill(rng.Perm(p.N)))
				tracker.Raise(bound)
			}
		})
	}
	group.Wait()
	for i, now := range seen[1:] {
		if before := seen[i]; now.Cost.Cmp(before.Cost) > 0 || now.LowerBound.Cmp(before.LowerBound) < 0 || now.Elapsed < before.Elapsed {
			t.Fatalf("%+v follows %+v", now, before)
		}
	}
	history := tracker.History()
	if len(history) > historyLimit || history[0] != seen[0] || history[len(history)-1] != seen[len(seen)-1] {
		t.Errorf("the history has %d points, from %+v to %+v", len(history), history[0], history[len(history)-1])
	}
	if p.Cost(tracker.Plan()) != tracker.Cost() {
		t.Error("the plan and the cost are not each other's")
	}
}
