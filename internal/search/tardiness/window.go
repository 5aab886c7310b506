package tardiness

import (
	"math"
	"slices"

	"github.com/flowbatch/flowbatch/internal/kernel"
	"github.com/flowbatch/flowbatch/internal/problem"
)

// window is a part of the sequence in the kernel's layout. A set-up counts as part of each job's time,
// which gives the same plan once each factory's clock is put forward by the set-ups up to it.
type window struct {
	kernel.Window
	*costs
	// jobs shares the sequence's memory.
	jobs []int
	// ahead holds how far each factory's clock is put forward.
	ahead []int64
	// Times count from origin, in units of 2^shift. rounded is set once a unit has been above 1.
	origin  int64
	shift   int
	rounded bool
	order   []int32
	longest []int64
	// steps counts the effort since it was last handed to the budget.
	steps int64
}

func newWindow(p *problem.Problem) window {
	w := window{costs: newCosts(p), ahead: slices.Clone(p.Setup), longest: make([]int64, p.F)}
	for f := 1; f < p.F; f++ {
		w.ahead[f] += w.ahead[f-1]
	}
	w.Factories, w.LateOnly, w.Blocking = p.F, slices.Max(p.Holding) == 0 && w.fees == nil, p.Blocking() != nil
	return w
}

// units rounds a time that is not negative to the kernel's.
func (w *window) units(time int64) uint16 {
	return uint16(min(math.MaxUint16, max(0, time+1<<w.shift>>1)>>w.shift))
}

// scale picks the finest unit in which every order of the jobs ends within 16 bits. A critical
// path enters each job and each factory once, so it is no longer than the longest times of all those.
func (w *window) scale(state problem.State) {
	p, length, start := w.p, int64(0), int64(0)
	clear(w.longest)
	for _, j := range w.jobs {
		var longest int64
		for f, time := range p.Times(j) {
			longest, w.longest[f] = max(longest, time+p.Setup[f]), max(w.longest[f], time+p.Setup[f])
		}
		length, start = length+longest, max(start, p.Ready[j])
	}
	for f, longest := range w.longest {
		length, start = length+longest, max(start, state[f]+w.ahead[f])
	}
	if w.Blocking {
		// The path is no longer in steps, but it can pass a job by and stay longer with another.
		length = int64(len(w.jobs)+p.F) * slices.Max(w.longest)
	}
	w.origin, w.shift = state[0]+w.ahead[0], 0
	// Rounding adds less than a unit at each step of the path.
	for (start-w.origin+length)>>w.shift > int64(math.MaxUint16-len(w.jobs)-p.F-1) {
		w.shift, w.rounded = w.shift+1, true
	}
}

// columns counts the jobs and the columns of zeros that the lanes can reach after them.
func (w *window) columns() int { return len(w.jobs) + kernel.Lanes + kernel.WindowStep }

// load takes the jobs that follow a state, and leaves room for so many more columns.
func (w *window) load(state problem.State, jobs []int, room int) {
	w.jobs = jobs
	p, stride := w.p, w.columns()+room
	w.Stride = stride
	w.scale(state)
	rows := p.F + 1
	if w.Blocking {
		rows++
	}
	w.Times, w.Fronts, w.Costs = kernel.Resize(w.Times, rows*stride), kernel.Resize(w.Fronts, p.F*stride), kernel.Resize(w.Costs, kernel.CostRows*stride)
	clear(w.Times)
	clear(w.Costs)
	unit := float64(int64(1) << w.shift)
	for i, j := range jobs {
		w.Times[i] = w.units(p.Ready[j] - w.origin)
		for f, time := range p.Times(j) {
			w.Times[(f+1)*stride+i] = w.units(time + p.Setup[f])
		}
		if w.Blocking {
			w.Times[(p.F+1)*stride+i] = math.MaxUint16
		}
		own := &w.of[j]
		due := own.due + w.ahead[p.F-1] - w.origin
		w.Costs[kernel.DueRow*stride+i] = float32(max(0, due) >> w.shift)
		w.Costs[kernel.LateRow*stride+i], w.Costs[kernel.HoldingRow*stride+i] = float32(own.late*unit), float32(own.holding*unit)
		if due >= 0 {
			w.Costs[kernel.FeeRow*stride+i] = float32(own.fee)
		}
	}
	for f, ahead := range w.ahead {
		w.Fronts[f*stride] = w.units(state[f] + ahead - w.origin)
	}
	w.steps += int64(3 * len(jobs) * (p.F + 4))
	w.retime(0, len(jobs))
}

