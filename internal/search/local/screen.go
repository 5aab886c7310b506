package local

import (
	"github.com/flowbatch/flowbatch/internal/kernel"
)

const (
	lanes = kernel.Lanes
	// lookAhead is how many batches past a move are run before pull takes over.
	lookAhead = 3
)

// neighbourhood is a set of moves between an anchor batch and a target in each lane.
type neighbourhood struct {
	anchor  int
	targets []int
	// shift is where the batches between anchor and target come from: -1, 0 or 1.
	shift int
	// saving is a change of cost that the kernel does not see.
	saving int64
}

// screen returns the lanes that may cost less than the allowance, from a random one on.
func (w *Walker) screen(n neighbourhood, allowance int64) []int {
	m := &w.moves
	from := min(n.anchor, n.targets[0])
	to := min(len(w.batches), max(n.anchor, n.targets[len(n.targets)-1])+1+lookAhead)
	for lane, target := range n.targets {
		m.Targets[lane] = float32(target - from)
	}
	front, last := w.row(w.finish, from), w.row(w.finish, to)
	origin, present := front[0], int64(0)
	for f, pull := range w.row(w.pull, to) {
		m.Front[f], m.Tail[f] = float32(front[f]-origin), float32(pull)
		present += pull * (last[f] - origin)
	}
	for b := from; b < to; b++ {
		present += w.urgency[b] * (w.delivered(b) - origin)
	}
	m.Origin, m.Anchor = float32(origin), n.anchor-from
	m.Rows, m.Between = w.rowsFrom(from)[:(to-from)*w.width], w.rowsFrom(from+n.shift)
	m.Screen()
	w.steps += int64(100 + (to-from+4)*w.width)

	limit, offset := float32(present+allowance+n.saving), w.rng.IntN(lanes)
	w.passed = w.passed[:0]
	for i := range lanes {
		lane := (i + offset) % lanes
		if m.Costs[lane] < limit && lane < len(n.targets) && n.targets[lane] != n.anchor {
			w.passed = append(w.passed, lane)
		}
	}
	return w.passed
}

// window picks up to a vector of neighbouring indexes in [low, high): mostly
// around the centre, and now and then far from it.
func (w *Walker) window(centre, low, high int) (first, count int) {
	reach := lanes / 2
	for reach < high-low && w.rng.IntN(3) == 0 {
		reach *= 3
	}
	first = centre - lanes/2 - reach + w.rng.IntN(2*reach+1)
	first = max(low, min(first, high-lanes))
	return first, min(lanes, high-first)
}

// consecutive returns the targets first, first+1, ...
func (w *Walker) consecutive(first, count int) []int {
	for lane := range count {
		w.targets[lane] = first + lane
	}
	return w.targets[:count]
}

// column returns one entry of a table that is stored by column.
func (w *Walker) column(table []float32, index int, into []float32) []float32 {
	for c := range into {
		into[c] = table[c*w.stride+index]
	}
	return into
}

// everyLane is a row that all lanes share.
func (w *Walker) everyLane(row []float32) kernel.LaneRow {
	return kernel.LaneRow{Common: row, Own: w.zeros}
}

// insertBatch moves a batch to another place in the order.
func (w *Walker) insertBatch(anchor int, allowance int64) {
	low, high, shift := anchor+1, len(w.batches), 1
	if w.rng.IntN(2) == 0 {
		low, high, shift = 0, anchor, -1
	}
	if low == high {
		return
	}
	targets := w.consecutive(w.window(anchor, low, high))
	w.moves.AtAnchor, w.moves.AtTarget = w.everyLane(w.rowsFrom(anchor+shift)), w.everyLane(w.rowsFrom(anchor))
	passed := w.screen(neighbourhood{anchor: anchor, targets: targets, shift: shift}, allowance)
	for _, lane := range passed[:min(len(passed), w.tries)] {
		from, to := min(anchor, targets[lane]), max(anchor, targets[lane])+1
		if shift > 0 {
			w.others = append(append(w.others[:0], w.batches[from+1:to]...), w.batches[anchor])
		} else {
			w.others = append(append(w.others[:0], w.batches[anchor]), w.batches[from:anchor]...)
		}
		if w.try(from, to, w.others, allowance) {
			return
		}
	}
}

