package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/search/beam"
	"github.com/flowbatch/flowbatch/internal/search/general"
	"github.com/flowbatch/flowbatch/internal/search/local"
	"github.com/flowbatch/flowbatch/internal/search/tardiness"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// hot is the heat at which annealing forgets its start, and warm that at which it only polishes.
	hot, warm = 0.1, 0.015
	// polishShare of an episode goes to annealing the beam's plan; attributeShare where
	// jobs have attributes, as the guide is rougher.
	polishShare, attributeShare = 0.08, 0.25
	// The guide sees least of due dates. With those, the beam gets only roughShare of an
	// episode, or roughSteps for each job: a narrower beam leaves too much to annealing.
	roughShare, roughSteps = 0.25, 200_000
	// trials caps the settings that the opening compares, and perturbation is how much they differ.
	trials, perturbation = 16, 0.7
	// mostKept is the largest part of the best plan that a beam starts from.
	mostKept = 0.7
	// mostDiscount is how far a beam on few jobs may misstate the delivery cost.
	mostDiscount = 0.3
	// Up to fewJobs, many short episodes find the optimum more often than a few long ones.
	fewJobs = 30
	// An episode under further rules takes at least generalSteps for each pair of jobs.
	generalSteps = 10_000
)

// thread is one thread's search.
type thread struct {
	*Search
	id       int
	rng      *rand.Rand
	annealer *local.Annealer
	// general is nil for a plain problem, and due unless single jobs have due dates.
	general *general.Search
	due     *tardiness.Search
	// kind counts the changes in the kind of episode, where there are due dates.
	kind int
	// beam is nil where none applies.
	beam   *beam.Beam
	params beam.Parameters
	// episodes counts those so far, and beams those of them that ran a beam.
	episodes, beams int
	// leastEffort is that of the narrowest beam, and trialCost the lowest cost of the opening's trials.
	leastEffort, trialCost int64

	best models.Plan
	cost int64
	// eager is set when threads may share their plans at once.
	eager bool
}

func (s *Search) newThread(id int, guide *beam.Guide) *thread {
	t := &thread{Search: s, id: id, rng: track.NewRandom(s.options.Seed, id)}
	if !s.p.Keeps(problem.Plain) {
		t.general = general.New(s.p, t.rng, s.options.Memory/4/int64(s.options.Threads))
	}
	if tardiness.Suits(s.p) {
		t.due = tardiness.New(s.p, t.rng)
	}
	if guide != nil {
		t.beam, t.params = beam.New(guide), beam.Presets(s.p)[0]
	}
	return t
}

// found takes note of a plan, and returns its cost.
func (t *thread) found(plan models.Plan) int64 {
	cost := t.p.Cost(plan)
	if cost < t.cost {
		if t.best, t.cost = plan, cost; t.eager {
			t.tracker.Offer(plan)
		}
	}
	return cost
}

// canBeam is false while the best plan has a batch too large for a beam.
func (t *thread) canBeam() bool {
	return t.beam != nil && !slices.ContainsFunc(t.best, func(jobs []int) bool { return len(jobs) > beam.MaxBatch })
}

// begin gets a fair plan at once. On very many jobs even the narrowest beam can
// take more than the opening's budget, and is worth it.
func (t *thread) begin(opening int64, b *track.Budget) {
	if t.due != nil {
		t.found(t.due.Anneal(t.best, dueHot/2, b.Take(opening/5)))
	}
	switch began := b.Spent(); {
	case t.canBeam():
		t.found(t.beam.Run(beam.Pass{Parameters: &t.params, Width: 1, Model: t.best}, b))
		if t.leastEffort = b.Spent() - began; t.leastEffort < opening/16 {
			t.found(t.beam.Run(beam.Pass{Parameters: &t.params, Width: 16, Effort: opening / 8, Model: t.best}, b))
		}
	case t.general == nil:
		t.anneal(t.best, warm, b.Take(opening/10))
	}
}

// open runs narrow beams, and picks the parameters that suit the instance.
func (t *thread) open(b *track.Budget) {
	if t.trialCost = math.MaxInt64; t.general != nil && t.beam == nil {
		t.general.Open(t.best, b, t.found)
		return
	}
	if !t.canBeam() {
		t.anneal(t.best, hot, b)
		return
	}
	presets := beam.Presets(t.p)
	pass := beam.Pass{Width: min(t.widest(), 4*t.p.N), Effort: b.Left() / int64(len(presets)+1), Model: t.best}
	first, step := 0, 1
	if pass.Effort < 2*t.leastEffort {
		// There is no time for each thread to try them all.
		first, step, pass.Effort = t.id, len(t.threads), 3*t.leastEffort/2
	}
	for trial := first; trial < trials && b.Left() > pass.Effort; trial += step {
		params := t.params.Perturbed(t.rng, perturbation)
		if trial < len(presets) {
			params = presets[trial]
		}
		pass.Parameters = &params
		if cost := t.found(t.beam.Run(pass, b)); cost < t.trialCost {
			t.params, t.trialCost = params, cost
		}
	}
}

