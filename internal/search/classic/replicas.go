package classic

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

const (
	// Times are scaled so that the first makespan is about scaledEnd. Two makespans and noise then fit 16 bits.
	scaledEnd = 24_000
	// Jobs swap only over at least swapDistance positions, where each leaves the other's surroundings much as they are.
	swapDistance = 3
)

// replicas holds a sequence in each lane of the kernels. All move the jobs
// of the same positions, and each to where its makespan plus some noise is least.
type replicas struct {
	kernel.FlowShop
	n, m int
	// scale turns the shop's times into those of the lanes, and scaled holds these for each job.
	scale  float64
	scaled []uint16
	orders [lanes][]int
	// times has a row for each position. heads holds the forward front before each position, true up to
	// validHeads, and tails the backward front of the jobs from there on, true from validTails.
	times, heads, tails    []kernel.Shorts
	validHeads, validTails int
	// without holds fronts that leave the moving jobs out, and within those after some of them.
	without, within, keys []kernel.Shorts
	setups                *laneSetups
	// steps counts the effort that its owner has yet to spend.
	steps int64
}

// replicaBytes returns the most memory that replicas take.
func (s *shop) replicaBytes() int64 { return int64(s.p.N+2) * int64(s.p.F) * int64(20*lanes+2*s.p.N) }

// newReplicas puts a sequence into every lane.
func newReplicas(s *sequence) *replicas {
	n, m, origin := len(s.order), s.p.F, max(0, s.p.Start[0])
	table := func() []kernel.Shorts { return make([]kernel.Shorts, (n+2)*m) }
	r := &replicas{
		n: n, m: m, scale: scaledEnd / float64(max(1, s.makespan()-origin)), validTails: n,
		times: table(), heads: table(), tails: table(), without: table(), within: table(), keys: make([]kernel.Shorts, n+1),
	}
	if r.scale > 1 {
		// A whole factor keeps equal makespans equal.
		r.scale = float64(int(r.scale))
	}
	r.setups = newLaneSetups(s.shop, origin, r.round)
	for job := range n {
		for _, time := range s.p.Times(job) {
			r.scaled = append(r.scaled, r.round(time))
		}
	}
	for direction, blocked := range s.blocked {
		r.Blocked[direction] = make([]kernel.Shorts, m)
		for i := range blocked {
			for lane := 0; blocked[i] && lane < lanes; lane++ {
				r.Blocked[direction][i][lane] = math.MaxUint16
			}
		}
	}
	for lane := range lanes {
		for f := range m {
			r.heads[f][lane] = r.round(s.p.Start[f] - origin)
		}
		r.orders[lane] = slices.Clone(s.order)
		r.refresh(lane, 0, n)
	}
	return r
}

func (r *replicas) round(time int64) uint16 {
	return uint16(min(float64(r.scale*float64(max(0, time)))+0.5, math.MaxUint16))
}

// refresh brings the tables up to date with a lane's jobs from one position up to another.
func (r *replicas) refresh(lane, from, to int) {
	r.validHeads, r.validTails = min(r.validHeads, from), max(r.validTails, to)
	for i, job := range r.orders[lane][from:to] {
		row := r.times[(from+i)*r.m:][:r.m]
		for f, time := range r.scaled[job*r.m:][:len(row)] {
			row[f][lane%lanes] = time
		}
	}
	r.steps += int64((to-from)*r.m/2) + r.setups.refresh(lane, r.orders[lane], from, to)
}

func rising(table []kernel.Shorts, first int) kernel.Rows {
	return kernel.Rows{Table: table, First: first, Step: 1}
}

func falling(table []kernel.Shorts, first int) kernel.Rows {
	return kernel.Rows{Table: table, First: first, Step: -1}
}

func repeated(table []kernel.Shorts, row int) kernel.Rows {
	return kernel.Rows{Table: table, First: row}
}

