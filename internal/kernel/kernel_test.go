package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// magnitudes run from small whole numbers, across the point where float32
// stops being exact, to the largest time of a valid instance.
var magnitudes = []float64{3, 100, 1 << 22, 1<<24 + 2, 1 << 31, 1e17}

type draw struct {
	*rand.Rand
	top float64
}

func (d draw) floats(count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = float32(math.Floor(d.Float64() * d.top))
	}
	return values
}

func (d draw) fractions(count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = d.Float32()
	}
	return values
}

// eachSet runs a comparison on many seeds for each vector set that the processor has.
func eachSet(t *testing.T, agrees func(Set, draw) bool) {
	t.Helper()
	if len(available()) == 1 {
		t.Skip("this processor has no vector kernels")
	}
	for _, set := range available()[1:] {
		for seed := range uint64(600) {
			if !agrees(set, draw{rand.New(rand.NewPCG(seed, 0)), magnitudes[int(seed)%len(magnitudes)]}) {
				t.Fatalf("%s differs from plain Go on seed %d", set, seed)
			}
		}
	}
}

func TestCheapestAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		factories, n, ranks := 1+d.IntN(22), 1+d.IntN(60), 1+d.IntN(6)
		d.top = min(d.top, float64(math.MaxInt32/(factories+2)))
		weights, jobs := d.fractions(factories*Lanes), d.floats(n*(factories+1))
		jobs[factories] = -jobs[factories]
		want := make([]int32, ranks*Lanes)
		got := slices.Clone(want)
		Plain.cheapest(weights, jobs, 63, want)
		set.cheapest(weights, jobs, 63, got)
		return slices.Equal(got, want)
	})
}

func TestAddRowsAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		count, stride, scale := 1+d.IntN(22), Lanes+d.IntN(20), d.fractions(1)[0]
		want, rows := d.floats(count*Lanes), d.floats(count*stride)
		got := slices.Clone(want)
		Plain.addRows(want, rows, stride, scale)
		set.addRows(got, rows, stride, scale)
		return slices.Equal(got, want)
	})
}

func TestCheapestRanksJobs(t *testing.T) {
	top := make([]int32, 2*Lanes)
	Cheapest(slices.Repeat([]float32{4}, Lanes), []float32{9, 0, 5, -40, 7, 0}, 3, top)
	if first, second := top[0], top[Lanes]; first != -20|1 || second != 28|2 {
		t.Fatalf("keys %d and %d, want job 1 at -20 and job 2 at 28", first, second)
	}
}

func TestChildrenAgreeWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		l := &Level{Factories: 1 + d.IntN(22), Slots: Lanes * (1 + d.IntN(12)), Blocking: d.IntN(2) == 0}
		nodes := 1 + d.IntN(9)
		l.Fronts, l.Values = d.floats(nodes*Pad(l.Factories, FrontStep)), d.floats(nodes)
		l.Times, l.Guide = d.floats((l.Factories+1)*l.Slots), d.fractions(3*l.Factories)
		for f := range l.Factories {
			l.Guide[3*f+1] *= float32(d.top)
			l.Guide[3*f+2] /= float32(d.top)
		}
		l.Open = make([]uint64, nodes*l.words())
		for range d.IntN(nodes * l.Slots) {
			slot := d.IntN(l.Slots)
			l.Open[d.IntN(nodes)*l.words()+slot/64] |= 1 << (slot % 64)
		}
		threshold := l.key(l.Fronts[:l.Factories], 0) + l.Values[0]
		size, step := l.Slots+Lanes+3+d.IntN(200), 1+d.IntN(2)
		wantKeys, wantIDs, keys, ids := make([]float32, size), make([]uint32, size), make([]float32, size), make([]uint32, size)
		wantNext, want := Plain.children(l, 0, step, threshold, wantKeys, wantIDs, 3)
		next, got := set.children(l, 0, step, threshold, keys, ids, 3)
		return next == wantNext && got == want && slices.Equal(keys[:got], wantKeys[:got]) && slices.Equal(ids[:got], wantIDs[:got])
	})
}

func TestExtendAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		const nodes, slots = 5, 1 << SlotBits
		stride, ids := FrontStep*(1+d.IntN(4)), make([]uint32, d.IntN(20))
		for i := range ids {
			ids[i] = d.Uint32N(nodes * slots)
		}
		fronts, before, after := d.floats(nodes*stride), d.floats(slots*stride), d.floats(slots*stride)
		want, got := make([]float32, len(ids)*stride), make([]float32, len(ids)*stride)
		Plain.extend(want, fronts, before, after, ids, stride)
		set.extend(got, fronts, before, after, ids, stride)
		return slices.Equal(got, want)
	})
}

func TestScreenAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		factories, rows := 1+d.IntN(22), 1+d.IntN(20)
		width := factories + 2
		m := &Moves{
			Front: d.floats(factories), Origin: d.floats(1)[0], Setups: d.floats(factories), Tail: d.fractions(factories),
			Rows: d.floats(rows * width), Between: d.floats(rows * width), Anchor: d.IntN(rows),
			AtAnchor: LaneRow{Common: d.floats(width), Own: d.floats(width * 20), Stride: 20},
			AtTarget: LaneRow{Common: d.floats(width), Own: d.floats(Lanes)},
		}
		for lane := range m.Targets {
			m.Targets[lane] = float32(d.IntN(rows + 2))
		}
		m.Screen()
		Plain.screen(m)
		want := m.Costs
		m.Costs = [Lanes]float32{}
		set.screen(m)
		return m.Costs == want
	})
}

func (d draw) wholes(count int, top int32) []int32 {
	values := make([]int32, count)
	for i := range values {
		values[i] = d.Int32N(top)
	}
	return values
}

// labels draws rows below top, with noise in the padding that kernels may touch.
func (d draw) labels(factories, count, padding int, top int32) *Labels {
	l := &Labels{Count: count, Stride: count + padding}
	l.Rows = d.wholes((factories+2)*l.Stride+Lanes, math.MaxInt32)
	for row := range factories + 1 {
		copy(l.Row(row), d.wholes(count, top))
	}
	return l
}

// finishes runs a batch after a label, in 64 bits.
func finishes(l *Labels, label int, times []int32) (list []int64) {
	var clock int64
	for f, time := range times {
		clock = max(clock, int64(l.Row(f)[label])) + int64(time)
		list = append(list, clock)
	}
	return list
}

// eachSetAndPlainGo holds every version of a kernel against its definition.
func eachSetAndPlainGo(t *testing.T, meets func(Set, draw) bool) {
	t.Helper()
	for _, set := range available() {
		for seed := range uint64(600) {
			if !meets(set, draw{rand.New(rand.NewPCG(seed, 0)), magnitudes[int(seed)%len(magnitudes)]}) {
				t.Fatalf("%s is wrong on seed %d", set, seed)
			}
		}
	}
}

func TestFollowMeetsItsDefinition(t *testing.T) {
	eachSetAndPlainGo(t, func(set Set, d draw) bool {
		factories, rate, bit := 1+d.IntN(22), 1+d.Int32N(3), int32(1)<<d.IntN(MarkBits)
		top := int32(min(d.top, float64(math.MaxInt32/(2+int(rate)*(factories+1)))))
		from, step := d.labels(factories, 1+d.IntN(50), 0, top), Step{Times: d.wholes(factories, top), Rate: rate, Fixed: d.Int32N(top)}
		marks, held := d.wholes(from.Count+Lanes, math.MaxInt32), d.IntN(20)
		to := d.labels(factories, held, from.Count+Lanes, top)
		// The first label reaches the largest cost that 31 bits hold.
		from.Row(factories)[0] = math.MaxInt32 - step.Fixed - rate*int32(finishes(from, 0, step.Times)[factories-1])
		want := make([][]int32, factories+2)
		for row := range want {
			want[row] = slices.Clone(to.Row(row))
		}
		for label, mark := range marks[:from.Count] {
			if mark&bit != 0 {
				values := finishes(from, label, step.Times)
				cost := int64(from.Row(factories)[label]) + int64(step.Fixed) + int64(rate)*values[factories-1]
				for row, value := range append(values, cost, int64(from.Row(factories + 1)[label])) {
					want[row] = append(want[row], int32(value))
				}
			}
		}
		if set == active {
			to.Follow(from, marks[:from.Count], bit, step)
		} else {
			to.Count = set.follow(to, from, marks[:from.Count], bit, step)
		}
		for row := range want {
			if !slices.Equal(to.Row(row), want[row]) {
				return false
			}
		}
		return true
	})
}