// widest is the width that the memory allows, or beyond which a second pass with
// other parameters does more good.
func (t *thread) widest() int {
	// The collector lets the heap grow to twice what is live.
	fits := t.options.Memory / 2 / int64(t.options.Threads) / beam.NodeBytes(t.p)
	useful := 20 * int64(t.p.N*t.p.N)
	if t.p.N <= fewJobs {
		useful /= 7
	}
	return int(max(1, min(fits, beam.MaxWidth, useful)))
}

// search runs episodes until the budget ends, or one if its plans must wait for the round's end.
func (t *thread) search(b *track.Budget) {
	for first := true; (first || t.eager) && !b.Done(); first = false {
		if t.eager && t.tracker.Cost() < t.cost {
			t.found(t.tracker.Plan())
		}
		t.episode(b)
	}
}

func (t *thread) episode(b *track.Budget) {
	n, odd := int64(min(t.p.N, 2000)), (t.id+t.episodes)%2 == 1
	switch {
	case tardiness.OneFactory(t.p):
		tardiness.NewDynasearch(t.p, t.rng).Improve(t.best, b.Take(n*n*n*n*10+1e5), t.found)
	case t.due != nil:
		t.dueEpisode(b)
	case t.general != nil:
		t.general.Improve(t.best, t.take(b, min(generalSteps*n*n, 30*n*n*n*n+1e5)*int64(8+t.episodes)/8), t.found)
	case !t.canBeam() || (!t.p.Base() && odd):
		t.reheat(t.best, b.Take(300*n*n*n*n+1e5))
	case n <= fewJobs && odd:
		t.anneal(t.best, 4*hot*t.rng.Float64(), b.Take(5*n*n*n*n+1e5))
	case n > fewJobs && t.p.Base() && t.episodes%4 == 3:
		t.anneal(t.best, hot*t.rng.Float64(), b.Take(30*n*n*n*n+1e5))
	default:
		t.beamEpisode(b)
	}
	t.episodes++
}

// take returns a budget of that effort, or all that is left if a second would not fit.
func (t *thread) take(b *track.Budget, effort int64) *track.Budget {
	if effort > b.Left()*2/3 {
		return b
	}
	return b.Take(effort)
}

// nextPass varies the parameters, and every second time keeps the start of the best plan.
func (t *thread) nextPass() beam.Pass {
	params := t.params
	if t.id+t.episodes > 0 {
		params = params.Perturbed(t.rng, perturbation)
	}
	pass := beam.Pass{Parameters: &params, Width: t.widest(), Model: t.best}
	if t.beams++; t.beams%2 == 0 {
		pass.Keep = int(mostKept * t.rng.Float64() * float64(len(t.best)))
	}
	return pass
}

// beamEpisode rebuilds the best plan, all of it or from some batch on, and polishes the result.
func (t *thread) beamEpisode(b *track.Budget) {
	pass, began, share := t.nextPass(), b.Spent(), polishShare
	if !t.p.Base() {
		share = attributeShare
	}
	pass.Effort = int64((1 - share) * float64(b.Left()))
	rough := t.p.HasDue && t.p.N > fewJobs
	if rough {
		pass.Effort = min(pass.Effort, max(int64(roughShare*float64(b.Left())), roughSteps*int64(t.p.N)))
	}
	if t.p.N <= fewJobs && t.p.MaxBatch > 1 {
		// Plans with more or fewer batches lie in valleys of their own.
		pass.Discount = mostDiscount * (t.rng.Float32() - t.rng.Float32())
	}
	plan := t.beam.Run(pass, b)
	t.found(plan)
	if spent := float64(b.Spent() - began); rough {
		t.reheat(plan, b.Take(int64(spent/roughShare)))
	} else {
		t.anneal(plan, warm, b.Take(int64(2*share*spent)))
	}
}

// reheat anneals from as high a heat as the budget can cool. The rule is fitted to generated instances.
func (t *thread) reheat(plan models.Plan, b *track.Budget) {
	heat := hot
	if t.p.N > fewJobs {
		seconds := float64(b.Left()) / 1e9
		heat = min(hot, max(warm/2, 2.5*math.Sqrt(math.Sqrt(seconds))/float64(t.p.N)))
	}
	t.anneal(plan, heat, b)
}

func (t *thread) anneal(plan models.Plan, heat float64, b *track.Budget) {
	if b.Done() {
		return
	}
	if t.annealer == nil {
		t.annealer = local.NewAnnealer(t.p, t.rng)
	}
	plan, _ = t.annealer.Anneal(plan, heat, b)
	t.found(plan)
}
