package timeindexed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/relax/relaxtest"
	"github.com/flowbatch/flowbatch/internal/testkit"
	"github.com/flowbatch/flowbatch/models"
)

// draft is a dual before exact pricing.
type draft struct {
	*Dual
	rough, fine *table
}

// wildDraft has jagged capacity prices, coarse tables and no prices. Its times are large, so
// that whole numbers come close to every timing.
func wildDraft(seed uint64) (draft, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 6))
	in := relaxtest.Stretched(testkit.Tiny(seed, 7, testkit.Mix(2*seed+1)...), models.Int(1009))
	if rng.IntN(2) == 0 {
		// Dear deliveries make the large batches the cheap ones.
		in.DeliveryCost = in.DeliveryCost.Mul(models.Int(50))
	}
	p := testkit.Must(problem.New(in))
	c := newModel(p, byReady(p, p.Fill(rng.Perm(p.N))))
	points := 4 + rng.IntN(8<<rng.IntN(5))
	d := draft{&Dual{model: c, prices: make([]float64, p.N)}, newTable(c, points), newTable(c, fineness*points)}
	var urgency float64
	for _, job := range c.jobs {
		urgency += job.holding + job.late
	}
	jagged := []float64{0, 0.1, 0.5, 1}[rng.IntN(4)]
	for _, knots := range c.newKnots(2 + rng.IntN(16)) {
		rates, top := make([]float64, len(knots)-1), urgency*rng.Float64()*float64(rng.IntN(4))
		for k := range rates {
			rates[k] = top * (1 - float64(k)/float64(len(rates))) * (1 - jagged*rng.Float64())
		}
		d.curves = append(d.curves, newCurve(knots, rates))
	}
	d.rough.charge(d.curves)
	d.fine.charge(d.curves)
	return d, rng
}

func (d draft) batches() (all [][]int) {
	p := d.p
	relaxtest.EachBatch(p, p.Whole(), func(_ int, _ int64, left problem.Rest) {
		batch := slices.DeleteFunc(p.Jobs(), func(j int) bool { return slices.Contains(left.Jobs, j) })
		p.SortByReady(batch)
		all = append(all, batch)
	})
	return all
}

// outlay is a batch's cost, with what it pays for capacity, when it follows a front. It uses no table.
func (d draft) outlay(batch []int, front []int64) float64 {
	p, finish := d.p, slices.Clone(front)
	cost := p.Step(front, finish, batch)
	var paid float64
	for f, end := range finish {
		start := end - p.Setup[f]
		for _, j := range batch {
			start -= p.Times(j)[f]
		}
		paid += d.curves[f].until(d.time(end)) - d.curves[f].until(d.time(start))
	}
	for _, j := range batch {
		cost -= d.jobs[j].least
	}
	return float64(cost) + paid
}

// leastOutlay hunts for a batch's best timing, by holding it up at some of the factories.
func (d draft) leastOutlay(batch []int, rng *rand.Rand) float64 {
	p, least := d.p, math.Inf(1)
	for start := range 4 {
		front, best, reach := slices.Clone(p.Free), math.Inf(1), end*d.unit
		if start > 0 {
			front[0] = max(front[0], int64(d.origin+rng.Float64()*reach))
		}
		for try := range 40 {
			trial := slices.Clone(front)
			if try > 0 {
				// Starting from the batch's own times lets a step of any size take effect.
				p.Step(front, trial, batch)
				shift, from := int64(reach*rng.NormFloat64()/2), rng.IntN(p.F)
				for f := range trial {
					for _, j := range batch {
						trial[f] -= p.Times(j)[f]
					}
					if trial[f] -= p.Setup[f]; f >= from {
						trial[f] += shift
					}
					trial[f] = max(trial[f], p.Free[f])
				}
			}
			if outlay := d.outlay(batch, trial); outlay < best {
				front, best = trial, outlay
			}
			reach *= 0.85
		}
		least = min(least, best)
	}
	return least
}

func (d draft) worth(batch []int) (sum float64) {
	for _, j := range batch {
		sum += d.prices[j]
	}
	return sum
}

