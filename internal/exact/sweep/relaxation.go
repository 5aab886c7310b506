package sweep

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/tune"
)

var blendsPerFactory = tune.F("BL", 2)

// relaxation holds one-factory bounds. All factories run the jobs in one order,
// so the sum of the clocks of any BlendSize of them is the clock of a factory
// too. No order beats shortest first on it, and each job then still needs its
// time at the factories after each of them.
type relaxation struct {
	// blends is for the kernel, and leaves out the first F lines, which repeat one factory each.
	blends []int32
	lines  [][]entry
}

// entry is a job in a blended factory. A line lists them shortest first.
type entry struct {
	job          uint8
	length, tail int32
}

func (s *sweep) relax() *relaxation {
	r := &relaxation{}
	for f := range s.p.F {
		r.lines = append(r.lines, s.line(slices.Repeat([]int{f}, kernel.BlendSize)))
	}
	if !s.uses(pruneBlends) {
		return r
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range int(blendsPerFactory * float64(s.p.F-1)) {
		blend := make([]int, kernel.BlendSize)
		for i := range blend {
			blend[i] = rng.IntN(s.p.F)
			r.blends = append(r.blends, int32(blend[i]*kernel.Lanes))
		}
		r.lines = append(r.lines, s.line(blend))
	}
	return r
}

func (s *sweep) uses(r rule) bool { return s.rules&r != 0 }

func (s *sweep) line(blend []int) []entry {
	line := make([]entry, s.p.N)
	for j := range line {
		line[j].job = uint8(j)
		times := s.timesOf(j)
		for _, f := range blend {
			line[j].length += times[f]
			for _, time := range times[f+1:] {
				line[j].tail += time
			}
		}
	}
	slices.SortStableFunc(line, func(a, b entry) int { return cmp.Compare(a.length, b.length) })
	return line
}

// describe fills in the kernel's jobs for a set: a job's constant for a line is
// the mean over the other jobs of their finish and tail there, rounded down.
func (w *worker) describe(left uint32) {
	factories, count := w.p.F, int32(len(w.jobs))
	width := factories + len(w.relaxed.lines)
	table := resize(w.outlook.Jobs, len(w.jobs)*width)
	var rowOf [maxJobs]int
	for i, j := range w.jobs {
		rowOf[j] = i * width
		copy(table[i*width:], w.timesOf(j))
	}
	var kept [maxJobs + 1]entry
	var own [maxJobs]int32
	for k, line := range w.relaxed.lines {
		at := 0
		for _, e := range line {
			kept[at] = e
			at += int(left >> e.job & 1)
		}
		var total, clock int32
		for i, e := range kept[:count] {
			own[i] = clock + (count-int32(i))*e.length + e.tail
			clock += e.length
			total += clock + e.tail
		}
		for i, e := range kept[:count] {
			table[rowOf[e.job]+factories+k] = (total - own[i]) / max(1, count-1)
		}
	}
	if !w.uses(pruneFactories) {
		for i := range w.jobs {
			clear(table[i*width+factories:][:factories])
		}
	}
	w.outlook.Jobs, w.outlook.Left = table, count-1
	w.steps += int64(len(w.relaxed.lines) * (w.p.N + 3*len(w.jobs)))
}
