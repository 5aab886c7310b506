package search

import (
	"math/rand/v2"

	"github.com/flowbatch/flowbatch/internal/search/beam"
	"github.com/flowbatch/flowbatch/internal/search/local"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/internal/tune"
	"github.com/flowbatch/flowbatch/models"
)

var tBeam, tHeat, tShake, tKeep, tFresh, tApart, tDrift = tune.F("BEAM", .8), tune.F("HEAT", .02), tune.S("SHAKE", .7), tune.F("KEEP", .7), int(tune.F("FRESH", 2)), tune.F("APART", 0), tune.F("DRIFT", 1)

type thread struct {
	*Search
	id     int
	rng    *rand.Rand
	walker *local.Walker
	beam   *beam.Beam
	style  beam.Style
	// pace is the effort of the last pass for each unit of its work.
	pace  float64
	best  models.Plan
	cost  int64
	eager bool
}

func (s *Search) newThread(id int, guide *beam.Guide) *thread {
	t := &thread{Search: s, id: id, rng: rand.New(rand.NewPCG(s.options.Seed, uint64(id))), style: beam.Singles}
	t.walker = local.NewWalker(s.p, t.rng)
	if guide != nil {
		t.beam = beam.New(guide)
	}
	if s.p.MaxBatch > 1 {
		t.style = beam.Batches
	}
	return t
}

func (t *thread) found(plan models.Plan) {
	if cost := t.p.Cost(plan); cost < t.cost {
		t.best, t.cost = plan, cost
		if t.eager {
			t.tracker.Offer(plan)
		}
	}
}

func (t *thread) newPass(shake float32) beam.Pass {
	style := t.style.Shaken(t.rng, shake)
	return beam.Pass{Style: &style, Slots: min(256, 48+t.p.N*3/10), Like: t.best, Drift: t.p.MaxBatch > 1, Apart: t.rng.Float64() < tApart}
}

func (t *thread) run(pass beam.Pass, b *track.Budget) models.Plan {
	began := b.Spent()
	plan := t.beam.Run(pass, b)
	if plan != nil {
		t.pace = float64(b.Spent()-began) / float64(pass.Width*t.beam.Layers(pass))
		t.found(plan)
	}
	return plan
}

func (t *thread) open(b *track.Budget) {
	for width := 1; width <= 1024; width *= 4 {
		pass := t.newPass(tShake * float32(min(1, t.id)))
		pass.Width = width
		began := b.Spent()
		if t.run(pass, b) == nil || 3*(b.Spent()-began) > b.Left() {
			return
		}
	}
}

func (t *thread) episode(b *track.Budget, round int) {
	plan := t.best
	if t.pace > 0 && tBeam > 0 {
		pass := t.newPass(tShake * float32(min(1, t.id+round)))
		pass.Drift = pass.Drift && t.rng.Float64() < tDrift
		if round >= tFresh {
			pass.Keep = int(tKeep * t.rng.Float64() * float64(len(t.best)))
		}
		pass.Width = max(1, int(tBeam*float64(b.Left())/t.pace/float64(t.beam.Layers(pass))))
		if plan = t.run(pass, b); plan == nil {
			return
		}
	}
	plan, _ = t.walker.Anneal(plan, tHeat, b)
	t.found(plan)
}
