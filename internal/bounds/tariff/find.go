package tariff

import (
	"slices"
	"sync"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// maxJobs keeps the tables and the normal equations to some tens of megabytes.
	maxJobs = 1000
	// More than mostKnots gain little, and with fewer than fewestKnots other bounds do better.
	mostKnots, fewestKnots = 48, 8
	// The generator is sized to take plannedShare of the budget, and may take generatorShare.
	plannedShare, generatorShare = 0.35, 0.7
	// fineness is the number of points in the fine table for each in the rough one.
	fineness = 6
)

// Suits reports whether a problem has costs or times that the other bounds see little of.
func Suits(p *problem.Problem) bool {
	return p.N <= maxJobs && (p.HasReady || p.HasDue || p.HasWeights)
}

// Effort estimates the steps that Find takes when it has time to spare.
func Effort(p *problem.Problem) int64 { return effort(p, knotsFor(p)) }

func knotsFor(p *problem.Problem) int { return min(mostKnots, max(fewestKnots, 3*p.N/2)) }

func pointsFor(p *problem.Problem) int { return min(512, max(128, 5*p.N/2)) }

// effort takes the usual numbers of rounds and Newton steps, and a band of mates in the job rows.
func effort(p *problem.Problem, knots int) int64 {
	const rounds, newtons = 20, 200
	n, f, rents := int64(p.N), int64(p.F), int64(p.F*knots)
	var band, trials int64
	if p.MaxBatch > 1 {
		band, trials = min(n/2, 100), (1+seedsPerJob)*tries
	}
	factor := (n*(band+rents)*(band+rents)+rents*rents*rents/3)/5 + columnsPerRow*(n+rents)*f*(4*f+20)
	return newtons*factor + rounds*n*(trials+5*fineness)*int64(pointsFor(p))*(f+2)
}

// Find returns an audited tariff, or nil if the budget is too small for one. The plan,
// with its batches in order of ready time, shows the time that matters: any plan will do,
// and a good one gives a better bound.
func Find(p *problem.Problem, plan models.Plan, b *track.Budget, threads int) *Tariff {
	knots := knotsFor(p)
	for float64(effort(p, knots)) > plannedShare*float64(b.Left()) {
		if knots--; knots < fewestKnots {
			return nil
		}
	}
	c := newCalendar(p, plan, knots)
	rough, fine := newTable(c, pointsFor(p)), newTable(c, fineness*pointsFor(p))
	t := newGenerator(c, plan, rough, fine, &meter{budget: b.Share(generatorShare)}).run()
	if t == nil || !t.audit(rough, fine, b, threads) {
		return nil
	}
	return t
}

// audit reports whether the budget lasted. Each thread corrects its own prices, and the lowest stand.
func (t *Tariff) audit(rough, fine *table, b *track.Budget, threads int) bool {
	rough.charge(t.rents)
	fine.charge(t.rents)
	prices, finished := make([][]float64, threads), make([]bool, threads)
	var running sync.WaitGroup
	for id, own := range b.Split(threads) {
		prices[id] = slices.Clone(t.prices)
		running.Go(func() { finished[id] = newAuditor(prices[id], rough, fine, &meter{budget: own}).run(id, threads) })
	}
	running.Wait()
	for _, corrected := range prices {
		for j, price := range corrected {
			t.prices[j] = min(t.prices[j], price)
		}
	}
	t.setMargin()
	return !slices.Contains(finished, false)
}
