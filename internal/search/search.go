// Package search finds good plans, by beam search and simulated annealing.
package search

import (
	"cmp"
	"slices"
	"sync"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/search/beam"
	"github.com/flowbatch/flowbatch/internal/search/classic"
	"github.com/flowbatch/flowbatch/internal/search/general"
	"github.com/flowbatch/flowbatch/internal/search/local"
	"github.com/flowbatch/flowbatch/internal/search/tardiness"
	"github.com/flowbatch/flowbatch/internal/track"
)

// The opening takes openingShare of the budget, and at most openingSteps x n^4.
const openingShare, openingSteps = 0.12, 50

// Options steer a Search.
type Options struct {
	Threads int
	Seed    uint64
	// Memory caps the bytes of all beams together.
	Memory int64
}

// Makespan gives a whole budget to the methods for the classic makespan problems, with a share for
// their proof, and reports whether the problem is one of those. They need no first plan and no bound.
func Makespan(p *problem.Problem, t *track.Tracker, b *track.Budget, options Options, proof float64) bool {
	if !classic.Suits(p) {
		return false
	}
	classic.Solve(p, t, b, classic.Options{Threads: options.Threads, Seed: options.Seed, Memory: options.Memory, Proof: proof})
	return true
}

// Start offers the tracker a first plan, from a job order. It does so even on a spent budget.
func Start(p *problem.Problem, t *track.Tracker, order []int, b *track.Budget) {
	t.Offer(p.Fill(order))
	if tardiness.Suits(p) {
		t.Offer(tardiness.First(p))
	}
	if p.Keeps(problem.Plain) {
		t.Offer(local.Cut(p, order, 2, b))
	} else {
		t.Offer(general.First(p, order, b))
	}
}

// Search improves the tracker's plan. It can be run more than once.
type Search struct {
	p       *problem.Problem
	tracker *track.Tracker
	root    *relax.Root
	options Options
	threads []*thread
}

// New returns a search for a tracker that holds a plan.
func New(p *problem.Problem, t *track.Tracker, root *relax.Root, options Options) *Search {
	return &Search{p: p, tracker: t, root: root, options: options}
}

// Open gets good plans early, with a small part of a budget. It is optional, and works once.
func (s *Search) Open(b *track.Budget) {
	if s.threads != nil || b.Done() || classic.Suits(s.p) {
		return
	}
	if s.startThreads(); tardiness.OneFactory(s.p) {
		s.round(b.Share(openingShare), (*thread).episode)
		return
	}
	n, began := int64(min(s.p.N, 1000)), b.Spent()
	effort, threads := min(int64(openingShare*float64(b.Left())), openingSteps*n*n*n*n), int64(1)
	if b.Counted() {
		threads = int64(len(s.threads))
	}
	s.round(b, func(t *thread, b *track.Budget) { t.begin(effort/threads, b) })
	// Where beams are dear, their parameters matter more than their width.
	needed := min(4*threads*s.threads[0].leastEffort, b.Left()/3)
	s.round(b.Take(max(effort-(b.Spent()-began), needed)), (*thread).open)
	if needed > effort/4 {
		winner := slices.MinFunc(s.threads, func(a, b *thread) int { return cmp.Compare(a.trialCost, b.trialCost) })
		for _, t := range s.threads {
			t.params = winner.params
		}
	}
}

// Run searches until the budget ends.
func (s *Search) Run(b *track.Budget) {
	if Makespan(s.p, s.tracker, b, s.options, 0) {
		return
	}
	s.Open(b)
	for !b.Done() {
		s.round(b, (*thread).search)
	}
}

// RunBeside is Run, in which one thread first does a task with its part of the budget. Call Open first.
func (s *Search) RunBeside(b *track.Budget, task func(*track.Budget)) {
	s.round(b, func(t *thread, own *track.Budget) {
		if t.id == len(s.threads)-1 {
			task(own)
		}
		t.search(own)
	})
	s.Run(b)
}

func (s *Search) startThreads() {
	var guide *beam.Guide
	if beam.Fits(s.p) {
		guide = beam.NewGuide(s.p, s.root)
	}
	for id := range s.options.Threads {
		s.threads = append(s.threads, s.newThread(id, guide))
	}
}

// round sets all threads to work from the best plan. In a counted run they report
// in turn afterwards, so that the result does not depend on which is faster.
func (s *Search) round(b *track.Budget, work func(*thread, *track.Budget)) {
	var running sync.WaitGroup
	plan, cost := s.tracker.Plan(), s.tracker.Cost()
	for id, own := range b.Split(len(s.threads)) {
		t := s.threads[id]
		t.best, t.cost, t.eager = plan, cost, !b.Counted() || len(s.threads) == 1
		running.Go(func() { work(t, own) })
	}
	running.Wait()
	for _, t := range s.threads {
		s.tracker.Offer(t.best)
	}
}
