package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/problem"
	"github.com/flowbatch/flowbatch/internal/track"
)

// The search for how many jobs to keep begins with steps of a third of them, and ends with those of a twenty-fifth.
const firstCut, lastCut = 3, 25

// Tardiness adds a positional relaxation that prices late costs too. The root's bound stays valid whenever the
// budget ends. If the neighbours bound is to follow, the multipliers allow for the waiting that it will find.
//
// A position's late flow does not know its job, so a job that is due late would make up for the others. Leaving jobs
// out delays none of the rest, and so this keeps only those that are due first, as many as give the best bound.
func (l *Lagrangian) Tardiness(root *Root, neighbours bool, b *track.Budget) {
	p := l.p
	jobs := slices.DeleteFunc(p.Jobs(), func(j int) bool { return p.Late[j] == 0 })
	if len(jobs) == 0 || b.Done() {
		return
	}
	slices.SortStableFunc(jobs, func(i, j int) int { return cmp.Compare(p.Due[i], p.Due[j]) })
	try := func(count int, b *track.Budget) *part {
		t := l.tardy(jobs[:count], &root.Duals.Whole, b.Share(0.2))
		if t.Positional != nil {
			if neighbours {
				t.expected = expectedWaiting(p, count)
			}
			t.ascend(min(2*trialRounds, 5*count*count), b)
		}
		return t
	}
	count, best, search := len(jobs), try(len(jobs), b.Share(0.1)), b.Share(0.6)
	// A job with a holding cost is worth more than it can make up for.
	for step := (len(jobs) + firstCut - 1) / firstCut; l.Positional == nil && !search.Done(); {
		from := count
		for _, other := range []int{from - step, from + step} {
			if other < 1 || other > len(jobs) || count != from {
				continue
			}
			// Where the bound is 0 either way, fewer jobs are more likely to show a late one.
			if t := try(other, search.Share(0.15)); t.promise > best.promise || (best.promise < 1 && other < from) {
				count, best = other, t
			}
		}
		if count == from || count <= step {
			if step /= 2; step*lastCut < count {
				break
			}
		}
	}
	if best.Positional == nil {
		return
	}
	if best.promise > hopeless*float64(root.Bound) || l.Positional == nil {
		best.ascend(min(positionalRounds, 5*count*count), b)
	}
	root.adopt(best)
}

// tardy returns the part for some jobs that have late costs. It has no Positional if they are too many.
func (l *Lagrangian) tardy(jobs []int, mix *Mix, b *track.Budget) *part {
	p, holding, late, equal := l.p, l.p.Holding[jobs[0]], l.p.Late[jobs[0]], true
	for _, j := range jobs {
		equal = equal && p.Holding[j] == holding && p.Late[j] == late
		holding, late = min(holding, p.Holding[j]), min(late, p.Late[j])
	}
	t := &part{Positional: newPositional(p, len(jobs), holding, late), rest: problem.Rest{Jobs: jobs, Front: p.Free}, promise: math.Inf(-1)}
	if t.Positional == nil {
		return t
	}
	t.multipliers = t.seed(jobs, mix)
	if !equal {
		residual := newSurrogate(p, holding, late, 0)
		even := residual.Even()
		t.residual = residual.climb(t.rest, &even, b)
	}
	for _, j := range jobs {
		t.residual += late * max(0, -p.Due[j])
	}
	return t
}