// retime works out the fronts and what is paid, from one position to another.
func (w *window) retime(from, to int) {
	if w.Blocking {
		w.block(from, to)
	} else {
		w.flow(from, to)
	}
	paid := w.Costs[kernel.PaidRow*w.Stride+from:]
	for i, time := range w.Fronts[(w.Factories-1)*w.Stride+from+1:][:to-from] {
		paid[i+1] = paid[i] + w.Charge(from+i, time)
	}
	w.steps += int64((to - from + 6) * (w.Factories + 4))
}

// flow works out the fronts with unlimited buffers, a factory at a time.
func (w *window) flow(from, to int) {
	arrivals := w.Times[from:to]
	for f := range w.Factories {
		times, finishes := w.Times[(f+1)*w.Stride+from:][:len(arrivals)], w.Fronts[f*w.Stride+from+1:][:len(arrivals)]
		clock := uint32(w.Fronts[f*w.Stride+from])
		for i, arrival := range arrivals {
			clock = max(clock, uint32(arrival)) + uint32(times[i])
			finishes[i] = uint16(clock)
		}
		arrivals = finishes
	}
}

// block works out the fronts under blocking, a job at a time.
func (w *window) block(from, to int) {
	stride, fronts, times := w.Stride, w.Fronts, w.Times[w.Stride:]
	for i := from; i < to; i++ {
		clock, at := uint32(max(w.Times[i], fronts[i])), i
		for ; at+stride < len(fronts); at += stride {
			clock = max(clock+uint32(times[at]), uint32(fronts[at+stride]))
			fronts[at+1] = uint16(clock)
		}
		fronts[at+1] = uint16(clock) + times[at]
	}
}

// move changes the order of span+1 jobs in a row. It exchanges the two
// at the ends if turn is 0, and otherwise takes the first turn jobs to the end.
type move struct{ span, turn int }

func apply[T any](m move, row []T) {
	row = row[:m.span+1]
	switch m.turn {
	case 0:
		row[0], row[m.span] = row[m.span], row[0]
	case 1:
		first := row[0]
		copy(row, row[1:])
		row[m.span] = first
	case m.span:
		last := row[m.span]
		copy(row[1:], row)
		row[0] = last
	default:
		slices.Reverse(row[:m.turn])
		slices.Reverse(row[m.turn:])
		slices.Reverse(row)
	}
}

// lineUp sets the order of columns to those from first to end, and a few of zeros.
func (w *window) lineUp(first, end int) {
	w.order = kernel.Resize(w.order, kernel.Pad(end-first, kernel.WindowStep))
	for i := range w.order {
		w.order[i] = int32(first + i)
	}
}

// run costs that order after the positions from first on, one in each lane.
func (w *window) run(first int) {
	w.Try(first, w.order)
	if w.steps += int64(40 + (len(w.order)+len(w.Rates)+2)*(w.Factories+8)/2); w.Blocking {
		w.steps += int64(len(w.order) * w.Factories / 3)
	}
}

// try costs a move at the positions from first on.
func (w *window) try(m move, first int) {
	w.lineUp(first, len(w.jobs))
	apply(m, w.order)
	w.run(first)
}

// commit makes a move at a position.
func (w *window) commit(m move, at int) {
	apply(m, w.jobs[at:])
	for row := range w.Factories + 1 {
		apply(m, w.Times[row*w.Stride+at:])
	}
	for row := range kernel.PaidRow {
		apply(m, w.Costs[row*w.Stride+at:])
	}
	w.steps += int64(4 * (w.Factories + 6))
	w.retime(at, len(w.jobs))
}
