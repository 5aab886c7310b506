// Package search finds good plans, by beam search and simulated annealing.
package search

import (
	"math/rand/v2"
	"sync"

	"github.com/flowbatch/flowbatch/internal/bounds"
	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/search/local"
	"github.com/flowbatch/flowbatch/internal/track"
)

// Options steer a Search.
type Options struct {
	Threads int
	Seed    uint64
	// Memory caps the bytes of all beams together.
	Memory int64
}

// Start offers the tracker a first plan, from a job order. It does so even on a spent budget.
func Start(p *problem.Problem, t *track.Tracker, order []int, b *track.Budget) {
	t.Offer(p.Fill(order))
	t.Offer(local.Cut(p, order, 2, b))
}

// Search improves the tracker's plan. It can be run more than once.
type Search struct {
	p       *problem.Problem
	tracker *track.Tracker
	root    *bounds.Root
	options Options
}

// New returns a search for a tracker that holds a plan.
func New(p *problem.Problem, t *track.Tracker, root *bounds.Root, options Options) *Search {
	return &Search{p: p, tracker: t, root: root, options: options}
}

// Run searches until the budget ends.
func (s *Search) Run(b *track.Budget) {
	var threads sync.WaitGroup
	start := s.tracker.Plan()
	for id, own := range b.Split(s.options.Threads) {
		threads.Go(func() {
			plan, _ := local.NewWalker(s.p, rand.New(rand.NewPCG(s.options.Seed, uint64(id)))).Anneal(start, 0.1, own)
			s.tracker.Offer(plan)
		})
	}
	threads.Wait()
}
