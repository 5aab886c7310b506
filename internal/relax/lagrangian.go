package relax

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

// surrogateRounds is enough for the few multipliers of a surrogate to settle.
const surrogateRounds, positionalRounds = 150, 20_000

// A positional relaxation is given up if it has less than hopeless of the best bound after trialRounds.
const trialRounds, hopeless = 300, 0.93

// A rest starts from its parent's multipliers, and gets few rounds and short steps.
const (
	nudgeRounds, nudgeStep            = 4, 0.4
	roundsPerJob, priceStep, lastStep = 2, 0.12, 0.1
)

// Duals are the multipliers of every relaxation in a Lagrangian.
type Duals struct {
	Positional      Multipliers
	Whole, Residual Mix
}

// CopyFrom makes d a copy of the duals for the last cells of the network.
func (d *Duals) CopyFrom(from *Duals, cells int) {
	d.Positional.CopyFrom(&from.Positional, min(cells, len(from.Positional.Sideways)))
	d.Whole.CopyFrom(&from.Whole)
	d.Residual.CopyFrom(&from.Residual)
}

// Bytes returns the memory that the duals hold.
func (d *Duals) Bytes() int64 {
	values := cap(d.Positional.Sideways) + cap(d.Positional.Prices) + cap(d.Whole.Factories) + cap(d.Whole.Late) +
		cap(d.Residual.Factories) + cap(d.Residual.Late)
	return 144 + 4*int64(values)
}

// Lagrangian is the better of two bounds: a surrogate of the whole cost, and the
// positional relaxation plus a surrogate of the cost that the positional relaxation leaves out. It is a workspace for
// one goroutine.
type Lagrangian struct {
	p *problem.Problem
	// Positional is nil where NewPositional gives none.
	Positional *Positional
	// residual is nil without a positional relaxation, or when the positional relaxation leaves out no cost.
	whole, residual *Surrogate
	trial           Duals
}

// NewLagrangian returns the relaxations that apply to a problem.
func NewLagrangian(p *problem.Problem) *Lagrangian {
	l := &Lagrangian{p: p, Positional: NewPositional(p), whole: NewSurrogate(p)}
	if l.Positional != nil && (p.HasWeights || p.HasDue) {
		l.residual = newSurrogate(p, slices.Min(p.Holding), 0, 0)
	}
	return l
}

// Root is a bound on a whole problem, with what the searches take from it.
type Root struct {
	Bound int64
	Duals Duals
	// Order is the jobs' order in the surrogate, a fair start for a plan.
	Order []int

	// NeighbourBound is the best value of the neighbours bound, or 0. Where that prices no tardiness, NeighbourFlow
	// holds its multipliers, and windows those of two or more jobs, by last position.
	NeighbourBound int64
	NeighbourFlow  Multipliers
	windows        [][]window

	// strongest is the positional relaxation that promises most, or nil.
	strongest *part
}

// Start returns the bound of the surrogate. It is valid whenever the budget ends.
func (l *Lagrangian) Start(b *track.Budget) *Root {
	root := &Root{Duals: Duals{Whole: l.whole.Even()}}
	plain, stretched := b, stretchedSurrogate(l.p)
	if stretched != nil {
		plain = b.Share(0.5)
	}
	root.Bound = l.whole.climb(l.p.Whole(), &root.Duals.Whole, plain)
	if !b.Done() {
		l.whole.Bound(&root.Duals.Whole)
	}
	root.Order = l.whole.Order()
	if stretched != nil {
		root.stretch(stretched, b)
	}
	if l.Positional != nil {
		root.Duals.Positional = *l.Positional.Seed(&root.Duals.Whole)
	}
	if l.residual != nil {
		root.Duals.Residual = l.residual.Even()
	}
	return root
}

// part is a positional relaxation of some jobs, with its multipliers and a bound on the cost that it leaves out.
type part struct {
	*Positional
	rest        problem.Rest
	multipliers *Multipliers
	residual    int64
	// promise is the ascent's estimate of the two together.
	promise float64
}

// Improve adds the positional relaxation. The root's bound stays valid whenever the budget ends.
func (l *Lagrangian) Improve(root *Root, b *track.Budget) {
	if l.Positional == nil || b.Done() {
		return
	}
	whole := &part{Positional: l.Positional, rest: l.p.Whole(), multipliers: &root.Duals.Positional}
	if l.residual != nil {
		whole.residual = l.residual.climb(whole.rest, &root.Duals.Residual, b.Share(0.2))
	}
	rounds := min(positionalRounds, 5*l.p.N*l.p.N)
	if l.surrogateCounts() && rounds > 20*trialRounds {
		// With ready times or sizes it may be far behind the surrogate, and then more rounds are wasted.
		if whole.ascend(trialRounds, b.Share(0.3)); whole.promise < hopeless*float64(root.Bound) {
			rounds = 0
		}
	}
	if rounds > 0 {
		whole.ascend(rounds, b)
	}
	root.adopt(whole)
}

