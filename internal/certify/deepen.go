package certify

import (
	"errors"
	"math"

	"github.com/flowbatch/flowbatch/internal/exact/subsets"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/verify/certificate/inference"
)

const (
	// Up to fewJobs a tree is about as large for any claim, so the first try is for the whole of it.
	fewJobs, fewShare = 12, 0.8
	// growth is how much more effort each tree may take than the one before.
	growth = 6
	// A tree of less than tellingEffort, in nanoseconds, or tellingShare of the effort left, says little about the last.
	tellingEffort, tellingShare = 20e6, 0.005
	// The forecast for the last tree may come to lastShare of the budget left. That for a
	// tree which reaches the goal may come to more, as forecasts over a long way run high.
	lastShare, goalShare = 0.75, 1.5
)

// grower tries to prove a claim by a tree, and keeps the certificate. If it cannot, it returns the limit that it met.
type grower func(claim int64, b *track.Budget) (limit string, err error)

// proveByTree raises the certified bound by trees.
func (c *Prover) proveByTree(root step, b *track.Budget) error {
	tuned := func(claim int64, b *track.Budget) (string, error) {
		limit, err := c.grow(claim, root, b)
		if errors.Is(err, inference.ErrTooLarge) && root.bound != nil && len(c.Jobs) <= fewJobs {
			// The bounds overflow, and so few jobs can do without.
			root = step{}
			limit, err = c.grow(claim, root, b)
		}
		if errors.Is(err, inference.ErrTooLarge) {
			return limitSize, nil
		}
		return limit, err
	}
	if c.labelsSuit() && subsets.TableEffort(c.p) < b.Left()/4 {
		// Where prices are tight they are done before the table would be, and are quicker to check.
		if err := c.deepen(tuned, b.Take(subsets.TableEffort(c.p))); err != nil || c.proven == c.goal {
			return err
		}
		if labels := c.labelTrees(b); labels != nil {
			return c.deepen(labels, b)
		}
	}
	return c.deepen(tuned, b)
}

// deepen proves higher and higher claims, each by a tree of its own, so that there is a
// certificate whenever the budget ends. Trees grow about exponentially with the claim,
// and the last two tell how fast.
func (c *Prover) deepen(grow grower, b *track.Budget) error {
	// No claim above the ceiling is tried, and failed is the lowest that met a limit.
	ceiling, failed, lastEffort := c.goal, c.goal, 0.0
	stride := max(1, (c.goal-c.proven)/8)
	if len(c.Jobs) <= fewJobs {
		stride = c.goal - c.proven
	}
	for c.proven < ceiling && !b.Done() {
		from, began, share := c.proven, b.Spent(), b
		claim := min(ceiling, from+stride)
		if len(c.Jobs) <= fewJobs && ceiling == c.goal && lastEffort == 0 {
			share = b.Share(fewShare)
		}
		limit, err := grow(claim, share)
		if err != nil {
			return err
		}
		if limit != "" {
			c.best.Limit, failed, ceiling, stride = limit, claim, from+(claim-from)*3/4, max(1, (claim-from)/4)
			continue
		}
		if claim == ceiling && float64(failed-claim) > closeEnough/4*float64(claim) {
			ceiling = (claim + failed) / 2
		}
		effort := float64(max(1, b.Spent()-began))
		stride, lastEffort = nextStride(claim-from, ceiling-claim, effort, lastEffort, float64(b.Left())), effort
		if stride == 0 {
			break
		}
	}
	return nil
}

// nextStride returns how far to raise the claim, from the last rise, the way still to go, the
// efforts of the last two trees and the effort left. It is 0 if no further tree is in reach.
func nextStride(rise, toGo int64, effort, lastEffort, left float64) int64 {
	if lastEffort == 0 {
		return rise
	}
	rate := math.Log(max(1.2, effort/lastEffort)) / float64(rise)
	reach := func(effortAllowed float64) int64 {
		return int64(min(float64(toGo), max(0, math.Log(effortAllowed/effort)/rate)))
	}
	stride := reach(growth * effort)
	switch {
	case effort >= max(tellingEffort, tellingShare*left) && reach(goalShare*left) == toGo:
		return toGo
	case growth*growth*effort/2 > left:
		stride = reach(lastShare * left)
	case stride == 0:
		stride = 1
	}
	return min(stride, 2*rise)
}
