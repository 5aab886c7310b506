package sweep

import (
	"slices"
	"sync"
)

const (
	// Slabs start small, so that a tiny instance needs little, and grow to a
	// size that is reused.
	firstSlab, slabValues = 1 << 10, 1 << 19
	// setBytes is the memory for one set of jobs in two levels and the list between them.
	setBytes = 200
)

// level holds the labels of one length.
type level struct {
	// groups is in the order of left.
	groups []group
	slabs  [][]int32
	// least is a flow time that no plan through these labels can go below.
	least int32
}

// group holds the labels over one set of jobs.
type group struct {
	// left is the set of jobs still to come, and anyNext the union of next.
	left, anyNext uint32
	// next holds for each label the set of jobs that are worth trying after it.
	next []int32
	// rows holds for each label its front, its flow time and its opening.
	rows []int32
}

func (g *group) row(label, factories int) []int32 { return g.rows[label*(factories+2):][:factories+2] }

// find returns the group that has those jobs left, or nil.
func (l *level) find(left uint32) *group {
	low, high := 0, len(l.groups)
	for low < high {
		if middle := (low + high) / 2; l.groups[middle].left < left {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(l.groups) || l.groups[low].left != left {
		return nil
	}
	return &l.groups[low]
}

// store hands out the labels' memory. It reuses it, because the collector would
// let the heap grow to twice the size.
type store struct {
	mu   sync.Mutex
	room int64
	free [][]int32
	// sets is the most sets that room has been charged for.
	sets int
}

// take returns a slab of at least that many values, or nil if there is no room.
func (s *store) take(values int) []int32 {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, slab := range slices.Backward(s.free) {
		if len(slab) >= values {
			s.free = slices.Delete(s.free, i, i+1)
			return slab
		}
	}
	if s.room -= 4 * int64(values); s.room < 0 {
		return nil
	}
	return make([]int32, values)
}

func (s *store) release(l *level) { s.free = append(s.free, l.slabs...) }

// successors lists in order the sets that a level leads to, if there is room.
func (s *store) successors(l *level) (sets []uint32, fits bool) {
	for _, g := range l.groups {
		for next := g.anyNext; next != 0; next &= next - 1 {
			sets = append(sets, g.left&^(next&-next))
		}
	}
	slices.Sort(sets)
	sets = slices.Compact(sets)
	s.room -= setBytes * int64(max(0, len(sets)-s.sets))
	s.sets = max(s.sets, len(sets))
	return sets, s.room >= 0
}