// validate makes the heads true up to one position, and the tails from another.
func (r *replicas) validate(to, from int) {
	if at := r.validHeads; at < to {
		r.Step(forward, to-at, rising(r.heads, at+1), rising(r.heads, at), r.setups.between(at, 1), rising(r.times, at))
		r.validHeads, r.steps = to, r.steps+r.effort(to-at)
	}
	if at := r.validTails; at > from {
		r.Step(backward, at-from, falling(r.tails, at-1), falling(r.tails, at), r.setups.between(at, -1), falling(r.times, at-1))
		r.validTails, r.steps = from, r.steps+r.effort(at-from)
	}
}

// effort returns the steps that it takes to time so many rows.
func (r *replicas) effort(rows int) int64 { return int64(20 + rows*(2+r.m)) }

// shift moves so many jobs from a position on, and returns the new makespans. By Taillard's method,
// each position that they can take is timed between the fronts on either side of it.
func (r *replicas) shift(from, count int, noise []kernel.Shorts) (ends kernel.Shorts) {
	m, to := r.m, from+count
	r.validate(from, to)
	r.steps += r.setups.lift(from, to)
	// Up to row from, without holds backward fronts. The forward ones follow.
	copy(r.without[from*m:], r.tails[to*m:][:m])
	copy(r.without[(from+1)*m:], r.heads[from*m:][:m])
	r.Step(backward, from, falling(r.without, from-1), falling(r.without, from), r.setups.between(from, -1), falling(r.times, from-1))
	r.Step(forward, r.n-to, rising(r.without, from+2), rising(r.without, from+1), r.setups.between(to, 1), rising(r.times, to))
	r.setups.restore(from, to)
	join := func(first, end, position int, heads, tails kernel.Rows) {
		before, after := r.setups.around(position)
		for at := from; at < to-1; at++ {
			r.Step(forward, end-first, rising(r.within, 0), heads, before, repeated(r.times, at))
			heads, before = rising(r.within, 0), r.setups.between(at+1, 0)
		}
		r.Join(r.keys, noise, first, end, &kernel.Insertions{Heads: heads, Before: before, Times: repeated(r.times, to-1), After: after, Tails: tails})
	}
	r.Reset()
	join(0, from, 0, rising(r.heads, 0), rising(r.without, 0))
	join(from, r.n-count+1, to, rising(r.without, from+1), rising(r.tails, to))
	r.steps += 100 + r.effort((count+1)*(r.n-count+1))
	for lane, place := range r.At {
		at := int(place)
		if ends[lane] = r.Least[lane] - noise[at][lane]; at < from {
			r.rotate(lane, at, from, to)
		} else if at > from {
			r.rotate(lane, from, to, at+count)
		}
	}
	return ends
}

// rotate lets the jobs before and from a middle position change places.
func (r *replicas) rotate(lane, from, middle, to int) {
	order := r.orders[lane]
	slices.Reverse(order[from:middle])
	slices.Reverse(order[middle:to])
	slices.Reverse(order[from:to])
	r.refresh(lane, from, to)
}

// swap exchanges the job at a position with another, in a shop without set-ups. It rates a swap
// by the sum of what each job alone would change in the other's place, which is close under blocking.
func (r *replicas) swap(at int, noise []kernel.Shorts) {
	r.validate(r.n-1, 1)
	in := kernel.Insertions{Heads: rising(r.heads, 0), Times: repeated(r.times, at), Tails: rising(r.tails, 1)}
	in.Before, in.After = r.setups.around(0)
	r.Join(r.keys, noise, 0, r.n, &in)
	r.Reset()
	in.Heads, in.Tails = repeated(r.heads, at), repeated(r.tails, at+1)
	for _, others := range [][2]int{{0, at - swapDistance + 1}, {at, at + 1}, {at + swapDistance, r.n}} {
		in.Times = rising(r.times, others[0])
		r.Join(r.keys, r.keys, others[0], others[1], &in)
	}
	r.steps += 100 + r.effort(2*r.n)
	for lane, place := range r.At {
		if order, other := r.orders[lane], int(place); other != at {
			order[at], order[other] = order[other], order[at]
			r.refresh(lane, at, at+1)
			r.refresh(lane, other, other+1)
		}
	}
}
