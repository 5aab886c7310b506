package beam

import (
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
	"github.com/flowbatch/flowbatch/verify"
)

func TestAWideBeamFindsTheOptimaOfBlocking(t *testing.T) {
	seeds := testkit.Seeds(60)
	var missed, changed uint64
	for seed := range seeds {
		in := testkit.Must(models.Generate(models.Recipe{Jobs: 6, Factories: 2 + int(seed%4), Seed: seed}))
		in.Capacity = models.Int(1)
		free := testkit.Must(verify.Enumerate(in)).Plan
		for f := 1; f < len(in.Factories); f++ {
			in.Factories[f].Buffer = new(0)
		}
		p := testkit.Must(problem.New(in))
		if p.Blocking() == nil || !Fits(p) {
			t.Fatalf("seed %d is no case for the beam", seed)
		}
		best := p.Cost(testkit.Must(verify.Enumerate(in)).Plan)
		if p.Cost(beamFor(p).Run(Pass{Parameters: &Presets(p)[0], Width: 1000, Effort: ample, Model: free}, steps(ample))) != best {
			missed++
		}
		if p.Cost(free) != best {
			changed++
		}
	}
	if missed > seeds/10 || changed < seeds/3 {
		t.Errorf("blocking changes the best order on %d of %d seeds, and the beam misses it on %d", changed, seeds, missed)
	}
}