func (t *part) ascend(rounds int, b *track.Budget) {
	t.promise = t.climb(t.rest, t.multipliers, rounds, b) + float64(t.residual)
}

// adopt raises the bound by a part, and keeps that if it promises most.
func (r *Root) adopt(t *part) {
	var c Rounded
	t.Evaluate(t.rest, t.multipliers, &c)
	if r.Bound = max(r.Bound, c.Bound()+t.residual); r.strongest == nil || t.promise > r.strongest.promise {
		r.strongest = t
	}
}

// Proof is a bound on one rest, in a form that also bounds the rest's children.
type Proof struct {
	Bound int64
	Duals Duals
	// Rounded, which needs a positional relaxation, bounds one part of the cost and Residual the other.
	Rounded  Rounded
	Residual int64
	// Steps is the effort that went into it.
	Steps int64
}

// surrogateCounts reports whether the surrogate can see something that the positional relaxation cannot.
func (l *Lagrangian) surrogateCounts() bool {
	return l.Positional == nil || l.residual != nil || l.p.HasReady || l.p.HasSizes
}

// Prove tries to bound a rest at target or more, starting from the duals of a
// longer rest. Only if it fails is all of the proof filled in.
func (l *Lagrangian) Prove(rest problem.Rest, from *Duals, target int64, proof *Proof) {
	proof.Duals.CopyFrom(from, len(rest.Jobs)*l.p.F)
	proof.Bound, proof.Residual, proof.Steps = 0, 0, 0
	if l.surrogateCounts() {
		proof.Bound = l.nudge(l.whole, rest, &proof.Duals.Whole, target, proof)
	}
	if l.Positional == nil || proof.Bound >= target {
		return
	}
	if l.residual != nil {
		proof.Residual = l.nudge(l.residual, rest, &proof.Duals.Residual, target, proof)
	}
	l.ascend(rest, float64(target-proof.Residual), proof)
	l.Positional.Evaluate(rest, &proof.Duals.Positional, &proof.Rounded)
	proof.Steps += int64(len(rest.Jobs) * len(rest.Jobs) * (l.p.F + l.p.MaxBatch))
	proof.Bound = max(proof.Bound, proof.Rounded.Bound()+proof.Residual)
}

// nudge gives a surrogate a few rounds on a rest.
func (l *Lagrangian) nudge(surrogate *Surrogate, rest problem.Rest, m *Mix, target int64, proof *Proof) int64 {
	surrogate.Begin(rest)
	trial := &l.trial.Whole
	trial.CopyFrom(m)
	best := surrogate.Bound(m)
	for round := 0; round < nudgeRounds && best < target; round++ {
		surrogate.Step(trial, nudgeStep)
		if bound := surrogate.Bound(trial); bound > best {
			best = bound
			m.CopyFrom(trial)
		}
		proof.Steps += surrogate.Steps()
	}
	return best
}

// ascend gives the positional relaxation a few rounds on a rest, more when there is more to prune.
func (l *Lagrangian) ascend(rest problem.Rest, target float64, proof *Proof) {
	g, trial, best := l.Positional, &l.trial.Positional, math.Inf(-1)
	rounds := roundsPerJob * len(rest.Jobs)
	if len(rest.Jobs) < 5 {
		return
	}
	g.Begin(rest)
	cells := len(proof.Duals.Positional.Sideways)
	trial.CopyFrom(&proof.Duals.Positional, cells)
	for round := range rounds {
		proof.Steps += g.Steps(len(rest.Jobs))
		if value := g.Estimate(trial); value > best {
			best = value
			proof.Duals.Positional.CopyFrom(trial, cells)
		}
		if best >= target {
			return
		}
		step := 1 - float32((1-lastStep)*float32(round))/float32(rounds)
		g.Step(trial, priceStep*step, step)
	}
}

// Child bounds what is left after the first batch of a proven rest, from the
// same multipliers. prices is the sum of the rounded prices of the jobs left.
func (l *Lagrangian) Child(proof *Proof, size int, left problem.Rest, prices, target int64) int64 {
	var bound int64
	if l.Positional != nil {
		bound = proof.Rounded.After(size, left.Front, prices)
	}
	if bound < target && l.residual != nil {
		l.residual.Begin(left)
		bound += l.residual.Bound(&proof.Duals.Residual)
		proof.Steps += l.residual.Steps()
	}
	if bound < target && l.surrogateCounts() {
		l.whole.Begin(left)
		bound = max(bound, l.whole.Bound(&proof.Duals.Whole))
		proof.Steps += l.whole.Steps()
	}
	return bound
}
