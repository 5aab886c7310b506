package classic

import (
	"reflect"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func solve(in *models.Instance, steps int64, options Options) (*problem.Problem, *track.Tracker) {
	p := testkit.Must(problem.New(in))
	t := track.New(p, 0, nil)
	if options.Memory == 0 {
		options.Memory = track.DefaultMemory
	}
	Solve(p, t, budget(t, steps), options)
	return p, t
}

func taillard(number int, blocking bool) *models.Instance {
	in := forMakespan(testkit.Must(models.Taillard(number)))
	in.MakespanCost = models.Int(1)
	for f := 1; blocking && f < len(in.Factories); f++ {
		in.Factories[f].Buffer = new(0)
	}
	return in
}

func TestSolveProvesTheOptimumOfVerify(t *testing.T) {
	for seed := range testkit.Seeds(400) {
		in := tiny(seed, 6)
		if len(in.Fixed) == len(in.Jobs) {
			continue
		}
		p, tracker := solve(in, 1e8, Options{Threads: 1 + int(seed%2), Seed: seed, Proof: 0.12})
		got, want := testkit.Must(verify.Schedule(in, p.UserPlan(tracker.Plan()))).Cost, testkit.Must(verify.Enumerate(in)).Cost
		if got.Cmp(want) != 0 || p.UserCost(tracker.Bound()).Cmp(want) != 0 {
			t.Fatalf("seed %d: cost %s and bound %s, want %s", seed, got, p.UserCost(tracker.Bound()), want)
		}
	}
}

func TestSearchComesCloseToTheRecords(t *testing.T) {
	for _, c := range []struct {
		number   int
		blocking bool
		record   float64
	}{{55, false, 3610}, {105, false, 11259}, {55, true, 4249}, {95, true, 13055}} {
		p, tracker := solve(taillard(c.number, c.blocking), 1e8, Options{Threads: 1})
		if got := p.UserCost(tracker.Cost()).Float64(); got > 1.02*c.record {
			t.Errorf("%+v: makespan %v", c, got)
		}
	}
}

func TestCountedRunsRepeat(t *testing.T) {
	for _, blocking := range []bool{false, true} {
		options := Options{Threads: 3, Seed: 7, Proof: 0.12}
		_, first := solve(taillard(51, blocking), 3e7, options)
		_, second := solve(taillard(51, blocking), 3e7, options)
		if !reflect.DeepEqual(first.Plan(), second.Plan()) || first.Bound() != second.Bound() {
			t.Errorf("blocking %v: costs %d and %d, bounds %d and %d", blocking, first.Cost(), second.Cost(), first.Bound(), second.Bound())
		}
	}
}

func TestLittleMemoryOrWorkStillImproves(t *testing.T) {
	for _, c := range []struct{ steps, memory int64 }{{2e7, 1}, {2e7, 1 << 18}, {3e6, 1 << 30}} {
		p, tracker := solve(taillard(111, false), c.steps, Options{Threads: 2, Memory: c.memory, Proof: 0.12})
		if start := p.Cost(p.Fill(p.Jobs())); tracker.Cost() >= start {
			t.Errorf("%+v: cost %d, from %d", c, tracker.Cost(), start)
		}
	}
}
