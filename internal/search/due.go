package search

import (
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

// These serve single jobs with due dates.
const (
	// An episode takes at least dueSteps for each pair of jobs and each factory.
	dueSteps = 400
	// dueBeamShare of it goes to the beam, if it has one. annealShare of the rest goes to annealing, ahead of iterated greedy.
	dueBeamShare, annealShare = 0.4, 0.7
	// dueWarm is the heat at which annealing keeps the outline of a plan. Up to dueHot it loses more and more of it.
	dueWarm, dueHot, greedyHeat = 0.03, 0.2, 0.04
	// roundingShare goes to exact moves, if the times have been rounded.
	roundingShare = 0.1
)

// The kinds of episode.
const (
	rebuilding = iota
	reheating
	greedyOnly
	kinds
)

// dueEpisode takes three kinds of episode in turn, and stays with one while it gains. The beam is the strongest where
// most jobs are late, annealing where many are close to their dates, and iterated greedy where few are late.
func (t *thread) dueEpisode(b *track.Budget) {
	n, before, plan := int64(t.p.N), t.cost, t.best
	b = t.take(b, dueSteps*n*n*int64(t.p.F+8)*int64(8+t.episodes)/8)
	switch t.kind % kinds {
	case rebuilding:
		plan = t.rebuild(b.Share(dueBeamShare))
		if polished := t.due.Anneal(plan, dueWarm, b.Share(annealShare)); t.found(polished) < t.found(plan) {
			plan = polished
		}
	case reheating:
		heat := dueWarm + float64((dueHot-dueWarm)*t.rng.Float64()*min(1, float64(fewJobs)*2/float64(n)))
		plan = t.due.Anneal(plan, heat, b.Share(annealShare))
		t.found(plan)
	case greedyOnly:
		b = b.Share(0.5)
	}
	share := 1.0
	if t.due.Rounds() {
		share -= roundingShare
	}
	t.found(t.due.Greedy(plan, greedyHeat, b.Share(share)))
	if t.general != nil {
		t.general.Polish(t.best, b, t.found)
	} else {
		t.anneal(t.best, 0, b)
	}
	if t.cost == before {
		t.kind++
	}
}

// rebuild returns the plan of whichever beam there is.
func (t *thread) rebuild(b *track.Budget) models.Plan {
	if t.beam == nil {
		return t.general.Rebuild(t.best, b.Left(), b)
	}
	pass := t.nextPass()
	pass.Effort = b.Left() * 9 / 10
	return t.beam.Run(pass, b)
}
