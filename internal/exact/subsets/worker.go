package subsets

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/models"
)

const (
	lanes = kernel.Lanes
	// settleSteps is the effort between looks at the budget.
	settleSteps = 100_000
)

// worker builds one group at a time.
type worker struct {
	*program
	// prefix is the plan that the run's first label stands for.
	prefix models.Plan
	// labels holds the candidates for the group, with their rows of marks.
	labels kernel.Labels
	// raised holds their raised fronts and then their bounds; see kernel.Outlook.
	raised  []int32
	outlook kernel.Outlook
	// batches lists those that may follow, one for each bit of the marks, or 0 for an unused bit.
	batches   []uint32
	times     []int32
	constants constants
	sieve     sieve
	tally     []int32

	slabs [][]int32
	slab  []int32
	least int32
	steps int64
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

// build makes one group of a level. It reports false if the budget or the memory runs out.
func (w *worker) build(l *level, index int) bool {
	left := l.sets[index]
	w.list(left)
	w.gather(l, left)
	urgency := int32(size(left)) * w.unit
	if len(w.batches) > kernel.MarkBits && w.labels.Count > lanes/2 && !w.thin(urgency) {
		return false
	}
	w.look(left)
	fronts := w.raised
	if !w.uses(raiseFronts) {
		fronts = w.labels.Rows
	}
	kept, finished := w.sift(fronts, urgency)
	return finished && w.keep(&l.groups[index], fronts, kept)
}

// list finds the batches that a set of jobs can begin with. Each size starts a new mark.
func (w *worker) list(left uint32) {
	w.batches = w.batches[:0]
	for jobs := 1; jobs <= w.p.MaxBatch; jobs++ {
		w.batches = subsets(w.batches, 0, left, jobs)
		for len(w.batches)%kernel.MarkBits != 0 {
			w.batches = append(w.batches, 0)
		}
	}
}

// subsets appends each union of chosen with so many more jobs from among.
func subsets(list []uint32, chosen, among uint32, more int) []uint32 {
	for ; among != 0; among &= among - 1 {
		if with := chosen | among&-among; more == 1 {
			list = append(list, with)
		} else {
			list = subsets(list, with, among&(among-1), more-1)
		}
	}
	return list
}

// appendTimes appends a batch's time at each factory.
func (s *program) appendTimes(times []int32, batch uint32) []int32 {
	times = append(times, s.timesOf(bits.TrailingZeros32(batch))...)
	for batch &= batch - 1; batch != 0; batch &= batch - 1 {
		sums := times[len(times)-s.p.F:]
		for f, time := range s.timesOf(bits.TrailingZeros32(batch)) {
			sums[f] += time
		}
	}
	return times
}

// reserve makes room for so many candidates.
func (w *worker) reserve(count int) {
	// An odd number of vectors spreads the rows over the cache.
	stride := (kernel.Pad(count, lanes)/lanes + 1 | 1) * lanes
	rows := w.p.F + 2 + len(w.batches)/kernel.MarkBits
	w.labels = kernel.Labels{Rows: kernel.Resize(w.labels.Rows, rows*stride), Stride: stride}
}

// gather makes the candidates: the labels that the edges to a set extend.
func (w *worker) gather(l *level, left uint32) {
	factories, last, count := w.p.F, l.lastEdge.of(left).last, 0
	if last == 0 {
		w.begin()
		return
	}
	for at := last; at != 0; at = l.edges[at-1].previous {
		e := l.edges[at-1]
		count += int(e.from.exits[e.exit+2])
	}
	w.reserve(count)
	for at := last; at != 0; at = l.edges[at-1].previous {
		e := l.edges[at-1]
		batch, slot, first := uint32(e.from.exits[e.exit]), int(e.from.exits[e.exit+1]), w.labels.Count
		w.times = w.appendTimes(w.times[:0], batch)
		step := kernel.Step{Times: w.times, Rate: int32(size(batch)) * w.unit, Fixed: w.delivery}
		w.labels.Follow(&e.from.Labels, e.from.Row(factories+2+slot/kernel.MarkBits), 1<<(slot%kernel.MarkBits), step)
		if tag := &w.labels.Row(factories + 1)[first]; *tag == 0 {
			*tag = int32(batch)
		}
		w.steps += int64(100 + (e.from.Count+lanes)*factories/8)
	}
}

// begin makes the prefix the only candidate.
func (w *worker) begin() {
	w.reserve(1)
	w.labels.Count = 1
	front, cost := slices.Clone(w.p.Free), int64(0)
	for _, jobs := range w.prefix {
		cost += w.p.Step(front, front, jobs)
	}
	for row, value := range append(front, cost*int64(w.scale), 0) {
		w.labels.Row(row)[0] = int32(value)
	}
}

// look marks the batches that are worth trying after each candidate.
func (w *worker) look(left uint32) {
	o, factories := &w.outlook, w.p.F
	w.raised = kernel.Resize(w.raised, (factories+1)*w.labels.Stride)
	w.raised[0] = -1
	for filled := 1; filled < len(w.raised); filled *= 2 {
		copy(w.raised[filled:], w.raised[:filled])
	}
	if w.table.toGo == nil {
		w.table.assignment.bound(&w.constants, left)
		w.steps += int64(size(left) * (70 + size(left)))
	}
	o.Factories, o.Limit = factories, w.limit-w.delivery
	if !w.uses(pruneBounds) {
		o.Limit = math.MaxInt32
	}
	for mark := range len(w.batches) / kernel.MarkBits {
		batches := w.batches[mark*kernel.MarkBits:][:kernel.MarkBits]
		o.Batches = o.Batches[:0]
		for _, batch := range batches {
			if batch != 0 {
				o.Batches = append(w.appendTimes(o.Batches, batch), w.toGo(left, batch)[:]...)
			}
		}
		o.Rate, o.Cuts = int32(size(batches[0]))*w.unit, w.table.terms[size(left&^batches[0])]
		o.Look(&w.labels, w.labels.Row(factories+2+mark), w.raised)
		w.steps += int64(len(o.Batches) / (factories + lanes) * (30 + (w.labels.Count+lanes)*(2*factories+len(o.Cuts)/2)/32))
	}
}

// toGo returns the cuts' constants for the jobs that a batch leaves.
func (w *worker) toGo(left, batch uint32) *kernel.Vector {
	if w.table.toGo == nil {
		return &w.constants.without[bits.TrailingZeros32(batch)]
	}
	return &w.table.toGo[left&^batch]
}

// keep stores some of the candidates as a group.
func (w *worker) keep(g *group, fronts, kept []int32) bool {
	if len(kept) == 0 {
		return true
	}
	factories, stride, rows := w.p.F, w.labels.Stride, len(w.labels.Rows)/w.labels.Stride
	w.tally = kernel.Resize(w.tally, len(w.batches))
	clear(w.tally)
	exits := 0
	for _, label := range kept {
		w.least = min(w.least, w.raised[factories*stride+int(label)]+w.delivery)
		for row := factories + 2; row < rows; row++ {
			tally := w.tally[(row-factories-2)*kernel.MarkBits:]
			for mark := uint32(w.labels.Rows[row*stride+int(label)]); mark != 0; mark &= mark - 1 {
				tally[bits.TrailingZeros32(mark)]++
			}
		}
	}
	for _, count := range w.tally {
		exits += int(min(1, count))
	}
	memory := w.allocate(rows*len(kept) + 3*exits)
	if memory == nil {
		return false
	}
	g.Labels, g.exits = kernel.Labels{Rows: memory, Count: len(kept), Stride: len(kept)}, memory[rows*len(kept):][:0]
	for slot, count := range w.tally {
		if count > 0 {
			g.exits = append(g.exits, int32(w.batches[slot]), int32(slot), count)
		}
	}
	for row := range rows {
		if row == factories {
			fronts = w.labels.Rows
		}
		from, to := fronts[row*stride:][:stride], g.Row(row)
		for i, label := range kept {
			to[i] = from[label]
		}
	}
	return w.spend(len(kept) * (20 + rows))
}

// allocate returns so many values, with a vector after them that kernels may read.
func (w *worker) allocate(values int) []int32 {
	if values+lanes > len(w.slab) {
		if w.slab = w.store.take(max(values+lanes, min(slabValues, firstSlab<<min(20, 3*len(w.slabs))))); w.slab == nil {
			return nil
		}
		w.slabs = append(w.slabs, w.slab)
	}
	memory := w.slab[:values]
	w.slab = w.slab[values:]
	return memory
}
