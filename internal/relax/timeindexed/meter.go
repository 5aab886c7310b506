package timeindexed

import (
	"slices"
	"sync"

	"github.com/flowbatch/flowbatch/internal/track"
)

// meter passes steps on to a budget now and then.
type meter struct {
	budget *track.Budget
	// total counts all steps, and steps those that the budget has yet to hear of.
	total   int64
	steps   int
	stopped bool
}

func (m *meter) spend(steps int) {
	const settleSteps = 100_000
	m.total += int64(steps)
	if m.steps += steps; m.steps >= settleSteps {
		m.stopped, m.steps = !m.budget.Spend(int64(m.steps)) || m.stopped, 0
	}
}

// together shares a budget among threads, and reports whether none of them was stopped.
func together(b *track.Budget, threads int, work func(id int, m *meter)) bool {
	stopped := make([]bool, threads)
	var running sync.WaitGroup
	for id, own := range b.Split(threads) {
		running.Go(func() {
			m := &meter{budget: own}
			work(id, m)
			own.Spend(int64(m.steps))
			stopped[id] = m.stopped
		})
	}
	running.Wait()
	return !slices.Contains(stopped, true)
}

// pace tells whether an amount of work will be done within a budget.
type pace struct {
	budget *track.Budget
	left   int
	// work, spent and allowed are the state at the last begin.
	work           int
	spent, allowed int64
}

func (p *pace) begin(b *track.Budget, work int) {
	*p = pace{budget: b, left: work, work: work, spent: b.Spent(), allowed: b.Left()}
}

func (p *pace) done() float64 { return float64(p.work-p.left) / float64(max(1, p.work)) }

// behind reports whether the work has been too slow. If so, it measures anew from now.
func (p *pace) behind() bool {
	const grace, usable = 0.3, 0.5
	share := grace + float64(usable*p.done())
	if float64(p.budget.Spent()-p.spent) <= share*float64(p.allowed) {
		return false
	}
	p.begin(p.budget, p.left)
	return true
}