func TestATableIsBelowEveryTiming(t *testing.T) {
	for seed := range testkit.Seeds(400) * *more {
		d, rng := wildDraft(seed)
		d.setMargin()
		timer, batches := newTimer(d.rough, &meter{budget: steps(0)}), d.batches()
		for range 10 {
			batch := batches[rng.IntN(len(batches))]
			tabled, _ := timer.best(batch, d.prices, window{0, d.rough.last})
			if outlay := d.leastOutlay(batch, rng); tabled > outlay+d.margin {
				t.Fatalf("seed %d, batch %v: the table has %g, and a timing %g", seed, batch, tabled, outlay)
			}
		}
	}
}

// The prices leave only a few batches too cheap, so that no correction of another hides a miss.
func TestExactPricingMissesNoBatch(t *testing.T) {
	for seed := range testkit.Seeds(500) * *more {
		d, rng := wildDraft(seed)
		batches := d.batches()
		outlays := make([]float64, len(batches))
		for b, batch := range batches {
			outlays[b] = d.leastOutlay(batch, rng)
		}
		for range 10 {
			d.overprice(batches, outlays, rng)
			if !d.price(d.rough, d.fine, 1, steps(0), 1+rng.IntN(2)) {
				t.Fatalf("seed %d: pricing did not finish", seed)
			}
			for b, batch := range batches {
				if price := d.worth(batch); !(price <= outlays[b]+d.margin) {
					t.Fatalf("seed %d, batch %v: price %g, for an outlay of %g", seed, batch, price, outlays[b])
				}
			}
		}
	}
}

// overprice raises prices in turn by part of what the tightest batch allows, and then a little too far.
func (d draft) overprice(batches [][]int, outlays []float64, rng *rand.Rand) {
	clear(d.prices)
	for _, part := range []float64{0.15, 0.2, 0.3, 0.5, 1.001 + rng.Float64()*rng.Float64()/2} {
		for _, j := range rng.Perm(d.p.N) {
			room := math.Inf(1)
			for b, batch := range batches {
				if slices.Contains(batch, j) {
					room = min(room, outlays[b]-d.worth(batch))
				}
			}
			d.prices[j] += part * max(0, room)
		}
	}
}

func TestUnfinishedPricingSaysSo(t *testing.T) {
	p := generated(2, 30)
	plan := byReady(p, p.Fill(p.Jobs()))
	c := newModel(p, plan)
	rough, fine := newTable(c, 128), newTable(c, 256)
	dual := newGenerator(plan, rough, fine, steps(0), 1).run(10, 0)
	proposed, whole := slices.Clone(dual.prices), steps(1e12)
	if !dual.price(rough, fine, 0, whole, 1) {
		t.Fatal("pricing did not finish")
	}
	for limit := int64(1); limit < whole.Spent(); limit += whole.Spent() / 7 {
		if copy(dual.prices, proposed); dual.price(rough, fine, 0, steps(limit), 1) {
			t.Errorf("pricing of %d steps passed in %d", whole.Spent(), limit)
		}
	}
}

func TestHurriedPricingGivesUpSomeOfTheBoundAndStaysTrue(t *testing.T) {
	hurried := 0
	for seed := range 2 * *more {
		p := generated(3*seed+2, 30)
		c := newModel(p, byReady(p, p.Fill(p.Jobs())))
		rough, fine := newTable(c, 128), newTable(c, 256)
		dual := newGenerator(byReady(p, p.Fill(p.Jobs())), rough, fine, steps(0), 1).run(10, 0)
		proposed, promised, whole := slices.Clone(dual.prices), float64(dual.Bound(p.Whole())), steps(1e12)
		dual.price(rough, fine, promised, whole, 1)
		if copy(dual.prices, proposed); !dual.price(rough, fine, promised, steps(whole.Spent()/2), 1) {
			continue
		}
		hurried++
		// A second pass, with all the time that it needs, must find nothing to correct.
		bound := dual.Bound(p.Whole())
		if dual.price(rough, fine, promised, steps(0), 1); dual.Bound(p.Whole()) < bound-1 {
			t.Errorf("seed %d: a hurried pass passed %d, and a full one %d", seed, bound, dual.Bound(p.Whole()))
		}
	}
	if hurried == 0 {
		t.Error("no pass finished in half its steps")
	}
}
