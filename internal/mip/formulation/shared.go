package formulation

import (
	"context"

	"github.com/flowbatch/flowbatch/internal/mip"
)

// assignJobs puts each job in exactly one batch.
func (m *MIP) assignJobs(context.Context) {
	for j := range m.p.N {
		for _, s := range m.slots {
			m.Add(1, s.member(j))
		}
		m.EndRow(mip.Row{Name: mip.NewName("job", j), Sense: mip.Equal, Limit: 1})
	}
}

// limitLoads keeps each batch within the vehicle, where the count of jobs does not.
func (m *MIP) limitLoads(context.Context) {
	if !m.p.HasSizes {
		return
	}
	for _, s := range m.slots {
		if s.count == 1 {
			continue
		}
		for j, size := range m.p.Size {
			m.Add(size, s.member(j))
		}
		m.Add(-m.p.Capacity, s.used)
		m.EndRow(mip.Row{Name: m.slotName("load", s), Sense: mip.AtMost})
	}
}

// slotName names a row or column of a slot, with further indexes after the slot's own.
func (m *MIP) slotName(stem string, s slot, more ...int) mip.Name {
	indexes := []int{s.first, s.count - 1}
	if m.Kind == Batch {
		indexes = indexes[:1]
	}
	return mip.NewName(stem, append(indexes, more...)...)
}

// addMembers adds the number of jobs in a slot to the row.
func (m *MIP) addMembers(s slot) {
	for j := range m.p.N {
		m.Add(1, s.member(j))
	}
}

// addWork adds a slot's processing time at a factory to the row, with that sign.
func (m *MIP) addWork(sign int64, s slot, factory int) {
	for j := range m.p.N {
		m.Add(sign*m.p.Times(j)[factory], s.member(j))
	}
}

// followPrevious starts a row with "finish - the finish before it", and
// returns its limit, which stands in for the finish before the first.
func (m *MIP) followPrevious(finish grid, item, factory int) (limit int64) {
	m.Add(1, finish.at(item, factory))
	if item == 0 {
		return m.p.Free[factory]
	}
	m.Add(-1, finish.at(item-1, factory))
	return 0
}

// waitForJobs holds a column at or above the time that ready times let the
// slot leave the first factory. Its jobs run in order of ready time, so that
// is the latest of: a job's ready time, plus its work and that of those after it.
func (m *MIP) waitForJobs(s slot, column int) {
	order := m.p.Jobs()
	m.p.SortByReady(order)
	for i, j := range order {
		if m.p.Ready[j] == 0 {
			continue
		}
		m.Add(1, column)
		m.Add(-m.p.Ready[j], s.member(j))
		for _, later := range order[i:] {
			m.Add(-m.p.Times(later)[0], s.member(later))
		}
		m.EndRow(mip.Row{Name: m.slotName("ready", s, j), Sense: mip.AtLeast})
	}
}

// readySize bounds the nonzeros that waitForJobs adds for one slot.
func readySize(n int64) int64 { return n * (n + 3) / 2 }
