package kernel

import "golang.org/x/sys/cpu"

// half is the number of lanes in an AVX2 vector.
const half = Lanes / 2

func available() []Set {
	sets := []Set{Plain}
	if cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT {
		sets = append(sets, AVX2)
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
			sets = append(sets, AVX512)
		}
	}
	return sets
}

// packOrder lists the set bits of each byte. AVX2 packs lanes with it, for
// want of a compress instruction.
var packOrder = func() (order [256 * half]uint32) {
	for mask := range 256 {
		at := mask * half
		for lane := range uint32(half) {
			if mask>>lane&1 == 1 {
				order[at] = lane
				at++
			}
		}
	}
	return order
}()

func (s Set) cheapest(weights, jobs []float32, indexMask int32, top []int32) {
	factories, ranks := len(weights)/Lanes, len(top)/Lanes
	switch s {
	case AVX512:
		cheapestAVX512(weights, jobs, top, factories, ranks, indexMask)
	case AVX2:
		cheapestAVX2(weights, jobs, top, factories, ranks, indexMask)
	default:
		cheapestPlain(weights, jobs, indexMask, top)
	}
}

func (s Set) addRows(weights, rows []float32, stride int, scale float32) {
	if s == Plain {
		addRowsPlain(weights, rows, stride, scale)
		return
	}
	addRowsAVX2(weights, rows, stride, scale)
}

func (s Set) children(l *Level, first, step int, threshold float32, keys []float32, ids []uint32, count int) (next, total int) {
	if s == Plain {
		return childrenPlain(l, first, step, threshold, keys, ids, count)
	}
	kernel := childrenAVX2
	switch {
	case s == AVX512 && l.Blocking:
		kernel = blockingChildrenAVX512
	case s == AVX512:
		kernel = childrenAVX512
	case l.Blocking:
		kernel = blockingChildrenAVX2
	}
	return kernel(l.Fronts, l.Values, l.Open, l.Times, l.Guide, keys, ids, packOrder[:],
		l.Factories, l.Slots, Pad(l.Factories, FrontStep), l.words(), first, step, count, l.room(keys), threshold)
}

func (s Set) extend(next, fronts, before, after []float32, ids []uint32, stride int) {
	if s == Plain {
		extendPlain(next, fronts, before, after, ids, stride)
		return
	}
	// Fronts are too short to gain from wider vectors.
	extendAVX2(next, fronts, before, after, ids, stride)
}

func (s Set) screen(m *Moves) {
	if s == Plain {
		screenPlain(m)
		return
	}
	kernel, lanes := screenAVX2, half
	if s == AVX512 {
		kernel, lanes = screenAVX512, Lanes
	}
	for lane := 0; lane < Lanes; lane += lanes {
		kernel(m.Front, m.Setups, m.Rows, m.Between, m.Targets[lane:], m.AtAnchor.Common, m.AtAnchor.Own[lane:],
			m.AtTarget.Common, m.AtTarget.Own[lane:], m.Tail, m.scratch, m.Costs[lane:],
			m.AtAnchor.Stride, m.AtTarget.Stride, m.Anchor, m.Origin)
	}
}

func (s Set) follow(l, from *Labels, marks []int32, bit int32, step Step) int {
	if s == Plain {
		return followPlain(l, from, marks, bit, step)
	}
	kernel := followAVX2
	if s == AVX512 {
		kernel = followAVX512
	}
	return kernel(l.Rows, from.Rows, marks, step.Times, packOrder[:], l.Count, 4*l.Stride, from.Count, 4*from.Stride, bit, step.Rate, step.Fixed)
}

func (s Set) look(o *Outlook, l *Labels, marks, least []int32) {
	if s == Plain {
		lookPlain(o, l, marks, least)
		return
	}
	kernel := lookAVX2
	if s == AVX512 {
		kernel = lookAVX512
	}
	kernel(l.Rows, o.Batches, o.Cuts, marks, least, o.finishes, o.Factories, l.Count, 4*l.Stride, o.Rate, o.Limit)
}

func (s Set) relax(best, base *Vector, table, costs []Vector, set, among uint32) {
	switch s {
	case AVX512:
		relaxAVX512(best, base, table, costs, set, among)
	case AVX2:
		relaxAVX2(best, base, table, costs, set, among)
	default:
		relaxPlain(best, base, table, costs, set, among)
	}
}

func (s Set) leastDifference(least *Vector, a, b []Vector) {
	if s == Plain {
		leastDifferencePlain(least, a, b)
		return
	}
	leastDifferenceAVX2(least, a, b)
}

func (s Set) covered(blocks, point []int32) bool {
	switch s {
	case AVX512:
		return coveredAVX512(blocks, point)
	case AVX2:
		return coveredAVX2(blocks, point)
	}
	return coveredPlain(blocks, point)
}

func (s Set) tryWindow(w *Window, first int, order []int32) {
	if s == Plain {
		tryWindowPlain(w, first, order)
		return
	}
	// Lanes of 16 bits fill an AVX2 vector.
	kernel := tryWindowAVX2
	if w.Blocking {
		kernel = tryBlockingWindowAVX2
	}
	kernel(w.Times, w.Fronts, w.Lags, w.finishes, w.Probes, w.Costs, w.Rates, w.Totals[:], order, first, w.Stride, w.LateOnly)
}

const shortsBytes = 2 * Lanes

// start returns a factory's value in the first of so many rows, and the bytes to the next. It checks that the last row exists.
func (r Rows) start(factory, factories, count int) (*Shorts, int) {
	_ = r.row(count-1, factories)
	return &r.row(0, factories)[factory], r.Step * factories * shortsBytes
}

func (s Set) stepFronts(blocked []Shorts, direction, count int, after, before, setups, times Rows) {
	if s == Plain {
		stepFrontsPlain(blocked, direction, count, after, before, setups, times)
		return
	}
	m, f := len(blocked), direction*(len(blocked)-1)
	to, toStep := after.start(f, m, count)
	from, fromStep := before.start(f, m, count)
	setup, setupStep := setups.start(f, m, count)
	own, ownStep := times.start(f, m, count)
	stepFrontsAVX2(blocked, to, from, setup, own, toStep, fromStep, setupStep, ownStep, (1-2*direction)*shortsBytes, count)
}

func (s Set) joinFronts(shop *FlowShop, keys, extras []Shorts, first int, in *Insertions) {
	if s == Plain {
		joinFrontsPlain(shop, keys, extras, first, in)
		return
	}
	m, count := len(shop.Blocked[0]), len(keys)
	head, headStep := in.Heads.start(0, m, count)
	before, beforeStep := in.Before.start(0, m, count)
	own, ownStep := in.Times.start(0, m, count)
	after, afterStep := in.After.start(0, m, count)
	tail, tailStep := in.Tails.start(0, m, count)
	joinFrontsAVX2(shop.Blocked[0], &keys[0], &extras[0], &shop.Least, &shop.At, head, before, own, after, tail,
		headStep, beforeStep, ownStep, afterStep, tailStep, first, count)
}

func (s Set) gather(rows []Shorts, factories int, table []uint16, starts []Vector, offsets *Vector) {
	if s == Plain {
		gatherPlain(rows, factories, table, starts, offsets)
		return
	}
	gatherAVX2(rows, table, starts, offsets, factories)
}
