package timeindexed

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// maxJobs and maxRates, over all stages, keep the tables and the program to about 100 MB.
	maxJobs, maxRates, maxFactories = 1000, 1000, 100
	// More than mostSpans between knots gain little. Above manyBatches, in jobs times the square of a batch's mean
	// jobs, and again above twice that, exact pricing needs the time and the smoother prices that half as many leave.
	mostSpans, manyBatches = 48, 1000
	// fineness is the number of points in the fine table for each in the rough one, which has at most mostPoints.
	fineness, mostPoints = 6, 320
)

// Suits reports whether a problem has costs or times that the other bounds see little of.
func Suits(p *problem.Problem) bool {
	seen := problem.Find[*problem.Calendars](p) != nil || problem.Find[*problem.Vehicles](p) != nil ||
		problem.Find[*problem.LateFees](p) != nil || problem.Find[*problem.Customers](p) != nil
	return p.Keeps(problem.OnlyDelays) && p.N <= maxJobs && p.F <= maxFactories && (p.HasReady || p.HasDue || p.HasWeights || seen)
}

func spansFor(p *problem.Problem) int {
	return min(mostSpans, max(10, 3*p.N/2), maxRates/len(stagesOf(p)))
}

func pointsFor(p *problem.Problem) int {
	points := min(mostPoints, max(128, 5*p.N/2))
	if p.MaxBatch > 2 {
		// Exact pricing of large batches gains more from the time that fewer points save.
		return min(points, max(200, p.N))
	}
	return points
}

// Effort estimates the steps that Find takes when it has time to spare. It is fitted
// to generated instances: timing the batches, and factoring the rows of the knots.
func Effort(p *problem.Problem) int64 {
	perPoint, spans, stages := int64(1000), int64(spansFor(p)), int64(len(stagesOf(p)))
	if p.MaxBatch == 1 {
		perPoint = 150
	}
	rates := stages * spans
	return perPoint*int64(p.N*pointsFor(p))*(stages+2)*(600+spans*spans)/600 + 10*rates*rates*rates
}

// Bytes estimates the memory that Find takes on so many threads.
func Bytes(p *problem.Problem, threads int) int64 {
	n, stages, points := int64(p.N), int64(len(stagesOf(p))), int64(pointsFor(p))
	rows, depth := n+stages*int64(spansFor(p)), int64(min(p.MaxBatch, 8))
	tables := 8 * points * ((fineness+1)*(n+4*stages) + int64(threads)*(2*(fineness+1)*stages+depth*(n+20)))
	return tables + 4*rows*rows + (columnsPerRow*rows+6*n)*(300+60*stages)
}

// Find returns prices that have passed exact pricing, or nil if the budget allows none that may pass
// a known bound. The plan shows the time that matters: any will do, and a good one gives a better bound.
func Find(p *problem.Problem, plan models.Plan, known int64, b *track.Budget, threads int) *Dual {
	m := newModel(p, plan)
	rough, fine := newTable(m, pointsFor(p)), newTable(m, fineness*pointsFor(p))
	// Exact pricing grows with the jobs that share a vehicle, and is next to nothing for one.
	size, spans := float64(p.N)/float64(len(plan)), spansFor(p)
	for _, limit := range []float64{manyBatches, 2 * manyBatches} {
		if size > 2 && float64(p.N)*size*size > limit {
			spans = max(firstSpans, spans/2)
		}
	}
	d := newGenerator(plan, rough, fine, b.Share(max(0.16, 0.9/size/math.Sqrt(size))), threads).run(spans, known)
	if d == nil {
		return nil
	}
	if p.MaxBatch == 1 {
		// It times each job once, which is worth finishing even after the budget has ended.
		b = track.NewBudget(context.Background(), nil, time.Time{}, 0)
	}
	if spare := d.Bound(p.Whole()) - known; spare <= 0 || !d.price(rough, fine, float64(spare), b, threads) {
		return nil
	}
	return d
}

// price runs exact pricing, and reports whether it finished. To keep within the budget, it may give
// up the spare part of the bound. Each thread corrects its own prices, and the lowest stand.
func (d *Dual) price(rough, fine *table, spare float64, b *track.Budget, threads int) bool {
	rough.charge(d.curves)
	fine.charge(d.curves)
	off, large := d.newDiscount(spare), d.p.MaxBatch > 2
	if large && !d.rehearse(rough, fine, &off, b, threads) {
		return false
	}
	prices := make([][]float64, threads)
	finished := together(b, threads, func(id int, m *meter) {
		prices[id] = slices.Clone(d.prices)
		a, firsts, pairs := newPricer(prices[id], rough, fine, m), stride{id, threads}, stride{0, 1}
		if large {
			// A few first jobs have most of the work, so pairs share it out more evenly.
			own := off
			a.discount, firsts, pairs = &own, pairs, firsts
		}
		a.run(firsts, pairs)
	})
	for _, corrected := range prices {
		for j, price := range corrected {
			d.prices[j] = min(d.prices[j], price)
		}
	}
	d.setMargin()
	return finished
}
