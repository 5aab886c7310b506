package timeindexed

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/track"
	"github.com/flowbatch/flowbatch/models"
)

const (
	// With fewer columnsPerRow, the rounds drop and find the same columns for ever.
	columnsPerRow = 8
	roundLimit    = 30
	// precision is how near the program's optimum is near enough on the finest knots, as a share of the plan's cost.
	precision = 0.0015
	// firstSpans is the number of spans between knots to begin with.
	firstSpans = 6
	// Finer knots do not make up for a promise that is below hopeless times the known bound.
	hopeless = 0.9
)

// generator proposes prices by column generation, on ever finer knots.
type generator struct {
	*model
	program
	knots       knots
	rough, fine *table
	meter       *meter
	scouts      []*scout
	// batches holds the columns but the slacks. The first lasting keep the program feasible, and are never dropped.
	batches []column
	lasting int
	// cost is that of the plan, above the jobs' least costs.
	cost float64
	// best is the proposal that promises most.
	best    *Dual
	promise float64
}

func newGenerator(plan models.Plan, rough, fine *table, b *track.Budget, threads int) *generator {
	m := rough.model
	g := &generator{model: m, rough: rough, fine: fine, meter: &meter{budget: b}, promise: math.Inf(-1)}
	for range threads {
		g.scouts = append(g.scouts, newScout(g))
	}
	for j := range m.jobs {
		g.batches = append(g.batches, fine.column([]int{j}, slices.Repeat([]float64{math.Inf(1)}, len(m.stages))))
	}
	state, stays := slices.Clone(m.p.Start), make([]stay, len(m.stages))
	for _, jobs := range plan {
		m.p.Step(state, state, jobs)
		references, reference := make([]float64, len(stays)), m.stays(slices.Clone(jobs), stays)
		for s := range m.stages {
			if stage := &m.stages[s]; !stage.vehicles {
				reference = max(reference, m.clock(stage, state[stage.factory])+stays[s].to)
			}
			references[s] = reference
		}
		g.batches = append(g.batches, fine.column(jobs, references))
	}
	g.lasting, g.cost = len(g.batches), float64(m.p.Cost(plan))
	for j := range m.jobs {
		g.cost -= float64(m.jobs[j].least)
	}
	g.cost = max(1, g.cost)
	return g
}

// run doubles the knots each time that the program is solved well enough, up to so many spans.
// It returns the best proposal, or nil if the budget allowed no round. It gives up early if that is far below a known bound.
func (g *generator) run(most int, known int64) *Dual {
	tolerance := g.cost / 10
	for spans := min(most, firstSpans); !g.meter.stopped; spans = min(most, 2*spans) {
		g.setKnots(spans)
		fewer := float64(most) / float64(spans)
		tolerance = g.converge(tolerance, precision*g.cost*fewer*math.Sqrt(fewer))
		if spans == most || (spans > firstSpans && g.best != nil && float64(g.best.Bound(g.p.Whole())) < hopeless*float64(known)) {
			break
		}
	}
	return g.best
}

func (g *generator) setKnots(spans int) {
	g.knots = g.newKnots(spans)
	g.limits, g.normal = slices.Repeat([]float64{1}, g.row(g.knots, len(g.stages))), nil
	duals := make([]float64, len(g.limits))
	copy(duals[:g.p.N], g.duals)
	for s, stage := range g.stages {
		for _, e := range spread(nil, g.knots[s], g.row(g.knots, s), g.knots[s][0], end) {
			g.limits[e.row] = float64(stage.units * e.value)
		}
		for k, knot := range g.knots[s][:spans] {
			if g.best != nil {
				duals[g.row(g.knots, s)+k] = -g.best.curves[s].rate(knot)
			}
		}
	}
	g.duals = duals
	stays := make([]stay, len(g.stages))
	for c := range g.batches {
		g.fill(&g.batches[c], g.knots, stays)
	}
	g.meter.spend(100 * len(g.batches) * len(stays))
}