// bound follows the comment on Outlook, in 64 bits. It also returns the batch's starts.
func (o *Outlook) bound(l *Labels, label, batch int) (bound int64, starts []int64) {
	row := o.Batches[batch*(o.Factories+Lanes):]
	ends, cuts := finishes(l, label, row[:o.Factories]), o.Cuts
	for _, constant := range row[o.Factories:][:Lanes] {
		sum := int64(constant)
		for term := range cuts[0] {
			sum += ends[cuts[1+2*term]/Lanes] * int64(cuts[2+2*term])
		}
		bound, cuts = max(bound, sum), cuts[1+2*cuts[0]:]
	}
	for f, end := range ends {
		starts = append(starts, end-int64(row[f]))
	}
	return int64(l.Row(o.Factories)[label]) + int64(o.Rate)*ends[o.Factories-1] + bound, starts
}

// outlook puts the limit at or just below some bound, or at an extreme.
func (d draw) outlook() (o *Outlook, l *Labels, batches int) {
	const heaviest, mostTerms = 9, 3
	o, batches = &Outlook{Factories: 1 + d.IntN(22), Rate: 1 + d.Int32N(heaviest)}, 1+d.IntN(MarkBits)
	top := int32(min(d.top, float64(math.MaxInt32/(2+heaviest*(mostTerms+1)*(o.Factories+1)))))
	o.Batches, l = d.wholes(batches*(o.Factories+Lanes), top), d.labels(o.Factories, 1+d.IntN(36), Lanes, top)
	for range Lanes {
		terms := 1 + d.IntN(mostTerms)
		o.Cuts = append(o.Cuts, int32(terms))
		for range terms {
			o.Cuts = append(o.Cuts, int32(d.IntN(o.Factories)*Lanes), 1+d.Int32N(heaviest))
		}
	}
	// The first label reaches the largest bound that 31 bits hold.
	var highest int64
	for batch := range batches {
		bound, _ := o.bound(l, 0, batch)
		highest = max(highest, bound)
	}
	l.Row(o.Factories)[0] += int32(math.MaxInt32 - highest)
	bound, _ := o.bound(l, d.IntN(l.Count), d.IntN(batches))
	o.Limit = []int32{int32(bound), int32(bound), int32(bound) - 1, int32(bound) - 1, 0, math.MaxInt32 - 1, math.MaxInt32}[d.IntN(7)]
	return o, l, batches
}

func TestLookMeetsItsDefinition(t *testing.T) {
	eachSetAndPlainGo(t, func(set Set, d draw) bool {
		o, l, batches := d.outlook()
		marks, least := d.wholes(l.Stride, math.MaxInt32), slices.Repeat([]int32{-1}, (o.Factories+1)*l.Stride)
		// Some labels have been lowered by an earlier call.
		for range len(least) / 4 {
			least[d.IntN(len(least))] = o.Batches[d.IntN(len(o.Batches))]
		}
		wantMarks, wantLeast := make([]int32, l.Count), slices.Clone(least)
		for label := range l.Count {
			for batch := range batches {
				bound, starts := o.bound(l, label, batch)
				if bound > int64(o.Limit) {
					continue
				}
				wantMarks[label] |= 1 << batch
				for row, value := range append(starts, bound) {
					if at := &wantLeast[row*l.Stride+label]; *at < 0 || value < int64(*at) {
						*at = int32(value)
					}
				}
			}
		}
		if set == active {
			o.Look(l, marks[:l.Count], least)
		} else {
			o.finishes = make([]int32, o.Factories*Lanes)
			set.look(o, l, marks[:l.Count], least)
		}
		return slices.Equal(marks[:l.Count], wantMarks) && slices.Equal(least, wantLeast)
	})
}

