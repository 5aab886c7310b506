package classic

import "github.com/flowbatch/flowbatch/internal/kernel"

// laneSetups holds the set-ups of replicas. In a shop without any, all of its rows are one row of zeros.
type laneSetups struct {
	n, m int
	// table holds a time for each job, each next job and each factory, or it is nil. Job n stands for none.
	table []uint16
	// variance is that of the times between two jobs at a factory.
	variance float64
	// Adding an entry of last and one of next gives an index in the table. They
	// have an entry for each position: for the job before it, and for its own job.
	last, next []kernel.Vector
	// rows holds the set-ups before each position. For each position too, into holds
	// those before the moving jobs if they went there, and outOf those after them.
	rows, into, outOf []kernel.Shorts
}

// newLaneSetups counts time from an origin.
func newLaneSetups(s *shop, origin int64, round func(int64) uint16) *laneSetups {
	n, m := s.p.N, s.p.F
	if !s.setups {
		return &laneSetups{rows: make([]kernel.Shorts, m)}
	}
	rows := func() []kernel.Shorts { return make([]kernel.Shorts, (n+1)*m+kernel.GatherStep) }
	l := &laneSetups{n: n, m: m, last: make([]kernel.Vector, n+1), next: make([]kernel.Vector, n+1), rows: rows(), into: rows(), outOf: rows()}
	jobs, buffer, sums, squares := append(s.p.Jobs(), none), make([]int64, m), make([]int64, m), int64(0)
	for _, last := range jobs {
		for _, next := range jobs {
			for f, time := range s.between(forward, last, next, buffer) {
				if last == none {
					// The lanes hold no time below 0, so they must not see a set-up that was done by then.
					time += min(0, s.p.Start[f]-origin)
				}
				rounded := round(time)
				l.table = append(l.table, rounded)
				if last != next && last != none && next != none {
					sums[f], squares = sums[f]+int64(rounded), squares+int64(rounded)*int64(rounded)
				}
			}
		}
	}
	l.table = append(l.table, make([]uint16, kernel.GatherStep)...)
	pairs, spread := float64(max(1, n*(n-1))), float64(squares)
	for _, sum := range sums {
		spread -= float64(sum) * float64(sum) / pairs
	}
	l.variance = max(0, spread) / pairs / float64(m)
	for lane := range lanes {
		l.last[0][lane], l.next[n][lane] = int32(n*(n+1)*m), int32(n*m)
	}
	return l
}

// refresh takes in a lane's jobs from one position up to another, and returns its effort.
func (l *laneSetups) refresh(lane int, order []int, from, to int) int64 {
	if l.table == nil {
		return 0
	}
	for i := from; i < to; i++ {
		l.last[i+1][lane], l.next[i][lane] = int32(order[i]*(l.n+1)*l.m), int32(order[i]*l.m)
	}
	for i := from; i <= to; i++ {
		row := l.rows[i*l.m:][:l.m]
		for f, time := range l.table[l.last[i][lane]+l.next[i][lane]:][:len(row)] {
			row[f][lane%lanes] = time
		}
	}
	return int64((to - from) * l.m / 2)
}

// between returns the set-ups before a position, and before those that follow at a step.
func (l *laneSetups) between(position, step int) kernel.Rows {
	if l.table == nil {
		return repeated(l.rows, 0)
	}
	return kernel.Rows{Table: l.rows, First: position, Step: step}
}

// lift takes out the jobs from one position up to another, so that both positions have the set-ups that close the gap. It returns its effort.
func (l *laneSetups) lift(from, to int) int64 {
	if l.table == nil {
		return 0
	}
	m := l.m
	kernel.Gather(l.into, m, l.table, l.last[from:][:1], &l.next[to])
	copy(l.rows[from*m:], l.into[:m])
	copy(l.rows[to*m:], l.into[:m])
	kernel.Gather(l.into, m, l.table, l.last, &l.next[from])
	kernel.Gather(l.outOf, m, l.table, l.next, &l.last[to])
	copy(l.into[to*m:], l.into[from*m:][:m])
	return int64(2 * l.n * kernel.Pad(m, kernel.GatherStep))
}

// restore undoes what lift did to the set-ups between the positions.
func (l *laneSetups) restore(from, to int) {
	m := l.m
	copy(l.rows[from*m:], l.into[from*m:][:m])
	copy(l.rows[to*m:], l.outOf[to*m:][:m])
}

// around returns the set-ups before and after the jobs last lifted, if they go before a position or before those that follow.
func (l *laneSetups) around(position int) (before, after kernel.Rows) {
	if l.table == nil {
		return repeated(l.rows, 0), repeated(l.rows, 0)
	}
	return rising(l.into, position), rising(l.outOf, position)
}
