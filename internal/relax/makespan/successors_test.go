package makespan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

func TestSuccessorsStayBelowEnumeration(t *testing.T) {
	stronger := 0
	for seed := range testkit.Seeds(1500) {
		with := [][]models.Attribute{testkit.Rules(seed / 3), testkit.Mix(seed / 3), nil}[seed%3]
		if seed%4 > 0 {
			with = append(slices.Clone(with), models.Changeovers)
		}
		in := onlyMakespan(testkit.Tiny(seed, 6, with...))
		in.Capacity, in.Fixed = models.Int(1), slices.Clone(in.Fixed)
		for i, names := range in.Fixed {
			in.Fixed[i] = names[:1]
		}
		for j := range in.Jobs {
			in.Jobs[j].Size = nil
		}
		for f := 1; seed%4 < 2 && f < len(in.Factories); f++ {
			in.Factories[f].Buffer = new(int(seed>>(f+1)) % 5 / 4)
		}
		p := testkit.Must(problem.New(in))
		b := New(p)
		if b.rule == nil || p.N < 2 {
			continue
		}
		if bound, optimum := b.Whole(), cheapest(p, p.Start, p.Jobs(), func(problem.Rest, int64) {}); bound > optimum {
			t.Fatalf("seed %d: bound %d, optimum %d", seed, bound, optimum)
		}
		if b.bySuccessors() > b.latest(p.Whole()) {
			stronger++
		}
	}
	if uint64(stronger) < testkit.Seeds(150) {
		t.Errorf("the successors gave the best bound only %d times", stronger)
	}
}

func TestAnAssignmentIsTheCheapest(t *testing.T) {
	for seed := range testkit.Seeds(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		a := newAssignment(1 + rng.IntN(6))
		var least func(row, used int) int64
		least = func(row, used int) int64 {
			if row == a.size {
				return 0
			}
			best := int64(math.MaxInt64)
			for c, cost := range a.row(row) {
				if used>>c&1 == 0 {
					best = min(best, cost+least(row+1, used|1<<c))
				}
			}
			return best
		}
		for _, limit := range []int{1000, 1 + rng.IntN(20), 1000} {
			for i := range a.costs {
				a.costs[i] = rng.Int64N(2 + int64(seed))
			}
			if a.solve(limit); a.bound() > least(0, 0) || (limit == 1000 && a.bound() < least(0, 0)) {
				t.Fatalf("seed %d: bound %d within %d steps, optimum %d", seed, a.bound(), limit, least(0, 0))
			}
		}
	}
}
