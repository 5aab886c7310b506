package relax

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	// neighbourJobs caps a table of n^3 values, and mostWindows the nodes that refining adds.
	neighbourJobs, mostWindows = 128, 300_000
	// With the garbage that refining leaves, the heap grows to about heapFactor times the diagram.
	heapFactor = 4
	// splittingRounds fit a flow to the waiting that is to come.
	splittingRounds = 500
	// The step of an ascent falls from firstStep, in mean processing times.
	firstStep = 0.4
	// After every refineEvery rounds the diagram grows by one part in growth. From settling on, only the prices move.
	refineEvery, growth, settling = 5, 10, 0.85
)

// neighbours passes the positional relaxation, and so the LP, where every job ships alone.
//
// That relaxation fixes its flow before it knows the order, which averages away the waiting
// that each job causes the next few. This one adds that waiting to the cost of a path
// through a decision diagram, and ascends on the jobs' prices while it refines the diagram.
type neighbours struct {
	*part
	flow    Multipliers
	rounded Rounded
	*diagram
	// unit is the diagram's cost for a mean processing time. In that unit, changes holds
	// what the ascent has added to each price, and use how often paths take each job.
	unit         float64
	changes, use []float64
}

// NeighboursLacks returns what the neighbours bound needs and a problem does not have, or "".
func NeighboursLacks(p *problem.Problem) string {
	switch {
	case p.N < 3 || p.N > neighbourJobs || p.F == 1:
		return "3 to 128 jobs to plan, and two or more factories"
	case p.MaxBatch > 1:
		return "jobs that ship alone"
	case NewPositional(p) == nil && !p.HasDue:
		return "a holding cost for every job or due dates, and costs of fewer digits"
	}
	return ""
}

// An ascent of the neighbours bound has so many rounds for each job, unless its budget ends sooner.
const (
	Brief    = 3
	Thorough = 12
	Patient  = 60
)

// Neighbours returns a bound that goes on from the root's best positional relaxation,
// or 0 where it does not apply. It is valid whenever the budget ends.
func (r *Root) Neighbours(roundsPerJob int, memory int64, b *track.Budget) int64 {
	s := newNeighbours(r.strongest, memory, b)
	if s == nil {
		return 0
	}
	value, changes := s.climb(roundsPerJob, memory, b)
	bound := s.rounded.Round(s.rounded.Base+value<<s.shift) + s.residual
	if bound > r.NeighbourBound {
		if r.NeighbourBound = bound; s.late == 0 {
			s.publish(r, changes)
		}
	}
	return bound
}

// newNeighbours returns nil where the bound does not apply, or the memory or the budget does not reach.
func newNeighbours(from *part, memory int64, b *track.Budget) *neighbours {
	if from == nil || NeighboursLacks(from.p) != "" {
		return nil
	}
	n := int64(len(from.rest.Jobs))
	if n < 2 || b.Left() < n*n*n*int64(10*from.p.F+30) || memory < 4*n*n*n+100*n*n {
		return nil
	}
	s := &neighbours{part: from, changes: make([]float64, n), use: slices.Repeat([]float64{1}, int(n))}
	c := &s.rounded
	if s.flow.CopyFrom(from.multipliers, len(from.multipliers.Sideways)); from.expected == (waiting{}) {
		// The positional relaxation serves on its own too, so it keeps its multipliers.
		own := newPositional(from.p, int(n), from.weight-from.late, from.late)
		own.expected = expectedWaiting(from.p, int(n))
		own.climb(from.rest, &s.flow, splittingRounds, b.Share(0.15))
	}
	from.Evaluate(from.rest, &s.flow, c)
	s.flow.Sideways = c.delayed()
	from.Evaluate(from.rest, &s.flow, c)
	s.unit = from.mean * float64(from.weight*c.Scale)
	// Without set-ups no job waits longer than the longest one takes. A dearer arc is cut down to barred.
	shift := max(0, bits.Len64(uint64(s.unit*float64(from.priceLimit(int(n)))))-28)
	s.unit /= float64(int64(1) << shift)
	if s.diagram = newDiagram(from.rest.Jobs, newWaits(from.p, c), c, shift, b); s.diagram == nil {
		return nil
	}
	s.reach = min(barred/2, int64(s.unit/10)+1)
	return s
}

// delayed returns the shares of a flow that moves on to each later factory one position later.
// Waits look back only, and with this flow they also make up for the idle time that a job causes the next.
func (c *Rounded) delayed() []float32 {
	factories := c.factories
	shares, before := make([]float32, c.positions*factories), runningSums(c.up[:factories])
	for position := range c.positions {
		below, next := runningSums(c.up[position*factories:][:factories]), runningSums(c.up[(position+1)*factories:][:factories])
		for f := 1; f < factories; f++ {
			stays := min(below[f], next[factories])
			if flow := min(before[f+1], below[factories]) - stays; flow > 0 {
				shares[position*factories+f] = float32(float64(min(before[f], below[factories])-stays) / float64(flow))
			}
		}
		before = below
	}
	return shares
}

// climb returns the best value of an ascent, with its changes to the prices. It does one round even on a spent budget.
func (s *neighbours) climb(roundsPerJob int, memory int64, b *track.Budget) (best int64, changes []float64) {
	n := len(s.changes)
	prices, limit, steps := make([]int64, n), float64(s.priceLimit(n)), newSchedule(roundsPerJob*n, b)
	best = math.MinInt64
	for round := range steps.rounds {
		for j, change := range s.changes {
			prices[j], s.use[j] = int64(change*s.unit), s.use[j]*(1-newestWeight)
		}
		if value := s.shortest(prices); value > best {
			best, changes = value, append(changes[:0], s.changes...)
		}
		s.walk(func(job int) { s.use[job] += newestWeight })
		progress := float64(steps.progress(round))
		if size := s.arcs + s.nodes; round%refineEvery == refineEvery-1 && progress < settling && s.nodes < mostWindows && s.bytes() < memory/heapFactor {
			s.refine(size/growth + int64(n*n))
			s.settle(b, 2*s.steps())
		}
		if !s.settle(b, s.steps()) {
			break
		}
		left := 1 - math.Sqrt(progress)
		step := firstStep * (float64(left*left) + 0.025)
		for j, use := range s.use {
			s.changes[j] = max(-limit, min(limit, s.changes[j]+float64(step*(1-use))))
		}
	}
	return best, changes
}

// publish copies to a root what a certificate needs.
func (s *neighbours) publish(r *Root, changes []float64) {
	r.NeighbourFlow.CopyFrom(&s.flow, len(s.flow.Sideways))
	r.windows = make([][]window, len(s.layers))
	for i, change := range changes {
		r.NeighbourFlow.Prices[s.jobs[i]] += float32(change)
		r.windows[i] = s.layers[i].windows[len(changes):]
	}
}

// Windows yields those of two or more jobs that go with NeighbourFlow: the position
// of the last job, and the jobs in order. The list is valid until the next is yielded.
func (r *Root) Windows() iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		var jobs []int
		for position, windows := range r.windows {
			for _, w := range windows {
				jobs = jobs[:0]
				for back := w.size() - 1; back >= 0; back-- {
					jobs = append(jobs, w.job(back))
				}
				if !yield(position, jobs) {
					return
				}
			}
		}
	}
}
