package formulation

import (
	"context"
	"slices"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// batch assigns jobs to n numbered batches, of which the used ones come first.
// A big M ties each job's delivery to its batch's, so it holds any cost of a job.
type batch struct {
	*MIP
	// finish is when a batch leaves a factory.
	finish grid
	// delivered is the column of the first job's delivery; the others' follow.
	delivered int
}

func (m *MIP) batchFamilies() []family {
	f := &batch{MIP: m}
	return []family{
		f.addColumns, f.assignJobs, f.countJobs, f.useInOrder, f.limitLoads,
		f.queueAtFactories, f.followRoute, f.waitForReadyTimes, f.deliverJobs, f.chargeLateness,
	}
}

func batchSize(p *problem.Problem) (columns, nonzeros int64) {
	n, factories := int64(p.N), int64(p.F)
	nonzeros = n * (n + 3) * (2*factories + 6)
	if p.HasReady {
		nonzeros += n * readySize(n)
	}
	return n*(n+factories+3) + 2, nonzeros
}

func (m *batch) addColumns(context.Context) {
	for b := range m.p.N {
		m.addSlot(slot{first: b}, "y", b)
	}
	m.finish = m.addGrid("c", 0, 0)
	m.delivered = len(m.Columns)
	for j := range m.p.N {
		earliest := m.p.Ready[j] + sumOfLargest(m.p.Times(j), m.p.F)
		m.AddColumn(mip.Column{Name: mip.NewName("d", j), Lower: earliest, Cost: m.price(m.p.Holding[j])})
	}
}

// countJobs gives a used batch 1 to MaxBatch jobs, and an unused one none.
// The loads would not do that, since a job may have size 0.
func (m *batch) countJobs(context.Context) {
	for b, s := range m.slots {
		m.addMembers(s)
		m.Add(-1, s.used)
		m.EndRow(mip.Row{Name: mip.NewName("least", b), Sense: mip.AtLeast})
		m.addMembers(s)
		m.Add(-int64(m.p.MaxBatch), s.used)
		m.EndRow(mip.Row{Name: mip.NewName("most", b), Sense: mip.AtMost})
	}
}

// useInOrder puts the used batches first.
func (m *batch) useInOrder(context.Context) {
	for b := 1; b < m.p.N; b++ {
		m.Add(1, m.slots[b].used)
		m.Add(-1, m.slots[b-1].used)
		m.EndRow(mip.Row{Name: mip.NewName("order", b), Sense: mip.AtMost})
	}
}

// queueAtFactories finishes a batch after the one before it, plus its set-up and work.
func (m *batch) queueAtFactories(ctx context.Context) {
	for b, s := range m.slots {
		if ctx.Err() != nil {
			return
		}
		for f := range m.p.F {
			limit := m.followPrevious(m.finish, b, f)
			m.Add(-m.p.Setup[f], s.used)
			m.addWork(-1, s, f)
			m.EndRow(mip.Row{Name: mip.NewName("queue", b, f), Sense: mip.AtLeast, Limit: limit})
		}
	}
}

// followRoute finishes a batch after the factory before, plus its work.
func (m *batch) followRoute(ctx context.Context) {
	for b, s := range m.slots {
		if ctx.Err() != nil {
			return
		}
		for f := 1; f < m.p.F; f++ {
			m.Add(1, m.finish.at(b, f))
			m.Add(-1, m.finish.at(b, f-1))
			m.addWork(-1, s, f)
			m.EndRow(mip.Row{Name: mip.NewName("route", b, f), Sense: mip.AtLeast})
		}
	}
}

func (m *batch) waitForReadyTimes(ctx context.Context) {
	for b, s := range m.slots {
		if !m.p.HasReady || ctx.Err() != nil {
			return
		}
		m.waitForJobs(s, m.finish.at(b, 0))
	}
}

// deliverJobs says d[j] >= c[b,last] - M (1 - x[j,b]), where M is the latest
// that the batch can finish less the earliest that the job can.
func (m *batch) deliverJobs(ctx context.Context) {
	for b, latest := range m.latestFinishes() {
		if ctx.Err() != nil {
			return
		}
		for j := range m.p.N {
			bigM := max(0, latest-m.Columns[m.delivered+j].Lower)
			m.Add(1, m.delivered+j)
			m.Add(-1, m.finish.at(b, m.p.F-1))
			m.Add(-bigM, m.slots[b].member(j))
			m.EndRow(mip.Row{Name: mip.NewName("deliver", j, b), Sense: mip.AtLeast, Limit: -bigM})
		}
	}
}

// latestFinishes bounds each batch's last finish in any plan. That time is a
// ready time plus a path of (batch, factory) cells, which steps into each batch
// once, with a set-up, and into each later factory once.
func (m *batch) latestFinishes() []int64 {
	p := m.p
	longest, totals, atFactory := make([]int64, p.N), make([]int64, p.N), make([]int64, p.N)
	for j := range p.N {
		longest[j], totals[j] = slices.Max(p.Times(j)), sumOfLargest(p.Times(j), p.F)
	}
	var factorySteps int64
	for f := 1; f < p.F; f++ {
		for j := range p.N {
			atFactory[j] = p.Times(j)[f]
		}
		factorySteps += sumOfLargest(atFactory, p.MaxBatch)
	}
	latest := make([]int64, p.N)
	for b := range latest {
		jobs := min(p.N, (b+1)*p.MaxBatch)
		work := min(sumOfLargest(totals, jobs), sumOfLargest(longest, jobs)+factorySteps)
		latest[b] = slices.Max(p.Ready) + int64(b+1)*slices.Max(p.Setup) + work
	}
	return latest
}

func sumOfLargest(values []int64, count int) int64 {
	var sum int64
	for _, value := range slices.Sorted(slices.Values(values))[len(values)-count:] {
		sum += value
	}
	return sum
}

// chargeLateness says t[j] >= d[j] - due[j].
func (m *batch) chargeLateness(context.Context) {
	for j, rate := range m.p.Late {
		if rate == 0 {
			continue
		}
		m.Add(1, m.AddColumn(mip.Column{Name: mip.NewName("t", j), Cost: m.price(rate)}))
		m.Add(-1, m.delivered+j)
		m.EndRow(mip.Row{Name: mip.NewName("late", j), Sense: mip.AtLeast, Limit: -m.p.Due[j]})
	}
}
