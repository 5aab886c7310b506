package timeindexed

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	// Taking about halvingShare off the bound halves the effort of exact pricing.
	halvingShare = 0.012
	// A rehearsal checks one pair in samplePairs, within rehearsalShare of the budget.
	samplePairs, rehearsalShare = 23, 0.04
	// Exact pricing is planned to take plannedShare of the budget, as the forecast is rough.
	plannedShare = 0.65
)

// discount lowers the jobs' prices. That weakens the bound a little, and lets exact pricing rule out far more batches unseen.
type discount struct {
	// halving is the amount that halves the effort, and spare what the bound can lose and be of use.
	halving, spare float64
}

func (d *Dual) newDiscount(spare float64) discount {
	above := float64(d.Bound(d.p.Whole()))
	for j := range d.jobs {
		above -= float64(d.jobs[j].least)
	}
	return discount{halving: halvingShare * max(above, spare), spare: spare}
}

// take shares out so many halvings among the jobs, by the effort that they cause. It reports whether the bound is still of use.
func (d *discount) take(halvings float64, prices, uses []float64) bool {
	amount, total := float64(halvings*d.halving), 0.0
	for _, count := range uses {
		total += count + 1
	}
	for j, count := range uses {
		prices[j] -= amount * (count + 1) / total
	}
	d.spare -= amount
	return d.spare > 0
}

// hurry is take for pricing that has fallen behind. It takes more each time.
func (d *discount) hurry(prices, uses []float64) bool {
	d.halving *= 1.4
	return d.take(0.5, prices, uses)
}

// rehearse discounts the prices until exact pricing is likely to end within a budget. Prices can only fall while that
// runs, so it pays to begin at the right ones. It reports whether the bound is still of use.
func (d *Dual) rehearse(rough, fine *table, off *discount, b *track.Budget, threads int) bool {
	for trial := 0; !b.Done(); trial++ {
		effort, uses := d.forecast(rough, fine, stride{trial % samplePairs, samplePairs}, b.Share(rehearsalShare), threads)
		excess := effort / (plannedShare * float64(b.Left()+1))
		if excess <= 1 {
			return true
		}
		// Roots stand in for a logarithm, which differs between processors.
		if !off.take(min(3, 0.15+float64(5*(math.Sqrt(math.Sqrt(excess))-1))), d.prices, uses) {
			return false
		}
		if excess <= 1.5 {
			return true
		}
	}
	return false
}

// forecast estimates the effort of exact pricing from a sample of the pairs, and counts the uses of each job.
func (d *Dual) forecast(rough, fine *table, pairs stride, b *track.Budget, threads int) (effort float64, uses []float64) {
	pricers, began := make([]*pricer, threads), b.Spent()
	together(b, threads, func(id int, m *meter) {
		pricers[id] = newPricer(slices.Clone(d.prices), rough, fine, m)
		pricers[id].run(stride{id, threads}, pairs)
	})
	var steps, whole, done float64
	uses = make([]float64, d.p.N)
	for _, a := range pricers {
		// In the real pass every thread takes every first job.
		whole += float64((a.meter.total-a.pairSteps)*int64(threads) + a.pairSteps*int64(pairs.step))
		steps, done = steps+float64(a.meter.total), done+a.pace.done()/float64(threads)
		addTo(uses, a.uses, 1)
	}
	return float64(b.Spent()-began) * whole / max(1, steps) / max(0.01, done), uses
}