func TestRelaxMeetsItsDefinition(t *testing.T) {
	eachSetAndPlainGo(t, func(set Set, d draw) bool {
		const jobs = 7
		top := int32(min(d.top, math.MaxInt32/3))
		vectors := func(count int) (list []Vector) {
			for range count {
				v := Vector(d.wholes(Lanes, top))
				v[0] = top
				list = append(list, v)
			}
			return list
		}
		table, costs, base, best := vectors(1<<jobs), vectors(jobs), vectors(1)[0], Vector(d.wholes(Lanes, 3*top))
		best[0] = math.MaxInt32
		left, want := d.Uint32N(1<<jobs), best
		among := left & d.Uint32()
		for job := range jobs {
			for lane := range want {
				if among>>job&1 == 1 {
					want[lane] = min(want[lane], base[lane]+costs[job][lane]+table[left-1<<job][lane])
				}
			}
		}
		if set == active {
			Relax(&best, &base, table, costs, left, among)
		} else {
			set.relax(&best, &base, table, costs, left, among)
		}
		return best == want
	})
}

func TestLeastDifferenceMeetsItsDefinition(t *testing.T) {
	eachSetAndPlainGo(t, func(set Set, d draw) bool {
		var a, b []Vector
		var got, want Vector
		for i := range 1 + d.IntN(9) {
			a, b = append(a, Vector(d.wholes(Lanes, math.MaxInt32/2))), append(b, Vector(d.wholes(Lanes, math.MaxInt32/2)))
			for lane := range want {
				if difference := a[i][lane] - b[i][lane]; i == 0 || difference < want[lane] {
					want[lane] = difference
				}
			}
		}
		set.leastDifference(&got, a, b)
		return got == want
	})
}

func TestCoveredMeetsItsDefinition(t *testing.T) {
	answers := map[bool]int{}
	for seed := range uint64(3000) {
		d := draw{Rand: rand.New(rand.NewPCG(seed, 0))}
		coordinates, count := 1+d.IntN(22), Lanes*d.IntN(4)
		edges := []int32{0, 1, 1 << 30, math.MaxInt32 - 1, math.MaxInt32}
		point, blocks, want := make([]int32, coordinates), make([]int32, coordinates*count), false
		for c := range point {
			point[c] = edges[d.IntN(len(edges))]
		}
		for i := range count {
			// Nearly every stored point misses in one coordinate, often by one unit.
			miss, covers := d.IntN(coordinates), true
			for c, value := range point {
				stored := []int32{value, value, value / 2, 0}[d.IntN(4)]
				if c == miss && value < math.MaxInt32 && d.IntN(60) > 0 {
					stored = []int32{value + 1, math.MaxInt32}[d.IntN(2)]
				}
				blocks[(i/Lanes*coordinates+c)*Lanes+i%Lanes], covers = stored, covers && stored <= value
			}
			want = want || covers
		}
		answers[want]++
		for _, set := range available() {
			if set.covered(blocks, point) != want || Covered(blocks, point) != want {
				t.Fatalf("%s, seed %d: want %v", set, seed, want)
			}
		}
	}
	if answers[true] < 500 || answers[false] < 500 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}

func TestWindowAgreesWithPlainGo(t *testing.T) {
	eachSet(t, func(set Set, d draw) bool {
		w := &Window{Factories: 1 + d.IntN(22), Stride: Lanes + 1 + d.IntN(40), LateOnly: d.IntN(2) == 0, Rates: d.fractions(d.IntN(4))}
		w.Blocking = d.IntN(2) == 0
		times := func(count, top int) (values []uint16) {
			for range count {
				values = append(values, uint16(d.IntN(top)))
			}
			return values
		}
		w.Times, w.Fronts, w.Lags = times((w.Factories+1)*w.Stride, 500), times(w.Factories*w.Stride, 40_000), times(len(w.Rates)*(w.Factories+1), 1<<16)
		for _, isJob := range times(w.Stride, 2) {
			w.Times = append(w.Times, -isJob)
		}
		w.Costs = d.floats(CostRows * w.Stride)
		order := make([]int32, WindowStep*(1+d.IntN(6)))
		for i := range order {
			order[i] = int32(d.IntN(w.Stride - Lanes + 1))
		}
		first := d.IntN(w.Stride - Lanes + 1)
		w.Try(first, order)
		Plain.tryWindow(w, first, order)
		totals, probes := w.Totals, slices.Clone(w.Probes)
		clear(w.Totals[:])
		clear(w.Probes)
		set.tryWindow(w, first, order)
		return w.Totals == totals && slices.Equal(w.Probes, probes)
	})
}
