package sweep

import (
	"context"
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

const roomy = 1 << 30

var effort = flag.Uint64("effort", 1, "multiplies the number of random instances")

func seeds(usual uint64) uint64 {
	if testing.Short() {
		return max(2, usual/25)
	}
	return usual * *effort
}

func steps(t *track.Tracker, limit int64) *track.Budget {
	return track.NewBudget(context.Background(), t, time.Time{}, limit)
}

// known is a problem with its optimum, in solver units.
type known struct {
	p       *problem.Problem
	optimum int64
}

func enumerated(in *models.Instance) known {
	p := testkit.Must(problem.New(in))
	return known{p, p.Cost(testkit.Must(verify.Enumerate(in)).Plan)}
}

// starts returns a tracker with the jobs in file order, and one that believes in a
// plan one unit above the optimum, where a rule that is one unit too eager
// loses every better plan. That plan is costed by a price list that is then taken back.
func (k known) starts() []*track.Tracker {
	priced, free := *k.p, make([]int64, k.p.N)
	poor, near := track.New(k.p, 0, nil), track.New(&priced, 0, nil)
	poor.Offer(k.p.Fill(k.p.Jobs()))
	priced.Delivery, priced.Holding, priced.Late = k.optimum+1, free, free
	near.Offer(models.Plan{k.p.Jobs()})
	priced = *k.p
	return []*track.Tracker{poor, near}
}

func (k known) mustProve(t *testing.T, threads int, rules rule) {
	t.Helper()
	for _, tracker := range k.starts() {
		start := tracker.Cost()
		solve(k.p, tracker, steps(tracker, 0), threads, roomy, rules)
		schedule, err := verify.Schedule(k.p.Instance, tracker.Plan())
		if err != nil || schedule.Cost != k.p.UserCost(k.optimum) || tracker.Cost() != k.optimum || tracker.Bound() != k.optimum {
			t.Fatalf("%s, rules %b, %d threads, from %d: plan %v (%v), cost %d and bound %d, for an optimum of %d",
				k.p.Instance.Name, rules, threads, start, tracker.Plan(), err, tracker.Cost(), tracker.Bound(), k.optimum)
		}
	}
}

func (k known) mustProveByEachRule(t *testing.T) {
	t.Helper()
	k.mustProve(t, 1, 0)
	for alone := rule(1); alone < allRules; alone <<= 1 {
		k.mustProve(t, 1, alone)
		k.mustProve(t, 1, allRules&^alone)
	}
	k.mustProve(t, 1, allRules)
}

// shop returns a flow shop with times below top. Some have twins, and some a factory that takes no time.
func shop(seed uint64, jobs, factories int, top int64) *models.Instance {
	rng, rows := rand.New(rand.NewPCG(seed, 3)), make([][]int64, jobs)
	idle := rng.IntN(4 * factories)
	for j := range rows {
		rows[j] = make([]int64, factories)
		for f := range factories {
			if f != idle {
				rows[j][f] = rng.Int64N(top)
			}
		}
		if j > 0 && rng.IntN(10) == 0 {
			rows[j] = rows[j-1]
		}
	}
	in := testkit.FlowShop(rows...)
	in.Name = "shop-" + models.Int(int64(seed)).String()
	return in
}

// Whatever Fits lets in must come out right, so every attribute is offered.
func TestEachRuleKeepsTheOptimum(t *testing.T) {
	var taken uint64
	for seed := range seeds(2500) {
		in := testkit.Tiny(seed, 6, testkit.Mix(seed)...)
		if seed%4 == 0 {
			in.Capacity = models.Int(1)
		}
		if Fits(testkit.Must(problem.New(in))) {
			enumerated(in).mustProveByEachRule(t)
			taken++
		}
	}
	if taken < seeds(2500)/4 {
		t.Errorf("only %d instances fit", taken)
	}
}

func TestEachRuleKeepsTheOptimumWithManyFactories(t *testing.T) {
	for seed := range seeds(120) {
		enumerated(shop(seed, 7, int(2+seed%19), []int64{2, 4, 10, 100}[seed%4])).mustProveByEachRule(t)
	}
}

func TestTheLargestTimesThatFit(t *testing.T) {
	for seed := range seeds(100) {
		jobs, factories := int(2+seed%5), int(1+seed%7)
		top := int64(1 << 31)
		for !Fits(testkit.Must(problem.New(shop(seed, jobs, factories, top)))) {
			top -= top / 16
		}
		enumerated(shop(seed, jobs, factories, top)).mustProveByEachRule(t)
	}
}

// midSize is beyond enumeration. Its optimum comes from dominance alone, which
// shares nothing with the bounds.
func midSize(seed uint64, jobs int) known {
	in := shop(seed, jobs, int(3+seed%6), []int64{100, 6}[seed/2%2])
	if seed%2 == 1 {
		in.Capacity, in.DeliveryCost = models.Int(2), models.Int(int64(seed%7*30))
	}
	k := known{p: testkit.Must(problem.New(in))}
	if !Fits(k.p) {
		in.Capacity = models.Int(1)
		k.p = testkit.Must(problem.New(in))
	}
	tracker := k.starts()[0]
	solve(k.p, tracker, steps(tracker, 0), 1, roomy, pruneDominated)
	k.optimum = tracker.Cost()
	return k
}

func TestThreadsDoNotChangeTheProof(t *testing.T) {
	for seed := range seeds(30) {
		k := midSize(seed, int(9+seed%5))
		k.mustProve(t, 1, allRules)
		k.mustProve(t, int(2+seed%3), allRules)
	}
}

func TestStoppedEarlyTheBoundIsTrue(t *testing.T) {
	partial := map[string]int{}
	for seed := range seeds(12) {
		k := midSize(seed, 11)
		for size := int64(1); size < 4<<20; size = 2*size + 2000 {
			for _, limit := range []struct {
				name          string
				steps, memory int64
			}{{"work", size, roomy}, {"memory", 0, size}} {
				for _, tracker := range k.starts() {
					Solve(k.p, tracker, steps(tracker, limit.steps), int(1+seed%3), limit.memory)
					if tracker.Bound() > k.optimum || tracker.Cost() < k.optimum {
						t.Fatalf("seed %d, %+v: bound %d and cost %d, for an optimum of %d", seed, limit, tracker.Bound(), tracker.Cost(), k.optimum)
					}
					if tracker.Bound() > 0 && !tracker.Optimal() {
						partial[limit.name]++
					}
				}
			}
		}
	}
	if len(partial) < 2 {
		t.Errorf("runs that raised the bound and stopped short of a proof: %v, want some for each limit", partial)
	}
}

// On one factory, shortest first is optimal. The sets of jobs use every bit.
func TestTheLargestInstance(t *testing.T) {
	rows := make([][]int64, maxJobs)
	for j := range rows {
		rows[j] = []int64{int64(1 + j*7%maxJobs)}
	}
	p := testkit.Must(problem.New(testkit.FlowShop(rows...)))
	order := p.Jobs()
	slices.SortFunc(order, func(a, b int) int { return int(rows[a][0] - rows[b][0]) })
	k := known{p, p.Cost(p.Fill(order))}
	tracker := k.starts()[1]
	Solve(p, tracker, steps(tracker, 0), 2, roomy)
	if !Fits(p) || !tracker.Optimal() || !slices.Equal(slices.Concat(tracker.Plan()...), order) {
		t.Errorf("plan %v, cost %d and bound %d, for an optimum of %d", tracker.Plan(), tracker.Cost(), tracker.Bound(), k.optimum)
	}
	if Fits(testkit.Must(problem.New(testkit.FlowShop(append(rows, []int64{1})...)))) {
		t.Errorf("%d jobs fit", maxJobs+1)
	}
}
