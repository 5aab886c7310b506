package classic

import "github.com/flowbatch/flowbatch/internal/track"

// meter counts steps, and passes them on to a budget now and then.
type meter struct {
	budget *track.Budget
	// total counts all steps, and pending those that the budget has yet to hear of.
	total, pending int64
	// before is what others had spent of the budget, which says nothing of this meter's speed.
	before int64
	done   bool
}

func newMeter(b *track.Budget) *meter { return &meter{budget: b, before: b.Spent(), done: b.Done()} }

// spend reports whether the work may go on.
func (m *meter) spend(steps int64) bool {
	if m.total, m.pending = m.total+steps, m.pending+steps; m.pending >= 20_000 {
		m.done, m.pending = !m.budget.Spend(m.pending), 0
	}
	return !m.done
}

// take spends the steps that a sequence has counted.
func (m *meter) take(s *sequence) bool {
	steps := s.steps
	s.steps = 0
	return m.spend(steps + 100)
}

// left returns the steps that the budget has left, at the speed so far.
func (m *meter) left() float64 {
	// The first millisecond is taken to be at a step a nanosecond, so that one pause cannot mislead.
	const prior = 1e6
	if m.budget.Counted() {
		return float64(m.budget.Left())
	}
	return float64(m.budget.Left()) * (float64(m.total) + prior) / (float64(m.budget.Spent()-m.before) + prior)
}
