package sweep

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

var Labels, Cands, Alive, Sets atomic.Int64

const (
	lanes = kernel.Lanes
	// settleSteps is the effort between looks at the budget.
	settleSteps = 100_000
)

// worker builds one group at a time.
type worker struct {
	*sweep
	from  *level
	depth int
	jobs  []int

	// outlook and openings hold the new labels that await the kernel, filled of them.
	outlook  kernel.Outlook
	openings [lanes]int32
	filled   int
	// rows holds the labels that passed it, each followed by its viable jobs, and
	// keys the sum of each one's point; see sieve.
	rows []int32
	keys []int64

	order, counts, kept []int32
	points, point       []int32

	slabs [][]int32
	slab  []int32
	least int32
	steps int64
}

func resize(s []int32, length int) []int32 { return slices.Grow(s[:0], length)[:length] }

func (s *sweep) newWorker() *worker {
	w := &worker{sweep: s, point: make([]int32, s.p.F), least: math.MaxInt32}
	w.outlook.Fronts, w.outlook.Blends = make([]int32, s.p.F*lanes), s.relaxed.blends
	return w
}

func (w *worker) begin(from *level, depth int) {
	w.from, w.depth, w.outlook.Limit = from, depth, kernel.BlendSize*w.limit
	if !w.uses(pruneFactories | pruneBlends) {
		w.outlook.Limit = math.MaxInt32
	}
}

// end hands over what the worker holds of a level.
func (w *worker) end(to *level) {
	to.slabs, to.least = append(to.slabs, w.slabs...), min(to.least, w.least)
	w.slabs, w.slab, w.least = nil, nil, math.MaxInt32
}

// spend reports whether the budget allows more.
func (w *worker) spend(steps int) bool {
	if w.steps += int64(steps); w.steps < settleSteps {
		return true
	}
	due := w.steps
	w.steps = 0
	return w.budget.Spend(due)
}

// build makes the group that has those jobs left. It reports false if the budget
// or the memory runs out.
func (w *worker) build(g *group, left uint32) bool {
	w.jobs, w.rows, w.keys = w.jobs[:0], w.rows[:0], w.keys[:0]
	for rest := left; rest != 0; rest &= rest - 1 {
		w.jobs = append(w.jobs, bits.TrailingZeros32(rest))
	}
	w.describe(left)
	for last := range w.p.N {
		if left>>last&1 == 1 {
			continue
		}
		if parent := w.from.find(left | 1<<last); parent != nil && parent.anyNext>>last&1 == 1 {
			w.follow(parent, last)
		}
	}
	w.look()
	g.left = left
	return w.spend(50*w.p.N) && w.sieve() && w.keep(g)
}

// follow appends a job to each label of a group for which it is worth trying.
func (w *worker) follow(parent *group, job int) {
	times, fronts := w.timesOf(job), w.outlook.Fronts
	w.order = resize(w.order, len(parent.next))
	count := 0
	for label, next := range parent.next {
		w.order[count] = int32(label)
		count += int(next >> job & 1)
	}
	for _, label := range w.order[:count] {
		row, clock, lane := parent.row(int(label), len(times)), int32(0), w.filled
		for f, time := range times {
			clock = max(clock, row[f]) + time
			fronts[f*lanes+lane] = clock
		}
		w.outlook.Costs[lane], w.openings[lane] = row[len(times)]+clock, opened(row[len(times)+1], w.depth, job)
		if w.filled++; w.filled == lanes {
			w.look()
		}
	}
	w.steps += int64(len(parent.next)/2 + count*(10+len(times)))
}

// look keeps those of the waiting labels that some job could follow.
func (w *worker) look() {
	if w.filled == 0 {
		return
	}
	o, factories, left := &w.outlook, w.p.F, int64(len(w.jobs))
	o.Look()
	fronts := o.Starts
	if !w.uses(liftFronts) {
		fronts = o.Fronts
	}
	for lane, viable := range o.Viable[:w.filled] {
		if viable == 0 {
			continue
		}
		at := len(w.rows)
		w.rows = slices.Grow(w.rows, factories+3)[:at+factories+3]
		row := w.rows[at:]
		var sum int64
		for f := range row[:factories] {
			row[f] = fronts[f*lanes+lane]
			sum += int64(row[f])
		}
		row[factories], row[factories+1], row[factories+2] = o.Costs[lane], w.openings[lane], viable
		w.keys = append(w.keys, int64(factories)*int64(o.Costs[lane])+left*sum)
		w.least = min(w.least, (o.Least[lane]+kernel.BlendSize-1)/kernel.BlendSize)
	}
	w.steps += int64(len(o.Jobs)/2 + w.filled*factories/2)
	Cands.Add(int64(w.filled))
	w.filled = 0
}

// keep stores the kept labels as a group.
func (w *worker) keep(g *group) bool {
	count, width := len(w.kept), w.p.F+2
	Labels.Add(int64(count))
	Alive.Add(int64(len(w.keys)))
	Sets.Add(1)
	if need := count * (1 + width); need > len(w.slab) {
		if w.slab = w.store.take(max(need, min(slabValues, firstSlab<<min(20, 3*len(w.slabs))))); w.slab == nil {
			return false
		}
		w.slabs = append(w.slabs, w.slab)
	}
	g.next, g.rows, w.slab = w.slab[:count], w.slab[count:][:count*width], w.slab[count*(1+width):]
	for i, label := range w.kept {
		row := w.rows[int(label)*(width+1):][:width+1]
		copy(g.rows[i*width:], row[:width])
		var next uint32
		for viable := uint32(row[width]); viable != 0; viable &= viable - 1 {
			next |= 1 << w.jobs[bits.TrailingZeros32(viable)]
		}
		g.next[i] = int32(next)
		g.anyNext |= next
	}
	return w.spend(count * (10 + width/2))
}
