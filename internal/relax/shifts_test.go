package relax

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func TestStretchedBoundStaysBelowEnumeration(t *testing.T) {
	stronger := uint64(0)
	for seed := range 1500 * *effort {
		with := slices.Concat([][]models.Attribute{nil, testkit.Mix(seed / 3), testkit.Rules(seed / 3)}[seed%3], []models.Attribute{models.Shifts})
		in, rng := testkit.Tiny(seed, 5, with...), rand.New(rand.NewPCG(seed, 9))
		for f := 0; seed%4 > 0 && f < len(in.Factories); f++ {
			// A short period has a short lead, which leaves the bound nearly tight.
			begin, length := rng.Int64N(2), 1+rng.Int64N(2)
			in.Factories[f].Calendar = &models.Calendar{
				Every: models.Int(3 + rng.Int64N(3)), Open: []models.Interval{{Begin: models.Int(begin), Finish: models.Int(begin + length)}},
			}
		}
		p := testkit.Must(problem.New(in))
		s := stretchedSurrogate(p)
		if s == nil || p.N == 0 {
			continue
		}
		plain := NewSurrogate(p)
		even, root, tracker := plain.Even(), &Root{}, track.New(p, 0, nil)
		root.stretch(s, stepBudget(0))
		tracker.RaisePlain(root.Bound)
		if optimum := testkit.Must(verify.Enumerate(in)).Cost; p.UserCost(tracker.Bound()).Cmp(optimum) > 0 {
			t.Fatalf("seed %d: bound %s, optimum %s", seed, p.UserCost(tracker.Bound()), optimum)
		}
		if root.Bound > plain.climb(p.Whole(), &even, stepBudget(0)) {
			stronger++
		}
	}
	if stronger < 300**effort {
		t.Errorf("stretching paid only %d times", stronger)
	}
}
