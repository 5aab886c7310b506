package beam

import (
	"cmp"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// farTurns is the number of pricings in which a job far down the line gets one turn.
const farTurns = 4

// line prices jobs that have attributes. As in the base problem, one factory
// stands for all, and a job's price is what it costs to insert it at its best place
// there. No rule gives the best order on that factory, so it is kept from one pricing
// to the next, and each job moves some way towards its best place.
type line struct {
	jobs, pending, spare []lineJob
	// known holds each job's length and state, for the pricing at hand.
	known []rankedJob
	// starts and urgency hold, for each place in jobs, the time since the first
	// and what a delay from there on costs.
	starts, urgency []float32
	// clock is the time at the first factory, and delivered that of the next delivery.
	clock, delivered float32
	turn             int
}

type lineJob struct {
	rankedJob
	// rate is what a unit of delay adds to the job where it stands.
	rate, wish float32
}

// lineUp starts the line from a job order.
func (l *line) lineUp(order []int, jobs int) {
	l.jobs, l.known, l.turn = l.jobs[:0], kernel.Resize(l.known, jobs), 0
	for _, job := range order {
		l.jobs = append(l.jobs, lineJob{rankedJob: rankedJob{job: int32(job)}})
	}
}

// update takes the lengths and states of the jobs in ranked, and drops the others.
func (l *line) update(ranked []rankedJob, extra float32) {
	for _, job := range l.jobs {
		l.known[job.job] = rankedJob{job: -1}
	}
	for _, job := range ranked {
		// An unused slot repeats a job.
		if known := &l.known[job.job]; !known.left {
			*known = job
			known.length = max(0, job.length+extra)
		}
	}
	for i, job := range l.jobs {
		l.jobs[i].rankedJob = l.known[job.job]
	}
	l.jobs = slices.DeleteFunc(l.jobs, func(job lineJob) bool { return job.job < 0 })
}

// run times the jobs in order, except that one that is not ready lets later ones pass.
func (l *line) run(g *Guide, blur float32) {
	queue, now := l.jobs, float32(0)
	l.jobs, l.spare, l.pending, l.starts = l.spare[:0], queue, l.pending[:0], l.starts[:0]
	early := func(job lineJob) float32 { return g.orders[job.job].ready - l.clock - now }
	for released := 0; len(queue) > 0 || released < len(l.pending); {
		var job lineJob
		if released < len(l.pending) && (len(queue) == 0 || early(l.pending[released]) <= 0) {
			job, released = l.pending[released], released+1
			now += max(0, early(job))
		} else if job, queue = queue[0], queue[1:]; job.left && early(job) > 0 {
			at, _ := slices.BinarySearchFunc(l.pending[released:], early(job), func(other lineJob, wait float32) int {
				return cmp.Or(cmp.Compare(early(other), wait), -1)
			})
			l.pending = slices.Insert(l.pending, released+at, job)
			continue
		}
		l.starts, job.rate = append(l.starts, now), 0
		if job.left {
			job.rate = g.orders[job.job].rate(l.delivered+now, blur)
			now += job.length
		}
		l.jobs = append(l.jobs, job)
	}
	l.starts, l.urgency = append(l.starts, now), kernel.Resize(l.urgency, len(l.jobs)+1)
	l.urgency[len(l.jobs)] = 0
	for i, job := range slices.Backward(l.jobs) {
		// Time spent waiting for a job absorbs a delay.
		idle := max(0, l.starts[i+1]-l.starts[i]-job.length-blur/100)
		l.urgency[i] = job.rate + float32(l.urgency[i+1]*blur)/(blur+idle)
	}
}

// saving returns the most that a job gains by a place in the line, over running
// first with no regard to its ready time. It notes that place as the job's wish.
func (l *line) saving(g *Guide, at int, knob *[knobs]float32) float32 {
	job := &l.jobs[at]
	order := &g.orders[job.job]
	gain := func(place int) float32 {
		start, passed := l.starts[place], l.urgency[0]-l.urgency[place]
		if place > at && job.left {
			start, passed = start-job.length, passed-job.rate
		}
		wait := max(0, order.ready-l.clock-start)
		return float32(job.length*passed) - order.cost(l.delivered+start+wait) - float32(knob[impatience]*wait*l.urgency[place])
	}
	best, wish := gain(at), at
	for step := 1; step < 2*len(l.jobs); step += 1 + step/2 {
		for _, place := range [...]int{max(0, at-step), min(len(l.jobs), at+1+step)} {
			if value := gain(place); value > best {
				best, wish = value, place
			}
		}
	}
	job.wish = float32(at) + float32(knob[zeal]*float32(wish-at))
	return best + order.cost(l.delivered)
}

// aimLine starts the line's clocks from a node.
func (b *Beam) aimLine(pool *layer, node, place int) {
	b.line.clock, b.line.delivered = float32(pool.clocks[node]), b.forecast(pool, node, b.arcs.usual[place])
}

// priceOrders is the part of setPrices for jobs with attributes. The prices last for
// so many places ahead. It also sets the urgency.
func (b *Beam) priceOrders(place, ahead int, knob *[knobs]float32) {
	s, l, g, size := &b.prices, &b.line, b.guide, b.arcs.usual[place]
	var setup float32
	for f, share := range s.shares {
		setup += float32(share * g.setups[f])
	}
	l.update(s.ranked, knob[overhead]+setup/size)
	if !b.p.HasDue && !b.p.HasReady {
		// Then Smith's rule gives the best order.
		for i, job := range l.jobs {
			l.jobs[i].wish = job.length / max(g.orders[job.job].holding, 1e-9)
		}
		l.sort()
	}
	l.run(g, knob[blur]*(1+size))
	at := place
	for i, job := range l.jobs {
		if job.left {
			b.urgency[at] = l.urgency[i]
			at++
		}
		if job.waits {
			b.slots.waiting = append(b.slots.waiting, int(job.job))
		}
	}
	batchUrgency := b.urgency[place] - b.urgency[min(b.p.N, place+int(size))]
	vehicle := knob[bulk] * (g.delivery + float32(setup*b.urgency[place])) / float32(b.p.Capacity)
	near := b.slots.count + max(b.slots.count/2, ahead)
	l.turn++
	for i := range l.jobs {
		job := &l.jobs[i]
		if job.wish = float32(i); job.waits && i > near && (i+l.turn)%farTurns != 0 {
			continue
		}
		order := &g.orders[job.job]
		s.of[job.job] = b.runNow(&job.rankedJob, place, batchUrgency) + order.cost(l.delivered) - float32(knob[gain]*l.saving(g, i, knob))
		if b.p.HasSizes {
			s.of[job.job] += float32(vehicle * float32(order.size))
		}
	}
	l.sort()
}

func (l *line) sort() {
	slices.SortFunc(l.jobs, func(x, y lineJob) int {
		if x.wish != y.wish {
			return cmp.Compare(x.wish, y.wish)
		}
		return int(x.job - y.job)
	})
}
