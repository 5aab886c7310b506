package classic

import (
	"math"
	"math/rand/v2"

	"github.com/flowbatch/flowbatch/internal/track"
)

const (
	// rebuildShare is the share of a round for the beam over all jobs. Small windows get the rest.
	rebuildShare = 0.6
	// In a round with annealing that beam gets briefShare, and annealing gets annealShare of what is then left.
	briefShare, annealShare = 0.12, 0.9
	// A small window has between leastWindow and mostWindow jobs, and a beam of windowWidth.
	leastWindow, mostWindow, windowWidth = 8, 24, 32
	// leastWidth is that of the narrowest beam that is worth a larger window.
	leastWidth = 2
	// The noise on the jobs' prices, in mean times. Small windows come up again and again, so they need more.
	rebuildNoise, windowNoise = 0.01, 0.05
)

// thread improves a sequence of its own.
type thread struct {
	*sequence
	// end is the sequence's makespan.
	end    int64
	rng    *rand.Rand
	memory int64
	beam   beam
	// cursor is where the last window began.
	cursor int
	// improved, if not nil, is called after each gain.
	improved func(*thread)
}

// try puts some jobs in a new order from a position on, unless the sequence then ends later.
func (t *thread) try(from int, jobs []int) {
	end := t.splice(from, jobs, from+len(jobs))
	if end > t.end {
		return
	}
	t.replace(from, from+len(jobs), jobs...)
	if end < t.end {
		if t.end = end; t.improved != nil {
			t.improved(t)
		}
	}
}

// search spends a budget.
func (t *thread) search(b *track.Budget) {
	m := newMeter(b)
	if t.anneals(m) {
		t.rebuild(m, briefShare)
		t.anneal(m, annealShare)
	} else {
		t.rebuild(m, rebuildShare)
	}
	for m.take(t.sequence) {
		size := min(len(t.order), leastWindow+t.rng.IntN(mostWindow-leastWindow+1))
		t.reorder(t.position(size), size, windowWidth, windowNoise, m, 0)
	}
}

// rebuild orders all jobs anew by one beam, or a long sequence in as few windows as the memory and a share of the budget allow.
func (t *thread) rebuild(m *meter, share float64) {
	n, steps := len(t.order), share*m.left()
	size := n
	for size > mostWindow && (t.windowBytes(size) > t.memory/2 ||
		float64(n)*float64(leastWidth*t.nodeEffort(size)+t.windowBytes(size)/int64(size)) > steps) {
		size = (size + 1) / 2
	}
	width := int(max(1, min(2*steps/float64(int64(n)*t.nodeEffort(size/2)), 1<<22)))
	for from := 0; from < n && m.take(t.sequence); from += size {
		count := min(size, n-from)
		t.reorder(from, count, width, rebuildNoise, m, float64(count)/(float64(n)/share-float64(from)))
	}
}

// reorder runs a beam on a window. An order that ends at the same time is welcome, as it leads elsewhere.
func (t *thread) reorder(from, size, width int, noise float32, m *meter, share float64) {
	w := t.window(from, from+size)
	width = int(max(1, min(int64(width), t.memory/2/t.beamBytes(size))))
	limit := math.Nextafter32(float32(t.end-w.offset)+0.75, unlimited)
	if order := t.beam.run(w, w.newGuide(t.rng, noise), width, limit, m, share); order != nil {
		t.try(from, order)
	}
}

// position returns where the next window of a size begins. Windows move along the sequence, so that most fronts stay valid.
func (t *thread) position(size int) int {
	last := len(t.order) - size
	if t.cursor >= last {
		t.cursor = 0
	} else {
		t.cursor = min(last, t.cursor+1+t.rng.IntN(size))
	}
	return t.cursor
}