// converge generates columns until the program is within a goal of its optimum. It returns the last tolerance.
func (g *generator) converge(tolerance, goal float64) float64 {
	for range roundLimit {
		d := g.propose(tolerance)
		shortfall := g.extend(d)
		if g.meter.stopped {
			break
		}
		if value := dot(g.limits, g.duals) - shortfall; value > g.promise {
			g.best, g.promise = d, value
		}
		if shortfall+tolerance <= goal {
			break
		}
		tolerance = max(min(0.7*tolerance, shortfall/10), goal/4)
	}
	return tolerance
}

// propose solves the program to within a tolerance, and charges the tables with its prices.
func (g *generator) propose(tolerance float64) *Dual {
	g.columns = append(g.columns[:0], g.batches...)
	for row := g.p.N; row < len(g.limits); row++ {
		g.columns = append(g.columns, column{entries: []entry{{row, 1}}})
	}
	g.solve(g.cost/float64(g.p.N), tolerance, g.meter)
	d := &Dual{model: g.model, prices: make([]float64, g.p.N)}
	for j, job := range g.jobs {
		d.prices[j] = g.duals[job.row]
	}
	for s, knots := range g.knots {
		rates := slices.Clone(g.duals[g.row(g.knots, s):g.row(g.knots, s+1)])
		for k, dual := range rates {
			rates[k] = max(0, -dual)
		}
		d.curves = append(d.curves, newCurve(knots, rates))
	}
	g.rough.charge(d.curves)
	g.fine.charge(d.curves)
	g.meter.spend(25 * len(g.stages) * (g.rough.last + g.fine.last))
	return d
}

// extend looks near the program's solution for batches of negative reduced cost, and adds them.
// It returns about how much they could lower the bound.
func (g *generator) extend(d *Dual) (shortfall float64) {
	if g.meter.stopped {
		return 0
	}
	near := g.survey()
	g.meter.stopped = !together(g.meter.budget, len(g.scouts), func(id int, m *meter) {
		g.scouts[id].run(near, d.prices, id, len(g.scouts), m)
	})
	g.prune()
	shares, seen := make([]float64, g.p.N), map[uint64]bool{}
	for _, s := range g.scouts {
		for _, c := range s.found {
			if key := fingerprint(c.jobs); !seen[key] {
				seen[key], g.batches = true, append(g.batches, c)
				share := (c.dot(g.duals) - c.cost) / float64(len(c.jobs))
				for _, j := range c.jobs {
					shares[j] = max(shares[j], share)
				}
			}
		}
	}
	for _, share := range shares {
		shortfall += share
	}
	return shortfall
}

// survey describes the program's solution.
func (g *generator) survey() *solution {
	delivered, used := make([]float64, g.p.N), []int(nil)
	for c, batch := range g.batches {
		for _, j := range batch.jobs {
			delivered[j] += float64(g.x[c] * batch.delivered())
		}
		if len(batch.jobs) > 1 {
			used = append(used, c)
		}
	}
	slices.SortStableFunc(used, func(a, b int) int { return cmp.Compare(g.x[b], g.x[a]) })
	s := &solution{byTime: g.p.Jobs(), rank: make([]int, g.p.N)}
	for _, c := range used[:min(len(used), seedsPerJob*g.p.N)] {
		s.seeds = append(s.seeds, g.batches[c].jobs)
	}
	slices.SortStableFunc(s.byTime, func(a, b int) int {
		return cmp.Or(g.p.Group(a)-g.p.Group(b), cmp.Compare(delivered[a], delivered[b]))
	})
	for at, j := range s.byTime {
		s.rank[j], s.seeds = at, append(s.seeds, []int{j})
	}
	return s
}

// prune drops the dearest columns once there are many.
func (g *generator) prune() {
	most := columnsPerRow * len(g.limits)
	if len(g.batches)-g.lasting <= most {
		return
	}
	limit, kept := slices.Sorted(slices.Values(g.reduced[g.lasting:len(g.batches)]))[most], g.batches[:g.lasting]
	for c := g.lasting; c < len(g.batches); c++ {
		if g.reduced[c] < limit {
			kept = append(kept, g.batches[c])
		}
	}
	g.batches = kept
}
