package beam

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// repricings is how often prices are set anew while the jobs left fall by a factor of e.
const repricings = 100

// prices holds what each job left is expected to cost. They are those of one
// factory, the weighted mean of all, that runs the jobs shortest first. Prices
// from the start would go stale: a job that was passed over must be next in line.
type prices struct {
	// of holds the price of each job that was left when they were last set.
	of      []float32
	ranked  []rankedJob
	byShare []float32
	byTime  []float32
	changes []float32
	// due is the place at which they are set next.
	due int
}

type rankedJob struct {
	length, price float32
	job           int32
	// left is set if the job counts as still to come, and waits if it has no slot.
	left, waits bool
}

// setPrices prices the jobs in ranked and the waiting ones, and sorts the latter.
func (b *Beam) setPrices(place int) {
	s, g, factories := &b.prices, b.guide, b.p.F
	knob, left := b.pass.Style.at(factories, b.p.N-place), float32(b.p.N-place)
	for _, job := range b.slots.waiting {
		s.ranked = append(s.ranked, rankedJob{job: int32(job), left: true, waits: true})
	}
	size := b.arcs.usual[place]
	var ahead float32
	for f, weight := range b.weightsAt(place) {
		share := weight / left
		s.byShare[f] = share + float32(knob[pull]*(1/float32(factories)-share))
		s.byTime[f] = weight + float32(ahead*size*knob[tail])
		ahead += share
	}
	for i := range s.ranked {
		job := int(s.ranked[i].job)
		shape := g.shapes[job]
		length := float32(knob[rough]*shape.rough) + float32(knob[jagged]*shape.jagged) + float32(knob[slope]*shape.slope)
		price := float32(left * length)
		for f, time := range g.timesOf(job) {
			length += float32(time * s.byShare[f])
			price += float32(time * s.byTime[f])
		}
		s.ranked[i].length, s.ranked[i].price = length, price
	}
	slices.SortFunc(s.ranked, func(x, y rankedJob) int {
		if x.length != y.length {
			return cmp.Compare(x.length, y.length)
		}
		return int(x.job - y.job)
	})
	// A job costs what it would if it ran now, less what it saves by letting the shorter ones go first.
	var saving, shorter float32
	waiting := b.slots.waiting[:0]
	for i, job := range s.ranked {
		saving += float32(shorter * (job.length - s.ranked[max(0, i-1)].length))
		s.of[job.job] = job.price - float32(knob[gain]*saving)
		if job.left {
			shorter++
		}
		if job.waits {
			waiting = append(waiting, int(job.job))
		}
	}
	// Pricing must not take longer than the layers in between.
	steps := len(s.ranked) * (2*factories + 60)
	interval := max(len(s.ranked)/repricings, 4*steps/(b.pacer.width*b.nodeSteps()+layerSteps))
	// The shares change fast over the first places, while the line fills.
	s.due = place + 1 + min(interval, place/2)
	b.budget.Spend(int64(steps))
}

// reprice sets the prices for the jobs that a good node has left, puts the
// waiting ones in their new order, and corrects the values of all nodes.
func (b *Beam) reprice(place int) {
	s, slots := &b.prices, &b.slots
	leader := b.pools[place].open[b.leader(place)*slots.words:][:slots.words]
	s.ranked = s.ranked[:0]
	for slot, job := range slots.jobs {
		s.ranked = append(s.ranked, rankedJob{job: int32(job), left: leader[slot/64]>>(slot%64)&1 == 1})
	}
	b.setPrices(place)
	s.changes = resize(s.changes, slots.count)
	row := slots.times[b.p.F*slots.count:]
	for slot, job := range slots.jobs {
		s.changes[slot], row[slot] = s.of[job]+row[slot], -s.of[job]
	}
	// Only differences between nodes matter, and those from the leader are few.
	for _, l := range b.live(place) {
		for node := range l.values {
			var change float32
			for w, word := range l.open[node*slots.words:][:slots.words] {
				for more := word &^ leader[w]; more != 0; more &= more - 1 {
					change += s.changes[w*64+bits.TrailingZeros64(more)]
				}
				for less := leader[w] &^ word; less != 0; less &= less - 1 {
					change -= s.changes[w*64+bits.TrailingZeros64(less)]
				}
			}
			l.values[node] += change
		}
		b.budget.Spend(int64(25 * len(l.values)))
	}
}

// leader returns the best of a sample of the nodes at a place.
func (b *Beam) leader(place int) int {
	pool, weights := b.pools[place], b.weightsAt(place)
	best, lowest := 0, float32(math.MaxFloat32)
	for node := 0; node < len(pool.values); node += 1 + len(pool.values)/32 {
		if key := b.key(pool, node, weights); key < lowest {
			best, lowest = node, key
		}
	}
	return best
}
