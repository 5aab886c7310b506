// Package tardiness improves a sequence of jobs that have due dates and travel alone, by
// simulated annealing and iterated greedy, or on one factory by iterated dynasearch.
//
// The first two work on one window of the sequence at a time, so that a move's effort does not
// grow with the sequence. A kernel costs sixteen moves at once, with every due date in the window.
package tardiness

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// usualWindow is the number of jobs in most windows. Up to lookAhead jobs after one have their due dates heeded.
	usualWindow, lookAhead = 48, 300
	// A window gets visitSteps for each pair of its jobs and each factory, or less to allow for leastPasses.
	visitSteps, leastPasses = 3, 40
	// The temperature grows with the root of the urgency. It equals the heat times the urgency at typicalLate late jobs.
	typicalLate = 30.0
	// settleSteps is the effort between looks at the budget.
	settleSteps = 30_000
)

// Suits reports whether a [Search] applies to a problem.
func Suits(p *problem.Problem) bool {
	fees, blocking := problem.Find[*problem.LateFees](p), p.Blocking()
	costly := p.HasDue || fees != nil || (blocking != nil && slices.Max(p.Holding) > 0)
	return p.MaxBatch == 1 && p.N > 1 && costly && p.KeepsApartFrom(problem.Plain, fees, blocking)
}

// First returns the jobs in order of due date.
func First(p *problem.Problem) models.Plan {
	c, order := newCosts(p), p.Jobs()
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.of[a].due, c.of[b].due) })
	return p.Fill(order)
}

// Search is one thread's search. Its methods take a heat: at 1, a typical uphill
// step is like a delay to all late jobs by a mean processing time.
type Search struct {
	window
	probes probes
	greedy greedy
	rng    *rand.Rand

	// best is the cheapest sequence of a run, and kept that of a window that holds all jobs.
	sequence, best, kept []int
	lowest               int64
	keptCost             float64
	// urgency holds what a unit of delay is likely to cost the jobs from each position on.
	urgency []float64
	// state is that before the window.
	state problem.State
}

// New returns a search that draws from rng, for a problem that it Suits.
func New(p *problem.Problem, rng *rand.Rand) *Search {
	return &Search{window: newWindow(p), rng: rng, urgency: make([]float64, p.N+1), state: slices.Clone(p.Start)}
}

// Rounds reports whether times have had to be rounded, so that exact moves may still improve a plan.
func (s *Search) Rounds() bool { return s.rounded }

// start takes a plan, and returns the effort that there is for it.
func (s *Search) start(plan models.Plan, b *track.Budget) float64 {
	s.sequence, s.best = slices.Concat(plan...), s.best[:0]
	s.measure(s.sequence)
	return float64(max(1, b.Left()))
}

func (s *Search) plan() models.Plan { return s.p.Fill(slices.Clone(s.best)) }

// measure costs a sequence exactly, keeps it if it is the best, and sets the urgency.
func (s *Search) measure(sequence []int) {
	var cost int64
	copy(s.state, s.p.Start)
	for i, j := range sequence {
		cost += s.p.Step(s.state, s.state, sequence[i:i+1])
		s.urgency[i] = s.exposure(j, s.state[s.p.F-1])
	}
	for i := s.p.N - 1; i >= 0; i-- {
		s.urgency[i] += s.urgency[i+1]
	}
	if s.steps += int64(s.p.N * (s.p.F + 15)); len(s.best) == 0 || cost < s.lowest {
		s.best, s.lowest = append(s.best[:0], sequence...), cost
	}
}

// pass visits overlapping windows of about a size, from first to last, with so many spare columns for each job.
func (s *Search) pass(size, spare int, heat, effort float64, b *track.Budget, visit func(temperature float64, steps int64, b *track.Budget)) {
	p := s.p
	perJob := min(visitSteps*float64(min(size, p.N)*(p.F+8)), effort/leastPasses/float64(2*p.N))
	copy(s.state, p.Start)
	for first, end := 0, size/2+s.rng.IntN(size/2); ; end = first + size {
		if end+size/3 > p.N || p.N < size*3/2 {
			end = p.N
		}
		horizon := min(p.N, end+lookAhead)
		s.load(s.state, s.sequence[first:end], spare*(end-first))
		s.probes.choose(&s.window, s.state, s.sequence[end:horizon], s.urgency[horizon])
		urgency := math.Sqrt(typicalLate * s.meanRate * (s.urgency[0] + s.urgency[first]) / 2)
		// A visit is worth no less than its preparation.
		visit(heat*s.meanTime*urgency, s.steps+max(s.steps, int64(perJob*float64(end-first))), b)
		if !s.settle(b) || end == p.N {
			break
		}
		for ; first < end-size/2; first++ {
			p.Step(s.state, s.state, s.sequence[first:first+1])
		}
	}
	s.measure(s.sequence)
}

func (s *Search) settle(b *track.Budget) (running bool) {
	running, s.steps = b.Spend(s.steps), 0
	return running
}

// begin returns the window's cost as it stands.
func (s *Search) begin() float64 {
	s.try(move{}, 0)
	s.probes.begin(&s.window)
	s.kept, s.keptCost = s.kept[:0], float64(s.Totals[0])
	return s.keptCost
}

// note takes the cost of the window's present order.
func (s *Search) note(cost float64) {
	if len(s.jobs) == s.p.N && cost < s.keptCost {
		s.kept, s.keptCost = append(s.kept[:0], s.jobs...), cost
	}
}

// end measures the order that was kept, if it beats the last.
func (s *Search) end(cost float64) {
	if s.keptCost < cost && len(s.kept) > 0 {
		s.measure(s.kept)
	}
}
