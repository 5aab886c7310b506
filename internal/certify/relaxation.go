package certify

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

// Start holds the multipliers that a run has found. They only save time: any would give a true certificate.
type Start struct {
	flow relax.Multipliers
	// neighbours are those of that bound, if it ran, and windows its windows as a certificate lists them.
	neighbours relax.Multipliers
	windows    []int64
	// shares are the factories' in the surrogate.
	shares []float32
}

// StartFrom takes the multipliers of a run's root, which may be nil.
func StartFrom(root *relax.Root) Start {
	if root == nil {
		return Start{}
	}
	start := Start{flow: root.Duals.Positional, neighbours: root.Duals.Positional, shares: root.Duals.Whole.Factories}
	if root.NeighbourFlow.Prices != nil {
		start.neighbours = root.NeighbourFlow
	}
	for position, jobs := range root.Windows() {
		start.windows = append(start.windows, int64(len(start.neighbours.Prices)-position), int64(len(jobs)))
		for _, job := range jobs {
			start.windows = append(start.windows, int64(job+1))
		}
	}
	return start
}

// flowMultipliers are those of the positional relaxation.
type flowMultipliers = relax.Multipliers

// flowAscent improves a flow and prices for one node at a time, in the solver's vector code.
type flowAscent struct {
	*Prover
	positional *relax.Positional
	trial      flowMultipliers
	front      []int64
	// timeRatio is the solver's time for one unit of the shop's, and costRatio the shop's cost for one of the solver's.
	timeRatio, costRatio float64
}

// newFlowAscent returns nil where the relaxation does not apply.
func (c *Prover) newFlowAscent() *flowAscent {
	positional, holding := relax.NewPositional(c.p), slices.Min(c.p.Holding)
	if positional == nil || holding == 0 {
		return nil
	}
	ratio := c.p.MeanTime() / c.mean
	return &flowAscent{
		Prover: c, positional: positional, front: make([]int64, c.p.F),
		timeRatio: ratio, costRatio: float64(c.Holding) / float64(holding) / ratio,
	}
}

// A node starts from its parent's multipliers, and gets few rounds and short steps.
const roundsPerJob, priceStep, lastStep = 3, 0.12, 0.1

// climb returns the best multipliers that it meets on its way to the goal, and its effort.
func (a *flowAscent) climb(from *flowMultipliers, late *inference.State, left []int, goal int64) (best flowMultipliers, steps int64) {
	first := late.Clocks[0] + a.Road[0]
	for f := range a.front {
		a.front[f] = int64(float64(late.Clocks[f]+a.Road[f]-first) * a.timeRatio)
	}
	target := goal - late.Cost
	for _, j := range left {
		target -= a.Holding * (first - a.Jobs[j].Ready)
	}
	// Rounding the multipliers loses about this much.
	margin := float64(a.Holding) * a.mean * float64(len(left)) / 2 / nodeScale
	a.positional.Begin(problem.Rest{Jobs: left, Front: a.front})
	cells, rounds, highest := len(left)*a.p.F, roundsPerJob*len(left), math.Inf(-1)
	a.trial.CopyFrom(from, cells)
	best.CopyFrom(from, cells)
	for round := range rounds {
		steps += a.positional.Steps(len(left))
		if value := a.positional.Estimate(&a.trial); value > highest {
			highest = value
			best.CopyFrom(&a.trial, cells)
		}
		if float64(highest*a.costRatio) >= float64(target)+margin {
			break
		}
		step := 1 - float32((1-lastStep)*float32(round))/float32(rounds)
		a.positional.Step(&a.trial, priceStep*step, step)
	}
	return best, steps
}
