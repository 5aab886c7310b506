package sweep

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// sieve is the workspace of sift.
type sieve struct {
	// alive lists the candidates that some batch may follow, and keys the sum of each one's point.
	alive []int32
	keys  []int64
	// order, counts and kept serve the sort and hold the result.
	order, counts, kept []int32
	// points holds the kept labels' points, in the kernel's blocks.
	points, point []int32
}

// sift returns the live candidates that no earlier one dominates, unless the budget ends.
//
// With urgency the holding cost of all jobs left, a label's point is its cost +
// urgency x its front. If one point is nowhere above another, the first label saves
// at least urgency times its largest lag, and no job left is delayed by more than
// that lag. (At the first factory the two are level, so the saving is not negative.)
func (w *worker) sift(fronts []int32, urgency int32) (kept []int32, finished bool) {
	s, factories, stride, costs := &w.sieve, w.p.F, w.labels.Stride, w.labels.Row(w.p.F)
	s.alive, s.keys = s.alive[:0], s.keys[:0]
	for label, bound := range w.lifted[factories*stride:][:len(costs)] {
		if bound >= 0 {
			s.alive, s.keys = append(s.alive, int32(label)), append(s.keys, 0)
		}
	}
	for f := range factories {
		row, keys := fronts[f*stride:][:stride], s.keys[:len(s.alive)]
		for i, label := range s.alive {
			keys[i] += int64(row[label])
		}
	}
	for i, label := range s.alive {
		s.keys[i] = s.keys[i]*int64(urgency) + int64(factories)*int64(costs[label])
	}
	Alive.Add(int64(len(s.alive)))
	s.kept, s.points, s.point = s.kept[:0], s.points[:0], resize(s.point, factories)
	for _, label := range s.sorted() {
		cost, front := costs[label], fronts[label:]
		for f := range s.point {
			s.point[f] = cost + urgency*front[f*stride]
		}
		if !w.spend(20 + 2*factories + len(s.points)/64) {
			return nil, false
		}
		if !w.uses(pruneDominated) || !kernel.Covered(s.points, s.point) {
			s.admit(label)
		}
	}
	return s.kept, true
}

// admit keeps a label, whose point is at hand.
func (s *sieve) admit(label int32) {
	lane, blockSize := len(s.kept)%lanes, len(s.point)*lanes
	if lane == 0 {
		// The lanes still empty must cover nothing, which one coordinate ensures.
		s.points = slices.Grow(s.points, blockSize)[:len(s.points)+blockSize]
		for i := range lanes {
			s.points[len(s.points)-1-i] = math.MaxInt32
		}
	}
	block := s.points[len(s.points)-blockSize+lane:]
	for f, value := range s.point {
		block[f*lanes] = value
	}
	s.kept = append(s.kept, label)
}

// sorted returns the live labels in about the order of their keys, by counting sort.
// A label that dominates another has the lower key; a miss only keeps one too many.
func (s *sieve) sorted() []int32 {
	if len(s.keys) == 0 {
		return nil
	}
	lowest := slices.Min(s.keys)
	span := slices.Max(s.keys) - lowest
	shift := bits.Len64(uint64(span / int64(2*len(s.keys)+16)))
	s.counts, s.order = resize(s.counts, int(span>>shift)+2), resize(s.order, len(s.keys))
	clear(s.counts)
	for _, key := range s.keys {
		s.counts[(key-lowest)>>shift+1]++
	}
	for i := 1; i < len(s.counts); i++ {
		s.counts[i] += s.counts[i-1]
	}
	for i, key := range s.keys {
		bucket := (key - lowest) >> shift
		s.order[s.counts[bucket]] = s.alive[i]
		s.counts[bucket]++
	}
	return s.order
}
