package formulation

import (
	"context"
	"slices"

	"github.com/flowbatch/flowbatch/internal/mip"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// position numbers the places in the job order. A slot is an arc: a batch of
// count jobs that fills the places from first on. Times belong to places, not
// jobs, so no big M is needed.
//
// Let c[q,f] be when the batch that covers place q leaves factory f:
//
//	c[q,f] = c[q-1,f] + idle[q,f] + set-up and work of the arc that starts at q
//	c[q,f] = c[q,f-1] + wait[q,f] + work of the arc that covers q
//
// The model keeps idle and wait, and c only where it is needed. That has the
// relaxation of the two inequalities in c, with half their rows.
type position struct {
	*MIP
	idle, wait, delivered grid
	// starting, covering and ending list, for each place, the arcs that do so there.
	starting, covering, ending [][]slot
}

func (m *MIP) positionFamilies() []family {
	f := &position{MIP: m}
	return []family{
		f.addColumns, f.coverPlaces, f.assignJobs, f.fillArcs, f.linkJobs, f.limitLoads,
		f.balanceTimes, f.deliverPlaces, f.chargeLateness, f.waitForReadyTimes,
	}
}

// positionObstacles lists the costs that depend on which job is in a place, and
// so would need a big M.
func positionObstacles(p *problem.Problem) []string {
	var obstacles []string
	if p.HasWeights {
		obstacles = append(obstacles, "jobs' own holding costs")
	}
	rate := slices.Max(p.Late)
	switch {
	case slices.ContainsFunc(p.Late, func(own int64) bool { return own != 0 && own != rate }):
		obstacles = append(obstacles, "due dates with different late costs")
	case p.MaxBatch > 1 && !oneDueDate(p):
		obstacles = append(obstacles, "different due dates in one batch")
	}
	return obstacles
}

// oneDueDate reports whether all jobs have the same due date and late cost, or none has any.
func oneDueDate(p *problem.Problem) bool {
	return slices.Min(p.Due) == slices.Max(p.Due) && slices.Min(p.Late) == slices.Max(p.Late)
}

func positionSize(p *problem.Problem) (columns, nonzeros int64) {
	n, factories := int64(p.N), int64(p.F)
	var arcs, covers int64
	for count := int64(1); count <= int64(p.MaxBatch); count++ {
		arcs += n - count + 1
		covers += (n - count + 1) * count
	}
	nonzeros = arcs*(n+1)*(2*factories+1) + 2*(arcs-n)*n + covers + 4*n*factories
	if p.HasSizes {
		nonzeros += (arcs - n) * (n + 1)
	}
	if p.HasReady {
		nonzeros += (arcs-n)*readySize(n) + 2*arcs*(n+1) + covers + 4*n
	}
	if p.HasDue {
		nonzeros += n * (n + 2)
	}
	return arcs*(n+2) + n*(2*factories+2) + 2, nonzeros
}

func (m *position) addColumns(ctx context.Context) {
	n := m.p.N
	m.starting, m.covering, m.ending = make([][]slot, n), make([][]slot, n), make([][]slot, n)
	for first := 0; first < n && ctx.Err() == nil; first++ {
		for last := first; last < min(first+m.p.MaxBatch, n); last++ {
			arc := m.addSlot(slot{first: first, count: last - first + 1}, "u", first, last-first)
			m.starting[first] = append(m.starting[first], arc)
			m.ending[last] = append(m.ending[last], arc)
			for place := first; place <= last; place++ {
				m.covering[place] = append(m.covering[place], arc)
			}
		}
	}
	// Only ready times idle the first factory, and only set-ups hold up the first batch.
	firstIdle, firstWaiting := 1, 1
	if m.p.HasReady {
		firstIdle = 0
	}
	if m.p.HasSetups {
		firstWaiting = 0
	}
	m.idle = m.addGrid("i", 0, firstIdle)
	m.wait = m.addGrid("w", firstWaiting, 1)
}

// coverPlaces covers each place by exactly one arc.
func (m *position) coverPlaces(context.Context) {
	for place, arcs := range m.covering {
		for _, arc := range arcs {
			m.Add(1, arc.used)
		}
		m.EndRow(mip.Row{Name: mip.NewName("place", place), Sense: mip.Equal, Limit: 1})
	}
}

// fillArcs gives a used arc its count of jobs, and an unused one none.
func (m *position) fillArcs(context.Context) {
	for _, arc := range m.slots {
		m.addMembers(arc)
		m.Add(-int64(arc.count), arc.used)
		m.EndRow(mip.Row{Name: m.slotName("fill", arc), Sense: mip.Equal})
	}
}

// linkJobs says x <= u. Integer solutions obey that anyway, but the relaxation
// would fill an arc with several shares of one job.
func (m *position) linkJobs(context.Context) {
	for _, arc := range m.slots {
		if arc.count == 1 {
			continue
		}
		for j := range m.p.N {
			m.Add(1, arc.member(j))
			m.Add(-1, arc.used)
			m.EndRow(mip.Row{Name: m.slotName("link", arc, j), Sense: mip.AtMost, Lazy: true})
		}
	}
}

// balanceTimes equates the two ways from c[q-1,f-1] to c[q,f]. The work of an
// arc that covers both places is on both ways, and drops out.
func (m *position) balanceTimes(ctx context.Context) {
	for place := 0; place < m.p.N && ctx.Err() == nil; place++ {
		for f := 1; f < m.p.F; f++ {
			m.addCell(1, m.idle, place, f)
			m.addCell(-1, m.idle, place, f-1)
			m.addCell(-1, m.wait, place, f)
			for _, arc := range m.starting[place] {
				m.Add(m.p.Setup[f]-m.p.Setup[f-1], arc.used)
				m.addWork(-1, arc, f-1)
			}
			row := mip.Row{Name: mip.NewName("balance", place, f), Sense: mip.Equal}
			if place == 0 {
				row.Limit = m.p.Free[f-1] - m.p.Free[f]
			} else {
				m.addCell(1, m.wait, place-1, f)
				for _, arc := range m.ending[place-1] {
					m.addWork(1, arc, f)
				}
			}
			m.EndRow(row)
		}
	}
}

// deliverPlaces charges holding until each place leaves the last factory.
func (m *position) deliverPlaces(context.Context) {
	last := m.p.F - 1
	m.delivered = m.addFinishes("d", last)
	for place := range m.p.N {
		m.Columns[m.delivered.at(place, last)].Cost = m.price(m.p.Holding[0])
	}
}

// chargeLateness says t[q] >= d[q] - the due date of the job in place q. That
// date is the same for all jobs, or else the place's arc holds one job.
func (m *position) chargeLateness(ctx context.Context) {
	if !m.p.HasDue {
		return
	}
	rate, common, never := slices.Max(m.p.Late), oneDueDate(m.p), m.p.Horizon()
	for place := 0; place < m.p.N && ctx.Err() == nil; place++ {
		m.Add(1, m.AddColumn(mip.Column{Name: mip.NewName("t", place), Cost: m.price(rate)}))
		m.Add(-1, m.delivered.at(place, m.p.F-1))
		row := mip.Row{Name: mip.NewName("late", place), Sense: mip.AtLeast}
		if common {
			row.Limit = -m.p.Due[0]
		} else {
			for j, due := range m.p.Due {
				if m.p.Late[j] == 0 {
					due = never
				}
				m.Add(min(due, never), m.covering[place][0].member(j))
			}
		}
		m.EndRow(row)
	}
}

// addFinishes adds c[q,f] for one factory under that stem, with the rows that define it.
func (m *position) addFinishes(stem string, factory int) grid {
	finish := grid{first: len(m.Columns), fromFactory: factory, width: 1}
	for place, arcs := range m.starting {
		m.AddColumn(mip.Column{Name: mip.NewName(stem, place)})
		limit := m.followPrevious(finish, place, factory)
		m.addCell(-1, m.idle, place, factory)
		for _, arc := range arcs {
			m.Add(-m.p.Setup[factory], arc.used)
			m.addWork(-1, arc, factory)
		}
		m.EndRow(mip.Row{Name: mip.NewName("sum_"+stem, place), Sense: mip.Equal, Limit: limit})
	}
	return finish
}

// waitForReadyTimes gives each arc a column r, the earliest that ready times
// let it leave the first factory, which is 0 for an unused arc.
func (m *position) waitForReadyTimes(ctx context.Context) {
	if !m.p.HasReady {
		return
	}
	earliest := make(map[slot]int, len(m.slots))
	for _, arc := range m.slots {
		if ctx.Err() != nil {
			return
		}
		earliest[arc] = m.AddColumn(mip.Column{Name: m.slotName("r", arc)})
		// The mean over the arc's jobs is exact for one job, and tightens the relaxation for more.
		m.Add(int64(arc.count), earliest[arc])
		for j, ready := range m.p.Ready {
			m.Add(-ready-m.p.Times(j)[0], arc.member(j))
		}
		m.EndRow(mip.Row{Name: m.slotName("mean", arc), Sense: mip.AtLeast})
		if arc.count > 1 {
			m.waitForJobs(arc, earliest[arc])
		}
	}
	finish := m.addFinishes("c", 0)
	for place, arcs := range m.covering {
		m.Add(1, finish.at(place, 0))
		for _, arc := range arcs {
			m.Add(-1, earliest[arc])
		}
		m.EndRow(mip.Row{Name: mip.NewName("leave", place), Sense: mip.AtLeast})
	}
}
