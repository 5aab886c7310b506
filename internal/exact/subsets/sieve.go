package subsets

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
	s.alive = kernel.Resize(s.alive, w.labels.Count)
	count := 0
	for label, bound := range w.raised[factories*stride:][:w.labels.Count] {
		s.alive[count] = int32(label)
		count += int(uint32(^bound) >> 31)
	}
	s.alive = s.alive[:count]
	if !w.strike(fronts, urgency) {
		return nil, false
	}
	count = 0
	for _, label := range s.alive {
		s.alive[count] = label
		count += int(uint32(^label) >> 31)
	}
	return s.alive[:count], true
}

// thin drops the dominated candidates before they are looked at, which pays where many batches can follow. It puts
// the others in order of promise, so that whole vectors of them are cut together. It reports false if the budget ends.
func (w *worker) thin(urgency int32) bool {
	s, labels := &w.sieve, &w.labels
	s.alive = kernel.Resize(s.alive, labels.Count)
	for label := range s.alive {
		s.alive[label] = int32(label)
	}
	if !w.strike(labels.Rows, urgency) {
		return false
	}
	kept := slices.DeleteFunc(s.order, func(label int32) bool { return s.alive[label] < 0 })
	for row := range w.p.F + 2 {
		values := labels.Row(row)
		for i, label := range kept {
			s.alive[i] = values[label]
		}
		copy(values, s.alive[:len(kept)])
	}
	labels.Count = len(kept)
	return w.spend(2 * len(kept) * w.p.F)
}

// strike sets to -1 each of the sieve's labels that an earlier one dominates. It reports false if the budget ends.
func (w *worker) strike(fronts []int32, urgency int32) bool {
	s, factories := &w.sieve, w.p.F
	s.locate(fronts, w.labels.Row(factories), factories, w.labels.Stride, urgency)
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
				return false
			}
			steps = 0
		}
	}
	return w.spend(steps)
}

// locate works out the points and keys, four factories at a time for speed.
func (s *sieve) locate(fronts, costs []int32, factories, stride int, urgency int32) {
	s.points, s.keys = kernel.Resize(s.points, len(s.alive)*factories), kernel.Resize(s.keys, len(s.alive))
	clear(s.keys)
	points, keys, f := s.points, s.keys[:len(s.alive)], 0
	row := func(f int) []int32 { return fronts[f*stride:][:len(costs)] }
	for ; f+4 <= factories; f += 4 {
		a, b, c, d := row(f), row(f+1), row(f+2), row(f+3)
		for i, label := range s.alive {
			cost, point := costs[label], (*[4]int32)(points[i*factories+f:])
			w, x, y, z := cost+urgency*a[label], cost+urgency*b[label], cost+urgency*c[label], cost+urgency*d[label]
			point[0], point[1], point[2], point[3] = w, x, y, z
			keys[i] += int64(w) + int64(x) + int64(y) + int64(z)
		}
	}
	for ; f < factories; f++ {
		front := row(f)
		for i, label := range s.alive {
			value := costs[label] + urgency*front[label]
			points[i*factories+f] = value
			keys[i] += int64(value)
		}
	}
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
	s.counts, s.order = kernel.Resize(s.counts, int(span>>shift)+2), kernel.Resize(s.order, len(s.keys))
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
