package sweep

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// sieve lists in kept the labels that no earlier one dominates. It reports false
// if the budget ends.
//
// With r jobs left, a label's point is its flow time + r x its front. If one
// point is nowhere above another, the first label saves at least r times its
// largest lag, and no job left is delayed by more than that lag. (At the first
// factory the two are level, so the saving is not negative.)
func (w *worker) sieve() bool {
	factories, left := w.p.F, int32(len(w.jobs))
	w.kept, w.points = w.kept[:0], w.points[:0]
	for _, label := range w.sorted() {
		row, point := w.rows[int(label)*(factories+3):][:factories+1], w.point[:factories]
		for f, free := range row[:factories] {
			point[f] = row[factories] + left*free
		}
		if !w.spend(20 + factories + len(w.points)/64) {
			return false
		}
		if w.uses(pruneDominated) && kernel.Covered(w.points, point) {
			continue
		}
		lane := len(w.kept) % lanes
		if lane == 0 {
			// The lanes still empty must cover nothing, which one coordinate ensures.
			w.points = slices.Grow(w.points, factories*lanes)[:len(w.points)+factories*lanes]
			for i := range lanes {
				w.points[len(w.points)-1-i] = math.MaxInt32
			}
		}
		block := w.points[len(w.points)-factories*lanes+lane:]
		for f, value := range point {
			block[f*lanes] = value
		}
		w.kept = append(w.kept, label)
	}
	return true
}

// sorted returns the labels in about the order of their keys, by counting sort. A
// label that dominates another has the lower key; a miss only keeps one too many.
func (w *worker) sorted() []int32 {
	if len(w.keys) == 0 {
		return nil
	}
	lowest := slices.Min(w.keys)
	span := slices.Max(w.keys) - lowest
	shift := bits.Len64(uint64(span / int64(2*len(w.keys)+16)))
	w.counts, w.order = resize(w.counts, int(span>>shift)+2), resize(w.order, len(w.keys))
	clear(w.counts)
	for _, key := range w.keys {
		w.counts[(key-lowest)>>shift+1]++
	}
	for i := 1; i < len(w.counts); i++ {
		w.counts[i] += w.counts[i-1]
	}
	for label, key := range w.keys {
		bucket := (key - lowest) >> shift
		w.order[w.counts[bucket]] = int32(label)
		w.counts[bucket]++
	}
	return w.order
}
