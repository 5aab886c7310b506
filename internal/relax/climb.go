package relax

import (
	"math"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

// leastStep keeps the last rounds of an ascent moving.
const leastStep = 0.003

// schedule shrinks the step of an ascent over so many rounds, or faster if the
// budget would not last.
type schedule struct {
	rounds        int
	budget        *track.Budget
	began, effort int64
}

func newSchedule(rounds int, b *track.Budget) schedule {
	return schedule{rounds: rounds, budget: b, began: b.Spent(), effort: max(1, b.Left())}
}

// progress runs from 0 to 1.
func (s schedule) progress(round int) float32 {
	return max(float32(round)/float32(s.rounds), min(1, float32(s.budget.Spent()-s.began)/float32(s.effort)))
}

func (s schedule) step(round int) float32 {
	left := 1 - s.progress(round)
	return float32(left*left*left*left) + leastStep
}

// climb improves multipliers for a rest. It leaves the best that it met in m, and returns their estimate.
func (g *Positional) climb(rest problem.Rest, m *Multipliers, rounds int, b *track.Budget) float64 {
	g.Begin(rest)
	var trial Multipliers
	trial.CopyFrom(m, len(m.Sideways))
	best, steps := math.Inf(-1), newSchedule(rounds, b)
	for round := range rounds {
		if value := g.Estimate(&trial); value > best {
			best = value
			m.CopyFrom(&trial, len(m.Sideways))
		}
		if !b.Spend(g.Steps(g.positions)) {
			break
		}
		step := steps.step(round)
		g.Step(&trial, step, step)
	}
	return best
}

// climb improves a mix for a rest, leaves the best that it met in m,
// and returns its bound. It does one round even on a spent budget.
func (b *Surrogate) climb(rest problem.Rest, m *Mix, budget *track.Budget) int64 {
	b.Begin(rest)
	var trial Mix
	trial.CopyFrom(m)
	best, steps := int64(-1), newSchedule(surrogateRounds, budget)
	for round := range surrogateRounds {
		if bound := b.Bound(&trial); bound > best {
			best = bound
			m.CopyFrom(&trial)
		}
		if !budget.Spend(b.Steps()) {
			break
		}
		b.Step(&trial, float64(steps.step(round)))
	}
	return best
}