// swapBatches exchanges two batches.
func (w *Walker) swapBatches(anchor int, allowance int64) {
	targets := w.consecutive(w.window(anchor, 0, len(w.batches)))
	w.moves.AtAnchor = kernel.LaneRow{Common: w.zeros, Own: w.byBatch[targets[0]:], Stride: w.stride}
	w.moves.AtTarget = w.everyLane(w.rowsFrom(anchor))
	passed := w.screen(neighbourhood{anchor: anchor, targets: targets}, allowance)
	for _, lane := range passed[:min(len(passed), w.tries)] {
		target := targets[lane]
		if w.tryPair(anchor, w.batches[target], target, w.batches[anchor], allowance) {
			return
		}
	}
}

// swapJobs exchanges the job at a place with one in another batch.
func (w *Walker) swapJobs(place int, allowance int64) {
	anchor, job := w.batchAt[place], w.jobAt(place)
	first, count := w.window(place, 0, w.p.N)
	w.moves.AtAnchor = kernel.LaneRow{Common: w.column(w.byMates, place, w.mates), Own: w.byJob[first:], Stride: w.stride}
	w.moves.AtTarget = kernel.LaneRow{Common: w.column(w.byJob, place, w.own), Own: w.byMates[first:], Stride: w.stride}
	tries := 0
	for _, lane := range w.screen(neighbourhood{anchor: anchor, targets: w.batchAt[first : first+count]}, allowance) {
		target, other := w.batchAt[first+lane], w.jobAt(first+lane)
		here, there, gain := w.batches[anchor], w.batches[target], w.p.Size[other]-w.p.Size[job]
		if max(here.load+gain, there.load-gain) > w.p.Capacity {
			continue
		}
		tries++
		if w.tryNewPair(anchor, w.newBatch(here.jobs, job, other), target, w.newBatch(there.jobs, other, job), allowance) || tries == w.tries {
			return
		}
	}
}

// moveJob takes the job at a place to another batch that has room.
func (w *Walker) moveJob(place int, allowance int64) {
	anchor, job := w.batchAt[place], w.jobAt(place)
	targets := w.consecutive(w.window(anchor, 0, len(w.batches)))
	full := func(target int) bool {
		there := w.batches[target]
		return target == anchor || len(there.jobs) >= w.p.MaxBatch || there.load+w.p.Size[job] > w.p.Capacity
	}
	for len(targets) > 0 && full(targets[0]) {
		targets = targets[1:]
	}
	for len(targets) > 0 && full(targets[len(targets)-1]) {
		targets = targets[:len(targets)-1]
	}
	if len(targets) == 0 {
		return
	}
	n := neighbourhood{anchor: anchor, targets: targets}
	if len(w.batches[anchor].jobs) == 1 {
		n.saving = w.p.Delivery
	}
	// Earliest finishes do not add up; the target's own is a fair guess.
	w.column(w.byJob, place, w.own)[w.p.F] = 0
	w.moves.AtAnchor = w.everyLane(w.column(w.byMates, place, w.mates))
	w.moves.AtTarget = kernel.LaneRow{Common: w.own, Own: w.byBatch[targets[0]:], Stride: w.stride}
	tries := 0
	for _, lane := range w.screen(n, allowance) {
		target := targets[lane]
		if full(target) {
			continue
		}
		tries++
		here, there := w.newBatch(w.batches[anchor].jobs, job, none), w.newBatch(w.batches[target].jobs, none, job)
		if w.tryNewPair(anchor, here, target, there, allowance) || tries == w.tries {
			return
		}
	}
}

func (w *Walker) jobAt(place int) int {
	b := w.batchAt[place]
	return w.batches[b].jobs[place-w.first[b]]
}

// tryPair puts here in the anchor's place, or nothing if it is empty, and there in the target's.
func (w *Walker) tryPair(anchor int, here *batch, target int, there *batch, allowance int64) bool {
	from, to := min(anchor, target), max(anchor, target)+1
	w.others = append(w.others[:0], w.batches[from:to]...)
	w.others[anchor-from], w.others[target-from] = here, there
	others := w.others
	if len(here.jobs) == 0 && anchor < target {
		others = others[1:]
	} else if len(here.jobs) == 0 {
		others = others[:len(others)-1]
	}
	return w.try(from, to, others, allowance)
}

// tryNewPair is tryPair for batches made for the purpose; it recycles the losers.
func (w *Walker) tryNewPair(anchor int, here *batch, target int, there *batch, allowance int64) bool {
	oldHere, oldThere := w.batches[anchor], w.batches[target]
	if !w.tryPair(anchor, here, target, there, allowance) {
		w.spare = append(w.spare, here, there)
		return false
	}
	w.spare = append(w.spare, oldHere, oldThere)
	if len(here.jobs) == 0 {
		w.spare = append(w.spare, here)
	}
	return true
}
