package sweep

import (
	"math"
	"math/bits"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
)

// sieve is the workspace of sift.
type sieve struct {
	// alive lists the candidates that some batch may follow, points holds a row
	// for each of them, and keys the row's sum.
	alive, points []int32
	keys          []int64
	order, counts []int32
	// blocks holds the points that have passed, in the kernel's layout.
	blocks []int32
	passed int
}

// sift returns the live candidates that no earlier one dominates, unless the budget ends.
//
// With urgency the holding cost of all jobs left, a label's point is its cost +
// urgency x its front. If one point is nowhere above another, the first label saves
// at least urgency times its largest lag, and no job left is delayed by more than
// that lag. (At the first factory the two are level, so the saving is not negative.)
func (w *worker) sift(fronts []int32, urgency int32) (kept []int32, finished bool) {
	s, factories, stride := &w.sieve, w.p.F, w.labels.Stride
	s.alive, s.keys, s.points = s.alive[:0], s.keys[:0], resize(s.points, w.labels.Count*factories)
	for label, cost := range w.labels.Row(factories) {
		if w.lifted[factories*stride+label] >= 0 {
			s.keys = append(s.keys, locate(s.points[len(s.alive)*factories:][:factories], fronts[label:], stride, cost, urgency))
			s.alive = append(s.alive, int32(label))
		}
	}
	s.blocks, s.passed = s.blocks[:0], 0
	steps := 0
	for i, at := range s.sorted() {
		if point := s.points[int(at)*factories:][:factories]; w.uses(pruneDominated) && kernel.Covered(s.blocks, point) {
			s.alive[at] = -1
		} else {
			s.admit(point)
		}
		if steps += 20 + 2*factories + len(s.blocks)/64; i%lanes == 0 {
			if !w.spend(steps) {
				return nil, false
			}
			steps = 0
		}
	}
	return slices.DeleteFunc(s.alive, func(label int32) bool { return label < 0 }), w.spend(steps)
}

// locate works out a label's point, and returns its sum.
func locate(point, front []int32, stride int, cost, urgency int32) (sum int64) {
	at := 0
	for f := range point {
		value := cost + urgency*front[at]
		point[f] = value
		sum += int64(value)
		at += stride
	}
	return sum
}

func (s *sieve) admit(point []int32) {
	lane, blockSize := s.passed%lanes, len(point)*lanes
	if lane == 0 {
		// The lanes still empty must cover nothing, which one coordinate ensures.
		s.blocks = slices.Grow(s.blocks, blockSize)[:len(s.blocks)+blockSize]
		for i := range lanes {
			s.blocks[len(s.blocks)-1-i] = math.MaxInt32
		}
	}
	block := s.blocks[len(s.blocks)-blockSize+lane:]
	for f, value := range point {
		block[f*lanes] = value
	}
	s.passed++
}

// sorted returns the indexes of the keys in about their order, by counting sort.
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
		s.order[s.counts[bucket]] = int32(i)
		s.counts[bucket]++
	}
	return s.order
}
