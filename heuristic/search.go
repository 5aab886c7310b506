package heuristic

import (
	"context"

	"github.com/flowbatch/flowbatch/internal/relax"
	"github.com/flowbatch/flowbatch/internal/search"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

// Search is flowbatch's own: beam search and local search, guided by a Lagrangian
// bound. Due dates, the makespan and the further rules each have methods of their
// own, which it picks from the instance. It uses all of its time or work, unless
// a plan meets the bound.
type Search struct{}

// Name implements [Method].
func (Search) Name() string { return "search" }

// Plan implements [Method].
func (Search) Plan(ctx context.Context, in *models.Instance, options Options) (models.Plan, error) {
	const startShare, guideShare = 0.04, 0.08
	return options.run(ctx, in, func(r *track.Run) {
		p, own := r.Problem, search.Options{Threads: options.threads(), Seed: options.Seed, Memory: track.DefaultMemory}
		if search.Makespan(p, r.Tracker, r.Budget, own, 0) {
			return
		}
		lagrangian := relax.NewLagrangian(p)
		root := lagrangian.Start(r.Budget.Share(startShare))
		search.Start(p, r.Tracker, root.Order, r.Budget.Share(startShare))
		lagrangian.Improve(root, r.Budget.Share(guideShare))
		r.Tracker.RaisePlain(root.Bound)
		search.New(p, r.Tracker, root, own).Run(r.Budget)
	})
}
